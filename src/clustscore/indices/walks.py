"""Element-centric similarity of overlapping clusters, from random walks between the clusters."""

from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import Array, Floats, pieces
from clustscore.table.covers import in_reference, sides
from clustscore.table.sets import Sets
from clustscore.table.table import Table

ALPHA = 0.9
MOST_CLUSTERS, MOST_CELLS = 4_000, 30_000


def element_centric(table: Table) -> float:
    table = in_reference(table)
    points, k = table.count, max(len(sets.labels) for sets in sides(table))
    if k > MOST_CLUSTERS or len(points) > MOST_CELLS:
        raise InputError(
            f"With overlap, element_centric takes up to {MOST_CLUSTERS:,} clusters and "
            f"{MOST_CELLS:,} distinct combinations of them, and here are {k:,} and "
            f"{len(points):,}. Use bcubed_f1."
        )
    reference = sides(table)[0].take(table.rows[table.row])
    predicted = sides(table)[1].take(table.columns[table.column])
    walks, total = [_walk(sets, points) for sets in (reference, predicted)], 0.0
    for some in pieces(np.full(len(points), len(points)), 2**22):
        ours, theirs = (leave @ (enter[some] @ steps).T for enter, steps, leave in walks)
        shared = points @ np.minimum(ours, theirs)
        # A point in no predicted cluster is alone in one, where its walk stays.
        own = ours[some].diagonal()
        total += points[some] @ np.where(predicted.sizes[some] > 0, shared, own)
    return float(total / table.n)


def _walk(sets: Sets, points: Array) -> tuple[Any, Floats, Any]:
    """Where a walk from a point spends its time after the first step, as three factors: from a
    cell into its clusters, among the clusters, and from those to one point of each cell."""
    from scipy.sparse import csr_array

    shape, at = (len(points), len(sets.labels)), (sets.owner, sets.cluster)
    enter = csr_array((sets.share, at), shape=shape)
    leave = csr_array((1 / sets.cluster_sums(points, shared=False)[sets.cluster], at), shape=shape)
    step = (leave.T @ enter.multiply(points[:, None])).toarray()
    return enter, (1 - ALPHA) * np.linalg.inv(np.eye(shape[1]) - ALPHA * step), leave
