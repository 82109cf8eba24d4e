"""Which of the finest reference clusters a prediction mixes, and how far apart those are.

With r[a, j] the share of reference cluster a that is in predicted cluster j, and s[j] the sum of
that column, a and b are mixed by Σⱼ r[a, j] r[b, j] / s[j]. No matching is used: among tied
matchings, a label's spelling would decide between near and far.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clustscore.findings.parents import Tree
from clustscore.kernels.tally import sum_by_key
from clustscore.support.arrays import Array, Floats, offsets, ranges
from clustscore.support.records import Record
from clustscore.table.labels import Label, places_in
from clustscore.table.table import Table
from clustscore.views.partitions import Partitions

MOST_PAIRS = 10
# Shares that agree to this many digits are tied.
_DIGITS = 12
_FIRST_BATCH, _LARGEST_BATCH = 2**13, 2**21


class _Shares(NamedTuple):
    """The cells of r, a column after another. Rows have the tree's numbers."""

    row: Array
    column: Array
    share: Floats
    # The share of its column: r / s.
    part: Floats
    k: int


class _Pairs(NamedTuple):
    # The lower number comes first.
    a: Array
    b: Array
    share: Floats


def mixed_by_level(table: Table, tree: Tree) -> dict[Label, float]:
    """Coarsest first."""
    return dict(reversed(list(_by_level(_shares_of(table, tree), tree))))


def mixed_pairs(table: Table, tree: Tree) -> list[Record]:
    pairs = _most_mixed(_shares_of(table, tree), len(tree.labels))
    return [
        Record(a=tree.labels[a], b=tree.labels[b], level=_first_to_differ(tree, a, b), share=share)
        for a, b, share in zip(*(field.tolist() for field in pairs), strict=True)
    ]


def _shares_of(table: Table, tree: Tree) -> _Shares:
    table = Partitions.of(table).table
    assigned = np.flatnonzero(~table.predicted.unassigned[table.column])
    cells = table.as_parts.where(assigned[np.argsort(table.column[assigned], kind="stable")])
    share = cells.count / table.reference.sums[cells.row]
    part = share / np.bincount(cells.column, share)[cells.column]
    row = places_in(tree.labels, table.reference.labels)[cells.row]
    return _Shares(row, cells.column, share, part, len(table.reference))


def _by_level(shares: _Shares, tree: Tree) -> Iterator[tuple[Label, float]]:
    """Finest first. A cluster meets the rest of its parent, and then they merge."""
    row, column, share = shares.row, shares.column, shares.share
    sums = np.bincount(column, share)
    for level, parent in tree.parents.items():
        keys = parent[row] * len(sums) + column
        merged_keys, merged = sum_by_key(keys, share)
        rest_of_parent = merged[np.searchsorted(merged_keys, keys)] - share
        yield level, float((share * rest_of_parent / sums[column]).sum() / max(shares.k, 1))
        (row, column), share = np.divmod(merged_keys, max(len(sums), 1)), merged


def _first_to_differ(tree: Tree, a: int, b: int) -> Label:
    for level, parent in tree.parents.items():
        a, b = parent[a], parent[b]
        if a == b:
            return level
    raise AssertionError("All clusters have one root.")


def _most_mixed(shares: _Shares, n_rows: int) -> _Pairs:
    """One giant cluster mixes k² pairs, so rows take turns until no other can have a better one."""
    with_any = _bounds(shares, n_rows)
    # By Cauchy and Schwarz, one of a pair's two rows has at least that share with itself.
    with_itself = np.bincount(shares.row, shares.part * shares.share, n_rows).round(_DIGITS)
    promise = np.minimum(with_any, with_itself)
    waiting = np.argsort(-promise, kind="stable")[: np.count_nonzero(promise >= 0)]
    meetings = np.bincount(shares.row, np.bincount(shares.column)[shares.column], n_rows)

    best, batch = _Pairs(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0)), _FIRST_BATCH
    while len(waiting) and not _is_settled(best, waiting, promise, with_any):
        turn = np.searchsorted(meetings[waiting].cumsum(), batch) + 1
        has_its_turn = np.bincount(waiting[:turn], minlength=n_rows) > 0
        best = _best_of(best, _pairs_of(np.flatnonzero(has_its_turn[shares.row]), shares, n_rows))
        waiting, batch = waiting[turn:], min(2 * batch, _LARGEST_BATCH)
    return best


def _is_settled(best: _Pairs, waiting: Array, promise: Floats, with_any: Floats) -> bool:
    if len(best.a) < MOST_PAIRS:
        return False
    least, highest = best.share[-1].round(_DIGITS), promise[waiting[0]]
    if highest != least:
        return bool(highest < least)
    # A tie goes to the pair that appears first.
    return bool(waiting[with_any[waiting] >= least].min() > best.a[-1])


def _bounds(shares: _Shares, n_rows: int) -> Floats:
    """No pair of a row's exceeds what it has with the largest other share of each column."""
    order = np.lexsort((-shares.share, shares.column))
    sizes = np.bincount(shares.column)
    starts = offsets(sizes)[shares.column]
    ranked = np.append(shares.share[order], 0)
    second = np.where(sizes[shares.column] > 1, ranked[starts + 1], 0)
    largest_other = np.where(shares.share == ranked[starts], second, ranked[starts])
    bounds = np.bincount(shares.row, shares.part * largest_other, n_rows)
    return np.asarray(np.where(bounds > 0, bounds.round(_DIGITS), -1))


def _pairs_of(cells: Array, shares: _Shares, n_rows: int) -> _Pairs:
    """Every pair of the rows that these cells fill. One of two such rows comes twice."""
    sizes = np.bincount(shares.column)
    columns = shares.column[cells]
    other, own = ranges(offsets(sizes)[columns], sizes[columns])
    own = cells[own]
    keys = shares.row[own] * n_rows + shares.row[other]
    keys, share = sum_by_key(keys, shares.part[own] * shares.share[other])
    a, b = np.divmod(keys, n_rows)
    differ = a != b
    return _Pairs(np.minimum(a, b)[differ], np.maximum(a, b)[differ], share[differ])


def _best_of(*several: _Pairs) -> _Pairs:
    a, b, share = map(np.concatenate, zip(*several, strict=True))
    order = np.lexsort((b, a, -share.round(_DIGITS)))[: 3 * MOST_PAIRS]
    _, first = np.unique(np.column_stack([a[order], b[order]]), axis=0, return_index=True)
    best = order[np.sort(first)[:MOST_PAIRS]]
    return _Pairs(a[best], b[best], share[best])
