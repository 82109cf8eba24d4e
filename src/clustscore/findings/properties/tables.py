"""The square tables that an audit tries, simplest first. No row is ever empty."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from math import comb, prod

import numpy as np

from clustscore.support.arrays import Array

_SIZES = range(2, 7)
_RANDOM_TABLES = 150
_MOST_ENUMERATED = 1000


@cache
def general() -> tuple[Array, ...]:
    """All the smallest tables, then structured ones, then random ones."""
    return (*_smallest(), *_structured(), *_random())


@cache
def fractional() -> tuple[Array, ...]:
    return tuple(blurred(general()[::-6]))


def blurred(whole: Iterable[Array]) -> list[Array]:
    rng = np.random.default_rng(1)
    return [(table * rng.uniform(0.1, 1, table.shape)).round(2) for table in whole]


def _smallest() -> list[Array]:
    every = [
        np.reshape(cells, (k, k))
        for k, most in ((2, 3), (3, 1))
        for cells in product(range(most + 1), repeat=k * k)
    ]
    return sorted((table for table in every if table.any(axis=1).all()), key=np.sum)


def row_sums() -> Iterator[Array]:
    """Even and uneven cluster sizes. Each is a multiple of k, so an even spread is whole."""
    for k in _SIZES:
        even = np.ones(k, dtype=np.int64)
        for shares in (even, np.arange(1, k + 1), 2 * even, 3 * even, np.append(even[1:], 9)):
            yield k * shares
        yield k * np.append(1, 20 * even[1:])


def even_spread(sizes: Array) -> Array:
    return np.repeat(sizes[:, None] // len(sizes), len(sizes), axis=1)


def one_cluster(sizes: Array) -> Array:
    return np.outer(sizes, np.arange(len(sizes)) == 0)


def _structured() -> Iterator[Array]:
    for sizes in row_sums():
        perfect, k = np.diag(sizes), len(sizes)
        one_error, merged, mixed = perfect.copy(), perfect.copy(), perfect.copy()
        one_error[-1, [0, -1]] += 1, -1
        merged[-1, [0, -1]] = sizes[-1], 0
        mixed[:2, :2] = sizes[:2, None] // 2
        spread, lumped = even_spread(sizes), one_cluster(sizes)
        yield from (
            perfect,
            one_error,
            merged,
            mixed,
            spread,
            lumped,
            spread + np.eye(k, dtype=int),
        )


def _random() -> Iterator[Array]:
    rng = np.random.default_rng(0)
    for turn in range(_RANDOM_TABLES):
        k = _SIZES[turn % len(_SIZES)]
        sizes = np.full(k, rng.integers(5, 60)) if turn % 2 else 3 * 4 ** rng.uniform(0, 4, k)
        shares = rng.dirichlet(np.full(k, rng.choice([0.3, 1, 5])), size=k)
        yield rng.multinomial(sizes.astype(np.int64), shares)


def max_dominant(table: Array) -> Array:
    """The table with each row's maximum swapped onto the diagonal."""
    table, rows, largest = table.copy(), np.arange(len(table)), table.argmax(axis=1)
    table[rows, rows], table[rows, largest] = table[rows, largest], table[rows, rows]
    return table


def with_row_sums(sizes: Array) -> Iterator[Array]:
    """The paper's two worst cases, then every such table or, of too many, a sample."""
    k = len(sizes)
    yield from (even_spread(sizes), one_cluster(sizes))
    if prod(comb(size + k - 1, k - 1) for size in sizes.tolist()) <= _MOST_ENUMERATED:
        rows = ([np.bincount(s, minlength=k) for s in _multisets(k, size)] for size in sizes)
        yield from map(np.array, product(*rows))
    else:
        rng = np.random.default_rng(2)
        yield from (rng.multinomial(sizes, rng.dirichlet(np.ones(k), size=k)) for _ in range(200))


def _multisets(kinds: int, size: int) -> Iterator[tuple[int, ...]]:
    return combinations_with_replacement(range(kinds), size)


def margins() -> Iterator[tuple[Array, Array]]:
    """Small row and column sums. With n = k only identical partitions exist, so n exceeds k."""
    for k, most in ((2, 10), (3, 7), (4, 6)):
        for n in range(k + 1, most + 1):
            sizes = [np.add(spare, 1) for spare in _multisets(n - k + 1, k) if sum(spare) == n - k]
            yield from product(sizes, repeat=2)


def simpler(table: Array) -> Iterator[Array]:
    """Tables that are a step easier to check by hand."""
    candidates = []
    if len(table) > 2:
        candidates = [np.delete(np.delete(table, i, 0), i, 1) for i in range(len(table))]
    candidates += with_fewer_points(table)
    return (each for each in candidates if each.any(axis=1).all() and each.sum() < table.sum())


def with_fewer_points(table: Array) -> list[Array]:
    """Halved, or with less in one cell. A row may be left empty."""
    candidates = [table // 2, (table + 1) // 2] if table.dtype.kind == "i" else []
    for place in zip(*table.nonzero(), strict=True):
        for smaller in (0, table[place] // 2, max(0, table[place] - 1)):
            candidates.append(table.copy())
            candidates[-1][place] = smaller
    return [each for each in candidates if each.sum() < table.sum()]
