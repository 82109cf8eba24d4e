"""The indices that are a weighted sum of recalls, whose margins of error need no draws."""

import math
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.indices.index import Index
from clustscore.matching import Matching, on_counts, on_shares
from clustscore.support.arrays import Array, Floats, largest_of
from clustscore.table.cells import Cells
from clustscore.table.table import Table

# A lead of this many standard errors is never lost by chance.
_SAFE_LEAD = 6


class RecallSum(NamedTuple):
    """An index that is ``offset + Σ weight[i] · recall[i]`` under the matching best for it."""

    weight: Floats
    offset: float
    matching: Matching

    def match(self, table: Table) -> Array:
        """Which of the table's cells are matched."""
        flagged, partner = table.predicted.unassigned_at, np.full(len(table.reference.keys), -1)
        column = self.matching.column
        partner[self.matching.row] = column if flagged is None else column + (column >= flagged)
        return np.asarray(partner[table.row] == table.column)

    def gain(self, table: Table) -> Floats:
        """What a point in each cell adds to the score under the observed matching."""
        return np.where(self.match(table), (self.weight / table.reference.sums)[table.row], 0)

    def is_settled(self, table: Table) -> bool:
        """Whether another sample would have the same matching."""
        matched, k = self.match(table), len(table.reference.keys)
        best = largest_of(table.row, table.count * matched, k)
        rival = table.count * (~matched & (table.column != table.predicted.unassigned_at))
        second = largest_of(table.row, rival, k)
        return bool(np.all(best - second > _SAFE_LEAD * np.sqrt(best + second)))

    def reach(self, table: Table, level: float) -> tuple[float, float]:
        """Add the clusters' own margins of error in quadrature (Zou and Donner's MOVER)."""
        from scipy.special import ndtri

        matched = np.flatnonzero(self.match(table))
        if not len(matched):
            _, high = jeffreys(np.zeros(len(table.reference.keys)), table.reference.sums, level)
            return 0.0, float((self.weight * high).max())
        rows = table.row[matched]
        found, size, weight = table.count[matched], table.reference.sums[rows], self.weight[rows]
        recall = found / size
        below, above = (_norm(weight * (end - recall)) for end in jeffreys(found, size, level))
        # Each short side of many lopsided intervals understates their sum, which is nearly normal.
        normal = ndtri((1 + level) / 2) * _norm(weight * np.sqrt(recall * (1 - recall) / size))
        return max(below, float(normal)), max(above, float(normal))


def _norm(values: Floats) -> float:
    return math.sqrt((values * values).sum())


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


def jeffreys(found: Array, size: Array, level: float) -> tuple[Floats, Floats]:
    """Jeffreys' interval for each share ``found / size``."""
    from scipy.special import betaincinv

    tail, (codes, first) = (1 - level) / 2, kernels.distinct_rows([found, size])
    right, wrong = found[first] + 0.5, (size - found)[first] + 0.5
    low, high = (betaincinv(right, wrong, q)[codes] for q in (tail, 1 - tail))
    return np.where(found == 0, 0.0, low), np.where(found == size, 1.0, high)
