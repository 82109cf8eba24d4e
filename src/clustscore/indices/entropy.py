"""The entropies of a table, observed and expected by chance, in nats.

Each is a sum of terms that are not negative. So none is the small difference of large numbers,
and each is exactly 0 where the table's structure makes it so.
"""

from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.indices.arithmetic import choose
from clustscore.kernels import tally
from clustscore.support.arrays import Array, Floats, offsets, pieces, spans
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.splits import Number, Split, Stacked

_PAIRS_AT_ONCE = 2**15
_NONE = np.zeros(0, dtype=np.int64)


class Distinct(NamedTuple):
    """Each distinct cluster size in each table, and how many clusters have it."""

    table: Array
    size: Floats
    times: Floats


class Entropies(NamedTuple):
    reference: Number
    predicted: Number
    # What is still unknown about each side once the other is known.
    reference_left: Number
    predicted_left: Number

    @property
    def mutual(self) -> Number:
        ours, theirs = self.reference - self.reference_left, self.predicted - self.predicted_left
        return np.maximum(0.0, choose(self.reference <= self.predicted, ours, theirs))

    @property
    def variation(self) -> Number:
        return self.reference_left + self.predicted_left


@once
def entropies(table: Cells) -> Entropies:
    size, mass, rest_of_row, rest_of_column, split = table.overlaps
    reference, predicted = _entropy(*table.reference_sizes), _entropy(*table.predicted_sizes)
    return Entropies(
        reference,
        predicted,
        choose(predicted > 0, _entropy(size, mass, rest_of_column, split), reference),
        choose(reference > 0, _entropy(size, mass, rest_of_row, split), predicted),
    )


def _entropy(size: Floats, mass: Floats, rest: Floats, split: Split) -> Number:
    # The floor keeps the ratio finite; a share that small adds nothing anyway.
    return split.sum(mass * np.log1p(rest / np.maximum(size, 1e-300)))


@once
def expected_entropies(table: Cells) -> Entropies:
    """The means over all shuffles of the labels. A fractional table stands for endless points."""
    ours, theirs, _, _ = entropies(table)
    if not table.whole:
        return Entropies(ours, theirs, ours, theirs)
    if table.like is None:
        return Entropies(ours, theirs, *_expected_left(table))
    like = expected_entropies(table.like)
    return Entropies(
        reference=ours,
        predicted=theirs,
        reference_left=np.maximum(like.reference_left + (ours - like.reference), 0),
        predicted_left=np.maximum(like.predicted_left + (theirs - like.predicted), 0),
    )


def _expected_left(table: Cells) -> tuple[Number, Number]:
    """Of the reference and of the prediction. They depend only on the distinct sizes."""
    n = np.array(table.n, dtype=np.float64, ndmin=1)
    rows = distinct_sizes(table.row_sums, table.rows)
    singletons = np.broadcast_to(table.n_unassigned, n.shape)
    columns = distinct_sizes(table.column_sums, table.columns, singletons)
    # Each row size meets each column size of its own table.
    widths = np.bincount(columns.table, minlength=len(n))
    starts = np.cumsum(widths) - widths
    by_size = np.empty(len(rows.size))
    for some in pieces(widths[rows.table], _PAIRS_AT_ONCE):
        owner = rows.table[some]
        each = Stacked(widths[owner])
        met = spans(starts[owner], each.sizes)
        ours, theirs = each.spread(rows.size[some]), columns.size[met]
        losses = kernels.overlap_loss(ours, theirs, each.spread(n[owner]))
        by_size[some] = each.sum(columns.times[met] * losses)
    common = np.bincount(rows.table, rows.times * by_size, len(n))
    reference, predicted = (common + _excess(rows, columns, n)) / n
    if isinstance(table.rows, Stacked):
        return reference, predicted
    return reference.item(), predicted.item()


def _excess(rows: Distinct, columns: Distinct, n: Array) -> Floats:
    """Σ E[X] log(larger / smaller) where the column is the larger cluster, and where the row is.

    That is what E[X log(larger / X)] adds to E[X log(smaller / X)]. Each step from one size to the
    next counts for the pairs that straddle it, so no pair is visited and nothing cancels.
    """
    table, size, times = map(np.append, rows, columns)
    order = np.lexsort((size, table))
    table, size, points = table[order], size[order], (size * times)[order].astype(np.int64)
    split = Stacked(np.bincount(table, minlength=len(n)))
    is_row = order < len(rows.size)

    def up_to_and_beyond(points: Array) -> tuple[Array, Array]:
        running = offsets(points)
        first, last = running[split.starts], running[split.starts + split.sizes]
        return running[1:] - first[table], last[table] - running[1:]

    smaller_rows, larger_rows = up_to_and_beyond(points * is_row)
    smaller_columns, larger_columns = up_to_and_beyond(points * ~is_row)
    step = np.log1p(np.diff(size, append=0).clip(min=0) / size) / n[table]
    where_column_is = split.sum(step * smaller_rows * larger_columns)
    where_row_is = split.sum(step * smaller_columns * larger_rows)
    return np.array([where_column_is, where_row_is])


def distinct_sizes(sizes: Array, split: Split, singletons: Array = _NONE) -> Distinct:
    owner = split.table if isinstance(split, Stacked) else np.zeros(len(sizes), dtype=np.int64)
    lone = np.flatnonzero(singletons)
    if not len(sizes) + len(lone):
        return Distinct(owner, np.zeros(0), np.zeros(0))
    if not len(lone) and not isinstance(split, Stacked):
        distinct, times = np.unique(sizes, return_counts=True)
        return Distinct(owner[: len(times)], distinct.astype(np.float64), times.astype(np.float64))
    tables, distinct, table, size, times, _, _ = tally.count_pairs(
        np.append(owner, lone),
        np.append(sizes, np.ones_like(lone)),
        np.append(np.ones(len(sizes), np.int64), singletons[lone]) if len(lone) else None,
    )
    return Distinct(tables[table], distinct[size].astype(np.float64), times.astype(np.float64))
