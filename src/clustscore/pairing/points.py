"""Labellings of the same points in the same order: what every engine hands over to be counted."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.labellings.labelling import shown
from clustscore.labellings.vectors import Vector
from clustscore.pairing.refusals import Lack
from clustscore.support.arrays import Array, Floats, Ints, group_sums
from clustscore.support.wording import listing
from clustscore.table.amounts import check_amounts
from clustscore.table.facts import Facts

# Points as they were read, and the entry of each among some others.
Originals = Iterator[tuple["Points", Array | slice]]


class Portion(NamedTuple):
    """Points that were read together, such as a file's, and of which only entries were kept."""

    size: int
    read_again: Callable[[], Originals]


class Points(NamedTuple):
    """An entry is one point, or all those alike if an engine has gathered them."""

    # By the name of their side. The reference comes first.
    vectors: dict[str, Vector]
    # Each entry's total weight, not yet checked.
    weights: Floats | None = None
    groups: Vector | None = None
    known: Array | None = None
    # How many points each entry stands for.
    times: Ints | None = None
    ids: Array | None = None
    # For each side that lacks some ids, which entries those are.
    lacking: Mapping[str, tuple[Array, Lack]] = {}
    facts: Facts = Facts()
    shape: tuple[int, ...] | None = None
    # Where some entries of a side are, as the end of a sentence, if ids and positions do not say.
    finder: Callable[[str, Array], str] | None = None
    # Whether the reference's points came in an order of their own, unlike the members of sets.
    ordered: bool = True
    # The sides whose lacking ids have no weight or no mark either, each with what they miss.
    unmarked: Mapping[str, str] = {}
    # What the entries were condensed from, in their order.
    portions: Sequence[Portion] = ()
    # Which of the facts' notes say what a side lacks.
    lack_notes: range = range(0)

    @property
    def order(self) -> Array | slice:
        """The order in which to hand the points back: members by id, if their ids sort."""
        if not self.ordered and self.ids is not None:
            with suppress(TypeError):
                return np.argsort(self.ids, kind="stable")
        return slice(None)

    @property
    def size(self) -> int:
        return len(next(iter(self.vectors.values())).codes)

    @property
    def amounts(self) -> Array | None:
        return self.times if self.weights is None else self.weights

    def rows(self, chosen: Array | slice = slice(None)) -> int:
        """How many points these entries stand for."""
        return int((np.ones(self.size, bool) if self.times is None else self.times)[chosen].sum())

    def where(self, side: str, chosen: Array) -> str:
        if self.finder is not None:
            return self.finder(side, chosen)
        whose = "" if side in ("reference", "predicted", "groups", "known") else f" in {side}"
        at = np.flatnonzero(chosen)
        if self.ids is not None:
            return f"{whose} (for {listing(map(shown, self.ids[at[:5]]), len(at))})"
        return whose if self.times is not None else f"{whose} (first at position {at[0]:,})"

    def between(self, *sides: str) -> "Points":
        return self._replace(vectors={side: self.vectors[side] for side in sides})

    def among(self, chosen: Array) -> "Points":
        """Only these entries, of points that have nothing but labels."""

        def find(side: str, some: Array) -> str:
            every = np.zeros(len(chosen), dtype=bool)
            every[chosen] = some
            return self.where(side, every)

        return self._replace(
            vectors={side: vector.take(chosen) for side, vector in self.vectors.items()},
            times=None if self.times is None else self.times[chosen],
            lacking={side: (which[chosen], lack) for side, (which, lack) in self.lacking.items()},
            finder=find,
        )

    def one_by_one(self, from_entry: int = 0) -> Originals:
        """The single points, a portion at a time, from the portion that has this entry."""
        if not self.portions:
            yield self, slice(None)
        start = 0
        for size, read_again in self.portions:
            if start + size > from_entry:
                for points, entries in read_again():
                    yield points, np.arange(start, start + size)[entries]
            start += size

    def behind_condensed(self, *, by_size: bool) -> Originals:
        """The single points, with the entries that they have in `condensed`."""
        gathered, entry = self.gathered(by_size=by_size)
        if self._has_only_labels:
            ours, theirs = (vector.codes.astype(np.int64) for vector in gathered.vectors.values())
            entry = np.lexsort((theirs, ours)).argsort()[entry]
        for points, entries in self.one_by_one():
            yield points, entry[entries]

    @property
    def _has_only_labels(self) -> bool:
        return self.size > 0 and all(x is None for x in (self.amounts, self.known, self.groups))

    def condensed(self, *, by_size: bool) -> "Points":
        """With points that are alike as one entry."""
        if not self._has_only_labels:
            return self.gathered(by_size=by_size)[0]
        (first, ours), (last, theirs) = self.vectors.items()
        rows, columns, row, column, times, _, _ = kernels.count_pairs(ours.codes, theirs.codes)
        vectors = {
            first: ours._replace(codes=rows[row].astype(ours.codes.dtype)),
            last: theirs._replace(codes=columns[column].astype(theirs.codes.dtype)),
        }
        return Points(vectors, times=times, facts=self.facts, unmarked=self.unmarked)

    def as_entries(self, *, by_size: bool) -> "Points":
        """`condensed`, but messages still name the single points."""
        entries = self.condensed(by_size=by_size)

        def entry_of_each() -> Array:
            ((_, entry),) = self.behind_condensed(by_size=by_size)
            return np.asarray(entry)

        def find(side: str, chosen: Array) -> str:
            return self.where(side, chosen[entry_of_each()])

        lacking = {}
        for side, (is_lacked, lack) in self.lacking.items():
            all_lacked = np.ones(entries.size, dtype=bool)
            all_lacked[entry_of_each()[~is_lacked]] = False
            lacking[side] = all_lacked, lack
        return entries._replace(
            finder=find, lacking=lacking, lack_notes=self.lack_notes, shape=self.shape
        )

    def gathered(self, *, by_size: bool) -> tuple["Points", Array]:
        """With points that are alike as one entry, and each point's entry."""
        columns = [vector.codes for vector in (*self.vectors.values(), self.groups) if vector]
        times = np.ones(self.size, dtype=np.int64) if self.times is None else self.times
        if self.known is not None:
            columns.append(self.known)
        if self.weights is not None:
            check_amounts(self.weights, "weights")
            columns += [self.weights / times] if by_size else []
        entry, first = kernels.distinct_rows(columns)
        entry = entry.astype(np.int64)
        gathered = Points(
            {side: vector.take(first) for side, vector in self.vectors.items()},
            None if self.weights is None else group_sums(entry, self.weights, len(first)),
            self.groups and self.groups.take(first),
            None if self.known is None else self.known[first],
            group_sums(entry, times, len(first)),
            facts=self.facts,
            unmarked=self.unmarked,
        )
        return gathered, entry


def concatenated_fields(each: list[Points]) -> Points:
    """The weights, marks and times of condensed points end to end, with the first one's facts."""

    def joined(parts: list[Array | None]) -> Array | None:
        given = [part for part in parts if part is not None]
        return np.concatenate(given) if given else None

    return Points(
        vectors={},
        weights=joined([points.weights for points in each]),
        known=joined([points.known for points in each]),
        times=joined([points.times for points in each]),
        facts=each[0].facts,
        unmarked={side: what for points in each for side, what in points.unmarked.items()},
        portions=[portion for points in each for portion in points.portions],
    )
