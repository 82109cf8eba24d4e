"""How many clusters pairs of points share, on each side, without visiting the pairs.

Two points that share t reference and p predicted clusters share C(t, r) · C(p, s) subsets of r and
s of them. So counting the points that hold each subset gives the sum over pairs of any function of
t and p. Points in so many clusters that their subsets outnumber their neighbours visit those.
"""

from collections.abc import Iterator
from math import comb
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.indices.arithmetic import ZeroDenominatorError, harmonic_mean, ratio, ratio_or_zero
from clustscore.support.arrays import Array, Floats, offsets, pieces, ranges, spans
from clustscore.support.caching import once
from clustscore.table.covers import SetTable

MOST_STEPS = 2 * 10**9
_MOST_IN_SUBSETS = 12
_VISITS_AT_ONCE, _ENTRIES_AT_ONCE = 2**22, 2**15


class _Sums(NamedTuple):
    # The ordered pairs of points, each with itself too, by t and p.
    pairs: Floats
    # For a point of each cell, over all points: the sums of min(t, p) / p and of p > 0.
    precision: Floats
    put_with: Floats
    # Likewise of min(t, p) / t and of t > 0.
    recall: Floats
    belong_with: Floats


def omega(table: SetTable) -> float:
    pairs = _sums(table).pairs.copy()
    np.subtract.at(pairs, _memberships(table), table.count)
    exact = pairs.round().astype(np.int64).astype(object)
    total = int(table.n) * (int(table.n) - 1)
    exact[0, 0] += total - exact.sum()
    chance = exact.sum(axis=0).dot(exact.sum(axis=1))
    return float(ratio(total * exact.trace() - chance, total * total - chance))


def bcubed_precision(table: SetTable) -> float:
    if not table.has_background:
        table = table.in_reference()
    sums = _sums(table)
    _, p = _memberships(table)
    precision = ratio_or_zero(sums.precision, sums.put_with)
    if table.has_background:
        return _mean(precision[p > 0], table.count[p > 0])
    # A point in no predicted cluster is alone in one.
    return _mean(np.where(p > 0, precision, 1), table.count)


def bcubed_recall(table: SetTable) -> float:
    if not table.has_background:
        table = table.in_reference()
    sums = _sums(table)
    t, p = _memberships(table)
    found = sums.recall if table.has_background else np.where(p > 0, sums.recall, 1 / t)
    return _mean(ratio_or_zero(found, sums.belong_with)[t > 0], table.count[t > 0])


def bcubed_f1(table: SetTable) -> float:
    return float(harmonic_mean(bcubed_recall(table), bcubed_precision(table)))


def _mean(scores: Floats, points: Array) -> float:
    return float(ratio((points * scores).sum(), points.sum()))


def _memberships(table: SetTable) -> tuple[Array, Array]:
    """How many reference clusters each cell's points are in, and how many predicted ones."""
    return table.reference.set_sizes[table.row], table.predicted.set_sizes[table.column]


@once
def _sums(table: SetTable) -> _Sums:
    if not len(table.count):
        raise ZeroDenominatorError
    totals = _Totals(table)
    t, p = _memberships(table)
    held = totals.held
    visits = held @ np.bincount(held.indices, minlength=held.shape[1])
    subsets = np.where(t + p > _MOST_IN_SUBSETS, np.inf, 2.0 ** np.minimum(t + p, 64))
    steps = np.minimum(visits, subsets).sum()
    if steps > MOST_STEPS:
        raise InputError(
            f"Comparing the pairs of points would take {steps:,.0f} steps, and the limit is "
            f"{MOST_STEPS:,}. Use onmi, average_f1 or nca, or score a sample of the points."
        )
    # Visiting costs more a step, and subsets that no two cells hold are dropped early.
    heavy = np.isinf(subsets) | (8 * visits < subsets)
    totals.add_by_subsets(~heavy)
    totals.add_by_visits(heavy, visits)
    return _Sums(totals.pairs, *totals.by_cell.T)


class _Totals:
    """The `_Sums` as they grow. They start with the pairs within each cell."""

    def __init__(self, table: SetTable) -> None:
        t, p = _memberships(table)
        self.held = _holdings(table)
        self.points = table.count.astype(np.float64)
        self.k = len(table.reference.labels)
        self.side = int(max(t.max(), p.max())) + 1
        # What a pair adds to each of the four sums, by t and p.
        ours, theirs = np.indices((self.side, self.side)).astype(np.float64)
        fewer = np.minimum(ours, theirs)
        self.terms = np.array([fewer / theirs.clip(1), theirs > 0, fewer / ours.clip(1), ours > 0])

        self.pairs = np.zeros((self.side, self.side))
        np.add.at(self.pairs, (t, p), self.points * self.points)
        by_kind = self.terms.reshape(len(self.terms), -1).T
        self.by_cell = by_kind.take(t * self.side + p, axis=0) * self.points[:, None]

    def add_by_subsets(self, chosen: Array) -> None:
        """The pairs among the chosen cells, by binomial inversion of their subsets' counts."""
        size = min(self.side, _MOST_IN_SUBSETS + 1)
        inverse = np.array(
            [[(-1) ** (r + j) * comb(r, j) for j in range(size)] for r in range(size)]
        )
        differences = inverse @ self.terms[:, :size, :size] @ inverse.T
        moments = np.zeros(size * size)
        for cells, entries in _by_first_cluster(self.held, chosen):
            own, ends = self.points[cells], self.held.indptr[cells + 1]
            found = np.zeros((len(self.terms), len(cells)))
            for at, r, s, others in _shared_subsets(self.held, entries, ends, own, self.k):
                kind = r * size + s
                moments += np.bincount(kind, others * own[at], size * size)
                for sums, difference in zip(found, differences, strict=True):
                    sums += np.bincount(at, others * difference.take(kind), len(cells))
            # A cell's sums lie side by side, and `add.at` is quick only in one dimension.
            places = cells[:, None] * len(self.terms) + np.arange(len(self.terms))
            np.add.at(self.by_cell.reshape(-1), places.ravel(), found.T.ravel())
        self.pairs[:size, :size] += inverse.T @ moments.reshape(size, size) @ inverse

    def add_by_visits(self, chosen: Array, costs: Array) -> None:
        """The pairs of which one cell at least is chosen."""
        points, side = self.points, self.side
        for cell, other, t, p in _visits(self.held, chosen, costs, self.k, side):
            pairs = np.bincount(t * side + p, points[cell] * points[other], side * side)
            self.pairs += pairs.reshape(side, side)
            for sums, term in zip(self.by_cell.T, self.terms, strict=True):
                sums += np.bincount(cell, points[other] * term[t, p], len(points))


def _holdings(table: SetTable) -> Any:
    """Cells by clusters, the reference's first."""
    from scipy import sparse

    blocks = []
    for sets in (table.reference.sets_of(table.row), table.predicted.sets_of(table.column)):
        content = np.ones(len(sets.cluster), np.int64), sets.cluster, offsets(sets.sizes)
        blocks.append(sparse.csr_array(content, shape=(len(table.count), len(sets.labels))))
    return sparse.hstack(blocks, format="csr")


def _by_first_cluster(held: Any, chosen: Array) -> Iterator[tuple[Array, Array]]:
    """The chosen cells' entries and whose they are, a few clusters at a time.

    Subsets that begin with different clusters differ, so each batch is counted within the cache.
    """
    entries = type(held)((np.arange(held.nnz), held.indices, held.indptr), held.shape).tocsc()
    for some in pieces(np.diff(entries.indptr), _ENTRIES_AT_ONCE):
        at = slice(entries.indptr[some.start], entries.indptr[some.stop])
        cells = entries.indices[at].astype(np.int64)
        kept = chosen[cells]
        yield cells[kept], entries.data[at][kept]


def _shared_subsets(
    held: Any, entries: Array, ends: Array, points: Floats, k: int
) -> Iterator[tuple[Array, ...]]:
    """For each subset of a cell's clusters that begins at one of these entries, and that other
    cells hold too: which entry, how many of them are reference clusters and how many predicted
    ones, and those other cells' points."""
    sizes = ends - entries
    clusters, bounds = held.indices[spans(entries, sizes)], offsets(sizes)
    # For each subset: whose it is, its last entry, a code for it, and its reference clusters.
    owner, last = np.arange(len(entries)), bounds[:-1]
    code, r = np.zeros_like(owner), np.zeros_like(owner)
    size = 1
    while len(owner):
        cluster = clusters[last]
        code = kernels.factorize_bytes(code * held.shape[1] + cluster)[0].astype(np.int64)
        r = r + (cluster < k)
        shared = np.flatnonzero(np.bincount(code)[code] > 1)
        owner, last, code, r = owner[shared], last[shared], code[shared], r[shared]
        yield owner, r, size - r, np.bincount(code, points[owner])[code] - points[owner]
        # Each grows by each of its cell's later clusters.
        last, parent = ranges(last + 1, bounds[owner + 1] - last - 1)
        owner, code, r = owner[parent], code[parent], r[parent]
        size += 1


def _visits(
    held: Any, heavy: Array, costs: Array, k: int, side: int
) -> Iterator[tuple[Array, ...]]:
    """The ordered pairs of cells that share a cluster, if either is heavy, with their t and p."""
    cells = np.flatnonzero(heavy)
    if not len(cells):
        return
    marked = held.copy()
    marked.data = np.where(held.indices < k, side, 1)
    marked = marked.T.tocsr()
    for some in pieces(costs[cells], _VISITS_AT_ONCE):
        met = (held[cells[some]] @ marked).tocoo()
        cell, other = cells[some][met.row], met.col
        forth, back = cell != other, ~heavy[other]
        shared = np.divmod(np.append(met.data[forth], met.data[back]), side)
        yield np.append(cell[forth], other[back]), np.append(other[forth], cell[back]), *shared
