"""The .uc files of VSEARCH and USEARCH: ten fields a line, of which the first says its kind."""

import re
from collections.abc import Iterator
from pathlib import Path

from clustscore.reading.formats.table import from_rows
from clustscore.reading.sources.memory import bad_line, numbered_lines
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace


def is_uc(head: bytes) -> bool:
    return re.match(rb"(#.*\n)*[SHN]\t(\d+|\*)\t(\d+|\*)(\t[^\t\n]*){7}\r?\n", head) is not None


def read_uc(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    def rows() -> Iterator[list[str]]:
        for number, line in numbered_lines(path):
            if not line.strip() or line.startswith("#"):
                continue
            cells = line.split("\t")
            if len(cells) < 10 or cells[0] not in ("S", "H", "C", "N", "L", "D"):
                raise bad_line(name, number, line, "a record of a .uc file, with ten fields")
            # C repeats a cluster's S. N is a sequence that found no cluster, so it has no label.
            if cells[0] in "SHN":
                yield [cells[8], cells[1] * (cells[0] != "N")]

    source = from_rows(name, rows(), ["id", "cluster"], hints, space)
    source.id_column, source.label_column, source.is_ordered, source.has_names = 0, 1, False, False
    return source
