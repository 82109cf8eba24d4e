"""A table whose points can be missed or spurious: the view of coreference and of objects."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from clustscore import kernels
from clustscore.support.arrays import Array
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.groups import flat
from clustscore.table.labels import concatenate, places_in
from clustscore.table.parts import Parts
from clustscore.table.sides import Side
from clustscore.table.table import Table
from clustscore.views.base import CellView, WholeView
from clustscore.views.partitions import Partitions
from clustscore.views.stacking import Blocks, stacked


@dataclass(frozen=True, eq=False)
class Mentions(CellView, WholeView):
    """A point in one side's background still counts towards its cluster on the other."""

    @classmethod
    def of(cls, counted: Table) -> Self:
        return cls(flat(counted).occupied())

    @property
    def cells(self) -> Cells:
        return _cells(self.table)

    @property
    def blocks(self) -> Blocks | None:
        return _blocks(self.table)

    @property
    def clusters(self) -> tuple[Array, Array]:
        """The labels of the rows and of the columns of `cells`."""
        reference, predicted = self.table.reference, self.table.predicted
        rows = reference.labels[np.arange(len(reference)) != reference.background_at]
        return rows, predicted.labels[_are_clusters(predicted)]

    def flows(self, match: Array) -> Table:
        return Partitions.of(self.table).table

    def predicted_clusters(self, flows: Table) -> tuple[Array, Array]:
        every, met = self.table.predicted, flows.predicted
        if self.table.reference.background_at is None:
            return met.labels, met.sums
        spurious = _are_clusters(every) & ~every.having(met.labels.tolist())
        labels = concatenate([met.labels, every.labels[spurious]])
        sizes = every.sums[places_in(every.labels, met.labels.tolist())]
        return labels, np.append(sizes, every.sums[spurious])

    def right_shares(self, match: Array) -> tuple[Parts, Array]:
        parts = self.flows(match).parts
        return parts, match[parts.row] == parts.column


def _are_clusters(predicted: Side) -> Array:
    is_background = np.arange(len(predicted)) == predicted.background_at
    return np.asarray(~predicted.unassigned & ~is_background)


@once
def _cells(table: Table) -> Cells:
    return stacked(table, table.as_parts, blocks=_blocks(table))


@once
def _blocks(table: Table) -> Blocks | None:
    if table.facts.scope != "pooled":
        return None
    labels = concatenate([table.reference.labels, table.predicted.labels]).tolist()
    groups = [label[0] if isinstance(label, tuple) else None for label in labels]
    block = kernels.factorize_objects(groups)[0].astype(np.int64)
    return block[: len(table.reference)], block[len(table.reference) :]
