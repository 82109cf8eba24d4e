"""Which table each cell, row or column belongs to, when many tables are scored at once."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from clustscore.support.arrays import Array, offsets
from clustscore.support.caching import cached

# A plain number for one table; an array with one for each table of a stack.
Number = Any


class Split:
    """The entries of a single table."""

    def sum(self, values: Array) -> Number:
        total = values.sum()
        return total.item() if isinstance(total, np.generic) else total

    def sum_of_squares(self, values: Array) -> Number:
        return self.sum(values * values) if values.dtype.kind == "f" else int(values.dot(values))

    def slices(self) -> Iterable[slice]:
        """Each table's entries."""
        return [slice(0, None)]

    def spread(self, by_table: Number) -> Number:
        """Each entry's table's value."""
        return by_table

    def then(self, other: "Split") -> "Split":
        """For these entries followed by the other's."""
        return self


class Stacked(Split):
    """The entries of many tables, one table after another."""

    def __init__(self, sizes: Array) -> None:
        self.sizes, self.starts = sizes, offsets(sizes)[:-1]

    @cached
    def table(self) -> Array:
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def sum(self, values: Array) -> Number:
        values = values.astype(np.int64) if values.dtype == bool else values
        filled, sums = self.sizes > 0, np.zeros(len(self.sizes), dtype=values.dtype)
        sums[filled] = np.add.reduceat(values, self.starts[filled])
        return sums

    def sum_of_squares(self, values: Array) -> Number:
        return self.sum(values * values)

    def slices(self) -> Iterable[slice]:
        return map(slice, self.starts.tolist(), (self.starts + self.sizes).tolist())

    def spread(self, by_table: Number) -> Number:
        return np.repeat(by_table, self.sizes)

    def then(self, other: Split) -> Split:
        return _Both(self, other)


class _Both(Split):
    def __init__(self, first: Stacked, second: Split) -> None:
        self.first, self.second, self.cut = first, second, int(first.sizes.sum())

    def sum(self, values: Array) -> Number:
        return self.first.sum(values[: self.cut]) + self.second.sum(values[self.cut :])

    def spread(self, by_table: Number) -> Number:
        return np.append(self.first.spread(by_table), self.second.spread(by_table))


ONE_TABLE = Split()
