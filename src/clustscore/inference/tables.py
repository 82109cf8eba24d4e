"""Other tables that the points could have given: redrawn, shuffled, or every one."""

from collections.abc import Iterator

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.support.arrays import Array, Floats, run_starts
from clustscore.support.waiting import interruptibly, progress
from clustscore.table.counts import Counts

_CELLS_AT_ONCE = 2**18
_MOST_DENSE_CELLS = 2**24
# NumPy's hypergeometric sampler stops here.
_MOST_DRAWN = 10**9 - 1
_MOST_SHUFFLED = 10**8


def batches(title: str, total: int, cells_each: int) -> Iterator[slice]:
    """Cut work on many tables into pieces that fit in memory, and show how far it is."""
    size = max(1, min(_CELLS_AT_ONCE // cells_each, 1000))
    with progress(title, total) as report:
        for start in range(0, total, size):
            report(start)
            yield slice(start, min(start + size, total))


def redrawn(row: Array, count: Array, size: int, rng: "np.random.Generator") -> Array:
    """Counts for the same cells, with each row's points drawn again with replacement.

    Halving every row's cells at once takes the place of a multinomial draw for each row.
    """
    before = np.append(0, np.cumsum(count))
    start = run_starts(row)
    stop = np.append(start[1:], len(row))
    points = np.tile(before[stop] - before[start], (size, 1))
    drawn = np.empty((size, len(row)), dtype=np.int64)
    while len(start):
        single = stop - start == 1
        drawn[:, start[single]] = points[:, single]
        start, stop, points = start[~single], stop[~single], points[:, ~single]
        middle = (start + stop) // 2
        share = (before[middle] - before[start]) / (before[stop] - before[start])
        left = rng.binomial(points, share)
        start, stop = np.append(start, middle), np.append(middle, stop)
        points = np.hstack([left, points - left])
    return drawn


def is_dense(table: Counts) -> bool:
    """Whether random tables with these margins are quicker to draw whole than by shuffling."""
    return len(table.rows) * len(table.columns) <= min(max(table.cells.n, 2**10), _MOST_DENSE_CELLS)


def check_drawable(table: Counts) -> None:
    most = _MOST_DRAWN if is_dense(table) else _MOST_SHUFFLED
    if table.cells.n > most:
        raise InputError(
            f"Random tables of this shape can be drawn for up to {most:,} points, and this one has "
            f"{table.cells.n:,}. Use ari, afm or ami, which adjust for chance in closed form."
        )


def random_tables(table: Counts, size: int, rng: "np.random.Generator") -> Array:
    """A stack of dense tables with the same margins, as shuffled labels would give."""
    rows, columns = table.row_sums, table.column_sums
    if table.cells.n <= 1000 * len(rows) * len(columns):
        from scipy.stats import random_table

        method = "patefield" if table.cells.n > 20 * len(rows) * len(columns) else "boyett"
        drawn: Array = random_table.rvs(rows, columns, size=size, method=method, random_state=rng)
        return drawn.astype(np.int64)
    # SciPy's time grows with the root of a cell's count; a draw for each cell takes constant time.
    stack = np.empty((size, len(rows), len(columns)), dtype=np.int64)
    unused = np.tile(columns, (size, 1))
    for i, wanted in enumerate(rows):
        later = unused.sum(axis=1)
        for j in range(len(columns)):
            later -= unused[:, j]
            stack[:, i, j] = rng.hypergeometric(unused[:, j], later, wanted)
            wanted = wanted - stack[:, i, j]
        unused -= stack[:, i]
    return stack


def shuffled(table: Counts, rng: "np.random.Generator") -> Counts:
    def labels(sums: Array) -> Array:
        return np.repeat(np.arange(len(sums), dtype=np.int32), sums)

    predicted = labels(table.column_sums)
    interruptibly(lambda: rng.shuffle(predicted))
    cells = kernels.count_pairs(labels(table.row_sums), predicted)[2:]
    return Counts(table.rows, table.columns, *cells, noise=table.noise)


def every_table(rows: Array, columns: Array, most: int) -> tuple[Array, Floats] | None:
    """All tables with these margins and their probabilities, or None if there are over ``most``."""
    from scipy.special import gammaln

    n, shape = int(rows.sum()), (len(rows), len(columns))
    if shape[0] * shape[1] > 256:
        return None
    cells, unused = np.empty((1, 0), dtype=np.int64), columns[None, :].copy()
    for row_sum in rows:
        wanted = np.full(len(cells), row_sum)
        for j in range(len(columns)):
            low = np.maximum(0, wanted - unused[:, j + 1 :].sum(axis=1))
            high = np.minimum(wanted, unused[:, j])
            if shape == (2, 2) and not cells.size:
                # By Bernstein's inequality, a count further out is less likely than any float.
                mean = float(row_sum) * float(columns[0]) / n
                reach = 500 + 39 * np.sqrt(mean * (1 - row_sum / n) * (1 - columns[0] / n))
                low, high = low.clip(min=int(mean - reach)), high.clip(max=int(mean + reach))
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
