"""Score many tables that have one table's rows and columns: its groups, or redrawn copies."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from clustscore.indices.index import Index, View, obstacle, of_cells, of_stack, of_table, view_of
from clustscore.support.arrays import Floats, offsets
from clustscore.table.cells import Cells
from clustscore.table.covers import as_cover
from clustscore.table.groups import flat, pooled
from clustscore.table.parts import Parts
from clustscore.table.table import Table
from clustscore.table.views import partitions, stacked


class Sight(NamedTuple):
    """A table as some indices see it."""

    table: Table
    view: View
    indices: Sequence[Index]

    def cells(self, parts: Parts, size: int | None = None) -> Cells:
        return stacked(self.table, parts, size, charged=self.view == "mentions")

    def scores(self, parts: Parts, size: int, like: Cells | None = None) -> Floats:
        """For each index, the score of each layer of the parts; NaN where that has no points."""
        scores = np.full((len(self.indices), size), np.nan)
        one_by_one = [self.view == "covers" or index.family == "user" for index in self.indices]
        if not all(one_by_one):
            stack = self.cells(parts, size if size > 1 else None)
            stack.like = like
            for at, index in enumerate(self.indices):
                if not one_by_one[at] and (size > 1 or stack.n + stack.n_spurious):
                    scores[at] = of_stack(index, stack) if size > 1 else of_cells(index, stack) or 0
        if any(one_by_one):
            for layer, table in enumerate(self._layers(parts, size)):
                for at in np.flatnonzero(one_by_one).tolist() if table.n else ():
                    if not (self.view == "covers" and _lacks_reference(self.indices[at], table)):
                        scores[at, layer] = of_table(self.indices[at], table) or 0.0
        return scores

    def _layers(self, parts: Parts, size: int) -> Iterable[Table]:
        layer = 0 * parts.row if parts.layer is None else parts.layer
        parts = Parts(*parts[:3]).where(np.argsort(layer, kind="stable"))
        bounds = offsets(np.bincount(layer, minlength=size)).tolist()
        return (self.table.holding(parts.where(at)) for at in map(slice, bounds, bounds[1:]))


def _lacks_reference(index: Index, table: Table) -> bool:
    return index.family == "matching" and obstacle(index, table) is not None


def sights(indices: Iterable[Index], table: Table) -> list[Sight]:
    by_view: dict[View, list[Index]] = {}
    for index in indices:
        by_view.setdefault(view_of(index, table), []).append(index)
    return [Sight(seen_as(view, table), view, some) for view, some in by_view.items()]


def seen_as(view: View, table: Table) -> Table:
    if view == "covers":
        return as_cover(pooled(table).occupied())
    return partitions(table) if view == "partitions" else flat(table).occupied()


def group_scores(indices: Iterable[Index], table: Table) -> dict[Index, Floats]:
    """Each index's score for each of the table's groups; NaN where it sees no points."""
    assert table.groups is not None
    found: dict[Index, Floats] = {}
    for sight in sights(indices, table):
        scores = sight.scores(sight.table.parts, len(table.groups))
        found.update(zip(sight.indices, scores, strict=True))
    return found
