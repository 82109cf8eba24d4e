"""Where each reference cluster's points went, and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from clustscore.matching import Matching, on_shares
from clustscore.support.arrays import Array, Floats, group_sums, object_array
from clustscore.support.caching import cached
from clustscore.support.pickling import Storable, reduced
from clustscore.table.covers import as_cover
from clustscore.table.groups import flat, pooled
from clustscore.table.labels import Label, concatenate, is_among, places_in
from clustscore.table.meetings import flows
from clustscore.table.table import Table
from clustscore.table.views import cells_of, partitions, pinned_columns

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
    match, flagged = np.full(len(seen.reference.labels), -1), seen.predicted.unassigned_at
    match[matching.row] = matching.column + (flagged is not None and matching.column >= flagged)
    # A pinned pair is matched even if it shares no point.
    return np.maximum(match, pinned_columns(seen)[2]) if seen.pins.pairs else match


class Account:
    """The per-cluster figures as arrays, so that a million clusters need not be objects."""

    def __init__(self, counted: Table) -> None:
        self._counted, table = counted, partitions(counted)
        self.match = column_of_each_row(counted, on_shares(cells_of(counted)))
        if counted.overlap:
            table = flows(as_cover(pooled(counted).occupied()), self.match)
        self.table = table
        self.is_right = self.match[table.row] == table.column
        self.found = group_sums(table.row, table.count * self.is_right, len(table.reference.labels))
        self.recall = self.found / table.reference.sums

    @cached
    def worst_first(self) -> Array:
        return np.lexsort((-self.table.reference.sums, self.recall))

    @cached
    def predicted(self) -> tuple[Array, Array]:
        """The labels and whole sizes of the table's columns, then of the wholly spurious ones."""
        table, whole = self.table, flat(self._counted)
        if whole.overlap:
            own = partitions(whole).predicted.sums
            return table.predicted.labels, np.append(own, table.predicted.sums[-1])
        if whole.reference.background_at is None:
            return table.predicted.labels, table.predicted.sums
        apart = ~is_among(whole.predicted.labels, table.predicted.labels.tolist()) & (
            whole.predicted.sums > 0
        )
        apart[
            [
                at
                for at in (whole.predicted.background_at, whole.predicted.unassigned_at)
                if at is not None
            ]
        ] = 0
        sizes = whole.predicted.sums[
            places_in(whole.predicted.labels, table.predicted.labels.tolist())
        ]
        labels = concatenate([table.predicted.labels, whole.predicted.labels[apart]])
        return labels, np.append(sizes, whole.predicted.sums[apart])

    @cached
    def unmatched(self) -> Array:
        """The predicted clusters that have no match, as positions in `predicted`."""
        free = self.predicted[1] > 0
        free[self.match[self.match >= 0]] = False
        if self.table.predicted.unassigned_at is not None:
            free[self.table.predicted.unassigned_at] = False
        return np.flatnonzero(free)

    @cached
    def losses(self) -> Floats:
        """For each cluster, the share that each of `CAUSES` takes."""
        table, wrong = self.table, ~self.is_right
        row, column, count = table.row[wrong], table.column[wrong], table.count[wrong]
        taken = np.zeros(len(table.predicted.labels), dtype=bool)
        taken[self.match[self.match >= 0]] = True
        applies = [
            column == table.predicted.unassigned_at,
            taken[column] & (2 * count > table.reference.sums[row]),
            2 * count > table.predicted.sums[column],
        ]
        cause = np.select(applies, range(3), 3)
        lost = group_sums(4 * row + cause, count, 4 * len(table.reference.labels)).reshape(-1, 4)
        return np.asarray(lost / table.reference.sums[:, None])

    @cached
    def loss(self) -> dict[str, float]:
        totals = self.losses.sum(axis=0) / max(len(self.losses) - 1, 1)
        return dict(zip(CAUSES, totals.tolist(), strict=True))

    def clusters(self, most: int | None = None) -> tuple[Cluster, ...]:
        table, rows = self.table, self.worst_first[:most]
        matches = self.match[rows]
        precision = self.found[rows] / np.append(self.predicted[1], 1)[matches]
        labels = concatenate([table.predicted.labels, object_array([None])])[matches]
        fields = (
            table.reference.labels[rows],
            table.reference.sums[rows],
            labels,
            self.recall[rows],
            precision,
        )
        found = tuple(map(Cluster, *(field.tolist() for field in fields), self._lost_to(rows)))
        for cluster, shares in zip(found, self.losses[rows].tolist(), strict=True):
            vars(cluster)["loss"] = dict(zip(CAUSES, shares, strict=True))
        return found

    def _lost_to(self, rows: Array) -> list[tuple[Loss, ...]]:
        table = self.table
        wanted = np.zeros(len(table.reference.labels), dtype=bool)
        wanted[rows] = True
        # Shares that flow between overlapping clusters leave crumbs of rounding error.
        seen = table.count > 1e-12 * table.reference.sums[table.row] * bool(self._counted.overlap)
        cells = np.flatnonzero(wanted[table.row] & ~self.is_right & seen)
        cells = cells[np.lexsort((-table.count[cells], table.row[cells]))]
        rank = np.arange(len(cells)) - np.searchsorted(table.row[cells], table.row[cells])
        cells = cells[rank < _MOST_LOSSES]
        owner = table.row[cells]
        shares = table.count[cells] / table.reference.sums[owner]
        losses = list(
            map(Loss, table.predicted.labels[table.column[cells]].tolist(), shares.tolist())
        )
        starts, stops = (np.searchsorted(owner, rows + step).tolist() for step in (0, 1))
        return [tuple(losses[start:stop]) for start, stop in zip(starts, stops, strict=True)]
