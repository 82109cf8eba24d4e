"""Score every cut of a dendrogram."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, Unpack

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.base import Index, score
from clustscore.indices.catalogue import find_index
from clustscore.support.arrays import Array
from clustscore.support.results import Result
from clustscore.support.waiting import progress
from clustscore.support.wording import quoted
from clustscore.table.amounts import as_floats
from clustscore.table.confusion import refuse_table
from clustscore.table.counting import count_labels
from clustscore.table.counts import Counts, from_cells
from clustscore.table.pairing import is_keyed
from clustscore.table.rules import Options, reusable
from clustscore.table.vectors import encode, rereadable

_DEFAULT_MOST = 50
_SMALL = 2**14  # cells, zeros included


@dataclass(frozen=True, repr=False, eq=False)
class Cuts(Result):
    """The scores along a dendrogram.

    Attributes:
        n_clusters: The number of clusters at each cut, rising.
        scores: The score of each cut.
        best: The number of clusters that scores best; the smallest, if several tie.
    """

    n_clusters: Array
    scores: Array
    best: int
    _index: Index
    _k_reference: int

    def _records(self) -> list[dict[str, Any]]:
        pairs = zip(self.n_clusters.tolist(), self.scores.tolist(), strict=True)
        return [{"n_clusters": k, self._index.key: value} for k, value in pairs]


def score_cuts(
    reference: Any,
    linkage: Any,
    *,
    index: str | Index = "nca",
    n_clusters: int | Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Cuts:
    """Score the partition that a tree gives for each number of clusters.

    Cuts follow the order of the merges and not their heights, so each has exactly that many
    clusters, also with ties or the inversions of centroid linkage.

    Args:
        reference: A label for each leaf of the tree, in the order of the points.
        linkage: A SciPy linkage matrix, or a fitted `AgglomerativeClustering` with its full tree.
        index: The index to score by.
        n_clusters: The numbers of clusters to try, or the largest of them. The default is from
            1 to 50, or to three times the reference's number if that is more.
        **options: `ignore`, `missing` and `sample_weight`.

    Examples:
        >>> from scipy.cluster.hierarchy import linkage
        >>> cuts = score_cuts(["a", "a", "b", "b"], linkage([[0], [1], [10], [12]]))
        >>> cuts.best, cuts.scores.tolist()
        (2, [0.0, 1.0, 0.5, 0.0])
    """
    refuse_table("score_cuts", reference)
    if options.get("noise") is not None:
        raise InputError("A tree assigns every point, so noise cannot apply. Use ignore instead.")
    chosen, merges, reference = find_index(index), merges_of(linkage), rereadable(reference)
    n, options = len(merges) + 1, reusable(options)
    leaves = _leaves(reference, n)
    if n_clusters is None:
        k = count_labels(reference, leaves, options).cells.k_reference
        n_clusters = min(n, max(_DEFAULT_MOST, 3 * k))
    wanted = _wanted(n_clusters, n)

    # Count the finest cut once. From there on, only the table's columns merge.
    finest = count_labels(reference, cut(merges, wanted[-1])[leaves], options)
    place = np.full(2 * n - 1, -1)
    place[finest.columns] = np.arange(len(finest.columns))
    dense = finest.dense() if len(finest.rows) * len(finest.columns) <= _SMALL else None
    table, done, scores = finest, n - wanted[-1], []
    with progress("Scoring cuts", len(wanted)) as report:
        for k in reversed(wanted):
            for step in range(done, n - k):
                lower, place[n + step] = sorted(place[merges[step]].tolist())
                if lower >= 0:
                    table = _joined(table, dense, lower, place[n + step])
            done = n - k
            scores.append(score(chosen, table, stacklevel=3))
            report(len(scores))
    values = np.array(scores[::-1])
    best = wanted[values.argmax() if chosen.greater_is_better else values.argmin()]
    return Cuts(np.array(wanted), values, best, chosen, finest.cells.k_reference)


def _leaves(reference: Any, n: int) -> Array:
    if is_keyed(reference):
        raise InputError("A tree's leaves have no ids. Pass the labels in the points' order.")
    if (size := len(encode(reference, "reference").codes)) != n:
        raise InputError(f"The tree has {n:,} leaves, but there are {size:,} reference labels.")
    return np.arange(n)


def _joined(table: Counts, dense: Array | None, gone: int, kept: int) -> Counts:
    if dense is not None:
        dense[:, kept] += dense[:, gone]
        dense[:, gone] = 0
        used = dense.any(axis=0)
        return replace(table, columns=np.flatnonzero(used)).refilled(dense[:, used])
    column = np.where(table.column == gone, kept, table.column)
    return from_cells(table.rows, table.columns, table.row, column, table.count)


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


def merges_of(linkage: Any) -> Array:
    """The two nodes that each step joins. Leaves are 0 to n − 1, and step i makes node n + i."""
    if hasattr(linkage, "fit"):
        if not hasattr(linkage, "children_"):
            raise InputError("The estimator has no tree. Pass a fitted AgglomerativeClustering.")
        if len(linkage.children_) != linkage.n_leaves_ - 1:
            raise InputError("The tree was cut short. Fit it with compute_full_tree=True.")
        linkage = linkage.children_
    matrix = as_floats(linkage, "linkage's entries")
    if matrix.ndim != 2 or matrix.shape[1] not in (2, 4):
        raise InputError(
            f"A linkage has n − 1 rows of 4 columns, but this has the shape {matrix.shape}. "
            "Pass the result of scipy.cluster.hierarchy.linkage."
        )
    nodes, steps = matrix[:, :2], np.arange(len(matrix))[:, None]
    each_once = np.array_equal(np.sort(nodes, axis=None), np.arange(2 * len(matrix)))
    if not each_once or np.any(nodes > len(matrix) + steps):
        raise InputError(
            "This linkage is not a tree: each node must be merged once, after it is formed. "
            "Pass the result of scipy.cluster.hierarchy.linkage."
        )
    return nodes.astype(np.int64)


def cut(merges: Array, k: int) -> Array:
    """The node that holds each leaf when just k clusters are left."""
    n = len(merges) + 1
    top = np.arange(2 * n - 1)
    top[merges[: n - k]] = np.arange(n, 2 * n - k)[:, None]
    while not np.array_equal(higher := top[top], top):
        top = higher
    return top[:n]
