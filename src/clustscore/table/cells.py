"""A table as the indices see it, or a stack of them: numbers without labels, and nothing empty.

A stack is one block-diagonal table, so a formula reads the same for both. What is a number for one
table, such as `n`, is an array for a stack.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.caching import cached
from clustscore.table.splits import ONE_TABLE, Number, Split, Stacked

# The square of any n up to here fits an int64.
_SAFE_TO_SQUARE = 3 * 10**9


class Overlaps(NamedTuple):
    """Where clusters meet, with each unassigned point a predicted cluster of its own.

    All are shares of n. An entry stands for as many equal cells as make up its ``mass``.
    """

    size: Floats
    mass: Floats
    rest_of_row: Floats
    rest_of_column: Floats
    split: Split


class Sizes(NamedTuple):
    """One side's clusters, in the terms of `Overlaps`."""

    size: Floats
    mass: Floats
    rest: Floats
    split: Split


@dataclass(eq=False, repr=False)
class Cells:
    """The non-zero cells in row-major order, with each row's unassigned points kept apart.

    Row sums include the unassigned points; the cells and the columns do not.
    """

    row: Array
    column: Array
    count: Array
    row_sums: Array
    column_sums: Array
    unassigned: Array | None = None
    # The weight of one point in each row, where that is not 1.
    unit: Floats | None = None
    # With pinned pairs, the cells that a matching may use.
    allowed: Array | None = None
    # With background, the points that only a row's sum has, and those that only a column's has.
    missed: Array | None = None
    spurious: Array | None = None
    # With ignored points, it gives how many of them each column had.
    void: Callable[[], Array] | None = None
    # With local labels, it gives the group of each row and then of each column.
    blocks: Callable[[], Array] | None = None
    # A table with about the same margins, whose chance level can stand in for this one's.
    like: "Cells | None" = None
    # Which table of a stack each cell, row and column is in. They sum and spread by table.
    cells: Split = ONE_TABLE
    rows: Split = ONE_TABLE
    columns: Split = ONE_TABLE
    # The sum of the matched shares, if that is known without a matching; else 0.
    obvious_total: float = 0.0

    def tables(self) -> Iterator["Cells"]:
        """Each table of a stack."""
        slices = self.cells.slices(), self.rows.slices(), self.columns.slices()
        for cells, rows, columns in zip(*slices, strict=True):
            yield Cells(
                row=self.row[cells] - rows.start,
                column=self.column[cells] - columns.start,
                count=self.count[cells],
                row_sums=self.row_sums[rows],
                column_sums=self.column_sums[columns],
                unassigned=_some(self.unassigned, rows),
                unit=_some(self.unit, rows),
                allowed=_some(self.allowed, cells),
                missed=_some(self.missed, rows),
                spurious=_some(self.spurious, columns),
            )

    @cached
    def whole(self) -> bool:
        return self.count.dtype.kind == "i"

    @cached
    def shape(self) -> tuple[int, int]:
        return len(self.row_sums), len(self.column_sums)

    @cached
    def k_reference(self) -> Number:
        return self.rows.sizes if isinstance(self.rows, Stacked) else len(self.row_sums)

    @cached
    def k_predicted(self) -> Number:
        return self.columns.sizes if isinstance(self.columns, Stacked) else len(self.column_sums)

    @cached
    def n_cells(self) -> Number:
        return self.cells.sizes if isinstance(self.cells, Stacked) else len(self.count)

    @cached
    def n(self) -> Number:
        """The number of points in reference clusters: an ``int`` if the table is whole."""
        return self.rows.sum(self.row_sums)

    @cached
    def n_unassigned(self) -> Number:
        return 0 if self.unassigned is None else self.rows.sum(self.unassigned)

    @cached
    def n_missed(self) -> Number:
        return 0 if self.missed is None else self.rows.sum(self.missed)

    @cached
    def n_spurious(self) -> Number:
        return 0 if self.spurious is None else self.columns.sum(self.spurious)

    @cached
    def squares(self) -> tuple[Number, Number, Number]:
        """The sums of the squared cells, row sums and column sums: exact, for a whole table."""
        largest = np.max(self.n + self.n_spurious)
        exact = object if self.whole and largest > _SAFE_TO_SQUARE else None
        return (
            self.cells.sum_of_squares(np.asarray(self.count, exact)),
            self.rows.sum_of_squares(np.asarray(self.row_sums, exact)),
            self.columns.sum_of_squares(np.asarray(self.column_sums, exact)),
        )

    def is_identical(self, *, singletons: bool = True, pinned: bool = False) -> Number:
        """Whether the partitions agree. Unassigned points are `singletons`, or else errors. If
        `pinned`, so are the points that a pin keeps from their match."""
        faults = self.n_missed + self.n_spurious
        if self.unassigned is not None:
            wrong = self.unassigned * (self.row_sums != 1) if singletons else self.unassigned
            faults += self.rows.sum(wrong)
        if self.allowed is not None and pinned:
            faults += self.cells.sum(~self.allowed)
        one_a_column = self.n_cells == self.k_predicted
        one_a_row = self.n_cells + self.n_unassigned == self.k_reference
        return one_a_column & one_a_row & (faults == 0)

    @cached
    def row_shares(self) -> Floats:
        """Each cell as a share of its reference cluster."""
        shares: Floats = self.row_sums.astype(np.float64)[self.row]
        return np.divide(self.count, shares, out=shares)

    @cached
    def balanced(self) -> "Cells":
        """The table with every row scaled to sum to 1: the paper's SC."""
        scaled = Cells(
            row=self.row,
            column=self.column,
            count=self.row_shares,
            row_sums=np.ones(self.shape[0]),
            column_sums=group_sums(self.column, self.row_shares, self.shape[1]),
            cells=self.cells,
            rows=self.rows,
            columns=self.columns,
        )
        if self.unassigned is not None:
            scaled.unassigned = self.unassigned / self.row_sums
            scaled.unit = self._one_point / self.row_sums
        return scaled

    @cached
    def overlaps(self) -> Overlaps:
        rest_of_row = _rest(self.count, self.row, self.row_sums, self.unassigned, self.missed)
        rest_of_column = _rest(self.count, self.column, self.column_sums, self.spurious)
        size, mass, split = self.count, self.count, self.cells
        if self.unassigned is not None:
            one = self._one_point
            size, mass = np.append(size, one), np.append(mass, self.unassigned)
            rest_of_row = np.append(rest_of_row, np.maximum(self.row_sums - one, 0))
            rest_of_column = np.append(rest_of_column, np.zeros_like(one))
            split = split.then(self.rows)
        n = split.spread(self.n)
        share = size / n
        mass = share if mass is size else mass / n
        return Overlaps(share, mass, rest_of_row / n, rest_of_column / n, split)

    @cached
    def reference_sizes(self) -> Sizes:
        return self._sizes(self.row_sums, self.row_sums, self.rows)

    @cached
    def predicted_sizes(self) -> Sizes:
        if self.unassigned is None:
            return self._sizes(self.column_sums, self.column_sums, self.columns)
        size = np.append(self.column_sums, self._one_point)
        mass = np.append(self.column_sums, self.unassigned)
        return self._sizes(size, mass, self.columns.then(self.rows))

    def _sizes(self, size: Array, mass: Array, split: Split) -> Sizes:
        n = split.spread(self.n)
        rest = np.maximum(n - size, 0)
        if not self.whole:
            # As in `_rest`, a dominant cluster is not taken from the rounded total.
            dominant = (rest < size / 64) & (size == mass)
            rest = np.where(dominant, split.spread(split.sum(mass * ~dominant)), rest)
        return Sizes(size / n, mass / n, rest / n, split)

    @cached
    def _one_point(self) -> Floats:
        return np.ones(self.shape[0]) if self.unit is None else self.unit


def _some(values: Array | None, chosen: slice) -> Array | None:
    return None if values is None else values[chosen]


def _rest(count: Array, group: Array, sums: Array, *outside: Array | None) -> Array:
    """What each cell's row or column holds besides it."""
    rest: Array = sums[group] - count
    if count.dtype.kind == "f":
        # Taking a dominant cell from its rounded sum would leave mostly rounding error.
        dominant = np.flatnonzero(rest < count / 64)
        if len(dominant):
            minor = count.copy()
            minor[dominant] = 0
            others = group_sums(group, minor, len(sums)) + sum(x for x in outside if x is not None)
            rest[dominant] = others[group[dominant]]
    return rest
