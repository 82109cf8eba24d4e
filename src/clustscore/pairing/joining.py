"""Find each id's place among the points, and which side lacks which."""

from collections.abc import Sequence
from operator import is_
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import check_distinct, places_of
from clustscore.support.arrays import Array
from clustscore.support.texts import concatenated


class Join(NamedTuple):
    """The points are the first side's, in its order, and then those that only later sides have."""

    ids: Array
    # By input. A place past the points is that of an id that only weights or groups have.
    places: dict[str, Array]
    # By side, which points it has; nothing if all have all.
    has: dict[str, Array]

    def lacked(self, who: str, whose: str) -> Array:
        return np.asarray(self.ids[self.has[whose] & ~self.has[who]])


class Joiner:
    """It remembers its last join, as the predictions in one file have the same ids."""

    def __init__(self) -> None:
        self._last: tuple[dict[str, Array], Join] | None = None

    def join(self, ids: dict[str, Array], sides: Sequence[str]) -> Join:
        """`ids` has the sides first, and then any weights, groups and marks."""
        if self._last is not None:
            known, found = self._last
            if list(known) == list(ids) and all(map(is_, known.values(), ids.values())):
                return found
        found = _joined(ids, sides)
        self._last = ids, found
        return found


def _joined(ids: dict[str, Array], sides: Sequence[str]) -> Join:
    # Columns of one file share their array of ids, which is looked up once.
    arrays = {id(some): some for some in ids.values()}
    try:
        found, first = places_of(list(arrays.values()))
    except TypeError as error:
        raise InputError(f"Ids must be hashable ({error}).") from error
    by_array = dict(zip(arrays, found, strict=True))
    places = {name: by_array[id(some)] for name, some in ids.items()}
    for name, some in ids.items():
        check_distinct(some, name, places[name])

    of_sides = list({id(ids[side]): ids[side] for side in sides}.values())
    size = int(np.searchsorted(first, sum(map(len, of_sides))))
    every = of_sides[0]
    if size > len(every):
        every = concatenated(of_sides)[first[:size]]
    has = {}
    if any(len(places[side]) < size for side in sides):
        for side in sides:
            has[side] = np.zeros(size, dtype=bool)
            has[side][places[side]] = True
    return Join(every, places, has)
