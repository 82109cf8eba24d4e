"""Find the table in the first lines of a text file: its separator, where it starts, its header."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from clustscore.reading.asked import Asked
from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.sources.first_row import FirstRow, own_verdict
from clustscore.reading.sources.source import folded
from clustscore.reading.sources.tokens import is_number, present
from clustscore.support.wording import quoted

ONE_COLUMN = "\x1f"  # a separator that no label holds
LONGEST_LINE = 1_000_000
_SEPARATORS = ("\t", ";", ",", "|")
_LINES_FOR_SEPARATOR = 200
_MOST_PREAMBLE = 30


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


class Layout(NamedTuple):
    separator: Choice[str]
    width: int
    preamble: list[Row]
    first: Row
    body: list[Row]
    # Whether `first` names the columns; None where the file alone cannot tell.
    header: Choice[bool] | None

    @property
    def rows(self) -> list[Row]:
        """Those that hold points, or may."""
        return self.body if self.has_header else [self.first, *self.body]

    @property
    def has_header(self) -> bool:
        return self.header is not None and self.header.value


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


def find_layout(lines: list[str], asked: Asked, separator: str | None = None) -> Layout | None:
    """None if the lines hold nothing."""
    names = {folded(name) for name in asked.names if not name.isdecimal()}
    if separator is None:
        found = first_answer(SEPARATOR_RULES, _Text(lines[:_LINES_FOR_SEPARATOR], names))
        chosen = found or Choice(ONE_COLUMN, "no separator parts the lines alike")
    else:
        chosen = Choice(separator, "the format has it")
    rows = _filled_rows(lines, chosen.value)
    if not rows:
        return None
    width = _usual_width(rows)
    while width > 1 and not any(any(row.cells[width - 1 : width]) for row in rows):
        width -= 1
    start, header = _start(rows, width, names, asked.header)
    return Layout(chosen, width, rows[:start], rows[start], rows[start + 1 :], header)


def _filled_rows(lines: list[str], separator: str) -> list[Row]:
    return [row for row in parse(lines, separator, strict=False) if any(row.cells)]


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if not row.is_comment)
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _matches(row: Row, names: set[str]) -> int:
    return len(names.intersection(map(folded, row.as_names)))


class _Text(NamedTuple):
    lines: list[str]
    # The columns that the user named, folded.
    names: set[str]

    def rows(self, separator: str) -> list[Row]:
        return [row for row in _filled_rows(self.lines, separator) if not row.is_comment]


def declared(text: _Text) -> Choice[str] | None:
    """Excel's line sep=; names it."""
    found = re.fullmatch(r"sep=(.)\s*", "".join(text.lines[:1]))
    return Choice(found[1], "its first line declares it") if found else None


def parts_most_lines_alike(text: _Text) -> Choice[str] | None:
    """Of the usual separators, the one that finds the named columns, or fits the most lines."""
    fits = {}
    for separator in _SEPARATORS:
        if not any(separator in line for line in text.lines):
            continue
        rows = text.rows(separator)
        width = _usual_width(rows)
        share = sum(len(row.cells) == width for row in rows) / max(len(rows), 1)
        top = [row for row in rows[:_MOST_PREAMBLE] if len(row.cells) > 1]
        finds_names = any(_matches(row, text.names) for row in top)
        if width > 1 and (share >= 0.5 or finds_names):
            fits[separator] = finds_names, share
    if not fits:
        return None
    return Choice(max(fits, key=fits.__getitem__), "it parts the lines alike")


def spaces_part_columns(text: _Text) -> Choice[str] | None:
    """Spaces part columns, as in R's write.table, and not words, as in "T cell"."""
    rows = text.rows(" ")
    body = rows[1:] or rows
    widths = {len(row.cells) for row in body}
    if len(widths) != 1 or widths == {1}:
        return None
    if _matches(rows[0], text.names):
        return Choice(" ", "the named columns stand between spaces")
    if all(is_number(cell) for row in body for cell in present(row.cells)):
        return Choice(" ", "the lines are numbers between spaces")
    if all(text.lines[row.start].lstrip().startswith('"') for row in body):
        return Choice(" ", "the lines are quoted fields between spaces")
    firsts, lasts = ([row.cells[at] for row in rows] for at in (0, -1))
    # Three names may share a surname, but none of them is a number.
    has_numbers = all(map(is_number, firsts)) or all(is_number(row.cells[-1]) for row in body)
    is_enough = len(rows) > 3 or (widths == {2} and has_numbers)
    if is_enough and len({*lasts}) < len({*firsts}) == len(rows):
        return Choice(" ", "the lines start with distinct words, and end in words that repeat")
    return None


SEPARATOR_RULES = (declared, parts_most_lines_alike, spaces_part_columns)


def as_first_row(row: Row, below: list[Row], width: int) -> FirstRow:
    return FirstRow(row.cells, row.as_names, [other.cells for other in below], width)


def _start(
    rows: list[Row], width: int, names: set[str], header: bool | None
) -> tuple[int, Choice[bool] | None]:
    """Which row is the table's first, and whether that is its header."""
    wide = [at for at, row in enumerate(rows[:_MOST_PREAMBLE]) if len(row.cells) >= width - 1]
    best = max(wide, key=lambda at: _matches(rows[at], names), default=0)
    if wide and _matches(rows[best], names) and header is not False:
        return best, Choice(True, f"it names the columns asked for: {quoted(rows[best].cells)}")
    start, verdict = _below_any_title(rows, width)
    if start and header is not False and not (verdict and verdict.value):
        comment = rows[start - 1]
        if comment.cells[0].startswith("# ") and len(comment.cells) == width > 1:
            return start - 1, Choice(True, "a comment names the columns, as numpy.savetxt does")
    if header is not None:
        return start, Choice(header, "it was asked for")
    return start, verdict


def _below_any_title(rows: list[Row], width: int) -> tuple[int, Choice[bool] | None]:
    start = next((at for at, row in enumerate(rows) if not row.is_comment), 0)
    verdict = own_verdict(as_first_row(rows[start], rows[start + 1 :], width))
    for at in range(start + 1, min(len(rows), _MOST_PREAMBLE)):
        above, row = rows[at - 1], rows[at]
        if as_first_row(above, rows[at:], width).is_like_those_below():
            break
        is_apart = above.stop < row.start
        is_thin = sum(map(bool, above.cells)) < (width - 1 if width > 2 else width)
        if not (is_apart or is_thin):
            continue
        below = own_verdict(as_first_row(row, rows[at + 1 :], width))
        if (below and below.value) or (is_apart and is_thin and at == start + 1):
            start, verdict = at, below
    return start, verdict
