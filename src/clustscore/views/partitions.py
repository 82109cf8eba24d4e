"""A table as two partitions of the same points, which is how most indices see it."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Self

import numpy as np

from clustscore.matching import Matching
from clustscore.support.arrays import Array
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable
from clustscore.table.groups import flat
from clustscore.table.labels import Label
from clustscore.table.meetings import in_common
from clustscore.table.sides import NO_BACKGROUND
from clustscore.table.table import Table
from clustscore.views.base import CellView
from clustscore.views.stacking import pinned_lines, stacked

if TYPE_CHECKING:
    from clustscore.indices.declaration import Declaration


class Partitions(CellView):
    """The reference's background is left out, and the prediction's is unassigned.

    Clusters are always matched in this view. Where they overlap, a cell is what two have in common.
    """

    @classmethod
    def of(cls, counted: Table) -> Self:
        table = flat(counted).occupied()
        if isinstance(table, SetTable):
            return cls(in_common(table))
        return cls(_without_background(table) if table.has_background else table)

    @property
    def cells(self) -> Cells:
        return _cells(self.table)

    @property
    def two_partitions(self) -> Cells:
        return self.cells

    def lacks_reference(self, index: Declaration) -> bool:
        return not self.cells.k_reference

    @property
    def predicted_clusters(self) -> Array:
        """The labels of the columns of `cells`, which has none for the unassigned points."""
        return np.asarray(self.table.predicted.labels[~self.table.predicted.unassigned])

    def pairs(self, matching: Matching) -> dict[Label, Label]:
        """A matching of `cells`, by label."""
        ours = self.table.reference.labels[matching.row].tolist()
        theirs = self.predicted_clusters[matching.column].tolist()
        return dict(zip(ours, theirs, strict=True))

    def match(self, matching: Matching) -> Array:
        """A matching of `cells` as each row's column in the table, with -1 for none."""
        match = np.full(len(self.table.reference), -1)
        match[matching.row] = np.flatnonzero(~self.table.predicted.unassigned)[matching.column]
        if not self.table.pins.pairs:
            return match
        # A pinned pair is matched even if it shares no point.
        return np.asarray(np.maximum(match, pinned_lines(self.table).partner))


@once
def _without_background(table: Table) -> Table:
    table = table.only(rows=~table.reference.having([table.reference.background]))
    reference, predicted = table.reference, table.predicted
    table = replace(
        table,
        reference=replace(reference, background=NO_BACKGROUND),
        predicted=replace(predicted, background=NO_BACKGROUND, noise=predicted.background),
    )
    return table if predicted.unassigned_at is None else table.with_noise(predicted.noise)


@once
def _cells(table: Table) -> Cells:
    if table.predicted.unassigned_at is not None:
        return stacked(table, table.as_parts)
    cells = Cells(table.row, table.column, table.count, table.reference.sums, table.predicted.sums)
    if table.pins.pairs:
        cells.allowed = pinned_lines(table).allow(table.row, table.column)
    return cells
