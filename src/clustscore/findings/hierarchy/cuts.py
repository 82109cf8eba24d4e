"""Score every cut of a dendrogram."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from clustscore.counting.doubts import warn_of_doubts
from clustscore.errors import InputError
from clustscore.findings.hierarchy.trees import cut, leaf_table
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import score
from clustscore.rules.options import Options
from clustscore.support.arrays import Array, Floats
from clustscore.support.waiting import progress
from clustscore.support.wording import quoted
from clustscore.table.parts import Parts
from clustscore.table.sides import Side
from clustscore.table.table import Table

_DEFAULT_MOST = 50
_SMALL = 2**14  # cells, zeros included


def default_cuts(n: int, k_reference: int) -> int:
    """The most clusters that a tree is cut into, unless the caller says."""
    return min(n, max(_DEFAULT_MOST, 3 * k_reference))


def scores_of_cuts(
    reference: Any, merges: Array, index: Declaration, n_clusters: Any, options: Options
) -> tuple[Array, Floats, int]:
    """Each cut's number of clusters, rising; its score; and the reference's number."""
    n = len(merges) + 1
    if n_clusters is None:
        k = len(leaf_table(reference, np.zeros(n, dtype=np.int8), n, options).reference.labels)
        n_clusters = default_cuts(n, k)
    wanted = _wanted(n_clusters, n)

    # Count the finest cut once. From there on, only the table's columns merge.
    finest = leaf_table(reference, cut(merges, wanted[-1]), n, options)
    warn_of_doubts(finest)
    place = np.full(2 * n - 1, -1)
    place[finest.predicted.labels] = np.arange(len(finest.predicted.labels))
    dense = (
        finest.dense()
        if len(finest.reference.labels) * len(finest.predicted.labels) <= _SMALL
        else None
    )
    table, done, scores = finest, n - wanted[-1], []
    with progress("Scoring cuts", len(wanted)) as report:
        for k in reversed(wanted):
            for step in range(done, n - k):
                lower, place[n + step] = sorted(place[merges[step]].tolist())
                if lower >= 0:
                    table = _joined(table, dense, lower, place[n + step])
            done = n - k
            scores.append(score(index, table, stacklevel=4))
            report(len(scores))
    return np.array(wanted), np.array(scores[::-1]), len(finest.reference.labels)


def _joined(table: Table, dense: Array | None, gone: int, kept: int) -> Table:
    if dense is not None:
        dense[:, kept] += dense[:, gone]
        dense[:, gone] = 0
        sums = dense.sum(axis=0)
        (used,) = sums.nonzero()
        matrix = dense.take(used, axis=1)
        row, column = matrix.nonzero()
        return Table(table.reference, Side(used, sums[used]), row, column, matrix[row, column])
    column = np.where(table.column == gone, kept, table.column)
    return table.holding(Parts(table.row, column, table.count))


def _wanted(n_clusters: int | Iterable[int], n: int) -> list[int]:
    if isinstance(n_clusters, np.ndarray):
        n_clusters = n_clusters.tolist()
    given: list[Any] = list(n_clusters) if isinstance(n_clusters, Iterable) else [n_clusters]
    if not given or not all(isinstance(k, Integral) and 1 <= int(k) <= n for k in given):
        raise InputError(
            f"n_clusters must be one or more whole numbers from 1 to {n:,}, the number of points, "
            f"not {quoted(n_clusters)}."
        )
    numbers = given if isinstance(n_clusters, Iterable) else range(1, n_clusters + 1)
    return sorted({int(k) for k in numbers})
