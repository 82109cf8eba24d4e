"""The points behind a table, and what becomes of its scores when they are drawn again."""

from typing import NamedTuple

import numpy as np

from clustscore.indices.stacks import Sight
from clustscore.inference.tables import layered
from clustscore.support.arrays import Array, Floats, Ints, object_array, run_starts
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable
from clustscore.table.labels import concatenate
from clustscore.table.parts import Parts
from clustscore.table.table import Table

_FEWEST_DRAWS = 15


def draws_for(cells: int, n_resamples: int) -> int:
    """A table of many cells is drawn less often: its scores are then nearly normal."""
    share = min(1, 16 / cells**0.5, 2**11 / cells)
    return min(n_resamples, max(_FEWEST_DRAWS, int(n_resamples * share)))


class Sample(NamedTuple):
    """Kinds of points that are alike, in the order of the table's cells."""

    sight: Sight
    parts: Parts
    # Where each cell's kinds begin.
    starts: Ints

    @property
    def table(self) -> Table:
        return self.sight.table

    @property
    def times(self) -> Ints:
        """How many points there are of each kind."""
        count, size = self.parts.count, self.parts.size
        return count if size is None else np.rint(count / size).astype(np.int64)

    @property
    def strata(self) -> Array:
        """Each reference cluster keeps its number of points, unless clusters overlap."""
        return 0 * self.parts.row if self.sight.view == "covers" else self.parts.row

    @property
    def typical_size(self) -> float:
        """That of the point in which a random unit of weight lies."""
        count, size = self.parts.count, self.parts.size
        return 1 if size is None else float(np.average(size, weights=count))

    def weighed(self, times: Array) -> Array:
        """The cells' counts, for each row of numbers of points."""
        amounts = times if self.parts.size is None else times * self.parts.size
        one_each = len(self.starts) == amounts.shape[-1]
        return amounts if one_each else np.add.reduceat(amounts, self.starts, axis=-1)

    def own_cells(self) -> Cells:
        return self.sight.cells(self.table.as_parts)

    def scores(self, counts: Array, like: Cells | None) -> Floats:
        return self.sight.scores(layered(self.table, counts), len(counts), like)


def sample_of(sight: Sight) -> Sample:
    table, parts = sight.table, sight.table.parts
    if parts.size is None and parts.origin is None:
        return Sample(sight, table.as_parts, np.arange(len(table.row)))
    key = parts.row * len(table.predicted.keys) + parts.column
    order = np.argsort(key, kind="stable")
    return Sample(sight, parts.where(order), run_starts(key[order]))


def sensitivity(sample: Sample, points: int) -> Floats:
    """How far a few misplaced points move each score: what redrawing a clean table cannot show.

    They leave the largest cell of the smallest or the largest reference cluster, for the smallest
    or the largest other predicted cluster, or for a new one if there is no other.
    """
    sight, table = sample.sight, sample.table
    count = table.count if sample.parts.size is None else table.count.astype(np.float64)
    cells = Parts(table.row, table.column, count)
    if len(table.predicted.keys) == 1 and not isinstance(table, SetTable):
        columns = concatenate([table.predicted.keys, object_array([object()])])
        sight = sight._replace(table=table.holding(cells, table.reference.keys, columns))
    by_size, moves = np.argsort(sight.table.predicted.sums, kind="stable"), [cells]
    for row in {table.reference.sums.argmin(), table.reference.sums.argmax()}:
        cell = np.where(table.row == row, count, 0).argmax()
        moved = min(points * sample.typical_size, count[cell])
        others = by_size[by_size != table.column[cell]].tolist()
        for column in {*others[:1], *others[-1:]}:
            at = np.searchsorted(
                table.row * len(by_size) + table.column, row * len(by_size) + column
            )
            less = count - moved * (np.arange(len(count)) == cell)
            inserted = zip((table.row, table.column, less), (row, column, moved), strict=True)
            moves.append(Parts(*(np.insert(part, at, value) for part, value in inserted)))
    layer = np.repeat(np.arange(len(moves)), [len(move.row) for move in moves])
    rows, columns, counts = (np.concatenate([move[at] for move in moves]) for at in range(3))
    scores = sight.scores(Parts(rows, columns, counts, layer), len(moves))
    return np.asarray(np.nanmax(np.abs(scores - scores[:, :1]), axis=1))
