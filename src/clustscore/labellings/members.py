"""Labellings given by memberships: clusters with their members, pairs, or a matrix."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.labellings.labelling import Labelling, id_array, places_of
from clustscore.labellings.vectors import Vector, encode, from_codes
from clustscore.support.arrays import Array, group_sums, object_array
from clustscore.support.containers import column_names, is_graph_clustering, is_sparse, library_of
from clustscore.support.texts import as_objects
from clustscore.support.wording import listing, plural, quoted
from clustscore.table.amounts import as_floats
from clustscore.table.labels import axis_labels, in_order
from clustscore.table.sets import NO_SET, Sets

# Loose enough for half precision and for rounded exports, and tight enough to catch logits.
_ROW_SUM_TOLERANCE = 0.02


def flattened(collections: Iterable[Any], what: str) -> tuple[list[Any], Array]:
    """The items of several collections end to end, and how many each has."""
    lists: list[Any] = []
    for items in collections:
        if isinstance(items, str | bytes) or not isinstance(items, Iterable):
            raise InputError(f"{what} must be a list or a set, not {quoted(items)}.")
        plain = items.tolist() if hasattr(items, "tolist") else items
        lists.append(plain if hasattr(plain, "__len__") else list(plain))
    return list(chain.from_iterable(lists)), np.fromiter(map(len, lists), np.int64, len(lists))


def from_clusters(clusters: Any, points: Any = None) -> Labelling:
    named = isinstance(clusters, Mapping)
    members, sizes = flattened(clusters.values() if named else clusters, "A cluster's members")
    names = object_array(list(clusters)) if named else np.arange(len(sizes))
    owners = Vector(np.repeat(np.arange(len(sizes)), sizes), names)
    found = from_pairs(id_array(members), owners, None if points is None else id_array(points))
    if not sizes.all():
        empty = names[sizes == 0].tolist()
        note = f"Dropped {plural(len(empty), 'empty cluster')}: {listing(map(quoted, empty))}."
        found = found._replace(notes=(*found.notes, note))
    return with_vertex_names(found, clusters)


def with_vertex_names(found: Labelling, clusters: Any) -> Labelling:
    if not is_graph_clustering(clusters) or "name" not in clusters.graph.vs.attributes():
        return found
    return found._replace(vertex_names=clusters.graph.vs["name"])


def from_pairs(ids: Array, labels: Vector, points: Array | None = None) -> Labelling:
    """From a row for each membership. `points` may add ids that are in no cluster."""
    if len(ids) != len(labels.codes):
        raise InputError(
            f"There are {len(ids):,} ids and {len(labels.codes):,} labels. Give each id one."
        )
    given = [ids] if points is None else [points, ids]
    try:
        (*_, place), first = places_of(given)
    except TypeError as error:
        raise InputError(f"Members and ids must be hashable ({error}).") from error
    if points is None and len(first) == len(ids):
        return Labelling(labels, ids, ordered=False)
    every = (ids if points is None else np.concatenate(given))[first]
    names, cluster = labels.numbered("clusters'")
    unlabelled = np.empty(0, dtype=np.int64)
    if len(names) and names[-1] is None:
        known, names = cluster < len(names) - 1, in_order(names[:-1], "clusters'")[0]
        unlabelled, place, cluster = place[~known], place[known], cluster[known]
    keys = np.sort(place.astype(np.int64) * len(names) + cluster)
    again = np.append(False, keys[1:] == keys[:-1])[: len(keys)]
    notes: tuple[str, ...] = ()
    if again.any():
        twice = as_objects(every[numbered(keys[again] // len(names))[0]]).tolist()
        notes = (f"Counted once what is listed twice in a cluster: {listing(map(quoted, twice))}.",)
    owner, cluster = np.divmod(keys[~again], max(len(names), 1))
    sets = Sets(names, np.bincount(owner, minlength=len(every)), cluster)
    vector = _vector(sets, unlabelled[sets.sizes[unlabelled] == 0])
    return Labelling(vector, every, notes=notes, ordered=False)


def _vector(sets: Sets, missing: Array) -> Vector:
    """From each point's own set."""
    if sets.sizes.max(initial=0) <= 1 and len(sets.cluster) + len(missing) == len(sets.sizes):
        codes = np.full(len(sets.sizes), -1)
        codes[sets.owner] = sets.cluster
        return (
            from_codes(codes, sets.labels.tolist()) if len(missing) else Vector(codes, sets.labels)
        )
    # Soft shares seldom repeat.
    codes, sets = sets.distinct() if sets.soft is None else (np.arange(len(sets.sizes)), sets)
    codes[missing] = NO_SET
    return Vector(codes, sets=sets)


def from_clusters_by_id(memberships: Mapping[Any, Any]) -> Labelling:
    labels, sizes = flattened(memberships.values(), "An id's clusters")
    ids = id_array(list(memberships))
    return from_pairs(np.repeat(ids, sizes), encode(labels, "clusters'"), ids)._replace(
        ordered=True
    )


def from_matrix(matrix: Any, *, as_given: bool = False) -> Labelling:
    """From a row of shares, or of 0s and 1s, for each point.

    `as_given` takes shares only, does not scale them, and makes a row of NaNs a missing label.
    """
    index = matrix.index if library_of(matrix) == "pandas" and matrix.ndim == 2 else None
    shape, row, column, share = matrix_cells(matrix, "memberships")
    labels = axis_labels(column_names(matrix), shape[1], "column")
    missing = np.flatnonzero(np.bincount(row[np.isnan(share)]) == shape[1]) if as_given else row[:0]
    if len(missing):
        row, column, share = (part[~np.isin(row, missing)] for part in (row, column, share))
    if len(bad := np.flatnonzero(~((share >= 0) & (share < np.inf)))):
        raise InputError(
            f"The memberships must be finite and not negative, but row {row[bad[0]]:,} has "
            f"{share[bad[0]]}. Give each point shares from 0 to 1."
        )
    sets = Sets(labels, np.bincount(row, minlength=shape[0]), column)
    if as_given or np.any(share != 1):
        sums = group_sums(row, share, shape[0])
        off = (np.abs(sums - 1) > _ROW_SUM_TOLERANCE) & (as_given | (sums > 0))
        off[missing] = False
        if off.any():
            raise InputError(
                f"Each point's memberships must sum to 1, but row {off.argmax():,} sums to "
                f"{sums[off.argmax()]:.6g}. Divide each row by its sum, or put what is left in one "
                "more column and name that with noise=."
            )
        sets.soft = share if as_given else share / sums[row]
    if not as_given:
        return Labelling(_vector(sets, missing), index=index)
    codes = np.arange(shape[0])
    codes[missing] = NO_SET
    return Labelling(Vector(codes, sets=sets), index=index)


def matrix_cells(matrix: Any, what: str) -> tuple[tuple[int, ...], Array, Array, Array]:
    """The shape of a dense or sparse matrix, and what is not 0 in it, row by row."""
    matrix = matrix if is_sparse(matrix) else as_floats(matrix, what)
    if matrix.ndim != 2:
        raise InputError(
            f"The {what} must be a two-dimensional matrix, but their shape is {matrix.shape}. "
            "For vectors of labels, use Confusion.from_labels(reference, predicted)."
        )
    if not is_sparse(matrix):
        row, column = matrix.nonzero()
        return matrix.shape, row, column, matrix[row, column]
    matrix = matrix.tocoo(copy=True)
    matrix.data = as_floats(matrix.data, what)
    matrix = matrix.tocsr().sorted_indices().tocoo()
    kept = matrix.data != 0
    row, column = (at[kept].astype(np.int64) for at in (matrix.row, matrix.col))
    return matrix.shape, row, column, matrix.data[kept]
