"""The indices that are a weighted sum of recalls, whose margins of error need no draws."""

import math

import numpy as np

from clustscore import kernels
from clustscore.indices.closed_forms import RecallSum
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Array, Floats, largest_of
from clustscore.table.table import Table
from clustscore.views.base import View

# A lead of this many standard errors is never lost by chance.
_SAFE_LEAD = 6


class Recalls:
    """One index's `RecallSum` on one table."""

    def __init__(self, form: RecallSum, table: Table) -> None:
        self.weight, self.offset, self.table = form.weight, form.offset, table
        partner = np.full(len(table.reference), -1)
        columns = np.flatnonzero(~table.predicted.unassigned)
        partner[form.matching.row] = columns[form.matching.column]
        self.is_matched = partner[table.row] == table.column

    def gain(self) -> Floats:
        """What a point in each cell adds to the score under the observed matching."""
        table = self.table
        return np.where(self.is_matched, (self.weight / table.reference.sums)[table.row], 0)

    def is_settled(self) -> bool:
        """Whether another sample would have the same matching."""
        table, k = self.table, len(self.weight)
        is_rival = ~self.is_matched & (table.column != table.predicted.unassigned_at)
        best = largest_of(table.row, table.count * self.is_matched, k)
        second = largest_of(table.row, table.count * is_rival, k)
        return bool(np.all(best - second > _SAFE_LEAD * np.sqrt(best + second)))

    def lowest(self) -> float:
        """The least that the index can be for such a prediction."""
        table = self.table
        k, k_predicted = table.shape
        is_free = not table.pins.pairs and table.predicted.unassigned_at is None
        # Some matching then finds as much as an even spread would.
        return 0.0 if is_free and k_predicted <= k else self.offset

    def reach(self, level: float) -> tuple[float, float]:
        """Below and above: √Σ (weight · (end − recall))², over the ends of each cluster's own
        interval. This is Zou and Donner's MOVER."""
        from scipy.special import ndtri

        table = self.table
        if not self.is_matched.any():
            _, high = jeffreys(np.zeros(len(self.weight)), table.reference.sums, level)
            return 0.0, float((self.weight * high).max())
        rows, found = table.row[self.is_matched], table.count[self.is_matched]
        size, weight = table.reference.sums[rows], self.weight[rows]
        recall = found / size
        low, high = jeffreys(found, size, level)
        below, above = _norm(weight * (recall - low)), _norm(weight * (high - recall))
        # Each short side of many lopsided intervals understates their sum, which is nearly normal.
        normal = ndtri((1 + level) / 2) * _norm(weight * np.sqrt(recall * (1 - recall) / size))
        return max(below, float(normal)), max(above, float(normal))


def recalls_of(index: Declaration, view: View) -> Recalls | None:
    """None unless the index is such a sum here, and each recall is a binomial share."""
    cells = view.two_partitions
    if index.as_recalls is None or cells is None or view.table.facts.weights_as == "sizes":
        return None
    form = index.as_recalls(cells)
    return None if form is None else Recalls(form, view.table)


def _norm(values: Floats) -> float:
    return math.sqrt((values * values).sum())


def jeffreys(found: Array, size: Array, level: float) -> tuple[Floats, Floats]:
    """Jeffreys' interval for each share: the quantiles of Beta(found + ½, size − found + ½)."""
    from scipy.special import betaincinv

    tail = (1 - level) / 2
    codes, first = kernels.distinct_rows([found, size])
    right, wrong = found[first] + 0.5, (size - found)[first] + 0.5
    low, high = betaincinv(right, wrong, tail)[codes], betaincinv(right, wrong, 1 - tail)[codes]
    return np.where(found == 0, 0.0, low), np.where(found == size, 1.0, high)
