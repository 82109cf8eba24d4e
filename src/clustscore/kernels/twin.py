"""The compiled kernels again, in NumPy and SciPy, for installs without a compiler."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any

import numpy as np

from clustscore.kernels import expectation, fields, tally
from clustscore.support.arrays import Array, Floats, Ints, run_starts
from clustscore.support.texts import fingerprints
from clustscore.support.waiting import interruptibly

_CHUNK = 2**20


def count_pairs(reference: Array, predicted: Array, threads: int) -> tally.Tally:
    return tally.count_pairs(reference, predicted)


def count_runs(reference: Array, predicted: Array, threads: int) -> tally.Tally:
    def count(a: Array, b: Array) -> tally.Tally:
        begins = np.ones(len(a), dtype=bool)
        np.not_equal(a[1:], a[:-1], out=begins[1:])
        begins[1:] |= b[1:] != b[:-1]
        starts = np.flatnonzero(begins)
        return tally.count_pairs(a[starts], b[starts], np.diff(starts, append=len(a)))

    return tally.in_chunks(count, _CHUNK, reference, predicted)


def split_fields(
    lines: bytes,
    separator: int,
    width: int,
    longest_line: int,
    longest_field: int,
    coded: Sequence[int],
    spelt: Sequence[int],
) -> fields.Split | None:
    grid = fields.grid_of(lines, separator, width, longest_line)
    if grid is None or any(grid.longest(column) > longest_field for column in (*coded, *spelt)):
        return None
    codes = []
    for column in coded:
        texts = grid.texts(column)
        numbers, first = _factorize(texts)
        codes.append((numbers, fields.as_padded(texts[first])))
    padded = [fields.as_padded(grid.texts(column)) for column in spelt]
    return grid.size, codes, padded, grid.blank_rows()


def factorize_bytes(values: Array, threads: int = 1) -> tuple[Array, Ints]:
    if len(values) > _CHUNK:
        return interruptibly(lambda: _factorize(values))
    return _factorize(values)


def _factorize(values: Array) -> tuple[Array, Ints]:
    if values.itemsize not in (1, 2, 4, 8):
        # Numbers sort many times as fast as texts.
        codes, first = _factorize_by_sorting(fingerprints(values))
        if np.array_equal(values[first][codes], values):
            return codes, first
        return _factorize_by_sorting(values)
    words = values.view(f"u{values.itemsize}")
    if len(words):
        low = words.min()
        span = int(words.max() - low)
        if span <= 4 * len(words) < 2**31:
            return _factorize_close((words - low).astype(np.intp), span)
    return _factorize_by_sorting(words)


def _factorize_by_sorting(values: Array) -> tuple[Array, Ints]:
    _, first, codes = np.unique(values, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return np.argsort(order)[codes], first[order]


def _factorize_close(values: Array, span: int) -> tuple[Array, Ints]:
    earliest, positions = np.empty(span + 1, np.int32), np.arange(len(values), dtype=np.int32)
    earliest[values[::-1]] = positions[::-1]
    earliest = earliest[values]
    first = np.flatnonzero(earliest == positions)
    positions[first] = np.arange(len(first))
    return positions[earliest], first


def factorize_objects(parts: list[Any], expected: int) -> tuple[Array, Ints]:
    code_of: dict[Hashable, int] = defaultdict(count().__next__)
    chunks = (part[at : at + _CHUNK] for part in parts for at in range(0, len(part), _CHUNK))
    found = [np.fromiter(map(code_of.__getitem__, some), np.uint32, len(some)) for some in chunks]
    codes = np.concatenate([np.empty(0, np.uint32), *found])
    return codes, run_starts(np.maximum.accumulate(codes))


def match(
    row: Ints, column: Ints, weight: Ints, rows: int, columns: int
) -> tuple[Ints, Ints, Ints]:
    """The Hungarian method in phases: reprice as native/match.hpp does, then augment in bulk.

    SciPy's maximum flow would do the second step, but it cannot be interrupted.
    """
    profit, price = np.zeros(rows, dtype=np.int64), np.zeros(columns, dtype=np.int64)
    np.maximum.at(profit, row, weight)
    partner, owner = np.full(rows, -1), np.full(columns, -1)
    sink = rows + columns
    while len(waiting := np.flatnonzero((partner < 0) & (profit > 0))):
        # Edges: a row to each of its columns, a column to its owner or the sink, a row to the sink.
        start = np.concatenate([row, rows + np.arange(columns), np.arange(rows)])
        end = np.concatenate([rows + column, np.where(owner < 0, sink, owner), np.full(rows, sink)])
        slack = np.concatenate([profit[row] + price[column] - weight, 0 * price, profit])
        distance = _shortest_paths(slack, end, start, sink + 1, indices=sink)
        distance = np.minimum(distance, distance[waiting].max()).astype(np.int64)
        profit -= distance[:rows]
        price += distance[rows:sink]
        tight = profit[row] + price[column] == weight
        cells = row[tight], column[tight]
        while _augment(*cells, profit, partner, owner):
            pass
    chosen = np.searchsorted(row * columns + column, np.arange(rows) * columns + partner)
    return np.where(partner < 0, -1, chosen), profit, price


def _augment(row: Ints, column: Ints, profit: Ints, partner: Ints, owner: Ints) -> bool:
    """Grow a tree over these cells from each waiting row, and shift the matching along each."""
    rows, taken = len(partner), np.flatnonzero(owner >= 0)
    if not len(waiting := np.flatnonzero((partner < 0) & (profit > 0))):
        return False
    start, end = np.append(row, rows + taken), np.append(rows + column, owner[taken])
    forest = {"indices": waiting, "min_only": True, "return_predecessors": True}
    _, before, root = _shortest_paths(np.ones(len(end)), start, end, rows + len(owner), **forest)
    # A path ends at a free column, or at a row that loses nothing by giving its column up.
    ends = np.flatnonzero((root >= 0) & np.append(profit == 0, owner < 0))
    ends = ends[np.unique(root[ends], return_index=True)[1]]
    partner[ends[ends < rows]] = -1
    node = np.where(ends < rows, before[ends], ends)
    while len(node := node[node >= 0]):
        mover = before[node]
        partner[mover], owner[node - rows] = node - rows, mover
        node = before[mover]
    return bool(len(ends))


def _shortest_paths(length: Array, start: Array, end: Array, nodes: int, **options: Any) -> Any:
    from scipy.sparse import csgraph, csr_array

    edges = length.astype(float), (start.astype(np.int32), end.astype(np.int32))
    return csgraph.dijkstra(csr_array(edges, shape=(nodes, nodes)), **options)


def overlap_loss(a: Floats, b: Floats, n: Floats, threads: int) -> Floats:
    return expectation.overlap_loss(a, b, n)
