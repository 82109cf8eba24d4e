"""Indices made for overlapping clusters. They take partitions too."""

from functools import partial

import numpy as np

from clustscore.indices import neighbours
from clustscore.indices.arithmetic import ratio, ratio_or_zero
from clustscore.indices.catalogue import built_in
from clustscore.indices.pair_counts import distinct_pairs
from clustscore.support.arrays import Array, Floats, largest_of
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.meetings import shared_points
from clustscore.table.splits import Number
from clustscore.views.choosing import COVERS_UNLESS_PLAIN

index = partial(
    built_in, family="overlap", views=COVERS_UNLESS_PLAIN, unassigned="errors", bias="maxima"
)

_CELLS_AT_ONCE = 2**15
_TIE = 1e-14


@index(
    title="Overlapping NMI",
    symbol="ONMI",
    formula="(H − H(X | Y) + H′ − H(Y | X)) / 2 / max(H, H′), summed over clusters",
    source="McDaid, Greene and Hurley (2011)",
    takes_stacks=False,
    cover_cells=shared_points,
)
def onmi(table: Cells) -> float:
    """What each cluster's best partner tells about it, as a share of the larger side's entropy.

    >>> round(onmi([{0, 1, 2}, {2, 3, 4}], [{0, 1}, {2, 3, 4}]), 6)
    0.716269
    """
    ours, theirs = _uncertainties(table)
    mutual = (ours.explained.sum() + theirs.explained.sum()) / 2
    return float(ratio(mutual, max(ours.entropy.sum(), theirs.entropy.sum())))


@index(
    title="Overlapping NMI, cluster by cluster",
    symbol="ONMI_LFK",
    formula="1 − (mean_i H(X_i | Y) / H(X_i) + mean_j H(Y_j | X) / H(Y_j)) / 2",
    source="Lancichinetti, Fortunato and Kertész (2009)",
    takes_stacks=False,
    cover_cells=shared_points,
)
def onmi_lfk(table: Cells) -> float:
    """The mean share of a cluster that its best partner explains. One good cluster earns half."""
    ours, theirs = _uncertainties(table)
    return float(ours.mean_share_explained() + theirs.mean_share_explained()) / 2


@index(
    title="Omega index",
    symbol="Ω",
    formula=(
        "(agreeing pairs − E) / (N − E); a pair agrees if it shares as many clusters on both sides"
    ),
    source="Collins and Dent (1988)",
    bounds=(-1.0, 1.0),
    needs_counts=True,
    cover_function=neighbours.omega,
    unassigned="singletons",
    bias="smooth",
)
def omega(table: Cells) -> Number:
    """Agreement on how many clusters each pair of points shares, above chance: ARI for overlap."""
    return distinct_pairs(table).adjusted_rand()


@index(
    title="Average F1",
    symbol="F1_avg",
    formula="(mean_i max_j F[i,j] + mean_j max_i F[i,j]) / 2, F[i,j] = 2 c[i,j] / (a[i] + b[j])",
    source="Yang and Leskovec (2013)",
    cover_cells=shared_points,
)
def average_f1(table: Cells) -> Number:
    """Each cluster's best F1 on the other side, averaged over clusters and over both sides."""
    f1 = 2 * table.count / (table.row_sums[table.row] + table.column_sums[table.column])
    k, k_predicted = table.shape
    ours = table.rows.sum(largest_of(table.row, f1, k))
    theirs = table.columns.sum(largest_of(table.column, f1, k_predicted))
    return (ratio(ours, table.k_reference) + ratio(theirs, table.k_predicted)) / 2


def _h(points: Array, n: float) -> Floats:
    share = np.maximum(points / n, 1e-300)
    return np.asarray(np.where(points > 0, -share * np.log(share), 0))


def _joint(both: Array, a: Array, b: Array, n: float) -> Floats:
    """Two clusters' joint entropy; infinite if they are more like each other's complement."""
    agreeing = _h(both, n) + _h(n - a - b + both, n)
    differing = _h(a - both, n) + _h(b - both, n)
    return np.where(agreeing >= differing - _TIE, agreeing + differing, np.inf)


class _Clusters:
    """One side's clusters: each one's entropy, and what is left of it given its best partner."""

    def __init__(self, sizes: Array, of_cell: Array, n: float) -> None:
        self.sizes, self.of_cell = sizes, of_cell
        # Sums of fractions differ by rounding, which must not give a cluster of all an entropy.
        holds_all = n - sizes <= (_TIE * n if sizes.dtype.kind == "f" else 0)
        self.entropy = np.where(holds_all, 0, _h(sizes, n) + _h(n - sizes, n))
        self.left = self.entropy.copy()

    @property
    def explained(self) -> Floats:
        return np.asarray(self.entropy - self.left.clip(min=0))

    def mean_share_explained(self) -> Number:
        # A cluster of all the points has nothing to explain, and counts as unexplained.
        return ratio(ratio_or_zero(self.explained, self.entropy).sum(), len(self.sizes))


@once
def _uncertainties(table: Cells) -> tuple[_Clusters, _Clusters]:
    ours = _Clusters(table.row_sums, table.row, table.n)
    theirs = _Clusters(table.column_sums, table.column, table.n)
    for start in range(0, len(table.count), _CELLS_AT_ONCE):
        some = slice(start, start + _CELLS_AT_ONCE)
        row, column = table.row[some], table.column[some]
        joint = _joint(table.count[some], ours.sizes[row], theirs.sizes[column], table.n)
        np.minimum.at(ours.left, row, joint - theirs.entropy[column])
        np.minimum.at(theirs.left, column, joint - ours.entropy[row])
    _try_distant_partners(ours, theirs, table.n)
    _try_distant_partners(theirs, ours, table.n)
    return ours, theirs


def _try_distant_partners(side: _Clusters, other: _Clusters, n: float) -> None:
    """Clusters that do not meet can be partners only if one has a quarter of the points."""
    for large in np.flatnonzero(4 * side.sizes >= n):
        apart = np.ones(len(other.sizes), dtype=bool)
        apart[other.of_cell[side.of_cell == large]] = False
        joint = _joint(np.zeros(1), side.sizes[large], other.sizes[apart], n)
        side.left[large] = (joint - other.entropy[apart]).min(initial=side.left[large])
        other.left[apart] = np.minimum(other.left[apart], joint - side.entropy[large])
