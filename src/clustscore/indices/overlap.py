"""Indices made for overlapping clusters. They take partitions too."""

from collections.abc import Callable
from functools import partial

import numpy as np

from clustscore.indices import neighbours
from clustscore.indices.arithmetic import ratio, ratio_or_zero
from clustscore.indices.catalogue import built_in
from clustscore.indices.pair_counts import distinct_pairs
from clustscore.support.arrays import Array, Floats, largest_of
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable
from clustscore.table.meetings import shared_points
from clustscore.table.splits import Number

index = partial(built_in, "overlap")

_CELLS_AT_ONCE = 2**15
_TIE = 1e-14


def _of_shared_points(formula: Callable[[Cells], Number], table: SetTable) -> Number:
    return formula(shared_points(table))


def _mcdaid(table: Cells) -> float:
    (ours, ours_left), (theirs, theirs_left) = _uncertainties(table)
    mutual = ((ours - ours_left).sum() + (theirs - theirs_left).sum()) / 2
    return float(ratio(mutual, max(ours.sum(), theirs.sum())))


def _lancichinetti(table: Cells) -> float:
    # A cluster of all the points has nothing to explain, and counts as unexplained.
    explained = [ratio_or_zero(whole - left, whole) for whole, left in _uncertainties(table)]
    return float(sum(ratio(shares.sum(), len(shares)) for shares in explained) / 2)


def _best_f1s(table: Cells) -> Number:
    f1 = 2 * table.count / (table.row_sums[table.row] + table.column_sums[table.column])
    ours = table.rows.sum(largest_of(table.row, f1, table.shape[0]))
    theirs = table.columns.sum(largest_of(table.column, f1, table.shape[1]))
    return (ratio(ours, table.k_reference) + ratio(theirs, table.k_predicted)) / 2


@index(
    "Overlapping NMI",
    "ONMI",
    "(H − H(X | Y) + H′ − H(Y | X)) / 2 / max(H, H′), summed over clusters",
    "McDaid, Greene and Hurley (2011)",
    stacks=False,
    on_covers=partial(_of_shared_points, _mcdaid),
)
def onmi(table: Cells) -> float:
    """What each cluster's best partner tells about it, as a share of the larger side's entropy.

    >>> round(onmi([{0, 1, 2}, {2, 3, 4}], [{0, 1}, {2, 3, 4}]), 6)
    0.716269
    """
    return _mcdaid(table)


@index(
    "Overlapping NMI, cluster by cluster",
    "ONMI_LFK",
    "1 − (mean_i H(X_i | Y) / H(X_i) + mean_j H(Y_j | X) / H(Y_j)) / 2",
    "Lancichinetti, Fortunato and Kertész (2009)",
    stacks=False,
    on_covers=partial(_of_shared_points, _lancichinetti),
)
def onmi_lfk(table: Cells) -> float:
    """The mean share of a cluster that its best partner explains. One good cluster earns half."""
    return _lancichinetti(table)


@index(
    "Omega index",
    "Ω",
    "(agreeing pairs − E) / (N − E); a pair agrees if it shares as many clusters on both sides",
    "Collins and Dent (1988)",
    bounds=(-1.0, 1.0),
    needs_counts=True,
    on_covers=neighbours.omega,
)
def omega(table: Cells) -> Number:
    """Agreement on how many clusters each pair of points shares, above chance: ARI for overlap."""
    return distinct_pairs(table).adjusted_rand()


@index(
    "Average F1",
    "F1_avg",
    "(mean_i max_j F[i,j] + mean_j max_i F[i,j]) / 2, F[i,j] = 2 c[i,j] / (a[i] + b[j])",
    "Yang and Leskovec (2013)",
    on_covers=partial(_of_shared_points, _best_f1s),
)
def average_f1(table: Cells) -> Number:
    """Each cluster's best F1 on the other side, averaged over clusters and over both sides."""
    return _best_f1s(table)


def _h(points: Array, n: float) -> Floats:
    share = np.maximum(points / n, 1e-300)
    return np.asarray(np.where(points > 0, -share * np.log(share), 0))


def _joint(both: Array, a: Array, b: Array, n: float) -> Floats:
    """Two clusters' joint entropy; infinite if they are more like each other's complement."""
    agreeing, differing = _h(both, n) + _h(n - a - b + both, n), _h(a - both, n) + _h(b - both, n)
    return np.where(agreeing >= differing - _TIE, agreeing + differing, np.inf)


@once
def _uncertainties(table: Cells) -> list[tuple[Floats, Floats]]:
    """For each side, each cluster's entropy, and what is left of it given its best partner."""
    n, sizes, at = table.n, (table.row_sums, table.column_sums), (table.row, table.column)
    whole = [_h(size, n) + _h(n - size, n) for size in sizes]
    left = [entropy.copy() for entropy in whole]
    for start in range(0, len(table.count), _CELLS_AT_ONCE):
        both, row, column = (x[start : start + _CELLS_AT_ONCE] for x in (table.count, *at))
        joint = _joint(both, sizes[0][row], sizes[1][column], n)
        np.minimum.at(left[0], row, joint - whole[1][column])
        np.minimum.at(left[1], column, joint - whole[0][row])
    for side, other in ((0, 1), (1, 0)):
        # Clusters that do not meet can be partners only if one has a quarter of the points.
        for large in np.flatnonzero(4 * sizes[side] >= n):
            apart = np.ones(len(sizes[other]), dtype=bool)
            apart[at[other][at[side] == large]] = False
            far = _joint(np.zeros(1), sizes[side][large], sizes[other][apart], n)
            left[side][large] = (far - whole[other][apart]).min(initial=left[side][large])
            left[other][apart] = np.minimum(left[other][apart], far - whole[side][large])
    return [(entropy, rest.clip(min=0)) for entropy, rest in zip(whole, left, strict=True)]
