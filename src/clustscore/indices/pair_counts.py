"""How the pairs of points fall, from which every pair-counting index follows."""

from typing import NamedTuple

import numpy as np

from clustscore.indices.arithmetic import choose, ratio, sqrt
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.splits import ONE_TABLE, Number


class Pairs(NamedTuple):
    """Ordered pairs of points, by where they are together. Python integers in a whole table."""

    both: Number
    reference_only: Number
    predicted_only: Number
    neither: Number

    @property
    def in_reference(self) -> Number:
        return self.both + self.reference_only

    @property
    def in_prediction(self) -> Number:
        return self.both + self.predicted_only

    @property
    def apart_in_reference(self) -> Number:
        return self.neither + self.predicted_only

    @property
    def apart_in_prediction(self) -> Number:
        return self.neither + self.reference_only

    @property
    def excess(self) -> Number:
        """Pairs together on both sides beyond those expected by chance, times all the pairs."""
        return self.both * self.neither - self.reference_only * self.predicted_only

    def rand(self) -> Number:
        return ratio(self.both + self.neither, sum(self))

    def fowlkes_mallows(self) -> Number:
        return ratio(self.both, sqrt(self.in_reference * self.in_prediction))

    def adjusted_rand(self) -> Number:
        both, reference_only, predicted_only, neither = self
        return ratio(
            2 * (both * neither - reference_only * predicted_only),
            (both + reference_only) * (neither + reference_only)
            + (both + predicted_only) * (neither + predicted_only),
        )

    def adjusted_fowlkes_mallows(self) -> Number:
        # Eq. 21, with (total − mean) expanded so that no nearly equal terms are subtracted.
        total, mean = sum(self), sqrt(self.in_reference * self.in_prediction)
        room = total * self.apart_in_reference + self.in_reference * self.apart_in_prediction
        return ratio(self.excess * (total + mean), mean * room)


def distinct_pairs(table: Cells) -> Pairs:
    """The pairs of two different points. A fractional table stands for endless points."""
    if table.whole or table.missed is not None or table.spurious is not None:
        return counted_pairs(table)
    return _fractional_pairs(table)


def all_pairs(table: Cells) -> Pairs:
    """With each point's pair with itself, which makes the proportions free of scale."""
    if not table.whole:
        return _fractional_pairs(table)
    both, *others = counted_pairs(table)
    return Pairs(both + table.n, *others)


@once
def counted_pairs(table: Cells) -> Pairs:
    n, (cells, rows, columns) = table.n, table.squares
    inside = n - table.n_unassigned - table.n_missed
    both, in_reference = cells - inside, rows - n
    in_prediction = columns - inside - table.n_spurious
    if table.cells is not ONE_TABLE:
        n = n.astype(cells.dtype)
    neither = n * n - n - in_reference - in_prediction + both
    pairs = both, in_reference - both, in_prediction - both, neither
    # In a stack, products of these would overflow as integers.
    return Pairs(*pairs) if table.cells is ONE_TABLE else Pairs(*np.array(pairs, dtype=float))


@once
def _fractional_pairs(table: Cells) -> Pairs:
    size, mass, rest_of_row, rest_of_column, split = table.overlaps
    both, reference_only, predicted_only = (
        split.sum(mass * partners) for partners in (size, rest_of_row, rest_of_column)
    )
    rows = table.reference_sizes
    apart = rows.split.sum(rows.mass * rows.rest)
    one_cluster = (table.k_predicted == 1) & (table.n_unassigned == 0)
    neither = choose(one_cluster | (apart < predicted_only), 0, apart - predicted_only)
    return Pairs(both, reference_only, predicted_only, neither)
