"""Is a table's first line a header? Where it cannot tell by itself, the other file may.

The rules by which it tells by itself are in `sources/first_row.py`.
"""

from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from clustscore.reading.choices import Choice
from clustscore.reading.deciding import probes
from clustscore.reading.deciding.columns import plain_columns
from clustscore.reading.deciding.plan import Plan, Reading, UnsettledError
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.first_row import is_numbering, own_verdict
from clustscore.reading.sources.layout import as_first_row
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import is_integer, is_number
from clustscore.support.terms import either, option
from clustscore.support.wording import Doubt, quoted

_MOST_COLUMNS_SEEN = 20


class _Case(NamedTuple):
    table: TextTable
    other: Source

    @property
    def is_open(self) -> bool:
        return _is_open(self.table)


def _is_open(source: Source) -> bool:
    return isinstance(source, TextTable) and source.layout.header is None


def _first_line(table: TextTable) -> str:
    return quoted(", ".join(table.layout.first.cells))


def row_names_are_the_others_ids(case: _Case) -> TextTable | None:
    """Then the header is R's short one, and the lines are not one label each."""
    table, other = case
    if isinstance(other, TextTable):
        other = other.with_row_names or other
    if table.with_row_names is None or len(other.columns) == 1:
        return None
    columns = map(other.sample, plain_columns(other)[:_MOST_COLUMNS_SEEN])
    ids = {cell for cells in columns if len({*cells}) == len(cells) for cell in cells}
    return _if_named_by(table, ids)


def _if_named_by(table: TextTable, ids: Container[object]) -> TextTable | None:
    if table.with_row_names is None:
        return None
    names = table.with_row_names.sample(0)
    shared = sum(name in ids or (is_integer(name) and int(name) in ids) for name in names)
    return table.with_row_names if 2 * shared > len(names) else None


def ids_start_on_the_third_line(case: _Case) -> TextTable | None:
    """Then the second is the header, and the first a title above it."""
    table, other = case
    layout = table.layout
    is_data = layout.header is not None and not layout.header.value
    if is_data or len(layout.body) < 2 or layout.width < 2 or table.file.asked.names:
        return None
    second, third = layout.body[:2]
    if len(other.columns) < 2 or any(map(str.isdigit, "".join(second.cells))):
        return None
    verdict = own_verdict(as_first_row(second, layout.body[1:], layout.width))
    if len(second.cells) != layout.width or not (verdict and verdict.value):
        return None
    samples = map(other.sample, plain_columns(other)[:_MOST_COLUMNS_SEEN])
    ids = {cell for cells in samples if len({*cells}) == len(cells) for cell in cells}
    if not ids.isdisjoint(second.cells) or ids.isdisjoint(third.cells):
        return None
    note = f"Skipped the upper of two header rows in {table.name}."
    header = Choice(True, f"the ids of {other.name} start below its second line", (note,))
    return table.laid_out(layout._replace(table=layout.body, header=header))


def holds_an_id_of_the_other(case: _Case) -> TextTable | None:
    """An id that is first in one file and further down in the other is not a name."""
    table, other = case
    if not case.is_open or len(table.columns) == 1:
        return None
    cells = {cell for at in plain_columns(other) for cell in other.sample(at)[1:]}
    if cells.isdisjoint(table.layout.first.cells):
        return None
    return table.with_header(Choice(False, f"its first line holds a value of {other.name}"))


def makes_the_lengths_agree(case: _Case) -> TextTable | None:
    table, other = case
    if not case.is_open:
        return None
    surplus = probes.length(table) - probes.length(other)
    # Of two files that are both in doubt, equal lengths say nothing.
    if surplus not in (1, -1 if _is_open(other) else 0):
        return None
    is_header = surplus == 1
    note = (
        f"Read {_first_line(table)} in {table.name} as {'a header' if is_header else 'data'}, "
        f"which makes the files the same length; {option('header')} overrides that."
    )
    return table.with_header(Choice(is_header, "that makes the files the same length", (note,)))


RULES = (
    row_names_are_the_others_ids,
    ids_start_on_the_third_line,
    holds_an_id_of_the_other,
    makes_the_lengths_agree,
)


def settle_headers(plan: Plan) -> Plan:
    if plan.is_one_file:
        reference = settle_header(plan.reference)
        predicted = replace(plan.predicted, source=reference.source)
        return replace(plan, reference=reference, predicted=predicted)
    ours, theirs = (_with_doubt(reading.source) for reading in plan.readings)
    for rule in RULES:
        if isinstance(ours, TextTable):
            ours = rule(_Case(ours, theirs)) or ours
        if isinstance(theirs, TextTable):
            theirs = rule(_Case(theirs, ours)) or theirs
    _check_settled(ours)
    _check_settled(theirs)
    reference, predicted = (
        replace(plan.reference, source=ours),
        replace(plan.predicted, source=theirs),
    )
    return replace(plan, reference=reference, predicted=predicted)


def settle_header(reading: Reading, others_ids: Container[object] = ()) -> Reading:
    """For a file without another beside it. Labels that were given in Python may have ids."""
    source = reading.source
    if isinstance(source, TextTable):
        source = _if_named_by(source, others_ids) or source
    _check_settled(source)
    return replace(reading, source=_with_doubt(source))


def _check_settled(source: Source) -> None:
    if isinstance(source, TextTable) and _is_open(source):
        how = "which files have a header with --header both, reference, predicted or none"
        raise UnsettledError(
            f"The first line of {source.name}, {_first_line(source)}, could be a header or a "
            f"point's labels. Say {either('which with header=True or header=False', how)}."
        )


def _with_doubt(source: Source) -> Source:
    if not isinstance(source, TextTable) or source.file.asked.header is not None:
        return source
    header = source.layout.header
    if header is None or header.value or header.notes or not _first_line_is_odd(source):
        return source
    note = Doubt(
        f"Read the first line of {source.name}, {_first_line(source)}, as a point. If it is a "
        f"header, say so with {either('header=True', '--header')}."
    )
    return source.with_header(header._replace(notes=(note,)))


def _first_line_is_odd(table: TextTable) -> bool:
    """Whether a line that was taken for data has a label of its own, or pandas' column names."""
    columns = [table.sample(at) for at in range(len(table.columns))]
    numbering = is_numbering(table.layout.first.cells)
    # An unnamed Series gets the header 0, which may well be one of its labels too.
    is_csv = table.name.lower().removesuffix(".gz").endswith(".csv")
    if numbering and (len(columns) > 1 or is_csv) and columns[0].count("0") > 1:
        return True
    odd = (cells for cells in columns if cells and (numbering or not is_number(cells[0])))
    return any(
        first not in rest and 2 * len({*rest}) <= len(rest)
        for first, *rest in odd
        if first and rest
    )
