"""Indices that average, over the points, how well each point's own two clusters agree."""

from functools import partial

import numpy as np

from clustscore.indices.catalogue import built_in
from clustscore.indices.matched import largest_cells
from clustscore.support.arrays import Floats
from clustscore.table.cells import Cells

index = partial(built_in, "pointwise")
BAGGA = "Bagga and Baldwin (1998)"


@index("B-cubed precision", "B³P", "Σ_ij c[i,j]² / b[j] / n", BAGGA)
def bcubed_precision(table: Cells) -> float:
    """For the average point, the share of its predicted cluster that belongs with it."""
    return _mean_share(table, table.overlaps.rest_of_column)


@index("B-cubed recall", "B³R", "Σ_ij c[i,j]² / a[i] / n", BAGGA)
def bcubed_recall(table: Cells) -> float:
    """For the average point, the share of its reference cluster that is put with it.

    >>> bcubed_recall(["a", "a", "b", "b"], [1, 2, 3, 3])
    0.75
    """
    return _mean_share(table, table.overlaps.rest_of_row)


@index("B-cubed F1", "B³F1", "harmonic mean of bcubed_precision and bcubed_recall", BAGGA)
def bcubed_f1(table: Cells) -> float:
    """Harmonic mean of B-cubed precision and recall, the usual score in entity resolution."""
    precision = _mean_share(table, table.overlaps.rest_of_column)
    recall = _mean_share(table, table.overlaps.rest_of_row)
    return 2 * precision * recall / (precision + recall)


@index(
    "Split-join distance",
    "SJ",
    "1 − (Σ_i max_j c[i,j] + Σ_j max_i c[i,j]) / (2 n)",
    "van Dongen (2000)",
    greater_is_better=False,
)
def split_join(table: Cells) -> float:
    """Share of points outside their cluster's largest overlap, on either side: a distance."""
    by_row, by_column = largest_cells(table)
    if table.unassigned is not None:
        by_row = np.maximum(by_row, table.unassigned > 0)
    kept = by_row.sum() / table.n + (by_column.sum() + table.n_unassigned) / table.n
    return float(1 - kept / 2)


@index(
    "Element-centric similarity",
    "ECS",
    "Σ_ij c[i,j]² / max(a[i], b[j]) / n",
    "Gates, Wood, Hetrick and Ahn (2019)",
)
def element_centric(table: Cells) -> float:
    """For the average point, its two clusters' overlap as a share of the larger one."""
    _, _, rest_of_row, rest_of_column = table.overlaps
    return _mean_share(table, np.maximum(rest_of_row, rest_of_column))


def _mean_share(table: Cells, rest: Floats) -> float:
    size, mass, _, _ = table.overlaps
    return float((mass * (size / np.maximum(size + rest, 1e-300))).sum())
