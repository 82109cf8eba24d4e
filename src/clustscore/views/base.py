"""What every view can do. Callers never ask which one they hold."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from clustscore.support.arrays import Array, Floats, offsets
from clustscore.table.cells import Cells
from clustscore.table.labels import label_array
from clustscore.table.parts import Parts
from clustscore.table.sides import Side
from clustscore.table.table import Table
from clustscore.views.stacking import stacked

if TYPE_CHECKING:
    from clustscore.indices.declaration import Declaration

# The numbers of points that stand for endless ones, in a whole table and in a fractional one.
_MANY_POINTS, ENDLESS_POINTS = 2**29, 2.0**50


@dataclass(frozen=True, eq=False, repr=False)
class View(ABC):
    """It holds nothing but its table, on which whatever it derives is kept."""

    # The table as this view sees it: pooled, and with no empty row or column.
    table: Table

    @classmethod
    @abstractmethod
    def of(cls, counted: Table) -> Self: ...

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]:
        """k and k′."""

    @abstractmethod
    def obstacle(self, index: Declaration) -> str | None:
        """Why the index cannot score this table, if it cannot."""

    @abstractmethod
    def against_fractions(self, index: Declaration) -> str | None:
        """Why it could not, if the counts were not whole."""

    @abstractmethod
    def score(self, index: Declaration) -> float | None:
        """Given no obstacle. None where the formula divides by zero and nothing else decides."""

    def lacks_reference(self, index: Declaration) -> bool:
        """Whether the index needs a reference cluster, and there is none."""
        return False

    def scores(
        self, indices: Sequence[Declaration], parts: Parts, size: int, *, redrawn: bool = False
    ) -> Floats:
        """For each index, the score of each of `size` layers; NaN where it sees no point.

        The parts have this table's rows and columns. If they are `redrawn` from it, they have
        about its cluster sizes too.
        """
        scores = np.full((len(indices), size), np.nan)
        for layer, table in enumerate(self._layers(parts, size)):
            if not table.n:
                continue
            for at, index in enumerate(indices):
                # A layer may be plainer than the whole, as when none of its points overlaps.
                view = index.views.of(table)
                if not view.lacks_reference(index):
                    scores[at, layer] = view.score(index) or 0.0
        return scores

    def _layers(self, parts: Parts, size: int) -> Iterator[Table]:
        layer = np.zeros_like(parts.row) if parts.layer is None else parts.layer
        in_order = Parts(parts.row, parts.column, parts.count).where(layer.argsort(kind="stable"))
        bounds = offsets(np.bincount(layer, minlength=size)).tolist()
        for at in range(size):
            yield self.table.holding(in_order.where(slice(bounds[at], bounds[at + 1])))

    def endless_scores(self, indices: Sequence[Declaration]) -> Floats:
        """Each index's score on endless points in this table's proportions."""
        table = self.table
        # A column for each unassigned point cannot be endless.
        if table.predicted.unassigned_at is None:
            scale = max(1, _MANY_POINTS // table.n) if table.is_whole else _MANY_POINTS / table.n
            table = table.holding(table.as_parts._replace(count=np.ceil(table.count * scale)))
        return np.array([index.views.of(table).score(index) or 0.0 for index in indices])

    def strata(self, reference: Array) -> Array:
        """Given points' reference clusters, the sets that keep their size when redrawn."""
        return reference

    def with_room_for_errors(self) -> Self:
        """With a second column, if there is only one."""
        table = self.table
        if len(table.predicted) > 1:
            return self
        columns = label_array([*table.predicted.keys.tolist(), table.predicted.spare_key])
        return replace(self, table=table.holding(table.as_parts, columns=columns))

    @property
    def two_partitions(self) -> Cells | None:
        """The cells, if this view sees two partitions. Closed forms hold for nothing else."""
        return None

    @property
    def of_every_point(self) -> CellView | None:
        """This view, if it scores cells and no point can be missed or spurious."""
        return None


class CellView(View):
    """A view with a cluster to a row and to a column, whose formulas take `Cells`."""

    @property
    @abstractmethod
    def cells(self) -> Cells: ...

    @property
    def shape(self) -> tuple[int, int]:
        return self.cells.shape

    def obstacle(self, index: Declaration) -> str | None:
        if self.lacks_reference(index):
            return index.against_no_reference()
        return None if self.cells.whole else self.against_fractions(index)

    def against_fractions(self, index: Declaration) -> str | None:
        cells = self.cells
        return index.against_fractions(
            self.table.n,
            has_unassigned=cells.unassigned is not None,
            has_background=cells.missed is not None or cells.spurious is not None,
        )

    def score(self, index: Declaration) -> float | None:
        return index.of_cells(self.cells)

    def scores(
        self, indices: Sequence[Declaration], parts: Parts, size: int, *, redrawn: bool = False
    ) -> Floats:
        cells = stacked(self.table, parts, size if size > 1 else None)
        if redrawn:
            cells.like = self.cells
        if size > 1:
            return np.array([index.of_stack(cells) for index in indices]).reshape(-1, size)
        return np.array([index.of_layer(cells) for index in indices]).reshape(-1, 1)

    def endless_scores(self, indices: Sequence[Declaration]) -> Floats:
        cells = self.endless_cells(self.table.count)
        return np.array([index.of_cells(cells) or 0.0 for index in indices])

    def endless_cells(self, count: Array) -> Cells:
        """In the proportions of these counts, which stand in for the table's."""
        scale = ENDLESS_POINTS / self.table.n
        parts = self.table.as_parts._replace(count=count * scale)
        cells = stacked(self.table, parts, scale=scale)
        if cells.unassigned is not None:
            # Unassigned points as singletons have no limit, so they keep their share of the sample.
            cells.unit = np.full(cells.shape[0], scale)
        return cells

    @property
    def of_every_point(self) -> CellView | None:
        return None if self.table.has_background else self


class WholeView(View):
    """A view that has every predicted cluster, and so can say where the points went.

    A `match` is each row's column in the table of `Partitions`, or -1.
    """

    # The share of a cluster under which a flow is only rounding error.
    ROUNDING = 0.0

    @abstractmethod
    def flows(self, match: Array) -> Table:
        """The plain table of how much of each reference cluster went to each predicted one."""

    @abstractmethod
    def predicted_clusters(self, flows: Table) -> Side:
        """The flows' columns with their whole sizes, and then the wholly spurious clusters."""

    @abstractmethod
    def right_shares(self, match: Array) -> tuple[Parts, Array]:
        """The parts that are in a reference cluster, and the share of each that is in its match."""
