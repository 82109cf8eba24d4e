"""Carry a plan out a part at a time, so that memory need not hold the points."""

from collections.abc import Callable, Iterator
from functools import partial
from math import ceil

import numpy as np

from clustscore import kernels
from clustscore.labellings.labelling import lowest
from clustscore.labellings.vectors import Vector, end_to_end
from clustscore.pairing import refusals
from clustscore.pairing.joining import Joiner
from clustscore.pairing.labellings import pair_part, with_notes_on_lacks
from clustscore.pairing.points import Originals, Points, Portion, concatenated_fields
from clustscore.pairing.refusals import Lack
from clustscore.reading.deciding.plan import Plan, notes_of
from clustscore.reading.engines.blanks import skipped_rows
from clustscore.reading.engines.loading import wanted_by_source
from clustscore.reading.engines.parts import Part, Side, labellings_of
from clustscore.reading.engines.spilling import Spill
from clustscore.reading.sources.rows import NO_ROWS
from clustscore.support.arrays import Array, object_array
from clustscore.support.waiting import in_threads, progress

_ROWS_IN_A_PILE = 2**18
_MOST_PILES = 256
_ROWS_IN_A_STRETCH = 2**21


class Stream:
    """Each part is paired as a small file would be, and then condensed."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._by_id = bool(plan.reference.ids.value)
        rows = max(reading.source.expected_rows or 0 for reading in plan.readings)
        piles = min(ceil(rows / _ROWS_IN_A_PILE), _MOST_PILES)
        readings = {reading.source: reading for reading in plan.readings[::-1]}
        wanted = wanted_by_source(plan.readings)
        self._spills = [Spill(readings[source], each, piles) for source, each in wanted.items()]
        extents = [spill.extent for spill in self._spills]
        self._skipped, on_skipped = skipped_rows(extents, by_id=self._by_id)
        self._notes = (*notes_of(*plan.readings), *on_skipped)
        self._size = extents[0].size - len(self._skipped[0])
        self._parts = piles if self._by_id else max(ceil(self._size / _ROWS_IN_A_STRETCH), 1)
        for extent in extents:
            if self._by_id and not extent.filled:
                raise refusals.without_rows(extent.source.name)

    def points(self, *, by_size: bool) -> list[Points] | None:
        """For each prediction. None if the files share no id, as the advice needs them all."""
        columns = self._plan.predicted.labels.value

        def condensed(at: int) -> list[Points]:
            return [
                _condensed(points, partial(self._read_again, at, column, by_size), by_size)
                for column, points in zip(columns, self._paired(at, columns), strict=True)
            ]

        parts = []
        with progress("Pairing", self._parts) as report:
            for found in in_threads(condensed, range(self._parts), kernels.thread_limit()):
                parts.append(found)
                report(len(parts))
        merged = [_merged(list(each)) for each in zip(*parts, strict=True)]
        if len(merged[0].lacking) == 2:
            (ours, our_lack), (theirs, their_lack) = merged[0].lacking.values()
            shared = merged[0].rows(~(ours | theirs))
            if not shared:
                return None
            refusals.check_numbering(shared, (their_lack, our_lack))
        return [
            with_notes_on_lacks(points)._replace(finder=partial(self._where, column, points))
            for column, points in zip(columns, merged, strict=True)
        ]

    def _read(self, at: int) -> list[Part]:
        if self._by_id:
            return [spill.pile(at) for spill in self._spills]
        start = at * _ROWS_IN_A_STRETCH
        stop = min(start + _ROWS_IN_A_STRETCH, self._size)
        spills = zip(self._spills, self._skipped, strict=True)
        return [spill.stretch(start, stop, skipped) for spill, skipped in spills]

    def _paired(self, at: int, columns: tuple[int, ...]) -> Iterator[Points]:
        parts, joiner = self._read(at), Joiner()
        reference, predicted = self._plan.readings
        for column in columns:
            sides = {
                "reference": (Side(reference, reference.labels.value[0]), parts[0]),
                "predicted": (Side(predicted, column), parts[-1]),
            }
            yield pair_part(labellings_of(sides, self._notes), joiner)

    def _read_again(self, at: int, column: int, by_size: bool) -> Originals:
        (points,) = self._paired(at, (column,))
        if points.ids is None:
            points = points._replace(ids=at * _ROWS_IN_A_STRETCH + np.arange(1, points.size + 1))
        return points.behind_condensed(by_size=by_size)

    def _where(self, column: int, merged: Points, side: str, chosen: Array) -> str:
        """The first part that has such labels says where they are."""
        for at in range(self._parts):
            (points,) = self._paired(at, (column,))
            if side in points.vectors:
                codes = merged.vectors[side].codes[chosen]
                found = np.isin(points.vectors[side].codes, codes)
            else:
                assert points.groups is not None
                found = points.groups.gaps()
            if found.any():
                return points.where(side, found)
        return ""


def _condensed(points: Points, read_again: Callable[[], Originals], by_size: bool) -> Points:
    lacks = {side: (NO_ROWS, lack) for side, (_, lack) in points.lacking.items()}
    entries = points.condensed(by_size=by_size)
    return entries._replace(lacking=lacks, portions=[Portion(entries.size, read_again)])


def _merged(parts: list[Points]) -> Points:
    """The parts share their codes, in which -1 is a point that the side lacks."""
    vectors = {}
    for side in parts[0].vectors:
        each = [points.vectors[side] for points in parts]
        codes = np.concatenate([vector.codes.astype(np.int64) for vector in each])
        longest = max((vector.labels for vector in each if vector.labels is not None), key=len)
        vectors[side] = Vector(codes, longest)
    lacking = {}
    for side, vector in vectors.items():
        if lacks := [points.lacking[side][1] for points in parts if side in points.lacking]:
            lacking[side] = vector.codes == -1, _one_lack(lacks)
    groups = [points.groups for points in parts if points.groups]
    return concatenated_fields(parts)._replace(
        vectors=vectors, groups=end_to_end(groups) if groups else None, lacking=lacking
    )


def _one_lack(lacks: list[Lack]) -> Lack:
    ids = object_array([id for lack in lacks for id in lack.ids])
    return lacks[0]._replace(total=sum(lack.total for lack in lacks), ids=lowest(ids))
