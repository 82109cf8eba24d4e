"""The splits and merges of predicted clusters that can only bring them nearer to the reference."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from clustscore.findings.properties.subject import Subject
from clustscore.support.arrays import Array


def _has_only_singletons(table: Array) -> bool:
    """Against such a reference, as against one cluster, many indices have one score for all."""
    return bool(table.sum() == len(table))


def splits(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    """Each way to part a column in two, with every cell kept whole."""
    if _has_only_singletons(table):
        return
    height, width = table.shape
    for column in range(width):
        # The first cell stays, as moving it with the others would give each split twice.
        movable = np.flatnonzero(table[:, column])[1:].tolist()
        for moved in _subsets(movable):
            other = np.column_stack([table, np.zeros(height, dtype=table.dtype)])
            other[moved, width] = table[moved, column]
            other[moved, column] = 0
            yield f"Splitting column {column + 1} into columns {column + 1} and {width + 1}", other


def _subsets(rows: list[int]) -> Iterator[list[int]]:
    for size in range(1, len(rows) + 1):
        yield from map(list, combinations(rows, size))


def merges(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    """Each way to join two columns whose points are all in one row."""
    if _has_only_singletons(table):
        return
    pure = np.flatnonzero(np.count_nonzero(table, axis=0) == 1).tolist()
    row_of = table.argmax(axis=0).tolist()
    for kept, merged in combinations(pure, 2):
        if row_of[kept] == row_of[merged]:
            other = np.delete(table, merged, axis=1)
            other[:, kept] += table[:, merged]
            yield f"Merging columns {kept + 1} and {merged + 1}", other
