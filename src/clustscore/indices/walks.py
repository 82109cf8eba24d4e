"""Element-centric similarity of overlapping clusters, from random walks between the clusters."""

from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.arithmetic import ratio
from clustscore.support.arrays import Array, Floats, pieces
from clustscore.table.covers import SetTable
from clustscore.table.sets import Sets

ALPHA = 0.9
MOST_CLUSTERS, MOST_CELLS = 4_000, 30_000
_VISITS_AT_ONCE = 2**22


def element_centric(table: SetTable) -> float:
    table = table.in_reference()
    points = table.count
    k = max(len(table.reference.labels), len(table.predicted.labels))
    if k > MOST_CLUSTERS or len(points) > MOST_CELLS:
        raise InputError(
            f"With overlap, element_centric takes up to {MOST_CLUSTERS:,} clusters and "
            f"{MOST_CELLS:,} distinct combinations of them, and here are {k:,} and "
            f"{len(points):,}. Use bcubed_f1."
        )
    our_walk = _walk(table.reference.sets_of(table.row), points)
    their_walk = _walk(table.predicted.sets_of(table.column), points)
    is_predicted = table.predicted.set_sizes[table.column] > 0
    total = 0.0
    for some in pieces(np.full(len(points), len(points)), _VISITS_AT_ONCE):
        ours, theirs = our_walk.visits(some), their_walk.visits(some)
        shared = points @ np.minimum(ours, theirs)
        # A point in no predicted cluster is alone in one, where its walk stays.
        own = ours[some].diagonal()
        total += points[some] @ np.where(is_predicted[some], shared, own)
    return float(ratio(total, table.n))


class _Walk(NamedTuple):
    """Where a walk from a point spends its time after the first step, as three factors."""

    # From a cell into its clusters, among the clusters, and from those to one point of each cell.
    enter: Any
    steps: Floats
    leave: Any

    def visits(self, starts: slice) -> Floats:
        """A row for each cell, and a column for each of the cells where a walk starts."""
        return np.asarray(self.leave @ (self.enter[starts] @ self.steps).T)


def _walk(sets: Sets, points: Array) -> _Walk:
    from scipy.sparse import csr_array

    k = len(sets.labels)
    shape, at = (len(points), k), (sets.owner, sets.cluster)
    sizes = sets.cluster_sums(points, by_share=False)
    enter = csr_array((sets.share, at), shape=shape)
    leave = csr_array((1 / sizes[sets.cluster], at), shape=shape)
    step = (leave.T @ enter.multiply(points[:, None])).toarray()
    return _Walk(enter, (1 - ALPHA) * np.linalg.inv(np.eye(k) - ALPHA * step), leave)
