"""A table as the indices see it: numbers without labels, and nothing empty."""

from typing import NamedTuple

import numpy as np

from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.caching import cached


class Overlaps(NamedTuple):
    """Where clusters meet, with each unassigned point a predicted cluster of its own.

    All are shares of n. An entry stands for as many equal cells as make up its ``mass``.
    """

    size: Floats
    mass: Floats
    rest_of_row: Floats
    rest_of_column: Floats


class Sizes(NamedTuple):
    """One side's clusters, in the terms of `Overlaps`."""

    size: Floats
    mass: Floats
    rest: Floats


class Cells:
    """The non-zero cells in row-major order, with each row's unassigned points kept apart.

    Row sums include the unassigned points; the cells and the columns do not. ``unit`` is the
    weight of one point in each row, where that is not 1.
    """

    def __init__(
        self,
        row: Array,
        column: Array,
        count: Array,
        row_sums: Array,
        column_sums: Array,
        unassigned: Array | None = None,
        unit: Floats | None = None,
    ) -> None:
        self.row, self.column, self.count = row, column, count
        self.row_sums, self.column_sums = row_sums, column_sums
        self.unassigned, self.unit = unassigned, unit
        self.k_reference, self.k_predicted = len(row_sums), len(column_sums)
        self.whole = count.dtype.kind == "i"

    @cached
    def n(self) -> float:
        """The number of points: an ``int`` if the table is whole."""
        total: float = self.row_sums.sum().item()
        return total

    @cached
    def n_unassigned(self) -> float:
        return 0 if self.unassigned is None else self.unassigned.sum().item()

    def is_identical(self, *, singletons: bool) -> bool:
        """Whether the partitions agree, if unassigned points are singletons, or else errors."""
        alone = 0
        if self.unassigned is not None:
            if not singletons or np.any(self.row_sums[self.unassigned > 0] != 1):
                return False
            alone = int(self.n_unassigned)
        return len(self.count) == self.k_predicted == self.k_reference - alone

    @cached
    def row_shares(self) -> Floats:
        """Each cell as a share of its reference cluster."""
        shares: Floats = self.row_sums.astype(np.float64)[self.row]
        return np.divide(self.count, shares, out=shares)

    @cached
    def balanced(self) -> "Cells":
        """The table with every row scaled to sum to 1: the paper's SC."""
        sums = np.ones(self.k_reference), group_sums(self.column, self.row_shares, self.k_predicted)
        if self.unassigned is None:
            return Cells(self.row, self.column, self.row_shares, *sums)
        lost, unit = self.unassigned / self.row_sums, 1 / self.row_sums
        return Cells(self.row, self.column, self.row_shares, *sums, lost, unit)

    @cached
    def overlaps(self) -> Overlaps:
        rest_of_row = _rest(self.count, self.row, self.row_sums, self.unassigned)
        rest_of_column = _rest(self.count, self.column, self.column_sums)
        parts = [self.count, self.count, rest_of_row, rest_of_column]
        if self.unassigned is not None:
            rows, size, mass = self._singletons
            alone = [size, mass, self.row_sums[rows] - size, np.zeros(len(rows))]
            parts = [np.concatenate(both) for both in zip(parts, alone, strict=True)]
        return Overlaps(*(part / self.n for part in parts))

    @cached
    def reference_sizes(self) -> Sizes:
        return self._sizes(self.row_sums, self.row_sums)

    @cached
    def predicted_sizes(self) -> Sizes:
        if self.unassigned is None:
            return self._sizes(self.column_sums, self.column_sums)
        _, size, mass = self._singletons
        return self._sizes(np.append(self.column_sums, size), np.append(self.column_sums, mass))

    def _sizes(self, size: Array, mass: Array) -> Sizes:
        rest, largest = self.n - size, size.argmax()
        if not self.whole and size[largest] == mass[largest]:
            rest[largest] = mass[:largest].sum() + mass[largest + 1 :].sum()
        return Sizes(size / self.n, mass / self.n, rest / self.n)

    @cached
    def _singletons(self) -> tuple[Array, Array, Array]:
        """The rows with unassigned points, the weight of one such point, and that of them all."""
        assert self.unassigned is not None
        rows = np.flatnonzero(self.unassigned)
        size = np.ones(len(rows)) if self.unit is None else self.unit[rows]
        return rows, size, self.unassigned[rows]


def _rest(count: Array, group: Array, sums: Array, outside: Array | None = None) -> Array:
    """What each cell's row or column holds besides it."""
    rest: Array = sums[group] - count
    if count.dtype.kind == "f":
        # Taking a dominant cell from its rounded sum would leave mostly rounding error.
        dominant = np.flatnonzero(rest < count / 64)
        if len(dominant):
            minor = count.copy()
            minor[dominant] = 0
            others = group_sums(group, minor, len(sums)) + (0 if outside is None else outside)
            rest[dominant] = others[group[dominant]]
    return rest
