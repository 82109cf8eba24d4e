"""Marks that show lines to be in some other syntax than a table's, whatever program wrote them.

What the labels merely look like refuses no file. `deciding/doubts.py` makes notes of that.
"""

from clustscore.reading.choices import first_answer
from clustscore.reading.sources.layout import Layout
from clustscore.reading.sources.lines import column_of
from clustscore.support.regex import regex

_ELLIPSIS = regex(r"(\.{2,3}|…|⋮)")
_RULE = regex(r"[-=+:| ─-╿]*[-=─═]{3}[-=+:| ─-╿]*")


def printed_for_people(layout: Layout) -> str | None:
    firsts = column_of(layout.table, 0)
    for at in (at for at, cell in enumerate(firsts) if cell[:1] in ".…⋮"):
        row = layout.table[at]
        cells = " ".join(row.cells).split()
        if len(cells) > 1 and all(map(_ELLIPSIS.fullmatch, cells)):
            return "it was printed with rows left out"
    for row in (*layout.body[:2], *layout.body[-1:]):
        if layout.width > 1 and all(map(_RULE.fullmatch, filter(None, row.cells))):
            return "it is a table with ruled lines, printed for people to read"
    return None


def ragged_numbers(layout: Layout) -> str | None:
    is_parted_by_spaces = layout.width == 1 or layout.separator.value == " "
    if not is_parted_by_spaces or layout.has_header:
        return None
    rows = [" ".join(row.cells).split() for row in layout.rows]
    if len(set(map(len, rows))) > 1 and all(cell.isdecimal() for row in rows for cell in row):
        return "its lines hold different numbers of values"
    return None


def brackets_across_cells(layout: Layout) -> str | None:
    """One opens at the very start. Pairs of id and label, such as (a, 1), read right even so."""
    if _depth(layout.first.cells[0]) <= 0:
        return None
    rows = [row.cells for row in layout.table]
    if not any(_depth(cell) < 0 for row in rows for cell in row):
        return None
    is_each_closed = all(_depth(row[0]) > 0 > _depth(row[-1]) and len(row) == 2 for row in rows)
    if is_each_closed and len({row[-1] for row in rows}) < len(rows):
        return None
    return "its brackets open in one cell and close in another"


def _depth(text: str) -> int:
    """How many brackets it leaves open. An interval such as (0, 1] leaves none."""
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def other_syntax(layout: Layout) -> str | None:
    return first_answer((printed_for_people, ragged_numbers, brackets_across_cells), layout)
