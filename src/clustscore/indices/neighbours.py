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
from clustscore.support.arrays import Array, Floats, offsets, pieces, ranges, spans
from clustscore.support.caching import once
from clustscore.table.covers import in_reference, sides
from clustscore.table.table import Table

MOST_STEPS = 2 * 10**9
_MOST_IN_SUBSETS = 12
_VISITS_AT_ONCE, _ENTRIES_AT_ONCE = 2**22, 2**15


class _Sums(NamedTuple):
    # The ordered pairs of points, each with itself too, by t and p.
    pairs: Floats
    # For a point of each cell, over all points: the sums of min(t, p) / p, of p > 0, of
    # min(t, p) / t, and of t > 0.
    by_cell: Floats


def omega(table: Table) -> float:
    pairs, n = _sums(table).pairs.copy(), int(table.n)
    np.subtract.at(pairs, _memberships(table), table.count)
    exact = pairs.round().astype(np.int64).astype(object)
    exact[0, 0] += (total := n * (n - 1)) - exact.sum()
    chance = exact.sum(axis=0).dot(exact.sum(axis=1))
    return float(ratio(total * exact.trace() - chance, total * total - chance))


def bcubed_precision(table: Table) -> float:
    return _bcubed(table, 1)


def bcubed_recall(table: Table) -> float:
    return _bcubed(table, 0)


def bcubed_f1(table: Table) -> float:
    return float(harmonic_mean(_bcubed(table, 0), _bcubed(table, 1)))


def _bcubed(table: Table, side: int) -> float:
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


def _memberships(table: Table) -> tuple[Array, Array]:
    reference, predicted = sides(table)
    return reference.sizes[table.rows[table.row]], predicted.sizes[table.columns[table.column]]


@once
def _sums(table: Table) -> _Sums:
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

    pairs = np.zeros((side, side))
    by_cell = terms.reshape(len(terms), -1).T.take(t * side + p, axis=0) * points[:, None]
    np.add.at(pairs, (t, p), points * points)
    small = min(side, _MOST_IN_SUBSETS + 1)
    inverse = np.array([[(-1) ** (r + j) * comb(r, j) for j in range(small)] for r in range(small)])
    differences = inverse @ terms[:, :small, :small] @ inverse.T
    moments = np.zeros(small * small)
    for cells, entries in _by_first_cluster(held, ~heavy):
        own, found = points[cells], np.zeros((len(terms), len(cells)))
        for at, r, s, others in _shared_subsets(held, entries, held.indptr[cells + 1], own, k):
            moments += np.bincount(kind := r * small + s, others * own[at], small * small)
            for sums, difference in zip(found, differences, strict=True):
                sums += np.bincount(at, others * difference.take(kind), len(cells))
        # A cell's sums lie side by side, and `add.at` is quick only in one dimension.
        places = cells[:, None] * len(terms) + np.arange(len(terms))
        np.add.at(by_cell.reshape(-1), places.ravel(), found.T.ravel())
    pairs[:small, :small] += inverse.T @ moments.reshape(small, small) @ inverse
    for cell, other, ours, theirs in _visits(held, heavy, visits, k, side):
        pairs += np.bincount(ours * side + theirs, points[cell] * points[other], side**2).reshape(
            side, side
        )
        for sums, term in zip(by_cell.T, terms, strict=True):
            sums += np.bincount(cell, points[other] * term[ours, theirs], len(points))
    return _Sums(pairs, by_cell.T)


def _holdings(table: Table) -> Any:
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


def _by_first_cluster(held: Any, chosen: Array) -> Iterator[tuple[Array, Array]]:
    """The chosen cells' entries and whose they are, a few clusters at a time.

    Subsets that begin with different clusters differ, so each batch is counted within the cache.
    """
    entries = type(held)((np.arange(held.nnz), held.indices, held.indptr), held.shape).tocsc()
    for some in pieces(np.diff(entries.indptr), _ENTRIES_AT_ONCE):
        at = slice(entries.indptr[some.start], entries.indptr[some.stop])
        kept = chosen[cells := entries.indices[at].astype(np.int64)]
        yield cells[kept], entries.data[at][kept]


def _shared_subsets(
    held: Any, entries: Array, ends: Array, points: Floats, k: int
) -> Iterator[tuple[Array, ...]]:
    """For each subset of a cell's clusters that begins at one of these entries, and that other
    cells hold too: which entry, how many of them are reference clusters and how many predicted
    ones, and those other cells' points."""
    clusters, sizes = held.indices[spans(entries, ends - entries)], ends - entries
    bounds, at = offsets(sizes), np.arange(len(entries))
    entry, subset, r, size = bounds[:-1], 0 * at, 0 * at, 1
    while len(at):
        cluster = clusters[entry]
        subset = kernels.factorize_bytes(subset * held.shape[1] + cluster)[0].astype(np.int64)
        shared = np.flatnonzero(np.bincount(subset)[subset] > 1)
        at, subset, start, r = (x[shared] for x in (at, subset, entry + 1, r + (cluster < k)))
        yield at, r, size - r, np.bincount(subset, points[at])[subset] - points[at]
        entry, parent = ranges(start, bounds[at + 1] - start)
        at, subset, r, size = at[parent], subset[parent], r[parent], size + 1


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
