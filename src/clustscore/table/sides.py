"""A side of a table: its rows, or its columns. A line is one of those."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from clustscore.support.arrays import Array, group_sums
from clustscore.support.caching import cached
from clustscore.table.labels import Label, is_among, places_in
from clustscore.table.sets import NO_SET, Sets, local_labels, one_each

# None is taken: it is the label of the points whose own is missing.
NO_BACKGROUND: Label = ...


@dataclass(eq=False, repr=False)
class Side:
    """Each line is a cluster, or else holds the background or the unassigned points."""

    # What tells the lines apart: their labels.
    keys: Array
    sums: Array
    # The label that means "in no cluster".
    background: Label = NO_BACKGROUND
    # The predicted label that means "unassigned".
    noise: Label = None

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def labels(self) -> Array:
        return self.keys

    def having(self, wanted: list[Label]) -> Array:
        """Which lines have one of these labels."""
        return is_among(self.keys, wanted)

    def having_only(self, wanted: list[Label]) -> Array:
        """Which lines have one of these labels, and no other."""
        return self.having(wanted)

    def points_having(self, wanted: list[Label]) -> dict[Label, float]:
        """For each label, the points that have it and none of those before it."""
        found = self.having(wanted)
        sums = dict(zip(self.keys[found].tolist(), self.sums[found].tolist(), strict=True))
        return {label: sums.get(label, 0) for label in wanted}

    @property
    def missing(self) -> Array:
        """Which lines hold the points that have no label."""
        if self.keys.dtype != object:
            return np.zeros(len(self), dtype=bool)
        return self.having([None])

    @property
    def unassigned(self) -> Array:
        """Which predicted lines hold the unassigned points."""
        return np.asarray(np.arange(len(self)) == self.unassigned_at)

    @property
    def in_no_cluster(self) -> Array:
        """Which lines hold the background."""
        return np.asarray(np.arange(len(self)) == self.background_at)

    @cached
    def background_at(self) -> int | None:
        return None if self.background is NO_BACKGROUND else self._line_of(self.background)

    @cached
    def unassigned_at(self) -> int | None:
        found = self._line_of(self.noise)
        return None if found == self.background_at else found

    def _line_of(self, label: Label) -> int | None:
        if label is None and self.keys.dtype != object:
            return None
        found = np.flatnonzero(self.having([label]) & (self.sums > 0))
        return int(found[0]) if len(found) else None

    def labels_at(self, lines: Array) -> Array:
        return np.asarray(self.labels[lines])

    def lines_of(self, labels: Array, groups: Array | None) -> Array:
        """The line of each of these clusters, or -1. Their groups matter if labels are local."""
        return places_in(self.keys, labels)

    def key_of(self, label: Label) -> Label:
        """That of the background or the noise."""
        return label

    def with_lines(self, keys: Array, sums: Array) -> Self:
        return replace(self, keys=keys, sums=sums)

    @property
    def spare_key(self) -> Label:
        """One that no line has."""
        return object()

    def with_labels_for_keys(self) -> "Side":
        return Side(self.labels, self.sums, self.background, self.noise)

    def with_sets(self, keys: Array, sets: Sets) -> "SetSide":
        return SetSide(keys, self.sums, self.background, self.noise, sets=sets)

    def as_sets(self, outside: list[int | None]) -> "SetSide":
        """Each line as a set of its one cluster, or an empty one if it is among those `outside`."""
        lines = np.arange(len(self))
        is_cluster = ~np.isin(lines, [at for at in outside if at is not None])
        return self.with_sets(lines, one_each(self.labels).where(is_cluster))


@dataclass(eq=False, repr=False)
class SetSide(Side):
    """Each line is a set of clusters, and its key is the number of that set.

    Background and noise have no line of their own: their points have an empty set.
    """

    sets: Sets = field(kw_only=True)

    @property
    def labels(self) -> Array:
        return self.sets.labels

    @cached
    def set_sizes(self) -> Array:
        """The number of clusters of each line."""
        return np.asarray(np.append(self.sets.sizes, 0)[self.keys])

    def having(self, wanted: list[Label]) -> Array:
        # The last entry is where `NO_SET` points.
        by_set = np.append(self.sets.holding(wanted), None in wanted)
        return np.asarray(by_set[self.keys])

    def having_only(self, wanted: list[Label]) -> Array:
        return np.asarray(self.having(wanted) & (self.set_sizes <= 1))

    def points_having(self, wanted: list[Label]) -> dict[Label, float]:
        left, points = np.ones(len(self), dtype=bool), {}
        for label in wanted:
            found = left & self.having([label])
            points[label] = self.sums[found].sum().item()
            left &= ~found
        return points

    @property
    def missing(self) -> Array:
        return np.asarray(self.keys == NO_SET)

    @property
    def unassigned(self) -> Array:
        return np.asarray(self.set_sizes == 0)

    @property
    def in_no_cluster(self) -> Array:
        return self.unassigned

    def _line_of(self, label: Label) -> None:
        return None

    def cluster_sums(self, *, by_share: bool) -> Array:
        """Each cluster's points, which count whole or by their share."""
        by_set = group_sums(self.keys, self.sums, len(self.sets.sizes))
        return self.sets.cluster_sums(by_set, by_share=by_share)

    def sets_of(self, lines: Array) -> Sets:
        return self.sets.take(self.keys[lines])

    def without_cluster(self, label: Label) -> Self:
        return replace(self, sets=self.sets.where(~self.sets.are([label])))

    def without_sets(self) -> Side:
        """For lines that are about to get labels for keys."""
        return Side(self.keys, self.sums, self.background, self.noise)


@dataclass(eq=False, repr=False)
class LocalSide(Side):
    """Each line is a label of one group, or is the background or the noise of them all.

    Its key is ``group * len(own) + label``, with the shared lines in one further group. The pairs
    that are its labels are made only when they are asked for, as there may be millions.
    """

    groups: Array = field(kw_only=True)
    own: Array = field(kw_only=True)

    @cached
    def labels(self) -> Array:
        return self.labels_at(np.arange(len(self)))

    @property
    def group(self) -> Array:
        return self.keys // len(self.own)

    def labels_at(self, lines: Array) -> Array:
        group, label = np.divmod(self.keys[lines], len(self.own))
        is_local = group < len(self.groups)
        labels = self.own[label].astype(object)
        labels[is_local] = local_labels(self.groups[group[is_local]], labels[is_local])
        return np.asarray(labels)

    def lines_of(self, labels: Array, groups: Array | None) -> Array:
        assert groups is not None
        group, label = places_in(self.groups, groups), places_in(self.own, labels)
        keys = np.where((group < 0) | (label < 0), -1, group * len(self.own) + label)
        return places_in(self.keys, keys)

    def key_of(self, label: Label) -> int:
        return len(self.groups) * len(self.own) + int(is_among(self.own, [label]).argmax())

    @property
    def spare_key(self) -> int:
        return (len(self.groups) + 1) * len(self.own)

    def having(self, wanted: list[Label]) -> Array:
        if any(isinstance(label, tuple) for label in wanted):
            return is_among(self.labels, wanted)
        shared = len(self.groups) * len(self.own) + np.flatnonzero(is_among(self.own, wanted))
        return np.isin(self.keys, shared)

    def _line_of(self, label: Label) -> int | None:
        found = np.flatnonzero(self.having([label]) & (self.sums > 0))
        return int(found[0]) if len(found) else None
