"""The points behind a table, and what becomes of its scores when they are drawn again."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.inference.means import means_of
from clustscore.inference.tables import layered
from clustscore.support.arrays import Array, Floats, Ints, run_starts
from clustscore.table.groups import layers_of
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
    errors = list(_errors(view.table, points * sample.typical_size))
    means = means_of(view, indices) if view is sample.view else None
    if means:
        cells = cells.where(_in_the_groups_of(errors, view.table))
    tables = [cells, *(error.made_in(cells) for error in errors)]
    layers = [one._replace(layer=np.full(len(one.row), at)) for at, one in enumerate(tables)]
    if means:
        scores = means.with_each(end_to_end(layers), len(tables))
    else:
        scores = view.scores(indices, end_to_end(layers), len(tables))
    return np.asarray(np.nanmax(np.abs(scores - scores[:, :1]), axis=1))


class _Error(NamedTuple):
    """An amount that moves from one column to another, within a row."""

    row: int
    source: int
    target: int
    amount: float

    def made_in(self, cells: Parts) -> Parts:
        """They stay in row-major order, which spares a sort."""
        in_row = cells.row == self.row
        count = cells.count - self.amount * (in_row & (cells.column == self.source))
        at = np.count_nonzero((cells.row < self.row) | (in_row & (cells.column < self.target)))
        return Parts(
            row=np.insert(cells.row, at, self.row),
            column=np.insert(cells.column, at, self.target),
            count=np.insert(count, at, self.amount),
        )


def _errors(table: Table, amount: float) -> Iterator[_Error]:
    """The amount leaves the largest cell of the smallest or the largest reference cluster, for the
    smallest or the largest other predicted cluster."""
    by_size = np.argsort(table.predicted.sums, kind="stable")
    for row in {int(table.reference.sums.argmin()), int(table.reference.sums.argmax())}:
        largest = np.where(table.row == row, table.count, 0).argmax()
        source = table.column[largest]
        others = by_size[by_size != source]
        for target in {*others[:1].tolist(), *others[-1:].tolist()}:
            yield _Error(row, source, target, min(amount, table.count[largest]))


def _in_the_groups_of(errors: list[_Error], table: Table) -> Array:
    """The cells of every cluster in the groups whose clusters these errors touch."""
    parts, (_, layer) = table.parts, layers_of(table)
    # Background and noise are in every group, and no cluster.
    has_row = parts.row != table.reference.background_at
    has_column = parts.column != table.predicted.background_at
    has_column &= parts.column != table.predicted.unassigned_at
    rows = [error.row for error in errors]
    columns = [at for error in errors for at in (error.source, error.target)]
    touched = (has_row & np.isin(parts.row, rows)) | (has_column & np.isin(parts.column, columns))
    near = np.isin(layer, layer[touched])
    is_near_row = np.isin(table.row, parts.row[near & has_row])
    is_near_column = np.isin(table.column, parts.column[near & has_column])
    # A source may be the one cell that is neither: background against noise.
    is_source = np.isin(table.row, rows) & np.isin(table.column, columns)
    return np.asarray(is_near_row | is_near_column | is_source)
