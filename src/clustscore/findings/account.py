"""Where each reference cluster's points went, and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from clustscore.matching import Matching, on_shares
from clustscore.support.arrays import Array, Floats, group_sums, object_array
from clustscore.support.caching import cached
from clustscore.support.pickling import Storable, reduced
from clustscore.table.covers import flows, overlap_of
from clustscore.table.labels import Label, concatenate, is_among, places_in
from clustscore.table.table import Table
from clustscore.table.views import cells_of, flat, partitions, pinned_columns, pooled

CAUSES = "unassigned", "merged", "split", "confused"
_MOST_LOSSES = 3


class Loss(NamedTuple):
    label: Label
    share: float

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)


@dataclass(frozen=True)
class Cluster(Storable):
    """One reference cluster under the matching behind NCA.

    Attributes:
        label: Its label.
        size: Its number of points.
        match: The label of its predicted cluster, or None.
        recall: The share of its points that are in the match.
        precision: The share of the match's points that are its own; 0 without a match.
        lost_to: Up to three other predicted labels with their shares of it, largest first.
        loss: The shares of it that are "unassigned", "merged", "split" and "confused".
    """

    label: Label
    size: float
    match: Label
    recall: float
    precision: float
    lost_to: tuple[Loss, ...]
    # Not a field, so that a cluster still unpacks into six values.
    loss: ClassVar[Mapping[str, float]] = {}


def column_of_each_row(table: Table, matching: Matching) -> Array:
    """A matching of `cells_of(table)` as columns of `partitions(table)`, with -1 for none."""
    seen = partitions(table)
    match, flagged = np.full(len(seen.rows), -1), seen.unassigned_column
    match[matching.row] = matching.column + (flagged is not None and matching.column >= flagged)
    # A pinned pair is matched even if it shares no point.
    return np.maximum(match, pinned_columns(seen)[2]) if seen.facts.pins else match


class Account:
    """The per-cluster figures as arrays, so that a million clusters need not be objects."""

    def __init__(self, counted: Table) -> None:
        self._counted, table = counted, partitions(counted)
        self.match = column_of_each_row(counted, on_shares(cells_of(counted)))
        if overlap_of(counted):
            table = flows(pooled(counted), table.rows, table.columns, self.match)
        self.table = table
        self.is_right = self.match[table.row] == table.column
        self.found = group_sums(table.row, table.count * self.is_right, len(table.rows))
        self.recall = self.found / table.row_sums

    @cached
    def worst_first(self) -> Array:
        return np.lexsort((-self.table.row_sums, self.recall))

    @cached
    def predicted(self) -> tuple[Array, Array]:
        """The labels and whole sizes of the table's columns, then of the wholly spurious ones."""
        table, whole = self.table, flat(self._counted)
        if whole.sets:
            own = partitions(whole).column_sums
            return table.columns, np.append(own, table.column_sums[-1])
        if whole.background_row is None:
            return table.columns, table.column_sums
        apart = ~is_among(whole.columns, table.columns.tolist()) & (whole.column_sums > 0)
        apart[
            [at for at in (whole.background_column, whole.unassigned_column) if at is not None]
        ] = 0
        sizes = whole.column_sums[places_in(whole.columns, table.columns.tolist())]
        labels = concatenate([table.columns, whole.columns[apart]])
        return labels, np.append(sizes, whole.column_sums[apart])

    @cached
    def unmatched(self) -> Array:
        """The predicted clusters that have no match, as positions in `predicted`."""
        free = self.predicted[1] > 0
        free[self.match[self.match >= 0]] = False
        if self.table.unassigned_column is not None:
            free[self.table.unassigned_column] = False
        return np.flatnonzero(free)

    @cached
    def losses(self) -> Floats:
        """For each cluster, the share that each of `CAUSES` takes."""
        table, wrong = self.table, ~self.is_right
        row, column, count = table.row[wrong], table.column[wrong], table.count[wrong]
        taken = np.zeros(len(table.columns), dtype=bool)
        taken[self.match[self.match >= 0]] = True
        applies = [
            column == table.unassigned_column,
            taken[column] & (2 * count > table.row_sums[row]),
            2 * count > table.column_sums[column],
        ]
        cause = np.select(applies, range(3), 3)
        lost = group_sums(4 * row + cause, count, 4 * len(table.rows)).reshape(-1, 4)
        return np.asarray(lost / table.row_sums[:, None])

    @cached
    def loss(self) -> dict[str, float]:
        totals = self.losses.sum(axis=0) / max(len(self.losses) - 1, 1)
        return dict(zip(CAUSES, totals.tolist(), strict=True))

    def clusters(self, most: int | None = None) -> tuple[Cluster, ...]:
        table, rows = self.table, self.worst_first[:most]
        matches = self.match[rows]
        precision = self.found[rows] / np.append(self.predicted[1], 1)[matches]
        labels = concatenate([table.columns, object_array([None])])[matches]
        fields = table.rows[rows], table.row_sums[rows], labels, self.recall[rows], precision
        found = tuple(map(Cluster, *(field.tolist() for field in fields), self._lost_to(rows)))
        for cluster, shares in zip(found, self.losses[rows].tolist(), strict=True):
            vars(cluster)["loss"] = dict(zip(CAUSES, shares, strict=True))
        return found

    def _lost_to(self, rows: Array) -> list[tuple[Loss, ...]]:
        table = self.table
        wanted = np.zeros(len(table.rows), dtype=bool)
        wanted[rows] = True
        # Shares that flow between overlapping clusters leave crumbs of rounding error.
        seen = table.count > 1e-12 * table.row_sums[table.row] * bool(self._counted.sets)
        cells = np.flatnonzero(wanted[table.row] & ~self.is_right & seen)
        cells = cells[np.lexsort((-table.count[cells], table.row[cells]))]
        rank = np.arange(len(cells)) - np.searchsorted(table.row[cells], table.row[cells])
        cells = cells[rank < _MOST_LOSSES]
        owner = table.row[cells]
        shares = table.count[cells] / table.row_sums[owner]
        losses = list(map(Loss, table.columns[table.column[cells]].tolist(), shares.tolist()))
        starts, stops = (np.searchsorted(owner, rows + step).tolist() for step in (0, 1))
        return [tuple(losses[start:stop]) for start, stop in zip(starts, stops, strict=True)]
