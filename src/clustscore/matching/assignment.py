"""The one-to-one matching of greatest weight."""

import math
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.support.arrays import Array
from clustscore.support.caching import once
from clustscore.support.waiting import interruptibly
from clustscore.table.cells import Cells

_SMALL = 2**14  # cells, zeros included
_SLOW = 2**20


class Matching(NamedTuple):
    """The matched pairs, by row, and their weights. A pair that shares no point is not one."""

    row: Array
    column: Array
    weight: Array

    @property
    def total(self) -> float:
        return float(self.weight.sum())


@once
def on_shares(table: Cells) -> Matching:
    """The matching behind NCA, in which every reference cluster weighs the same."""
    return best_matching(table.row, table.column, table.row_shares, _shape(table))


@once
def on_counts(table: Cells) -> Matching:
    """The matching behind ACC, in which every point weighs the same."""
    return best_matching(table.row, table.column, table.count, _shape(table))


def _shape(table: Cells) -> tuple[int, int]:
    return table.k_reference, table.k_predicted


def best_matching(row: Array, column: Array, weight: Array, shape: tuple[int, int]) -> Matching:
    """Match cells with positive weights, given in row-major order."""
    if not len(weight):
        return Matching(row, column, weight)
    if shape[0] * shape[1] <= max(_SMALL, 4 * len(weight)):
        return _dense(row, column, weight, shape)
    chosen, _, _ = kernels.match(row, column, as_integers(weight), *shape)
    chosen = chosen[chosen >= 0]
    return Matching(row[chosen], column[chosen], weight[chosen])


def as_integers(weight: Array) -> Array:
    """Weights on a grid of 2^53 steps, so that the solver's comparisons are exact."""
    if weight.dtype.kind == "i":
        return weight
    _, exponent = math.frexp(weight.max())
    return np.ldexp(weight, 53 - exponent, out=np.empty(len(weight), np.int64), casting="unsafe")


def _dense(row: Array, column: Array, weight: Array, shape: tuple[int, int]) -> Matching:
    matrix = np.zeros(shape)
    matrix.ravel()[row * shape[1] + column] = weight
    rows, columns = np.arange(shape[0]), matrix.argmax(axis=1)
    # If no two rows want the same column, SciPy need not even be imported.
    if np.bincount(columns).max() > 1:
        from scipy.optimize import linear_sum_assignment

        def solve() -> Any:
            return linear_sum_assignment(matrix, maximize=True)

        rows, columns = interruptibly(solve) if matrix.size > _SLOW else solve()
    weights = matrix[rows, columns]
    shared = weights > 0
    return Matching(rows[shared], columns[shared], weights[shared])


def best_totals(stack: Array) -> Array:
    """The weight of the best matching in each of many small dense tables."""
    from scipy.optimize import linear_sum_assignment

    pairs = np.array([linear_sum_assignment(matrix, maximize=True) for matrix in stack])
    totals: Array = stack[np.arange(len(stack))[:, None], pairs[:, 0], pairs[:, 1]].sum(axis=1)
    return totals
