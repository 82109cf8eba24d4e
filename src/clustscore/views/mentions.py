"""A table whose points can be missed or spurious: the view of coreference and of objects."""

from typing import Self

import numpy as np

from clustscore.support.arrays import Array
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.groups import flat
from clustscore.table.labels import places_in
from clustscore.table.parts import Parts
from clustscore.table.sides import Side
from clustscore.table.table import Table
from clustscore.views.base import CellView, WholeView
from clustscore.views.partitions import Partitions
from clustscore.views.stacking import stacked


class Mentions(CellView, WholeView):
    """A point in one side's background still counts towards its cluster on the other."""

    @classmethod
    def of(cls, counted: Table) -> Self:
        return cls(flat(counted).occupied())

    @property
    def cells(self) -> Cells:
        return _cells(self.table)

    def flows(self, match: Array) -> Table:
        return Partitions.of(self.table).table

    def predicted_clusters(self, flows: Table) -> Side:
        every, met = self.table.predicted, flows.predicted
        if self.table.reference.background_at is None:
            return met
        place = places_in(every.keys, met.keys)
        is_spurious = _are_clusters(every)
        is_spurious[place] = False
        lines = np.append(place, np.flatnonzero(is_spurious))
        return every.with_lines(every.keys[lines], every.sums[lines])

    def right_shares(self, match: Array) -> tuple[Parts, Array]:
        parts = self.flows(match).parts
        return parts, match[parts.row] == parts.column


def _are_clusters(predicted: Side) -> Array:
    return np.asarray(~predicted.unassigned & ~predicted.in_no_cluster)


@once
def _cells(table: Table) -> Cells:
    return stacked(table, table.as_parts)
