"""Find the table in the first lines of a text file: its separator, where it starts, its header."""

from typing import NamedTuple

from clustscore.reading.asked import Asked
from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.sources.first_row import FirstRow, own_verdict
from clustscore.reading.sources.lines import Row, filled_rows, usual_width
from clustscore.reading.sources.separators import (
    LINES_FOR_SEPARATOR,
    MOST_PREAMBLE,
    ONE_COLUMN,
    SEPARATOR_RULES,
    Text,
    matches,
)
from clustscore.reading.sources.source import folded
from clustscore.support.wording import quoted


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


def find_layout(lines: list[str], asked: Asked, separator: str | None = None) -> Layout | None:
    """None if the lines hold nothing."""
    names = {folded(name) for name in asked.names if not name.isdecimal()}
    if separator is None:
        found = first_answer(SEPARATOR_RULES, Text(lines[:LINES_FOR_SEPARATOR], names))
        chosen = found or Choice(ONE_COLUMN, "no separator parts the lines alike")
    else:
        chosen = Choice(separator, "the format has it")
    rows = filled_rows(lines, chosen.value)
    if not rows:
        return None
    width = usual_width(rows)
    while width > 1 and not any(any(row.cells[width - 1 : width]) for row in rows):
        width -= 1
    start, header = _start(rows, width, names, asked.header)
    return Layout(chosen, width, rows[:start], rows[start], rows[start + 1 :], header)


def as_first_row(row: Row, below: list[Row], width: int) -> FirstRow:
    return FirstRow(row.cells, row.as_names, [other.cells for other in below], width)


def _start(
    rows: list[Row], width: int, names: set[str], header: bool | None
) -> tuple[int, Choice[bool] | None]:
    """Which row is the table's first, and whether that is its header."""
    wide = [at for at, row in enumerate(rows[:MOST_PREAMBLE]) if len(row.cells) >= width - 1]
    best = max(wide, key=lambda at: matches(rows[at], names), default=0)
    if wide and matches(rows[best], names) and header is not False:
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
    for at in range(start + 1, min(len(rows), MOST_PREAMBLE)):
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
