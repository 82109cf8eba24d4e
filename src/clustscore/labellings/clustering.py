"""The public form of a labelling."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol, TypeAlias

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings import members
from clustscore.labellings.labelling import Labelling, check_distinct, id_array
from clustscore.labellings.shapes import read_by_shape
from clustscore.labellings.vectors import Vector, encode
from clustscore.rules.options import SupportsArray
from clustscore.support.containers import rereadable
from clustscore.support.pickling import Storable
from clustscore.support.wording import plural, quoted
from clustscore.table.labels import Label
from clustscore.table.sets import local_labels


class Stored(Protocol):
    """A file, which may be read in another way once its partner is known."""

    def alone(self) -> Labelling: ...

    def title(self) -> str: ...


class Clustering(Storable):
    """Points and their clusters. It goes wherever labels do, and `read` makes one from a file.

    Examples:
        >>> cover = Clustering.from_clusters({"a": [0, 1], "b": [1, 2]})
        >>> len(cover), cover.k, sorted(cover.to_dict()[1])
        (3, 2, ['a', 'b'])
    """

    __slots__ = ("_content",)
    _content: Labelling | Stored

    def __init__(self, *_: object, **__: object) -> None:
        raise InputError(
            "Make a Clustering with cs.read, or with Clustering.from_labels, from_clusters, "
            "from_pairs or from_memberships."
        )

    @staticmethod
    def from_labels(labels: "Labels", ids: Iterable[Hashable] | None = None) -> "Clustering":
        """From a label for each point. Tuples are labels here, and any integer matrix an image."""
        labels = rereadable(labels)
        if isinstance(labels, Mapping):
            found = Labelling(encode(list(labels.values()), "given"), id_array(list(labels)))
        elif isinstance(labels, list | tuple):
            found = Labelling(encode(labels, "given"))
        else:
            found = read_by_shape(labels, "given", masks=True)
        return _with_ids(found, ids)

    @staticmethod
    def from_clusters(clusters: Any, points: Iterable[Hashable] | None = None) -> "Clustering":
        """From each cluster's members, in a list or by name. `points` adds those in no cluster."""
        if isinstance(clusters, str | bytes) or not isinstance(clusters, Iterable):
            raise InputError(f"Pass a list or a mapping of clusters, not {quoted(clusters)}.")
        return as_clustering(members.from_clusters(clusters, points))

    @staticmethod
    def from_pairs(ids: Iterable[Hashable], labels: "Labels") -> "Clustering":
        """From a row for each membership. An id that comes again is in several clusters."""
        found = members.from_pairs(id_array(ids), encode(rereadable(labels), "given"))
        return _with_own_arrays(found)

    @staticmethod
    def from_memberships(memberships: Any, ids: Iterable[Hashable] | None = None) -> "Clustering":
        """From n by k shares, or 0s and 1s, dense or sparse; or from each id's clusters."""
        if isinstance(memberships, Mapping) and not hasattr(memberships, "tocoo"):
            return _with_ids(members.from_clusters_by_id(memberships), ids)
        return _with_ids(members.from_matrix(memberships), ids)

    def __len__(self) -> int:
        return len(labelling_in(self).vector.codes)

    @property
    def ids(self) -> list[Any] | None:
        """The points' ids, or None if they have only positions."""
        found = labelling_in(self)
        if found.ids is None and (found.index is None or found.is_numbered):
            return None
        ids = found.typed_ids()
        return list((found.index if ids is None else ids).tolist())

    @property
    def k(self) -> int:
        """The number of clusters that are not empty."""
        vector = _with_local_labels(labelling_in(self))
        if vector.sets:
            return len(np.unique(vector.sets.cluster))
        return sum(label is not None for label in vector.numbered("given")[0].tolist())

    @property
    def notes(self) -> list[str]:
        """How it was read, where that could mislead."""
        return list(labelling_in(self).notes)

    def to_dict(self) -> dict[Any, Label]:
        """Each id's label, or a frozenset of them if clusters overlap. Without ids, positions."""
        vector = _with_local_labels(labelling_in(self))
        if vector.sets:
            sets: list[Any] = replace(vector.sets, soft=None).as_labels()
            if vector.sets.sizes.max() <= 1:
                sets = [next(iter(one), None) for one in sets]
            labels = list(map([*sets, None].__getitem__, vector.codes.tolist()))
        else:
            labels = vector.values().tolist()
        return dict(zip(self.ids or range(len(labels)), labels, strict=True))

    def __copy__(self) -> "Clustering":
        return self

    def __deepcopy__(self, _: object) -> "Clustering":
        return self

    def __repr__(self) -> str:
        with suppress(InputError):  # a folder, or a file that only a partner can settle
            return f"<Clustering: {plural(len(self), 'point')} in {plural(self.k, 'cluster')}>"
        return f"<Clustering: {title_of(self)}>"


# A label for each point, in a sequence, an image or a mapping by id; or each cluster's members.
Labels: TypeAlias = Clustering | SupportsArray | Mapping[Any, Any] | Iterable[Any]


def as_clustering(content: Labelling | Stored) -> Clustering:
    clustering = object.__new__(Clustering)
    clustering._content = content
    return clustering


def content_of(clustering: Clustering) -> Labelling | Stored:
    return clustering._content


def labelling_in(clustering: Clustering) -> Labelling:
    content = clustering._content
    return content if isinstance(content, Labelling) else content.alone()


def title_of(clustering: Clustering) -> str:
    content = clustering._content
    return content.name if isinstance(content, Labelling) else content.title()


def _with_local_labels(found: Labelling) -> Vector:
    """Where a label holds only within a group, pairs of group and label."""
    if found.groups is None or found.vector.sets:
        return found.vector
    codes, first = kernels.distinct_rows([found.groups.codes, found.vector.codes])
    groups, labels = found.groups.take(first).values(), found.vector.take(first).values()
    return Vector(codes, local_labels(groups, labels))


def _with_ids(found: Labelling, ids: Iterable[Hashable] | None) -> Clustering:
    if ids is None:
        return _with_own_arrays(found)
    given, size = id_array(ids), len(found.vector.codes)
    if len(given) != size:
        raise InputError(f"There are {len(given):,} ids for {size:,} points. Give each point one.")
    check_distinct(given, "ids")
    return _with_own_arrays(found._replace(ids=given, index=None, shape=None))


def _with_own_arrays(found: Labelling) -> Clustering:
    """Codes, ids and an index may be views of the caller's arrays, which the caller may refill."""
    vector = found.vector._replace(codes=found.vector.codes.copy())
    ids = None if found.ids is None else found.ids.copy()
    index = None if found.index is None else found.index.copy(deep=True)
    return as_clustering(found._replace(vector=vector, ids=ids, index=index))
