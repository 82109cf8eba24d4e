"""An id and then its clusters, on each line: the community.dat of the LFR benchmark."""

import re
from pathlib import Path

from clustscore.reading.sources.memory import bad_line, by_id, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.tokens import labels_from
from clustscore.reading.sources.workspace import Workspace

_LINE = re.compile(rb"\d+\t\d+( \d+)* ?")


def is_lfr(name: str, head: bytes) -> bool:
    lines = [line for line in head.splitlines() if line.strip() and line[:1] != b"#"]
    lines = lines[:-1] if len(head) > 2**19 else lines
    if name.endswith(("community.dat", ".nmc")):
        return all(len(cells := line.split()) > 1 and b"".join(cells).isdigit() for line in lines)
    return all(map(_LINE.fullmatch, lines)) and any(b" " in line.strip() for line in lines)


def read_lfr(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    ids: list[str] = []
    labels: list[str | None] = []
    for number, line in numbered_lines(path):
        if (cells := line.split()) and not cells[0].startswith("#"):
            if len(cells) == 1:
                raise bad_line(name, number, line, "an id and then its clusters")
            ids += cells[:1] * (len(cells) - 1)
            labels += cells[1:]
    source = by_id(name, ids, labels_from(labels, hints.missing_tokens), hints, space)
    # The nodes come in order, so the file can stand beside a plain list of labels.
    source.may_overlap, source.is_ordered = True, len({*ids}) == len(ids)
    return source
