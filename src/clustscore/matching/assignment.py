"""The one-to-one matching of greatest weight."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.support.arrays import Array, largest_of
from clustscore.support.caching import once
from clustscore.support.waiting import interruptibly
from clustscore.table.cells import Cells
from clustscore.table.splits import Number, Stacked

_SMALL = 2**14  # cells, zeros included
_SLOW = 2**20


class Proof(NamedTuple):
    """The matched cells, and the dual solution on the grid of `as_integers`."""

    chosen: Array
    profit: Array
    price: Array


class Matching(NamedTuple):
    """The matched pairs, by row, and their weights. A pair that shares no point is not one."""

    row: Array
    column: Array
    weight: Array
    # If the solver gave one. It shows where there are ties.
    proof: Proof | None = None

    @property
    def total(self) -> float:
        # A short sum is exact, and so agrees with one whose terms came in another way.
        return math.fsum(self.weight.tolist()) if len(self.row) <= 32 else float(self.weight.sum())


@once
def on_shares(table: Cells) -> Matching:
    """The matching behind NCA, in which every reference cluster weighs the same."""
    return matching_of(table, table.row_shares)


@once
def on_counts(table: Cells) -> Matching:
    """The matching behind ACC, in which every point weighs the same."""
    return matching_of(table, table.count)


def total_of(table: Cells, matching: Matching) -> Number:
    if not isinstance(table.rows, Stacked):
        return matching.total
    return np.bincount(table.rows.table[matching.row], matching.weight, len(table.rows.sizes))


def matching_of(
    table: Cells, weight: Array, kept: Array | None = None, pinned: bool = True
) -> Matching:
    """The best matching of the `kept` cells that holds the pinned pairs, in each table."""
    usable = usable_cells(table, kept, pinned)
    row, column, weight = table.row[usable], table.column[usable], weight[usable]
    if isinstance(table.rows, Stacked) and isinstance(table.columns, Stacked) and len(weight):
        return _of_stack(row, column, weight, table.rows, table.columns)
    return best_matching(row, column, weight, table.shape)


def usable_cells(table: Cells, kept: Array | None, pinned: bool = True) -> Array | slice:
    if pinned and table.allowed is not None:
        return table.allowed if kept is None else kept & table.allowed
    return slice(None) if kept is None else kept


def _of_stack(
    row: Array, column: Array, weight: Array, rows: Stacked, columns: Stacked
) -> Matching:
    shape = len(rows.sizes), int(rows.sizes.max()), int(columns.sizes.max())
    # Without the compiled solver, SciPy is quicker on each dense table than on all as one.
    if not kernels.COMPILED and math.prod(shape) <= 8 * len(weight):
        return _each_dense(row, column, weight, rows, columns, shape)
    level = weight
    if weight.dtype.kind == "f":
        # So that a light table keeps its digits beside a heavy one.
        table = rows.table[row]
        level = weight / largest_of(table, weight, shape[0])[table]
    chosen = proof_of(row, column, level, (len(rows.table), len(columns.table))).chosen
    return Matching(row[chosen], column[chosen], weight[chosen])


def _each_dense(
    row: Array, column: Array, weight: Array, rows: Stacked, columns: Stacked, shape: Sequence[int]
) -> Matching:
    from scipy.optimize import linear_sum_assignment

    stack, table = np.zeros(shape), rows.table[row]
    stack[table, row - rows.starts[table], column - columns.starts[table]] = weight
    pairs = np.array([linear_sum_assignment(matrix, maximize=True) for matrix in stack])
    weights = stack[np.arange(shape[0])[:, None], pairs[:, 0], pairs[:, 1]]
    row, column = pairs[:, 0] + rows.starts[:, None], pairs[:, 1] + columns.starts[:, None]
    return Matching(row[weights > 0], column[weights > 0], weights[weights > 0])


def best_matching(row: Array, column: Array, weight: Array, shape: tuple[int, int]) -> Matching:
    """Match cells with positive weights, given in row-major order."""
    if not len(weight):
        return Matching(row, column, weight)
    if shape[0] * shape[1] <= max(_SMALL, 4 * len(weight)):
        return _dense(row, column, weight, shape)
    proof = proof_of(row, column, weight, shape)
    return Matching(row[proof.chosen], column[proof.chosen], weight[proof.chosen], proof)


def proof_of(row: Array, column: Array, weight: Array, shape: tuple[int, int]) -> Proof:
    chosen, profit, price = kernels.match(row, column, as_integers(weight), *shape)
    return Proof(chosen[chosen >= 0], profit, price)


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
