"""Other tables that the points could have given: redrawn, shuffled, or every one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clustscore.support.arrays import Array, Floats, Ints, run_starts
from clustscore.support.waiting import progress
from clustscore.table.parts import Parts
from clustscore.table.table import Table

_CELLS_AT_ONCE = 2**17


def batches(title: str, total: int, cells_each: int) -> Iterator[int]:
    """The sizes of batches of tables that fit the cache. It shows how far the work is."""
    size = max(1, min(_CELLS_AT_ONCE // cells_each, 1000))
    with progress(title, total) as report:
        for done in range(0, total, size):
            report(done)
            yield min(size, total - done)


def layered(table: Table, counts: Array) -> Parts:
    """A layer for each row of ``counts``, which stand in for those of the table's cells."""
    # One axis and a mask: NumPy finds these several times as fast.
    filled = np.flatnonzero(counts != 0)
    layer = filled // counts.shape[1]
    cell = filled - layer * counts.shape[1]
    return Parts(table.row[cell], table.column[cell], counts.take(filled), layer)


def unstacked(stack: Array) -> Parts:
    """A layer for each dense table."""
    layer, row, column = stack.nonzero()
    return Parts(row, column, stack[layer, row, column], layer)


class _Halving(NamedTuple):
    """One step in which every stretch of a row's cells is cut in two."""

    # The stretches that are down to one cell, and those cells.
    single: Ints
    cell: Ints
    # The other stretches, and the share of each one's points in its first half.
    longer: Ints
    share: Floats


class Bootstrap:
    """Each row's points drawn again with replacement: the stratified bootstrap.

    Halving every row's cells at once, with a binomial draw for each half, takes the place of a
    multinomial draw for each row.
    """

    def __init__(self, row: Array, count: Array) -> None:
        before = np.append(0, np.cumsum(count))
        start = run_starts(row)
        stop = np.append(start[1:], len(row))
        self._n_cells = len(row)
        self._row_sums = before[stop] - before[start]
        self._halvings: list[_Halving] = []
        while len(start):
            single = np.flatnonzero(stop - start == 1)
            longer = np.flatnonzero(stop - start > 1)
            cell = start[single]
            start, stop = start[longer], stop[longer]
            middle = (start + stop) // 2
            share = (before[middle] - before[start]) / (before[stop] - before[start])
            self._halvings.append(_Halving(single, cell, longer, share))
            start, stop = np.append(start, middle), np.append(middle, stop)

    def drawn(self, size: int, rng: "np.random.Generator") -> Array:
        """`size` rows of counts for the same cells."""
        points = np.tile(self._row_sums, (size, 1))
        counts = np.empty((size, self._n_cells), dtype=np.int64)
        for halving in self._halvings:
            counts[:, halving.cell] = points.take(halving.single, axis=1)
            points = points.take(halving.longer, axis=1)
            first_half = rng.binomial(points, halving.share)
            points = np.hstack([first_half, points - first_half])
        return counts


def random_tables(rows: Array, columns: Array, size: int, rng: "np.random.Generator") -> Array:
    """Dense tables as shuffled labels would give, with these margins, or with their own each."""
    n, shape = int(rows.sum(axis=-1).max()), (rows.shape[-1], columns.shape[-1])
    if rows.ndim == columns.ndim == 1 and n <= 1000 * shape[0] * shape[1] and min(shape) > 1:
        from scipy.stats import random_table

        method = "patefield" if n > 8 * shape[0] * shape[1] else "boyett"
        drawn: Array = random_table.rvs(rows, columns, size=size, method=method, random_state=rng)
        return drawn.astype(np.int64)
    # SciPy's time grows with the root of a cell's count; a draw for each cell takes constant time.
    stack = np.empty((size, *shape), dtype=np.int64)
    unused = np.broadcast_to(columns, (size, shape[1])).copy()
    for i, wanted in enumerate(rows.T):
        later = unused.sum(axis=1)
        for j in range(shape[1]):
            later -= unused[:, j]
            stack[:, i, j] = rng.hypergeometric(unused[:, j], later, wanted)
            wanted = wanted - stack[:, i, j]
        unused -= stack[:, i]
    return stack


def every_table(rows: Array, columns: Array, most: int) -> tuple[Array, Floats] | None:
    """All tables with these margins and their probabilities, or None if there are over ``most``.

    Under shuffling, a table's probability goes with 1 / Π c[i,j]!, as in Fisher's exact test.
    """
    from scipy.special import gammaln

    shape = len(rows), len(columns)
    if shape[0] * shape[1] > 256:
        return None
    cells, unused = np.empty((1, 0), dtype=np.int64), columns[None, :].copy()
    for row_sum in rows:
        wanted = np.full(len(cells), row_sum)
        for j in range(len(columns)):
            low = np.maximum(0, wanted - unused[:, j + 1 :].sum(axis=1))
            high = np.minimum(wanted, unused[:, j])
            if shape == (2, 2) and not cells.size:
                least, greatest = _likely_corners(rows, columns)
                low, high = low.clip(min=least), high.clip(max=greatest)
            ways = high - low + 1
            if ways.sum(dtype=float) > most:
                return None
            parent = np.repeat(np.arange(len(ways)), ways)
            cell = np.arange(len(parent)) - (np.cumsum(ways) - ways - low)[parent]
            cells, unused = np.column_stack([cells[parent], cell]), unused[parent]
            wanted = wanted[parent] - cell
            unused[:, j] -= cell
    log_odds = -gammaln(cells + 1.0).sum(axis=1)
    if shape == (2, 2):
        # From the ratios of neighbours, as the logarithms of huge factorials round too coarsely.
        a, b, c, d = cells[:-1].T.astype(float)
        log_odds = np.append(0, np.cumsum(np.log(b * c / ((a + 1) * (d + 1)))))
    odds = np.exp(log_odds - log_odds.max())
    return cells.reshape(-1, *shape), odds / odds.sum()


def _likely_corners(rows: Array, columns: Array) -> tuple[int, int]:
    """By Bernstein's inequality, a first cell beyond these is less likely than any float."""
    n = int(rows.sum())
    mean = float(rows[0]) * float(columns[0]) / n
    reach = 500 + 39 * np.sqrt(mean * (1 - rows[0] / n) * (1 - columns[0] / n))
    return int(mean - reach), int(mean + reach)
