"""The tables of any shape that an audit tries, simplest first. No row or column is ever empty."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np

from clustscore.findings.properties import tables
from clustscore.support.arrays import Array

_MOST_POINTS = 5
# Splits and merges go wrong later: AMI first falls at six points, and BA first stalls at seven.
_MOST_POINTS_TO_REFINE = 7
_RANDOM_TABLES = 80
# Nine points, at which a split lowers the geometric AMI. None of up to seven does.
_NEARLY_SINGLETONS = np.array([[1, 0, 1, 0], [1, 1, 0, 0], [0, 0, 0, 1], *[[0, 1, 0, 0]] * 4])


@cache
def any_shape(most_points: int = _MOST_POINTS) -> tuple[Array, ...]:
    """Every table of a few points, then random ones. Each has two rows or more, as in the paper."""
    smallest = [table for n in range(2, most_points + 1) for table in _of_points(n)]
    return tuple(table for table in (*smallest, *_random()) if len(table) > 1)


def to_refine() -> tuple[Array, ...]:
    return *any_shape(_MOST_POINTS_TO_REFINE), _NEARLY_SINGLETONS


def not_square() -> list[Array]:
    return [table for table in any_shape() if table.shape[0] != table.shape[1]]


def fractional() -> list[Array]:
    return tables.blurred(not_square()[::-6])


@cache
def _of_points(n: int) -> tuple[Array, ...]:
    """Every table of n points, in at least one order of its rows and columns."""
    if n == 1:
        return (np.ones((1, 1), dtype=np.int64),)
    grown = (_in_order(larger) for table in _of_points(n - 1) for larger in _with_a_point(table))
    distinct = [np.array(rows, dtype=np.int64) for rows in dict.fromkeys(grown)]
    return tuple(sorted(distinct, key=np.size))


def _with_a_point(table: Array) -> Iterator[Array]:
    """One more point in each cell in turn, also in a new row or a new column."""
    height, width = table.shape
    for row, column in product(range(height + 1), range(width + 1)):
        larger = np.zeros((max(height, row + 1), max(width, column + 1)), dtype=np.int64)
        larger[:height, :width] = table
        larger[row, column] += 1
        yield larger


def _in_order(table: Array) -> tuple[tuple[int, ...], ...]:
    """Sorted, so that most tables that differ only in their order become one."""
    rows = sorted(table.tolist(), key=lambda row: sorted(row, reverse=True), reverse=True)
    columns = sorted(zip(*rows, strict=True), reverse=True)
    return tuple(sorted(zip(*columns, strict=True), reverse=True))


def _random() -> Iterator[Array]:
    """Sparse, so that some predicted clusters lie within one reference cluster."""
    rng = np.random.default_rng(3)
    for _ in range(_RANDOM_TABLES):
        shape = rng.integers(2, 6), rng.integers(2, 8)
        counts = (3 ** rng.uniform(0, 4, shape)).astype(np.int64)
        yield _occupied(counts * (rng.random(shape) < 0.45))


def _occupied(table: Array) -> Array:
    return table[table.any(axis=1)][:, table.any(axis=0)]


def simpler(table: Array) -> Iterator[Array]:
    """Tables that are a step easier to check by hand."""
    candidates = [np.delete(table, at, axis) for axis in (0, 1) for at in range(table.shape[axis])]
    candidates += tables.with_fewer_points(table)
    return (each for each in map(_occupied, candidates) if len(each) > 1)


def margins() -> Iterator[tuple[Array, Array]]:
    """Small row and column sums, of different lengths."""
    for n in range(2, _MOST_POINTS + 1):
        sizes = list(_cluster_sizes(n))
        for rows, columns in product(sizes, repeat=2):
            if len(rows) not in (1, len(columns)):
                yield rows, columns


def _cluster_sizes(n: int) -> Iterator[Array]:
    for k in range(1, n + 1):
        candidates = combinations_with_replacement(range(1, n - k + 2), k)
        yield from (np.array(sizes) for sizes in candidates if sum(sizes) == n)
