"""Indices that average, over the points, how well each point's own two clusters agree."""

from functools import partial

import numpy as np

from clustscore.indices import neighbours, walks
from clustscore.indices.arithmetic import harmonic_mean, ratio
from clustscore.indices.catalogue import built_in
from clustscore.indices.matched import largest_cells
from clustscore.support.arrays import Floats
from clustscore.table.cells import Cells
from clustscore.table.splits import Number
from clustscore.views.choosing import MENTIONS_GIVEN_BACKGROUND

index = partial(built_in, family="pointwise", for_overlap="bcubed_f1")
BAGGA = "Bagga and Baldwin (1998)"


def _precision(table: Cells) -> Number:
    share = _mean_share(table, table.overlaps.rest_of_column)
    if table.missed is None and table.spurious is None:
        return share
    return ratio(share * table.n, table.n - table.n_missed + table.n_spurious)


def _recall(table: Cells) -> Number:
    return ratio(_mean_share(table, table.overlaps.rest_of_row), table.n > 0)


@index(
    title="B-cubed precision",
    symbol="B³P",
    formula="Σ_ij c[i,j]² / b[j] / n",
    source=BAGGA,
    views=MENTIONS_GIVEN_BACKGROUND,
    cover_function=neighbours.bcubed_precision,
    from_entities=lambda each: [(each.precision, each.size)],
)
def bcubed_precision(table: Cells) -> Number:
    """For the average point, the share of its predicted cluster that belongs with it."""
    return _precision(table)


@index(
    title="B-cubed recall",
    symbol="B³R",
    formula="Σ_ij c[i,j]² / a[i] / n",
    source=BAGGA,
    views=MENTIONS_GIVEN_BACKGROUND,
    cover_function=neighbours.bcubed_recall,
    from_entities=lambda each: [(each.recall, each.size)],
)
def bcubed_recall(table: Cells) -> Number:
    """For the average point, the share of its reference cluster that is put with it.

    >>> bcubed_recall(["a", "a", "b", "b"], [1, 2, 3, 3])
    0.75
    """
    return _recall(table)


@index(
    title="B-cubed F1",
    symbol="B³F1",
    formula="harmonic mean of bcubed_precision and bcubed_recall",
    source=BAGGA,
    views=MENTIONS_GIVEN_BACKGROUND,
    cover_function=neighbours.bcubed_f1,
    from_entities=lambda each: [(each.precision, each.size), (each.recall, each.size)],
)
def bcubed_f1(table: Cells) -> Number:
    """Harmonic mean of B-cubed precision and recall, the usual score in entity resolution."""
    return harmonic_mean(_precision(table), _recall(table))


@index(
    title="Split-join distance",
    symbol="SJ",
    formula="1 − (Σ_i max_j c[i,j] + Σ_j max_i c[i,j]) / (2 n)",
    source="van Dongen (2000)",
    greater_is_better=False,
    bias="maxima",
)
def split_join(table: Cells) -> Number:
    """Share of points outside their cluster's largest overlap, on either side: a distance."""
    by_row, by_column = largest_cells(table)
    if table.unassigned is not None:
        by_row = np.maximum(by_row, table.unassigned > 0)
    kept = table.rows.sum(by_row) / table.n
    return 1 - (kept + (table.columns.sum(by_column) + table.n_unassigned) / table.n) / 2


@index(
    title="Element-centric similarity",
    symbol="ECS",
    formula="Σ_ij c[i,j]² / max(a[i], b[j]) / n",
    source="Gates, Wood, Hetrick and Ahn (2019)",
    cover_function=walks.element_centric,
    bias="maxima",
)
def element_centric(table: Cells) -> Number:
    """For the average point, its two clusters' overlap as a share of the larger one."""
    _, _, rest_of_row, rest_of_column, _ = table.overlaps
    return _mean_share(table, np.maximum(rest_of_row, rest_of_column))


def _mean_share(table: Cells, rest: Floats) -> Number:
    size, mass, _, _, split = table.overlaps
    return split.sum(mass * (size / np.maximum(size + rest, 1e-300)))
