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
from clustscore.indices.arithmetic import harmonic_mean, ratio
from clustscore.support.arrays import Array, Floats, pieces, ranges
from clustscore.support.caching import once
from clustscore.table.counts import Counts
from clustscore.table.covers import in_reference, sides

MOST_STEPS = 2 * 10**9
_MOST_IN_SUBSETS = 12
_VISITS_AT_ONCE = 2**22


class _Sums(NamedTuple):
    # The ordered pairs of points, each with itself too, by t and p.
    pairs: Floats
    # For a point of each cell, over all points: the sums of min(t, p) / p, of p > 0, of
    # min(t, p) / t, and of t > 0.
    by_cell: Floats


def omega(table: Counts) -> float:
    pairs, n = _sums(table).pairs.copy(), int(table.n)
    np.subtract.at(pairs, _memberships(table), table.count)
    exact = pairs.round().astype(np.int64).astype(object)
    exact[0, 0] += (total := n * (n - 1)) - exact.sum()
    chance = exact.sum(axis=0).dot(exact.sum(axis=1))
    return float(ratio(total * exact.trace() - chance, total * total - chance))


def bcubed_precision(table: Counts) -> float:
    return _bcubed(table, 1)


def bcubed_recall(table: Counts) -> float:
    return _bcubed(table, 0)


def bcubed_f1(table: Counts) -> float:
    return float(harmonic_mean(_bcubed(table, 0), _bcubed(table, 1)))


def _bcubed(table: Counts, side: int) -> float:
    charged = table.facts.background is not None
    table = table if charged else in_reference(table)
    sizes = _memberships(table)
    found, among = _sums(table).by_cell[2:] if side == 0 else _sums(table).by_cell[:2]
    if not charged:
        # A point in no predicted cluster is alone in one.
        alone = sizes[1] == 0
        found = np.where(alone, 1 / sizes[0] if side == 0 else 1, found)
        among = np.where(alone & (side == 1), 1, among)
    scored = sizes[side] > 0 if charged else slice(None)
    points = table.count[scored]
    return float(ratio((points * found[scored] / among[scored]).sum(), points.sum()))


def _memberships(table: Counts) -> tuple[Array, Array]:
    reference, predicted = sides(table)
    return reference.sizes[table.rows[table.row]], predicted.sizes[table.columns[table.column]]


@once
def _sums(table: Counts) -> _Sums:
    held, (t, p), points = _holdings(table), _memberships(table), table.count.astype(np.float64)
    k, side = len(table.labels(0)), int(max(t.max(), p.max())) + 1
    visits = held @ np.bincount(held.indices, minlength=held.shape[1])
    subsets = np.where(t + p > _MOST_IN_SUBSETS, np.inf, 2.0 ** np.minimum(t + p, 64))
    if (steps := np.minimum(visits, subsets).sum()) > MOST_STEPS:
        raise InputError(
            f"Comparing the pairs of points would take {steps:,.0f} steps, and the limit is "
            f"{MOST_STEPS:,}. Use onmi, average_f1 or nca, or score a sample of the points."
        )
    # Visiting costs more a step, and subsets that no two cells hold are dropped early.
    heavy = np.isinf(subsets) | (8 * visits < subsets)
    grid = np.indices((side, side)).astype(np.float64)
    fewer = grid.min(axis=0)
    terms = np.array([fewer / grid[1].clip(1), grid[1] > 0, fewer / grid[0].clip(1), grid[0] > 0])

    pairs, by_cell = np.zeros((side, side)), terms[:, t, p] * points
    np.add.at(pairs, (t, p), points * points)
    small = min(side, _MOST_IN_SUBSETS + 1)
    inverse = np.array([[(-1) ** (r + j) * comb(r, j) for j in range(small)] for r in range(small)])
    differences = inverse @ terms[:, :small, :small] @ inverse.T
    moments = np.zeros(small * small)
    for cell, r, s, others in _shared_subsets(held, np.flatnonzero(~heavy), points, k):
        moments += np.bincount(r * small + s, others * points[cell], small * small)
        for sums, difference in zip(by_cell, differences, strict=True):
            sums += np.bincount(cell, others * difference[r, s], len(points))
    pairs[:small, :small] += inverse.T @ moments.reshape(small, small) @ inverse
    for cell, other, ours, theirs in _visits(held, heavy, visits, k, side):
        pairs += np.bincount(ours * side + theirs, points[cell] * points[other], side**2).reshape(
            side, side
        )
        for sums, term in zip(by_cell, terms, strict=True):
            sums += np.bincount(cell, points[other] * term[ours, theirs], len(points))
    return _Sums(pairs, by_cell)


def _holdings(table: Counts) -> Any:
    """Cells by clusters, the reference's first."""
    from scipy import sparse

    blocks = []
    for sets, axis in zip(
        sides(table), (table.rows[table.row], table.columns[table.column]), strict=True
    ):
        some = sets.take(axis)
        content = (
            np.ones(len(some.cluster), np.int64),
            some.cluster,
            np.append(some.starts, len(some.cluster)),
        )
        blocks.append(sparse.csr_array(content, shape=(len(axis), len(sets.labels))))
    return sparse.hstack(blocks, format="csr")


def _shared_subsets(held: Any, cells: Array, points: Floats, k: int) -> Iterator[tuple[Array, ...]]:
    """For each subset of a cell's clusters that other cells hold too: the cell, how many of them
    are reference clusters and how many predicted ones, and those other cells' points."""
    ends, cell = held.indptr[1:].astype(np.int64), cells
    start, subset, r, size = held.indptr[cells].astype(np.int64), 0 * cells, 0 * cells, 0
    while len(cell):
        entry, parent = ranges(start, ends[cell] - start)
        cell, cluster, size = cell[parent], held.indices[entry], size + 1
        subset = kernels.factorize_bytes(subset[parent] * held.shape[1] + cluster)[0].astype(
            np.int64
        )
        shared = np.bincount(subset)[subset] > 1
        r = (r[parent] + (cluster < k))[shared]
        cell, subset, start = cell[shared], subset[shared], entry[shared] + 1
        yield cell, r, size - r, np.bincount(subset, points[cell])[subset] - points[cell]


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
