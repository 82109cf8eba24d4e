"""The .pa files of the SIPU data sets: a few lines about the partition, dashes, then labels."""

import re
from functools import partial
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.sources.memory import bad_line, from_vector, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.tokens import is_integer
from clustscore.reading.sources.workspace import Workspace
from clustscore.table.labels import label_array


def is_pa(name: str, head: bytes) -> bool:
    has_dashes = re.search(rb"(?m)^-{3,}\s*$", head[:4096]) is not None
    return has_dashes and (name.endswith(".pa") or head.startswith(b"VQ PARTITIONING"))


def read_pa(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    lines, about = numbered_lines(path), []
    labels: list[int] = []
    for _, line in lines:
        if line.startswith("---"):
            break
        about += [int(line)] if is_integer(line.strip()) else []
    for number, line in lines:
        if line.strip() and not is_integer(line.strip()):
            raise bad_line(name, number, line, "a cluster's number")
        labels += map(int, line.split())
    if len(about) == 2 and about[1] != len(labels):
        raise InputError(
            f"{name} declares {about[1]:,} points, but lists {len(labels):,}. It may be cut short: "
            "fetch it again."
        )
    return from_vector(name, partial(label_array, labels), hints, space)
