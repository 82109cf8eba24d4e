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
    start = 0

    def mended() -> Iterator[str]:
        for number, line in enumerate(lines):
            # The reader takes a further line for the same row only within a quoted field.
            is_within_quotes = number > start
            if separator == " ":
                line = (line.rstrip() if is_within_quotes else line.strip()) + "\n"
            if '\\"' in line and not is_within_quotes:
                line = _with_quotes_doubled(line, separator)
            if '" ' in line and separator != " ":
                line = _without_padding(line, separator, is_within_quotes)
            yield line

    reader = csv.reader(mended(), delimiter=separator, skipinitialspace=True, strict=strict)
    for cells in reader:
        if separator == " " and cells[:1] == ["#"] and len(cells) > 1:
            cells = [f"# {cells[1]}", *cells[2:]]
        yield Row([cell.strip() for cell in cells], start, reader.line_num)
        start = reader.line_num


def _with_quotes_doubled(line: str, separator: str) -> str:
    """R's write.table puts a backslash before a quote. A line that is valid as it is stays so."""
    between = re.escape(separator)
    field = f'(?:"(?:[^"]|"")*+"|[^"{between}]*+)'
    valid = re.compile(f"{field}(?:{between}{field})*\\s*")
    doubled = line.replace('\\"', '""')
    return doubled if valid.fullmatch(doubled) and not valid.fullmatch(line) else line


def _without_padding(line: str, separator: str, is_within_quotes: bool) -> str:
    """The csv module refuses spaces after a quoted field."""
    opening = '"' if is_within_quotes else ""
    quoted_field = '"(?:[^"]|"")*+(?:"|\\Z)'
    padding = f" +(?={re.escape(separator)}|\r?$)"
    return re.sub(f"({quoted_field})(?:{padding})?", r"\1", opening + line).removeprefix(opening)


def filled_rows(lines: list[str], separator: str) -> list[Row]:
    return [row for row in parse(lines, separator, strict=False) if any(row.cells)]


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if not row.is_comment)
    return max(widths, key=lambda width: (widths[width], width), default=1)
