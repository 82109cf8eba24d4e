"""Where each reference cluster's points went."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clustscore.matching import on_shares
from clustscore.support.arrays import Array, group_sums, object_array
from clustscore.support.caching import cached
from clustscore.table.counts import Counts
from clustscore.table.labels import Label

_MOST_LOSSES = 3


class Loss(NamedTuple):
    label: Label
    share: float


@dataclass(frozen=True)
class Cluster:
    """One reference cluster under the matching behind NCA.

    Attributes:
        label: Its label.
        size: Its number of points.
        match: The label of its predicted cluster, or None.
        recall: The share of its points that are in the match.
        precision: The share of the match's points that are its own; 0 without a match.
        lost_to: Up to three other predicted labels with their shares of it, largest first.
    """

    label: Label
    size: float
    match: Label
    recall: float
    precision: float
    lost_to: tuple[Loss, ...]


class Account:
    """The per-cluster figures as arrays, so that a million clusters need not be objects."""

    def __init__(self, table: Counts) -> None:
        self.table = table = table.occupied()
        matching = on_shares(table.cells)
        self.match = table.column_of_each_row(matching.row, matching.column)
        self.is_right = self.match[table.row] == table.column
        self.found = group_sums(table.row, table.count * self.is_right, len(table.rows))
        self.recall = self.found / table.row_sums

    @cached
    def worst_first(self) -> Array:
        return np.lexsort((-self.table.row_sums, self.recall))

    @cached
    def unmatched(self) -> Array:
        """The columns of the predicted clusters that have no match."""
        free = np.ones(len(self.table.columns), dtype=bool)
        free[self.match[self.match >= 0]] = False
        if self.table.unassigned_column is not None:
            free[self.table.unassigned_column] = False
        return np.flatnonzero(free)

    def clusters(self, most: int | None = None) -> tuple[Cluster, ...]:
        table, rows = self.table, self.worst_first[:most]
        matches = self.match[rows]
        precision = np.where(matches >= 0, self.found[rows] / table.column_sums[matches], 0.0)
        labels = np.where(matches >= 0, table.columns[matches].astype(object), object_array([None]))
        fields = table.rows[rows], table.row_sums[rows], labels, self.recall[rows], precision
        return tuple(map(Cluster, *(field.tolist() for field in fields), self._losses(rows)))

    def _losses(self, rows: Array) -> list[tuple[Loss, ...]]:
        table = self.table
        wanted = np.zeros(len(table.rows), dtype=bool)
        wanted[rows] = True
        cells = np.flatnonzero(wanted[table.row] & ~self.is_right)
        cells = cells[np.lexsort((-table.count[cells], table.row[cells]))]
        rank = np.arange(len(cells)) - np.searchsorted(table.row[cells], table.row[cells])
        cells = cells[rank < _MOST_LOSSES]
        owner = table.row[cells]
        shares = table.count[cells] / table.row_sums[owner]
        losses = list(map(Loss, table.columns[table.column[cells]].tolist(), shares.tolist()))
        starts, stops = (np.searchsorted(owner, rows + step).tolist() for step in (0, 1))
        return [tuple(losses[start:stop]) for start, stop in zip(starts, stops, strict=True)]
