"""Pins that follow from the points, and so are found again when tables are added."""

import numpy as np

from clustscore.errors import InputError
from clustscore.matching import matching_of, on_counts, on_known
from clustscore.rules.naming import pins_of
from clustscore.rules.steps import in_every_group, noting
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.table.labels import places_in
from clustscore.table.sums import merged
from clustscore.table.table import Pins, Table
from clustscore.views.partitions import Partitions


def without_known(table: Table, known: Array) -> Table:
    """`known` marks the entries that the table's parts have as their origins."""
    parts = table.parts
    is_known = known[parts.origin]
    if is_known.all():
        raise InputError(
            f"{option('known')} marks every point as known, so none is left to score. It must be "
            "false for the points whose labels the algorithm was not given."
        )
    rest = noting(table, "known", None, parts.count[is_known])
    rest = rest.holding(parts.where(~is_known)).occupied()
    if not is_known.any():
        return rest
    given = table.holding(parts._replace(origin=None).where(is_known)).occupied()
    return _pinned_by(rest, given)


def _pinned_by(table: Table, known: Table) -> Table:
    """With the known points' matching pinned, beside the pairs that were asked for."""
    asked = table.pins.pairs
    known = known.with_pins(Pins(asked))
    view, rest = Partitions.of(known), Partitions.of(table)
    rows = places_in(rest.table.reference.labels, view.table.reference.labels)
    columns = places_in(rest.predicted_clusters, view.predicted_clusters)
    pairs = view.pairs(on_known(view.cells, rest.cells, rows, columns))
    return table.with_pins(table.pins._replace(pairs={**pairs, **asked}, known=known))


def is_tied(known: Table) -> bool:
    """Whether another matching fits the known points as well."""
    cells = Partitions.of(known).cells
    if not len(cells.count):
        return False
    best, width = on_counts(cells), cells.shape[1]
    chosen = np.isin(cells.row * width + cells.column, best.row * width + best.column)
    # A handicap too small to change anything but a tie.
    rival = matching_of(cells, cells.count - chosen * cells.count.min() / 2**20)
    return not (np.array_equal(best.row, rival.row) and np.array_equal(best.column, rival.column))


def added(tables: list[Table]) -> Table:
    total = merged(tables)
    known_tables = [table.pins.known for table in tables if table.pins.known]
    known = merged(known_tables) if known_tables else None
    if total.pins.by_name:
        every_point = merged([total, known]) if known else total
        pairs = in_every_group(total, pins_of(every_point, "names"))
        total = total.with_pins(Pins(pairs, by_name=True))
    return _pinned_by(total, known) if known else total
