"""Which level of a reference lies above which, so that a finer one can take a coarser label.

Each level is a vector with a label for each path, and the code -1 where that is missing.
"""

from collections.abc import Mapping
from itertools import combinations, pairwise, permutations

import numpy as np

from clustscore.kernels.tally import sum_by_key
from clustscore.labellings.vectors import Vector
from clustscore.support.arrays import Array, largest_of
from clustscore.table.labels import Label

# A level still nests in another if only this share of the points have an unusual parent.
_MOST_STRAYS = 0.1


def coarsest_first(levels: Mapping[Label, Vector], sizes: Array) -> list[Label]:
    """`sizes` has the points of each path.

    The labels may leave it open: a rank with gaps can be an optional one above, or the rare one
    below. Then the order given decides if it runs one way, and otherwise more gaps mean finer.
    """
    codes = {level: vector.codes for level, vector in levels.items()}
    gaps = {level: sizes[own < 0].sum() for level, own in codes.items()}
    nests = {(a, b) for a, b in permutations(codes, 2) if _nests(codes[a], codes[b], sizes)}
    divides = {(a, b) for a, b in nests if _has_more_clusters(codes[a], codes[b], sizes)}

    def may_be_from_the_top(order: list[Label]) -> bool:
        return all((b, a) in nests and (a, b) not in divides for a, b in combinations(order, 2))

    for order in (list(levels), list(levels)[::-1]):
        if may_be_from_the_top(order):
            return order

    def is_finer(a: Label, b: Label) -> bool:
        return (a, b) in divides or ((b, a) not in divides and gaps[a] > gaps[b])

    def depth(level: Label) -> tuple[int, int]:
        return sum(is_finer(level, other) for other in levels), n_clusters(codes[level])

    return sorted(levels, key=depth)


def n_branches(levels: Mapping[Label, Vector], sizes: Array) -> dict[Label, int]:
    """Each level's clusters, and the coarser ones in which only strays have a label of it.

    The levels come coarsest first.
    """
    codes = {level: vector.codes.astype(np.int64) for level, vector in levels.items()}
    for coarser, finer in pairwise(levels):
        above, own = codes[coarser], codes[finer]
        points, labelled = _points_labelled_by(own, above, sizes)
        ends_above = np.isin(above, np.flatnonzero(labelled < _MOST_STRAYS * points))
        codes[finer] = np.where(ends_above & (own < 0), own.max() + 1 + above, own)
    return {level: n_clusters(own) for level, own in codes.items()}


def _nests(finer: Array, coarser: Array, sizes: Array) -> bool:
    """Among the points that have both labels."""
    shared = (finer >= 0) & (coarser >= 0)
    width = max(coarser.max(), 0) + 1
    pairs, points = sum_by_key(finer[shared] * width + coarser[shared], sizes[shared])
    with_usual_parent = largest_of(pairs // width, points, finer.max() + 1).sum()
    return bool(with_usual_parent >= (1 - _MOST_STRAYS) * points.sum())


def _has_more_clusters(ours: Array, theirs: Array, sizes: Array) -> bool:
    """States that only T cells have may be fewer than the lineages, so shared points decide."""
    return _n_labelled_by(theirs, ours, sizes) > _n_labelled_by(ours, theirs, sizes)


def _n_labelled_by(other: Array, level: Array, sizes: Array) -> int:
    """The level's clusters in which the other labels half the points. A stray adds none."""
    points, labelled = _points_labelled_by(other, level, sizes)
    return int(np.count_nonzero((2 * labelled >= points) & (points > 0)))


def _points_labelled_by(other: Array, level: Array, sizes: Array) -> tuple[Array, Array]:
    """For each of the level's clusters: its points, and how many of them the other labels."""
    own = level >= 0
    points = np.bincount(level[own], sizes[own])
    labelled = np.bincount(level[own], (sizes * (other >= 0))[own])
    return points, labelled


def n_clusters(codes: Array) -> int:
    return int(np.count_nonzero(np.bincount(codes[codes >= 0])))
