"""Score many tables that share their labels and their row sums."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clustscore.indices.base import Index, score
from clustscore.matching import Matching, best_totals, on_counts, on_shares
from clustscore.support.arrays import Array, Floats, group_sums, object_array
from clustscore.table.cells import Cells
from clustscore.table.counts import Counts, from_cells

_SMALL = 2**12  # cells, zeros included

# The most that an estimate's bias can be, as a multiple of what the bootstrap finds. Among tied
# matchings the bias grows with the noise, which resampling multiplies by √2.
BIAS_FACTOR = 1 / (2**0.5 - 1)


class RecallSum(NamedTuple):
    """An index that is ``offset + Σ weight[i] · recall[i]`` under the matching best for it."""

    weight: Floats
    offset: float
    matching: Matching


def as_recall_sum(index: Index, table: Cells) -> RecallSum | None:
    if index.key not in ("nca", "ca", "acc", "npa") or index.family != "matching":
        return None
    k = table.k_reference
    if index.key in ("nca", "ca"):
        weight, matching = np.full(k, 1 / k), on_shares(table)
    else:
        weight, matching, k = table.row_sums / table.n, on_counts(table), max(k, table.k_predicted)
    if index.key in ("ca", "acc"):
        return RecallSum(weight, 0.0, matching)
    return RecallSum(weight * k / (k - 1), -1 / (k - 1), matching) if k > 1 else None


def score_stack(index: Index, table: Counts, stack: Array) -> Floats:
    """Score dense tables laid out as ``table``, which has no empty row or column."""
    linear = as_recall_sum(index, table.cells)
    if linear is None or not table.cells.k_predicted:
        return np.array([score(index, table.refilled(matrix)) for matrix in stack])
    if table.unassigned_column is not None:
        stack = np.delete(stack, table.unassigned_column, axis=2)
    return linear.offset + best_totals(stack * (linear.weight / table.row_sums)[:, None])


def score_redrawn(index: Index, table: Counts, counts: Array) -> Floats:
    """Score the table with each row of ``counts`` in place of its own cells' counts."""
    if len(table.rows) * len(table.columns) > min(_SMALL, 64 * len(table.count)):
        return np.array([score(index, _recounted(table, count)) for count in counts])
    stack = np.zeros((len(counts), len(table.rows), len(table.columns)), dtype=np.int64)
    stack[:, table.row, table.column] = counts
    return score_stack(index, table, stack)


def _recounted(table: Counts, count: Array) -> Counts:
    kept = count > 0
    sums = group_sums(table.column, count, len(table.columns))
    cells = table.row[kept], table.column[kept], count[kept], table.row_sums, sums
    return Counts(table.rows, table.columns, *cells, not sums.all(), table.noise)


def sensitivity(index: Index, table: Counts, points: int) -> float:
    """How far a few misplaced points move the score: what resampling cannot see in a clean table.

    They leave the largest cell of the smallest or the largest reference cluster, for the smallest
    or the largest other predicted cluster, or for a new one if there is no other.
    """
    estimate, changes = score(index, table), []
    columns = object_array([*table.columns.tolist(), object()])
    by_size = np.argsort(table.column_sums, kind="stable")
    for row in {table.row_sums.argmin(), table.row_sums.argmax()}:
        cell = np.where(table.row == row, table.count, 0).argmax()
        count = np.append(table.count, min(points, table.count[cell]))
        count[cell] -= count[-1]
        others = by_size[by_size != table.column[cell]]
        for column in {others[0], others[-1]} if len(others) else {len(table.columns)}:
            cells = np.append(table.row, row), np.append(table.column, column), count
            moved = replace(from_cells(table.rows, columns, *cells), noise=table.noise)
            changes.append(abs(score(index, moved) - estimate))
    return max(changes)
