"""The points behind a table, and what becomes of its scores when they are drawn again."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.inference.tables import layered
from clustscore.support.arrays import Array, Floats, Ints, run_starts
from clustscore.table.parts import Parts, end_to_end
from clustscore.table.table import Table
from clustscore.views.base import View

_FEWEST_DRAWS = 15


def draws_for(cells: int, n_resamples: int) -> int:
    """A table of many cells is drawn less often: its scores are then nearly normal."""
    share = min(1, 16 / cells**0.5, 2**11 / cells)
    return min(n_resamples, max(_FEWEST_DRAWS, int(n_resamples * share)))


class Sample(NamedTuple):
    """Kinds of points that are alike, in the order of the table's cells."""

    view: View
    parts: Parts
    # Where each cell's kinds begin.
    starts: Ints

    @property
    def table(self) -> Table:
        return self.view.table

    @property
    def times(self) -> Ints:
        """How many points there are of each kind."""
        count, size = self.parts.count, self.parts.size
        return count if size is None else np.rint(count / size).astype(np.int64)

    @property
    def strata(self) -> Array:
        return self.view.strata(self.parts.row)

    @property
    def typical_size(self) -> float:
        """That of the point in which a random unit of weight lies."""
        count, size = self.parts.count, self.parts.size
        return 1 if size is None else float(np.average(size, weights=count))

    @property
    def inflation(self) -> float:
        """√(n / (n − strata)), and 2 at most: redrawing m points finds only (m − 1) / m of their
        variance."""
        n, strata = int(self.times.sum()), len(np.unique(self.strata))
        return math.sqrt(n / max(n - strata, n / 4))

    def freedom(self, draws: float) -> float:
        """Few draws, few points, or a few large ones leave the variance itself uncertain.

        With sizes s it is Satterthwaite's (Σ s²)² / Σ s⁴.
        """
        if self.parts.size is None:
            return min(draws - 1, max(int(self.times.sum()) / 3, 10))
        squares = (self.parts.size / self.parts.size.max()) ** 2
        effective = (self.times @ squares) ** 2 / (self.times @ squares**2)
        return min(draws - 1, max(2.0, float(effective)))

    def weighed(self, times: Array) -> Array:
        """The cells' counts, for each row of numbers of points."""
        amounts = times if self.parts.size is None else times * self.parts.size
        if len(self.starts) == amounts.shape[-1]:
            return amounts
        return np.add.reduceat(amounts, self.starts, axis=-1)

    def scores(self, indices: Sequence[Declaration], counts: Array) -> Floats:
        """For each index, the score of each row of redrawn counts."""
        return self.view.scores(indices, layered(self.table, counts), len(counts), redrawn=True)


def sample_of(view: View) -> Sample:
    table, parts = view.table, view.table.parts
    if parts.size is None and parts.origin is None:
        return Sample(view, table.as_parts, np.arange(len(table.row)))
    key = parts.row * len(table.predicted) + parts.column
    order = np.argsort(key, kind="stable")
    return Sample(view, parts.where(order), run_starts(key[order]))


def sensitivity(sample: Sample, indices: Sequence[Declaration], points: int) -> Floats:
    """How far a few misplaced points move each score: what redrawing a clean table cannot show."""
    view = sample.view.with_room_for_errors()
    cells = sample.table.as_parts
    if sample.parts.size is not None:
        cells = cells._replace(count=cells.count.astype(np.float64))
    tables = [cells, *_with_errors(view.table, cells, points * sample.typical_size)]
    layers = [one._replace(layer=np.full(len(one.row), at)) for at, one in enumerate(tables)]
    scores = view.scores(indices, end_to_end(layers), len(tables))
    return np.asarray(np.nanmax(np.abs(scores - scores[:, :1]), axis=1))


def _with_errors(table: Table, cells: Parts, amount: float) -> Iterator[Parts]:
    """The amount leaves the largest cell of the smallest or the largest reference cluster, for the
    smallest or the largest other predicted cluster."""
    width = len(table.predicted)
    by_size = np.argsort(table.predicted.sums, kind="stable")
    keys = cells.row * width + cells.column
    for row in {table.reference.sums.argmin(), table.reference.sums.argmax()}:
        largest = np.where(cells.row == row, cells.count, 0).argmax()
        moved = min(amount, cells.count[largest])
        count = cells.count.copy()
        count[largest] -= moved
        others = by_size[by_size != cells.column[largest]].tolist()
        for column in {*others[:1], *others[-1:]}:
            at = np.searchsorted(keys, row * width + column)
            yield Parts(
                row=np.insert(cells.row, at, row),
                column=np.insert(cells.column, at, column),
                count=np.insert(count, at, moved),
            )
