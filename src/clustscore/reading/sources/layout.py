"""Find the table in the first lines of a text file: its separator, where it starts, its header."""

from collections.abc import Sequence
from typing import NamedTuple

from clustscore.reading.asked import Asked
from clustscore.reading.choices import Choice
from clustscore.reading.sources import one_column
from clustscore.reading.sources.descriptions import rows_about_columns, starts_with_count
from clustscore.reading.sources.first_row import FirstRow, own_verdict
from clustscore.reading.sources.lines import Row, filled_rows, usual_width
from clustscore.reading.sources.separators import MOST_PREAMBLE, ONE_COLUMN, Text, separator_of
from clustscore.reading.sources.source import folded
from clustscore.support.terms import option
from clustscore.support.wording import Doubt, quoted


class Layout(NamedTuple):
    separator: Choice[str]
    width: int
    preamble: Sequence[Row]
    # From the first row on, which may be a header.
    table: Sequence[Row]
    # Whether `first` names the columns; None where the file alone cannot tell.
    header: Choice[bool] | None
    # Whether the file's writer would have quoted a label that holds the separator.
    has_own_separator: bool
    # Its lone column as R's row names and labels, which the other side's ids may show it to be.
    with_row_names: "Layout | None" = None

    @property
    def first(self) -> Row:
        return self.table[0]

    @property
    def body(self) -> Sequence[Row]:
        return self.table[1:]

    @property
    def rows(self) -> Sequence[Row]:
        """Those that hold points, or may."""
        return self.body if self.has_header else self.table

    @property
    def has_header(self) -> bool:
        return self.header is not None and self.header.value


def find_layout(
    name: str, lines: list[str], asked: Asked, separator: str | None = None
) -> Layout | None:
    """None if the lines hold nothing."""
    text = Text(name, lines, {folded(each) for each in asked.names if not each.isdecimal()})
    if separator is not None:
        return _parted(text, Choice(separator, "the format has it"), asked.header)
    layout = _parted(text, separator_of(text), asked.header)
    if layout is None or not _starts_as_one_column(text, layout):
        return layout
    has_row_names = layout.has_header and one_column.are_row_names(layout.body)
    if has_row_names and _needs_two_columns(asked):
        return layout
    if has_row_names and one_column.shows_row_names(text, layout.body, layout.separator.value):
        return layout
    if has_row_names and one_column.suggests_row_names(text, layout.body, layout.separator.value):
        return _doubted(layout, name)
    whole = _parted(text, Choice(ONE_COLUMN, "its first line has one field"), asked.header)
    assert whole is not None
    return _beside(whole, layout, name) if has_row_names else whole


def _needs_two_columns(asked: Asked) -> bool:
    return "2" in asked.labels or asked.id not in (None, "none")


def _doubted(layout: Layout, name: str) -> Layout:
    """The doubt goes if the other side has these ids."""
    note = Doubt(
        f"Took {quoted(layout.body[0].cells[0])} and its like in {name} for row names, as R writes "
        "them. If each line is one label, put the labels in double quotes."
    )
    separator = Choice(layout.separator.value, layout.separator.because, (note,))
    return layout._replace(separator=separator, with_row_names=layout)


def _beside(whole: Layout, with_row_names: Layout, name: str) -> Layout:
    example = with_row_names.body[0].cells[0]
    note = Doubt(
        f"Read each line of {name} as one label, as the header has one name. If {quoted(example)} "
        f"and its like are row names, as R writes them, pass {option('id', 1)}."
    )
    separator = Choice(ONE_COLUMN, whole.separator.because, (note,))
    return whole._replace(separator=separator, with_row_names=with_row_names)


def _starts_as_one_column(text: Text, layout: Layout) -> bool:
    if layout.width == 1:
        return False
    for row in layout.preamble:
        if len(row.cells) < layout.width and one_column.is_name_of_column(text, row):
            is_right_above = row.stop == layout.first.start and not text.names_in(
                layout.first.cells
            )
            return is_right_above and not layout.has_own_separator
        if not row.is_comment:
            return False  # a title, with the table below it
    return one_column.may_head_one_column(text, layout.first, layout.separator.value)


def _parted(text: Text, separator: Choice[str], header: bool | None) -> Layout | None:
    rows = filled_rows(text.lines, separator.value)
    if not rows:
        return None
    # A column without a name, as a writer that quotes leaves it.
    if header and text.lines[0].strip() == '""':
        rows = [Row([""], 0, 1), *rows]
    width = usual_width(rows)
    while width > 1 and not any(any(row.cells[width - 1 : width]) for row in rows):
        width -= 1
    start, verdict = _start(text, rows, width, header)
    return Layout(
        separator,
        width,
        rows[:start],
        rows[start:],
        verdict,
        text.is_own(separator.value),
    )


def as_first_row(row: Row, below: Sequence[Row], width: int) -> FirstRow:
    return FirstRow(row.cells, row.as_names, below, width)


def _start(
    text: Text, rows: Sequence[Row], width: int, header: bool | None
) -> tuple[int, Choice[bool] | None]:
    """Which row is the table's first, and whether that is its header."""
    if header is None and starts_with_count(text.name, rows):
        return 1, Choice(False, "KlustaKwik's first line counts the clusters")
    if header is None and rows_about_columns(rows[1:]):
        return 0, Choice(True, "the lines below it describe the columns")
    top = rows[:MOST_PREAMBLE] if text.names else []
    wide = [at for at, row in enumerate(top) if len(row.cells) >= width - 1]
    best = max(wide, key=lambda at: text.names_in(rows[at].as_names), default=0)
    if wide and text.names_in(rows[best].as_names) and header is not False:
        return best, Choice(True, f"it names the columns asked for: {quoted(rows[best].cells)}")
    start, verdict = _below_any_title(rows, width)
    if start and header is not False and not (verdict and verdict.value):
        comment = rows[start - 1]
        if comment.cells[0].startswith("# ") and len(comment.cells) == width > 1:
            return start - 1, Choice(True, "a comment names the columns, as numpy.savetxt does")
    if header is not None:
        return start, Choice(header, "it was asked for")
    return start, verdict


def _below_any_title(rows: Sequence[Row], width: int) -> tuple[int, Choice[bool] | None]:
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
