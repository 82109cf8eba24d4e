"""Sets of clusters: what the rows and columns are where a point can be in several, or in none."""

from dataclasses import dataclass, replace

import numpy as np

from clustscore import kernels
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import (
    Array,
    Floats,
    Ints,
    group_sums,
    object_array,
    offsets,
    ranges,
    spans,
)
from clustscore.support.caching import cached
from clustscore.table.labels import Label, concatenate, in_order, is_among

# In place of a set's number: the point has no entry at all.
NO_SET = -1


@dataclass(eq=False, repr=False)
class Sets:
    """Set ``s`` holds the next ``sizes[s]`` entries of ``cluster``, which rise.

    A cluster is a position in ``labels``. Without ``soft`` shares, a set's clusters share alike.
    The pickles of 0.2 name this class, so it stays importable from here.
    """

    labels: Array
    sizes: Array
    cluster: Array
    soft: Floats | None = None

    @cached
    def starts(self) -> Ints:
        return offsets(self.sizes)[:-1]

    @cached
    def owner(self) -> Ints:
        """Each entry's set."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached
    def share(self) -> Floats:
        return 1 / self.sizes[self.owner] if self.soft is None else self.soft

    def entries(self, sets: Array) -> tuple[Ints, Ints]:
        """The entries of these sets, and for each the position of its set among them."""
        return ranges(self.starts[sets], self.sizes[sets])

    def take(self, sets: Array) -> "Sets":
        at = spans(self.starts[sets], self.sizes[sets])
        soft = None if self.soft is None else self.soft[at]
        return Sets(self.labels, self.sizes[sets], self.cluster[at], soft)

    def where(self, kept: Array) -> "Sets":
        """The same sets with only these entries. A soft share that goes is then in no cluster."""
        sizes = np.bincount(self.owner[kept], minlength=len(self.sizes))
        soft = None if self.soft is None else self.soft[kept]
        return Sets(self.labels, sizes, self.cluster[kept], soft)

    def are(self, wanted: list[Label]) -> Array:
        """Which entries have one of these labels."""
        found: Array = is_among(self.labels, wanted)[self.cluster]
        return found

    def holding(self, wanted: list[Label]) -> Array:
        """Which sets have one of these labels."""
        return np.bincount(self.owner[self.are(wanted)], minlength=len(self.sizes)) > 0

    def with_an_empty_set(self) -> "Sets":
        """With one at the end, which is where `NO_SET` points."""
        return replace(self, sizes=np.append(self.sizes, 0))

    def within(self, groups: Array, layer: Array) -> "Sets":
        """Each set with the clusters of its own group, given as a position among the `groups`."""
        pairs, cluster = numbered(layer[self.owner] * len(self.labels) + self.cluster)
        group, label = np.divmod(pairs, len(self.labels))
        labels = local_labels(groups[group], self.labels[label])
        return replace(self, labels=labels, cluster=cluster)

    def cluster_sums(self, by_set: Array, *, by_share: bool) -> Array:
        """Each cluster's points, which count whole or by their share."""
        amounts = by_set[self.owner] * self.share if by_share else by_set[self.owner]
        return group_sums(self.cluster, amounts, len(self.labels))

    def as_labels(self) -> list[Label]:
        """Each set as a frozenset of labels, or of pairs of label and share."""
        items = self.labels[self.cluster].tolist()
        if self.soft is not None:
            items = list(zip(items, self.soft.tolist(), strict=True))
        bounds = offsets(self.sizes).tolist()
        return [frozenset(items[at]) for at in map(slice, bounds, bounds[1:])]

    def distinct(self) -> tuple[Ints, "Sets"]:
        """Each set's place among the different ones, and those."""
        place = np.zeros(len(self.sizes), dtype=np.int64)
        firsts = [np.empty(0, dtype=np.int64)]
        by_size = np.argsort(self.sizes, kind="stable")
        bounds = offsets(np.bincount(self.sizes))
        done = 0
        for size in np.flatnonzero(np.diff(bounds)).tolist():
            some = by_size[bounds[size] : bounds[size + 1]]
            codes, first = kernels.factorize_bytes(self._as_bytes(some, size))
            place[some] = codes.astype(np.int64) + done
            done += len(first)
            firsts.append(some[first])
        return place, self.take(np.concatenate(firsts))

    def _as_bytes(self, sets: Array, size: int) -> Array:
        """These sets of one size, each as one value."""
        if not size:
            return np.zeros(len(sets), dtype=np.int64)
        at = self.starts[sets, None] + np.arange(size)
        block = self.cluster[at].astype(np.int64, copy=False)
        if self.soft is not None:
            block = np.hstack([block, self.soft[at].view(np.int64)])
        return np.asarray(block.view(f"S{8 * block.shape[1]}").ravel())


def one_each(labels: Array) -> Sets:
    """A set for each label."""
    return Sets(labels, np.ones(len(labels), dtype=np.int64), np.arange(len(labels)))


def sorted_sets(labels: Array, owner: Array, cluster: Array, size: int, soft: Array | None) -> Sets:
    """From entries in any order, of which none repeats."""
    order = np.argsort(owner.astype(np.int64) * len(labels) + cluster, kind="stable")
    shares = None if soft is None else soft[order]
    return Sets(labels, np.bincount(owner, minlength=size), cluster[order], shares)


def one_after_another(several: list[Sets]) -> Sets:
    """One list of sets after another, with their clusters merged by label."""
    labels, place = in_order(concatenate([sets.labels for sets in several]), "table")
    firsts = offsets(np.array([len(sets.labels) for sets in several])).tolist()
    cluster = np.concatenate([s.cluster + at for s, at in zip(several, firsts, strict=False)])
    sizes = np.concatenate([sets.sizes for sets in several])
    crisp = all(sets.soft is None for sets in several)
    soft = None if crisp else np.concatenate([sets.share for sets in several])
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return sorted_sets(labels, owner, place[cluster], len(sizes), soft)


def local_labels(groups: Array, labels: Array) -> Array:
    return object_array(list(zip(groups.tolist(), labels.tolist(), strict=True)))
