"""Tell labels, members and images apart. A shape is read unasked if one reading is a partition."""

from collections.abc import Mapping, Set
from functools import partial
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling, id_array
from clustscore.labellings.members import flattened, from_clusters, with_vertex_names
from clustscore.labellings.topics import are_topics, doubts_on_topics, on_topics
from clustscore.labellings.vectors import as_array, check_no_probabilities, encode, not_a_vector
from clustscore.support.containers import (
    column_names,
    is_graph_clustering,
    is_sparse,
    library_of,
    rereadable,
)
from clustscore.support.wording import Doubt, quoted

_COLLECTIONS = Set, list, tuple, range, np.ndarray
_HASHABLE = frozenset, tuple, range


def labelling_of(values: Any, side: str, *, masks: bool = False) -> Labelling:
    """With `masks`, a matrix is known to be an image: not one-hot, and not a table."""
    found = read_by_shape(values, side, masks=masks)
    if doubts := doubts_on_topics(found.vector, side):
        return found._replace(notes=(*found.notes, *doubts))
    return found


def read_by_shape(values: Any, side: str, *, masks: bool) -> Labelling:
    if is_graph_clustering(values):
        return with_vertex_names(read_by_shape(list(values), side, masks=masks), values)
    if isinstance(values, Mapping):
        return _from_mapping(values, side)
    values = rereadable(values)
    if isinstance(values, Set) and values and all(isinstance(each, Set) for each in values):
        values = sorted(values, key=lambda members: sorted(map(repr, members)))
    if isinstance(values, list | tuple) and _are_collections(values):
        return _from_collections(values, side)
    if is_image(values):
        return indexed(_from_image(values, side, masks), values)
    return indexed(Labelling(encode(values, side)), values)


def indexed(found: Labelling, values: Any) -> Labelling:
    """With the index of a Series, a frame or an xarray."""
    library = library_of(values)
    if library == "xarray" and any(dim in values.indexes for dim in values.dims):
        return found._replace(index=values.coords.to_index(values.dims), coordinates=True)
    has_index = library == "pandas" and hasattr(values, "iloc")
    return found._replace(index=values.index) if has_index else found


def is_image(values: Any) -> bool:
    shape = getattr(values, "shape", ())
    has_pixels = isinstance(shape, tuple) and len(shape) > 1 and shape[1:] != (1,)
    return has_pixels and column_names(values) is None and not is_sparse(values)


def _from_image(values: Any, side: str, masks: bool) -> Labelling:
    pixels = values if isinstance(values, np.ma.MaskedArray) else as_array(values, side)
    if pixels.dtype.kind not in "iub":
        check_no_probabilities(pixels, side)
        raise not_a_vector(side, f"they are {pixels.dtype} of shape {pixels.shape}")
    if pixels.ndim == 2 and not masks and pixels.size and 0 <= pixels.min() <= pixels.max() <= 1:
        raise not_a_vector(side, "this matrix of 0s and 1s could be one-hot, or a mask")
    return Labelling(encode(pixels.ravel(), side), shape=pixels.shape, may_be_table=not masks)


def _are_collections(values: Any) -> bool:
    return len(values) > 0 and all(
        isinstance(value, _COLLECTIONS) and getattr(value, "ndim", 1) == 1 for value in values
    )


def _are_disjoint(collections: Any, side: str) -> bool:
    # Labels that are tuples mostly repeat at once.
    for some in (collections[:100], collections):
        items, _ = flattened(some, "")
        try:
            if len(set(items)) < len(items):
                return False
        except TypeError as error:
            raise not_a_vector(side, "they hold lists or arrays") from error
    return True


def _from_collections(values: Any, side: str) -> Labelling:
    if all(isinstance(value, Set) for value in values):
        found = from_clusters(values)
        if found.ids is None or len(values) <= len(found.ids) or not all(values):
            return found
        doubt = Doubt(
            f"The {side} sets were read as clusters of members, but there are more sets than "
            "members. If each is one point's clusters, use Clustering.from_memberships."
        )
        return found._replace(notes=(*found.notes, doubt))
    if all(len(value) == 1 for value in values):
        return Labelling(encode(values, side))
    could_be_labels = all(isinstance(value, _HASHABLE) for value in values)
    as_labels = partial(_as_labels, values, None, side) if could_be_labels else None
    if _are_disjoint(values, side):
        return from_clusters(values)._replace(otherwise=as_labels)
    if as_labels is None:
        if are_topics(values[0]):
            raise InputError(on_topics(side, values[0][0]))
        raise not_a_vector(side, "they hold lists or arrays that share elements")
    return as_labels()


def _as_labels(values: Any, keys: list[Any] | None, side: str) -> Labelling:
    vector = encode(values, side)
    found = Labelling(vector, None if keys is None else id_array(keys))
    if vector.labels is None or not len(vector.labels) == len(values) > 1:
        return found
    doubt = Doubt(
        f"Each of the {side} labels is a different collection, such as {quoted(values[0])}, so "
        "each counts as one point in a cluster of its own. For clusters' members, pass a list "
        "of sets; for pairs of id and label, a dict."
    )
    return found._replace(notes=(doubt,))


def _from_mapping(mapping: Mapping[Any, Any], side: str) -> Labelling:
    keys, values = list(mapping), list(mapping.values())
    if not _are_collections(values):
        return Labelling(encode(values, side), id_array(keys))
    could_be_labels = all(isinstance(value, _HASHABLE) for value in values)
    as_labels = partial(_as_labels, values, keys, side) if could_be_labels else None
    one_each, disjoint = all(len(value) == 1 for value in values), _are_disjoint(values, side)
    if disjoint and not one_each:
        return from_clusters(mapping)._replace(otherwise=as_labels)
    if as_labels is not None:
        found = as_labels()
        doubt = Doubt(
            f"Each {side} set, such as {quoted(values[0])}, counts as one label. If a point is in "
            "each cluster of its set, use Clustering.from_memberships."
        )
        are_sets = isinstance(values[0], Set) and not one_each
        return found._replace(notes=(*found.notes, doubt)) if are_sets else found
    # A list of one label has always been that label.
    if one_each and not (disjoint and isinstance(values[0], Set)):
        return Labelling(encode(flattened(values, "")[0], side), id_array(keys))
    raise InputError(
        f"The {side} mapping could give each cluster's members or each id's clusters. Say which "
        "with Clustering.from_clusters or Clustering.from_memberships."
    )
