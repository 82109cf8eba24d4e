"""The tree of a reference with levels: each cluster's parent is the one most of its points have."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.kernels.tally import sum_by_key
from clustscore.labellings.vectors import Vector
from clustscore.pairing.paths import Paths
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array, run_starts
from clustscore.support.wording import points_in, quoted
from clustscore.table.labels import Label
from clustscore.table.sets import local_labels
from clustscore.table.table import Table

# Sums of weights that differ by less than this share are tied.
_ROUNDING = 1e-12
# A point without a parent counts for little, but enough that a few strays give its class none.
_VOTE_FOR_NONE = 0.1


class Tree(NamedTuple):
    """At each level, clusters are numbered in the order in which they first appear."""

    # Those of the finest level's clusters.
    labels: Array
    # By level, finest first: each cluster's parent at the next level, or the root, 0.
    parents: Mapping[Label, Array]
    notes: tuple[str, ...]


def tree_of(paths: Paths, points: Points, finest: Table) -> Tree:
    """`points` are entries whose reference has these paths."""
    levels = list(paths.classes)[::-1]
    codes, amounts = points.vectors["reference"].codes, points.amounts
    assert amounts is not None
    vectors = {level: paths.classes[level].take(codes) for level in levels}
    groups = points.groups if finest.facts.scope == "local" else None
    clusters = dict(zip(levels, _clusters(list(vectors.values()), groups), strict=True))

    parents, notes = {}, []
    for finer, coarser in pairwise(levels):
        has_parent = vectors[coarser].codes >= 0
        votes = amounts * np.where(has_parent, 1, _VOTE_FOR_NONE)
        parents[finer] = _most_voted(clusters[finer], clusters[coarser], votes)
        chosen = parents[finer][clusters[finer]]
        is_stray = (chosen != clusters[coarser]) & has_parent & (vectors[finer].codes >= 0)
        is_orphan = np.isin(chosen, clusters[coarser][~has_parent])
        if strays := amounts[is_stray & ~is_orphan].sum():
            total = points_in(strays, weighted=points.weights is not None)
            notes.append(_on_strays(finer, coarser, total))
        if amounts[is_stray & is_orphan].any():
            notes.append(_on_orphans(finer, coarser))
    first, *_, last = levels
    parents[last] = np.zeros(clusters[last].max() + 1, dtype=np.int64)
    return Tree(_labels(vectors[first], clusters[first], groups), parents, tuple(notes[::-1]))


def _clusters(levels: list[Vector], groups: Vector | None) -> Iterator[Array]:
    """Each entry's cluster at each level.

    Where a label is missing, the entry's finer cluster stands in, so that two clusters without a
    parent do not pass for siblings.
    """
    finer = np.zeros(len(levels[0].codes), dtype=np.int64)
    for level in levels:
        codes = np.where(level.codes < 0, -1 - finer, level.codes)
        columns = [codes] if groups is None else [codes, groups.codes]
        finer = kernels.distinct_rows(columns)[0].astype(np.int64)
        yield finer


def _most_voted(child: Array, parent: Array, votes: Array) -> Array:
    """For each child. Of tied parents, the one with the lowest number."""
    width = parent.max() + 1
    keys, totals = sum_by_key(child * width + parent, votes)
    child, parent = np.divmod(keys, width)
    most = np.maximum.reduceat(totals, run_starts(child))
    is_best = totals >= most[child] * (1 - _ROUNDING)
    return np.asarray(parent[is_best][run_starts(child[is_best])])


def _labels(vector: Vector, clusters: Array, groups: Vector | None) -> Array:
    _, first = np.unique(clusters, return_index=True)
    labels = vector.decode(vector.codes[first])
    return labels if groups is None else local_labels(groups.take(first).values(), labels)


def _on_strays(finer: Label, coarser: Label, points: str) -> str:
    return (
        f"Not every class of {quoted(finer)} lies within one of {quoted(coarser)}. Its parent is "
        f"taken to be the one that most of its points have, which is wrong for {points}. That "
        "changes no score, only which mistakes count as near and which as far. If one label "
        "names different classes under different parents, put the parent in the label."
    )


def _on_orphans(finer: Label, coarser: Label) -> str:
    return (
        f"Nearly all points of some classes of {quoted(finer)} have no {quoted(coarser)}, so each "
        "of those is taken to have a parent of its own. That changes no score, only which "
        "mistakes count as near and which as far."
    )
