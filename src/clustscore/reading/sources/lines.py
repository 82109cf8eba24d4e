"""Lines of text as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple, overload

LONGEST_LINE = 1_000_000
# Quotes, comments, and a line end of its own.
_NEED_A_PARSER = '"', "#", "sep=", "\r"
_ASCII_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"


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


class _PlainRows(Sequence[Row]):
    """Rows of one line each and of one width, kept as columns.

    A sample is mostly read by column, and a `Row` for each line would cost more than all the rest.
    """

    def __init__(self, columns: list[list[str]], lines: range) -> None:
        self.columns, self.lines = columns, lines

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Row]:
        cells = zip(*(column_of(self, at) for at in range(len(self.columns))), strict=True)
        return map(Row, map(list, cells), self.lines, count(self.lines.start + 1))

    @overload
    def __getitem__(self, at: int) -> Row: ...
    @overload
    def __getitem__(self, at: slice) -> "_PlainRows": ...
    def __getitem__(self, at: int | slice) -> "Row | _PlainRows":
        if isinstance(at, slice):
            return _PlainRows(self.columns, self.lines[at])
        line = self.lines[at]
        return Row([column[line] for column in self.columns], line, line + 1)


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
    is_escaped = _is_valid(line, separator, r'"(?:\\"|[^"]|"")*+"')
    if is_escaped and not _is_valid(line, separator, '"(?:[^"]|"")*+"'):
        return line.replace('\\"', '""')
    return line


def _is_valid(line: str, separator: str, quoted_field: str) -> bool:
    between = re.escape(separator)
    field = f'(?:{quoted_field}|[^"{between}]*+)'
    return re.fullmatch(f"{field}(?:{between}{field})*\\s*", line) is not None


def _without_padding(line: str, separator: str, is_within_quotes: bool) -> str:
    """The csv module refuses spaces after a quoted field."""
    opening = '"' if is_within_quotes else ""
    quoted_field = '"(?:[^"]|"")*+(?:"|\\Z)'
    padding = f" +(?={re.escape(separator)}|\r?$)"
    return re.sub(f"({quoted_field})(?:{padding})?", r"\1", opening + line).removeprefix(opening)


def filled_rows(lines: list[str], separator: str) -> Sequence[Row]:
    if plain := _plain_rows(lines, separator):
        return plain
    return [row for row in parse(lines, separator, strict=False) if any(row.cells)]


def _plain_rows(lines: list[str], separator: str) -> _PlainRows | None:
    """None unless splitting gives what parsing would, and only the last lines are blank."""
    text = "".join(lines)
    if "\r" in text:
        text = text.replace("\r\n", "\n")
    if any(mark in text for mark in _NEED_A_PARSER) or (separator == " " and " " in text):
        return None
    text, width = text.rstrip("\n"), 1
    if separator in text:
        widths = set(map(str.count, text.split("\n"), repeat(separator)))
        if len(widths) > 1:
            return None
        text, width = text.replace(separator, "\n"), widths.pop() + 1
    cells = text.split("\n")
    if not text.isascii() or any(space in text for space in _ASCII_SPACES):
        cells = list(map(str.strip, cells))
    columns = [cells[at::width] for at in range(width)] if width > 1 else [cells]
    if not any(map(all, columns)) and not all(map(any, zip(*columns, strict=True))):
        return None
    return _PlainRows(columns, range(len(cells) // width))


def column_of(rows: Sequence[Row], at: int) -> list[str]:
    """With "" for a row that is too short."""
    if isinstance(rows, _PlainRows) and at < len(rows.columns):
        return rows.columns[at][rows.lines.start : rows.lines.stop]
    return [row.cells[at] if at < len(row.cells) else "" for row in rows]


def without_comments(rows: Sequence[Row]) -> Sequence[Row]:
    return rows if isinstance(rows, _PlainRows) else [row for row in rows if not row.is_comment]


def widths_of(rows: Sequence[Row]) -> Counter[int]:
    """How many rows have each width, apart from comments."""
    if rows and isinstance(rows, _PlainRows):
        return Counter({len(rows.columns): len(rows)})
    return Counter(len(row.cells) for row in rows if not row.is_comment)


def usual_width(rows: Sequence[Row]) -> int:
    widths = widths_of(rows)
    return max(widths, key=lambda width: (widths[width], width), default=1)
