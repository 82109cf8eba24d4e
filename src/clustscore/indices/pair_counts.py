"""How the pairs of points fall, from which every pair-counting index follows."""

from math import sqrt
from typing import NamedTuple

from clustscore.indices.base import ratio
from clustscore.support.arrays import Array
from clustscore.support.caching import once
from clustscore.table.cells import Cells

# The square of any n up to here fits an int64.
_SAFE_TO_SQUARE = 3 * 10**9


class Pairs(NamedTuple):
    """Ordered pairs of points, by where they are together. Python integers in a whole table."""

    both: float
    reference_only: float
    predicted_only: float
    neither: float

    @property
    def in_reference(self) -> float:
        return self.both + self.reference_only

    @property
    def in_prediction(self) -> float:
        return self.both + self.predicted_only

    @property
    def apart_in_reference(self) -> float:
        return self.neither + self.predicted_only

    @property
    def apart_in_prediction(self) -> float:
        return self.neither + self.reference_only

    @property
    def excess(self) -> float:
        """Pairs together on both sides beyond those expected by chance, times all the pairs."""
        return self.both * self.neither - self.reference_only * self.predicted_only

    def rand(self) -> float:
        return ratio(self.both + self.neither, sum(self))

    def fowlkes_mallows(self) -> float:
        return ratio(self.both, sqrt(self.in_reference * self.in_prediction))

    def adjusted_rand(self) -> float:
        both, reference_only, predicted_only, neither = self
        return ratio(
            2 * (both * neither - reference_only * predicted_only),
            (both + reference_only) * (neither + reference_only)
            + (both + predicted_only) * (neither + predicted_only),
        )

    def adjusted_fowlkes_mallows(self) -> float:
        # Eq. 21, with (total − mean) expanded so that no nearly equal terms are subtracted.
        total, mean = sum(self), sqrt(self.in_reference * self.in_prediction)
        room = total * self.apart_in_reference + self.in_reference * self.apart_in_prediction
        return ratio(self.excess * (total + mean), mean * room)


def distinct_pairs(table: Cells) -> Pairs:
    """The pairs of two different points of a whole table."""
    both, *others = _whole_pairs(table)
    return Pairs(both - table.n, *others)


def all_pairs(table: Cells) -> Pairs:
    """With each point's pair with itself, which makes the proportions free of scale."""
    return _whole_pairs(table) if table.whole else _fractional_pairs(table)


@once
def _whole_pairs(table: Cells) -> Pairs:
    n, singletons = table.n, table.n_unassigned
    both = _sum_of_squares(table.count, n) + singletons
    in_reference = _sum_of_squares(table.row_sums, n)
    in_prediction = _sum_of_squares(table.column_sums, n) + singletons
    neither = n * n - in_reference - in_prediction + both
    return Pairs(both, in_reference - both, in_prediction - both, neither)


def _sum_of_squares(counts: Array, n: float) -> int:
    if n <= _SAFE_TO_SQUARE:
        return int(counts.dot(counts))
    return sum(count * count for count in counts.tolist())


@once
def _fractional_pairs(table: Cells) -> Pairs:
    size, mass, rest_of_row, rest_of_column = table.overlaps
    both, reference_only, predicted_only = (
        float((mass * partners).sum()) for partners in (size, rest_of_row, rest_of_column)
    )
    rows = table.reference_sizes
    apart = float((rows.mass * rows.rest).sum())
    neither = (
        max(0.0, apart - predicted_only) if table.k_predicted != 1 or table.n_unassigned else 0
    )
    return Pairs(both, reference_only, predicted_only, neither)
