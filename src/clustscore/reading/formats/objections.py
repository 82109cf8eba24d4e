"""Signs that lines are not labels, or not the rows of a table, whatever program wrote them.

Such lines would be scored without complaint, mostly as singletons, and so as perfect.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from clustscore.reading.choices import first_answer
from clustscore.reading.sources.layout import Layout
from clustscore.reading.sources.spelling import MOMENT
from clustscore.reading.sources.tokens import are_scores, is_number, present

_BETWEEN_FIELDS = re.compile(r"(?:[\s,;=]|->|:(?!//))+")
_WORD = re.compile(r"\(?[^\W_][\w.'\u2019&+/-]*\)?[+-]?,?|[&/+–-]")
_INTERVAL = re.compile(r"\([-+.\w]+, ?[-+.\w]+\]|\[[-+.\w]+, ?[-+.\w]+\)")
_MOST_WORDS = 6
_HEADING = re.compile(
    r"[>@\[<{*%#=/].*|.*:|(cluster|community|module|group|class|component|bin)[ _#-]*\d+\b.*", re.I
)
_LONGEST_BLOCK = 8
_ELLIPSIS = re.compile(r"(\.{2,3}|…|⋮)")
_RULE = re.compile(r"[-=+:| ─-╿]*[-=─═]{3}[-=+:| ─-╿]*")


def nearly_all_distinct(values: Sequence[str]) -> bool:
    return len({*values}) >= 0.75 * len(values) > 0


def fields_of(text: str) -> list[str]:
    if MOMENT.fullmatch(text) or _INTERVAL.fullmatch(text):
        return [text]
    return [field for field in _BETWEEN_FIELDS.split(text) if field]


def is_name(text: str) -> bool:
    """A few words, such as "CD4 T cell", "Lee, Ann" or "cluster 3"."""
    words = text.split()
    numbers = [word for word in words if is_number(word)]
    if len(words) > _MOST_WORDS or len(numbers) > 1 or not all(map(str.isdecimal, numbers)):
        return False
    letters = [re.sub(r"\W", "", word) for word in words]
    has_a_word = any(word.isalpha() and (len(word) > 1 or not word.islower()) for word in letters)
    return has_a_word and all(map(_WORD.fullmatch, words))


def are_records(values: Sequence[str]) -> bool:
    """Nearly all distinct, and of several fields each that make no name."""
    if not nearly_all_distinct(values):
        return False
    split = [(text, fields_of(text)) for text in values]
    several = [(text, fields) for text, fields in split if len(fields) > 1]
    if 2 * len(several) < len(values):
        return False
    # Codes of an ontology, such as CL:0000236, have one prefix.
    prefixes = {fields[0] for _, fields in several}
    if len(prefixes) == 1 < len(several) and all(
        len(fields) == 2 and text == ":".join(fields) for text, fields in several
    ):
        return False
    return sum(is_name(text) for text, _ in several) < 0.8 * len(several)


class _Lines(NamedTuple):
    # As they stand in the file, from the table's first on, without the blank ones.
    raw: list[str]
    # The would-be labels.
    labels: list[str]


def records(lines: _Lines) -> str | None:
    if are_records(lines.labels):
        return "its lines are records, nearly all distinct and each of several fields"
    return None


def ragged_numbers(lines: _Lines) -> str | None:
    return _ragged([line.split() for line in lines.labels])


def _ragged(rows: list[list[str]]) -> str | None:
    if len(set(map(len, rows))) > 1 and all(cell.isdecimal() for row in rows for cell in row):
        return "its lines hold different numbers of values"
    return None


def members_under_headings(lines: _Lines) -> str | None:
    def is_heading(line: str, following: str) -> bool:
        outdented = not line[0].isspace() and following[0].isspace() and not is_number(line)
        return outdented or _HEADING.fullmatch(line.strip()) is not None

    marks = [is_heading(line, following) for line, following in pairwise([*lines.raw, "end"])]
    headings = [line for line, mark in zip(lines.raw, marks, strict=True) if mark]
    each_has_members = not any(a and b for a, b in pairwise([*marks, True]))
    if len({*headings}) == len(headings) > 1 and each_has_members:
        members = [line for line, mark in zip(lines.raw, marks, strict=True) if not mark]
        if 2 * len({*members}) > len(members):
            return "its lines are headings, each with other lines below it"
    return None


def nested_brackets(lines: _Lines) -> str | None:
    depths = set(map(_depth, lines.labels))
    if min(depths, default=0) < 0 < max(depths, default=0):
        return "its brackets open on one line and close on another"
    return None


def blocks_of_lines(lines: _Lines) -> str | None:
    """A few kinds of line come in turns, and those of one kind all differ, as ids do."""
    kinds = [_kind(line) for line in lines.labels]
    for size in range(2, min(_LONGEST_BLOCK, len(kinds) // 3) + 1):
        if len({*kinds[:size]}) > 1 and kinds[size:] == kinds[:-size]:
            turns = (lines.labels[start::size] for start in range(size))
            if any(len({*turn}) == len(turn) for turn in turns):
                return f"its lines come in blocks of {size}"
    return None


def _kind(line: str) -> str:
    fields = fields_of(line)
    if len(fields) > 1:
        return fields[0]
    return "a number" if is_number(line) else "a word"


def fractions(lines: _Lines) -> str | None:
    if len(lines.labels) > 3 and nearly_all_distinct(lines.labels) and are_scores(lines.labels):
        return "its lines are fractions, nearly all distinct"
    return None


def left_out_lines(lines: _Lines) -> str | None:
    if any(map(_ELLIPSIS.fullmatch, lines.labels[1:-1])) and lines.labels.count("...") < 2:
        return "it was printed with lines left out"
    return None


AGAINST_LABELS = (
    ragged_numbers,
    records,
    members_under_headings,
    nested_brackets,
    blocks_of_lines,
    fractions,
    left_out_lines,
)


def against_labels(lines: list[str], layout: Layout) -> str | None:
    raw = [lines[row.start] for row in (layout.first, *layout.body)]
    labels = present([row.cells[0] for row in layout.rows])
    return first_answer(AGAINST_LABELS, _Lines(raw, labels))


def _depth(text: str) -> int:
    """How many brackets it leaves open. An interval such as (0, 1] leaves none."""
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def _columns(layout: Layout) -> list[list[str]]:
    rows = [row.cells for row in layout.rows if len(row.cells) >= layout.width]
    return [[cells[at] for cells in rows] for at in range(layout.width)]


def printed_for_people(layout: Layout) -> str | None:
    for row in (layout.first, *layout.body):
        cells = list(filter(None, row.cells))
        if len(cells) > 1 and all(map(_ELLIPSIS.fullmatch, cells)):
            return "it was printed with rows left out"
    for row in layout.body[:2] + layout.body[-1:]:
        if all(map(_RULE.fullmatch, filter(None, row.cells))):
            return "it is a table with ruled lines, printed for people to read"
    return None


def ragged_rows_of_numbers(layout: Layout) -> str | None:
    rows = [row.cells for row in layout.rows]
    return _ragged(rows) if layout.separator.value == " " else None


def brackets_across_cells(layout: Layout) -> str | None:
    """Pairs of id and label, such as (a, 1), read right all the same."""
    rows = [row.cells for row in (layout.first, *layout.body)]
    if not (_depth(rows[0][0]) > 0 and any(_depth(cell) < 0 for row in rows for cell in row)):
        return None
    is_each_closed = all(_depth(row[0]) > 0 > _depth(row[-1]) and len(row) == 2 for row in rows)
    if is_each_closed and len({row[-1] for row in rows}) < len(rows):
        return None
    return "its brackets open in one cell and close in another"


def spans(layout: Layout) -> str | None:
    """Stretches of time or of a sequence, one after another, are not points."""
    if layout.width < 3 or (layout.header and layout.header.value):
        return None
    if all(cell.isdecimal() for row in layout.rows for cell in row.cells):
        return None
    for starts, stops in pairwise(_columns(layout)):
        if len(starts) < 2 or not all(is_number(x) and "," not in x for x in starts + stops):
            continue
        bounds = list(zip(map(float, starts), map(float, stops), strict=True))
        in_turn = sum(stop <= start for (_, stop), (start, _) in pairwise(bounds))
        is_rising = bounds == sorted(bounds) and 2 * in_turn >= len(bounds)
        if is_rising and all(start < stop for start, stop in bounds):
            return "its lines are spans, each from a start to an end, and not points"
    return None


def records_in_cells(layout: Layout) -> str | None:
    """As in a log, where a comma in the time passes for a separator."""
    if layout.header and layout.header.value:
        return None
    columns = list(map(present, _columns(layout)))
    if all(map(nearly_all_distinct, columns)) and are_records(columns[-1]):
        return "its lines end in records, nearly all distinct and each of several fields"
    return None


AGAINST_ROWS = (
    printed_for_people,
    ragged_rows_of_numbers,
    brackets_across_cells,
    spans,
    records_in_cells,
)


def against_rows(layout: Layout) -> str | None:
    return first_answer(AGAINST_ROWS, layout)
