"""Pins that follow from the points, and so are found again when tables are added."""

import numpy as np

from clustscore.errors import InputError
from clustscore.matching import matching_of, on_counts
from clustscore.rules.naming import pins_of
from clustscore.rules.steps import noting, with_pins
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.table.sums import merged
from clustscore.table.table import Table
from clustscore.table.views import cells_of, clusters


def without_known(table: Table, known: Array) -> Table:
    parts = table.pieces
    given = known[parts.origin]
    if given.all():
        raise InputError(
            f"{option('known')} marks every point as known, so none is left to score. It must be "
            "false for the points whose labels the algorithm was not given."
        )
    taught = table.holding(parts._replace(origin=None).where(given)).occupied()
    table = noting(table, "known", None, parts.count[given]).holding(parts.where(~given)).occupied()
    return _taught_by(table, taught) if given.any() else table


def _taught_by(table: Table, taught: Table) -> Table:
    """With the known points' matching pinned, beside the pairs that were asked for."""
    taught = taught.knowing(pins=table.facts.pins)
    matching, (rows, columns) = on_counts(cells_of(taught)), clusters(taught)
    pins = dict(zip(rows[matching.row].tolist(), columns[matching.column].tolist(), strict=True))
    return table.knowing(pins={**pins, **table.facts.pins}, taught=taught)


def is_tied(taught: Table) -> bool:
    """Whether another matching fits the known points as well."""
    cells = cells_of(taught)
    if not len(cells.count):
        return False
    best, width = on_counts(cells), cells.shape[1]
    chosen = np.isin(cells.row * width + cells.column, best.row * width + best.column)
    rival = matching_of(cells, cells.count - chosen * cells.count.min() / 2**20)
    return not np.array_equal(np.array(best[:2]), np.array(rival[:2]))


def added(tables: list[Table]) -> Table:
    lessons = [table.facts.taught for table in tables if table.facts.taught]
    by_name = any(table.facts.pins_names for table in tables)
    total = merged(
        [t.knowing(pins=t.facts.taught.facts.pins) if t.facts.taught else t for t in tables]
    )
    taught = merged(lessons) if lessons else None
    if by_name:
        names = pins_of(merged([total, taught]) if taught else total, "names")
        total = with_pins(total.knowing(pins={}, pins_names=True), names)
    return _taught_by(total, taught) if taught else total
