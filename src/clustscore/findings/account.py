"""Where each reference cluster's points went, and why."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from clustscore.matching import shown_on_shares
from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.caching import cached
from clustscore.support.pickling import Storable, reduced
from clustscore.table.labels import Label
from clustscore.table.sides import Side
from clustscore.table.table import Table
from clustscore.views.choosing import whole_view
from clustscore.views.partitions import Partitions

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


class Account:
    """The per-cluster figures as arrays, so that a million clusters need not be objects."""

    def __init__(self, counted: Table) -> None:
        self._view = whole_view(counted)
        partitions = Partitions.of(counted)
        # Each row's column, or -1.
        self.match = partitions.match(shown_on_shares(partitions.cells))
        self.table = table = self._view.flows(self.match)
        self.is_right = self.match[table.row] == table.column
        self.found = group_sums(table.row, table.count * self.is_right, len(table.reference.labels))
        self.recall = self.found / table.reference.sums

    @cached
    def worst_first(self) -> Array:
        return np.lexsort((-self.table.reference.sums, self.recall))

    @cached
    def predicted(self) -> Side:
        """The table's columns with their whole sizes, and then the wholly spurious clusters."""
        return self._view.predicted_clusters(self.table)

    @cached
    def unmatched(self) -> Array:
        """The predicted clusters that have no match, as positions in `predicted`."""
        is_free = self.predicted.sums > 0
        is_free[: len(self.table.predicted)] &= ~self._is_taken & ~self.table.predicted.unassigned
        return np.flatnonzero(is_free)

    @cached
    def owner(self) -> Array:
        """For each column, the row whose match it is, or -1."""
        owner = np.full(len(self.table.predicted), -1)
        rows = np.flatnonzero(self.match >= 0)
        owner[self.match[rows]] = rows
        return owner

    @cached
    def _is_taken(self) -> Array:
        return self.owner >= 0

    @cached
    def passed_over(self) -> Array:
        """The cells of rows without a match, which have as good a claim as the column's owner."""
        table = self.table
        cells = np.flatnonzero((self.match < 0)[table.row])
        cells = cells[self._is_taken[table.column[cells]]]
        shares = table.count[cells] / table.reference.sums[table.row[cells]]
        owners_shares = self.recall[self.owner[table.column[cells]]]
        return cells[np.isclose(shares, owners_shares, rtol=1e-12, atol=0)]

    @cached
    def causes(self) -> Array:
        """For each cell, the first of `CAUSES` that applies. It means nothing for a right one."""
        table = self.table
        is_most_of_row = 2 * table.count > table.reference.sums[table.row]
        is_most_of_column = 2 * table.count > table.predicted.sums[table.column]
        applies = [
            table.predicted.unassigned[table.column],
            self._is_taken[table.column] & is_most_of_row,
            is_most_of_column,
        ]
        return np.select(applies, range(len(applies)), default=len(applies))

    @cached
    def losses(self) -> Floats:
        """For each cluster, the share that each of `CAUSES` takes."""
        table, wrong = self.table, ~self.is_right
        shape = len(table.reference), len(CAUSES)
        place = table.row[wrong] * len(CAUSES) + self.causes[wrong]
        lost = group_sums(place, table.count[wrong], math.prod(shape)).reshape(shape)
        return np.asarray(lost / table.reference.sums[:, None])

    @cached
    def loss(self) -> dict[str, float]:
        totals = self.losses.sum(axis=0) / max(len(self.losses) - 1, 1)
        return dict(zip(CAUSES, totals.tolist(), strict=True))

    def clusters(self, most: int | None = None) -> tuple[Cluster, ...]:
        table, rows = self.table, self.worst_first[:most]
        matches = self.match[rows]
        is_matched = matches >= 0
        match_labels = np.full(len(rows), None)
        match_labels[is_matched] = table.predicted.labels_at(matches[is_matched])
        precision = np.zeros(len(rows))
        precision[is_matched] = (
            self.found[rows[is_matched]] / self.predicted.sums[matches[is_matched]]
        )
        found = tuple(
            map(
                Cluster,
                table.reference.labels_at(rows).tolist(),
                table.reference.sums[rows].tolist(),
                match_labels.tolist(),
                self.recall[rows].tolist(),
                precision.tolist(),
                self._lost_to(rows),
            )
        )
        for cluster, shares in zip(found, self.losses[rows].tolist(), strict=True):
            vars(cluster)["loss"] = dict(zip(CAUSES, shares, strict=True))
        return found

    def _lost_to(self, rows: Array) -> list[tuple[Loss, ...]]:
        table = self.table
        wanted = np.zeros(len(table.reference), dtype=bool)
        wanted[rows] = True
        is_real = table.count > self._view.ROUNDING * table.reference.sums[table.row]
        cells = np.flatnonzero(wanted[table.row] & ~self.is_right & is_real)
        cells = cells[np.lexsort((-table.count[cells], table.row[cells]))]
        rank = np.arange(len(cells)) - np.searchsorted(table.row[cells], table.row[cells])
        cells = cells[rank < _MOST_LOSSES]

        owner = table.row[cells]
        labels = table.predicted.labels_at(table.column[cells])
        shares = table.count[cells] / table.reference.sums[owner]
        losses = list(map(Loss, labels.tolist(), shares.tolist()))
        starts = np.searchsorted(owner, rows, side="left").tolist()
        stops = np.searchsorted(owner, rows, side="right").tolist()
        return [tuple(losses[start:stop]) for start, stop in zip(starts, stops, strict=True)]
