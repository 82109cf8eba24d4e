"""Lines of text as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

LONGEST_LINE = 1_000_000


class Row(NamedTuple):
    cells: list[str]
    start: int  # how many lines come before it
    stop: int

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("# ", "sep=")) or self.cells == ["#"]

    @property
    def as_names(self) -> list[str]:
        return [self.cells[0].removeprefix("# "), *self.cells[1:]]


def parse(lines: Iterable[str], separator: str, *, strict: bool) -> Iterator[Row]:
    """Rows with trimmed cells. A blank line is a row without any."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * LONGEST_LINE))
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    else:
        # A quoted field, and the spaces after it, which the csv module would refuse.
        padded = re.compile(f'("(?:[^"]|"")*+")(?: +(?={re.escape(separator)}|\r?$))?')
        lines = (padded.sub(r"\1", line) if '" ' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    start = 0
    for cells in reader:
        if separator == " " and cells[:1] == ["#"] and len(cells) > 1:
            cells = [f"# {cells[1]}", *cells[2:]]
        yield Row([cell.strip() for cell in cells], start, reader.line_num)
        start = reader.line_num


def filled_rows(lines: list[str], separator: str) -> list[Row]:
    return [row for row in parse(lines, separator, strict=False) if any(row.cells)]


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if not row.is_comment)
    return max(widths, key=lambda width: (widths[width], width), default=1)
