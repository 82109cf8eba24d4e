"""A table as two covers: each point is in any number of clusters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

import numpy as np

from clustscore.support.arrays import Array
from clustscore.table.covers import SetTable, as_cover
from clustscore.table.groups import pooled
from clustscore.table.labels import places_in
from clustscore.table.meetings import are_equal, flows, in_common, meetings, shared_points
from clustscore.table.parts import Parts
from clustscore.table.sides import Side
from clustscore.table.table import Table
from clustscore.views.base import WholeView

if TYPE_CHECKING:
    from clustscore.indices.declaration import Declaration


class Covers(WholeView):
    """Background and unassigned points are in no cluster."""

    table: SetTable

    ROUNDING = 1e-12

    @classmethod
    def of(cls, counted: Table) -> Self:
        return cls(as_cover(pooled(counted).occupied()))

    @property
    def shape(self) -> tuple[int, int]:
        return shared_points(self.table).shape

    def obstacle(self, index: Declaration) -> str | None:
        if reason := index.against_overlap(self.table.overlap):
            return reason
        if self.lacks_reference(index):
            return index.against_no_reference()
        return None if self.table.is_whole else self.against_fractions(index)

    def against_fractions(self, index: Declaration) -> str | None:
        return index.against_fractions(self.table.n)

    def lacks_reference(self, index: Declaration) -> bool:
        return index.matches and not self.table.in_reference().n

    def score(self, index: Declaration) -> float | None:
        return index.perfect if self._is_perfect(index) else index.of_covers(self.table)

    def _is_perfect(self, index: Declaration) -> bool:
        if not index.matches:
            return are_equal(self.table)
        # A matching leaves out the points in no reference cluster, and a pin may spoil it.
        return not self.table.pins.pairs and are_equal(self.table.in_reference())

    def strata(self, reference: Array) -> Array:
        # A rare combination of clusters is no class whose size could be held fixed.
        return np.zeros_like(reference)

    def with_room_for_errors(self) -> Self:
        return self

    def flows(self, match: Array) -> Table:
        return flows(self.table, match)

    def predicted_clusters(self, flows: Table) -> Side:
        sizes = in_common(self.table).predicted.sums
        unassigned = flows.predicted.sums[-1]
        return Side(flows.predicted.labels, np.append(sizes, unassigned))

    def right_shares(self, match: Array) -> tuple[Parts, Array]:
        common, table = in_common(self.table), self.table.in_reference()
        ours, theirs = table.reference.sets, table.predicted.sets
        row_of = places_in(common.reference.labels, ours.labels.tolist())
        column_of = places_in(common.predicted.labels, theirs.labels.tolist())
        right = np.zeros(len(table.parts.count))
        for met in meetings(table, table.parts):
            row = row_of[ours.cluster[met.ours]]
            column = column_of[theirs.cluster[met.theirs]]
            np.add.at(right, met.part, met.common_share(table) * (match[row] == column))
        return table.parts, right
