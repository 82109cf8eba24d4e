"""All the labels on one line."""

import re
from functools import partial
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.sources import layout
from clustscore.reading.sources.memory import from_vector, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.tokens import labels_from
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.terms import option
from clustscore.table.labels import label_array


def is_row(head: bytes) -> bool:
    """One line of several values, which repeat or are numbers, so that they name no columns."""
    line = head.strip()
    if b"\n" in line or b"\r" in line:
        return False
    cells = re.split(rb"[\t,;|]" if re.search(rb"[\t,;|]", line) else rb" +", line)
    return len(cells) > 2 and (len({*cells}) < len(cells) or b"".join(cells).isdigit())


def read_row(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    lines = [line for _, line in numbered_lines(path) if line.strip()]
    if len(lines) != 1:
        raise InputError(f"{name} must be one line of labels, but has {len(lines):,} lines.")
    separator = next((each for each in "\t;,|" if each in lines[0]), " ")
    (row,) = layout.parse([lines[0].strip().removesuffix(separator)], separator, strict=False)
    if hints.format is None and len({*row.cells}) == len(row.cells):
        raise InputError(
            f"{name} is one line of different numbers. Pass {option('format', 'row')} if they are "
            f"labels, or {option('format', 'clusters')} if they are one cluster's members."
        )
    labels = labels_from([*row.cells], hints.missing_tokens)
    return from_vector(name, partial(label_array, labels), hints, space)
