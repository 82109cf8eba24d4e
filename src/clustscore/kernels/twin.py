"""The compiled kernels again, in NumPy and SciPy, for installs without a compiler."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import count

import numpy as np

from clustscore.kernels import tally
from clustscore.support.arrays import Array, Floats, Ints
from clustscore.support.waiting import interruptibly

_CHUNK = 2**20


def count_pairs(reference: Array, predicted: Array, threads: int) -> tally.Tally:
    return tally.count_pairs(reference, predicted)


def factorize_bytes(values: Array) -> tuple[Array, Ints]:
    if values.itemsize in (1, 2, 4, 8):
        values = values.view(f"u{values.itemsize}")

    def factorize() -> tuple[Array, Ints]:
        _, first, codes = np.unique(values, return_index=True, return_inverse=True)
        order = np.argsort(first)
        return np.argsort(order)[codes], first[order]

    return interruptibly(factorize) if len(values) > _CHUNK else factorize()


def factorize_objects(values: list[Hashable]) -> tuple[Array, list[Hashable]]:
    code_of: dict[Hashable, int] = defaultdict(count().__next__)
    codes = np.empty(len(values), dtype=np.uint32)
    for start in range(0, len(values), _CHUNK):
        codes[start : start + _CHUNK] = list(
            map(code_of.__getitem__, values[start : start + _CHUNK])
        )
    return codes, list(code_of)


def match(
    row: Ints, column: Ints, weight: Ints, rows: int, columns: int
) -> tuple[Ints, Ints, Ints]:
    """The Hungarian method in phases: reprice as native/match.hpp does, then a maximum flow."""
    from scipy.sparse import csgraph, csr_array

    profit, price = np.zeros(rows, dtype=np.int64), np.zeros(columns, dtype=np.int64)
    np.maximum.at(profit, row, weight)
    chosen, owner = np.full(rows, -1), np.full(columns, -1)
    every_row = np.arange(rows, dtype=np.int32)
    source, sink = rows + columns, rows + columns + 1

    def graph(values: Array, start: Array, end: Array) -> csr_array:
        places = (start.astype(np.int32), end.astype(np.int32))
        return csr_array((values, places), shape=(sink + 1, sink + 1))

    while len(waiting := np.flatnonzero((chosen < 0) & (profit > 0))):
        # Edges: a row to each of its columns, a column to its owner or the sink, a row to the sink.
        start = np.concatenate([row, rows + np.arange(columns), every_row])
        end = np.concatenate([rows + column, np.where(owner < 0, sink, owner), np.full(rows, sink)])
        slack = np.concatenate([profit[row] + price[column] - weight, 0 * price, profit])
        distance = csgraph.dijkstra(graph(slack.astype(float), end, start), indices=sink)
        distance = np.minimum(distance, distance[waiting].max()).astype(np.int64)
        profit -= distance[:rows]
        price += distance[rows:source]

        tight = slack + distance[end] == distance[start]
        tight[chosen[chosen >= 0]] = False
        start = np.concatenate([start[tight], np.full(len(waiting), source)])
        end = np.concatenate([end[tight], waiting])
        flow = csgraph.maximum_flow(graph(np.ones(len(end), np.int32), start, end), source, sink)
        moves = flow.flow[:rows].tocoo()
        mover, place = moves.row[moves.data > 0].astype(np.int64), moves.col[moves.data > 0]
        cell = np.searchsorted(row * columns + column, mover * columns + place - rows)
        chosen[mover] = np.where(place == sink, -1, cell)
        owner[column[chosen[chosen >= 0]]] = np.flatnonzero(chosen >= 0)
    return chosen, profit, price


def overlap_loss(a: Floats, b: Floats, n: float, threads: int) -> Floats:
    """As native/expectation.hpp, for all the pairs at once; each leaves when its tail is spent."""
    most, outside = np.minimum(a, b), (n - a) - b
    least = np.maximum(0, -outside)
    mode = np.clip(np.floor((a + 1) * (b + 1) / (n + 2)), least, most)
    mass, loss = np.ones(len(a)), mode * np.log(most / np.maximum(mode, 1))
    for step, last in ((1, most), (-1, least)):
        pair = np.flatnonzero(mode != last)
        x, p = mode[pair], np.ones(len(pair))
        while len(pair):
            lower = np.minimum(x, x + step)
            odds = (a[pair] - lower) * (b[pair] - lower) / (lower + 1) / (outside[pair] + lower + 1)
            x, p = x + step, p * odds**step
            mass[pair] += p
            loss[pair] += p * x * np.log(most[pair] / np.maximum(x, 1))
            alive = (x != last[pair]) & (p * (x + mode[pair]) >= 1e-16 * loss[pair])
            pair, x, p = pair[alive], x[alive], p[alive]
    return np.asarray(loss / mass)
