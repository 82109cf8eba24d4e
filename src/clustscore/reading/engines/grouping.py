"""The points of many pairs of files as one, with a group for each pair."""

from collections.abc import Callable, Iterator

import numpy as np

from clustscore.labellings.vectors import Vector, end_to_end
from clustscore.pairing.points import Originals, Points, Portion, concatenated_fields
from clustscore.support.arrays import Array, object_array, offsets
from clustscore.support.wording import Doubt, listing, plural
from clustscore.table.facts import Facts

_MOST_NOTES = 4


def as_group(points: Points, name: str, read_again: Callable[[], Originals]) -> Points:
    """From one pair's condensed points."""
    if points.groups is None:
        groups = Vector(np.zeros(points.size, dtype=np.uint8), object_array([name]))
    elif points.facts.points == "mentions":
        groups = points.groups
    else:
        own, codes = points.groups.numbered("group")
        groups = Vector(codes, object_array([f"{name} {label}" for label in own.tolist()]))
    return points._replace(groups=groups, portions=[Portion(points.size, read_again)])


def as_one(each: list[Points], names: list[str]) -> Points:
    bounds = offsets(np.array([points.size for points in each]))

    def find_files(_: str, chosen: Array) -> str:
        files = np.searchsorted(bounds, np.flatnonzero(chosen), side="right") - 1
        return f" (in {listing(names[at] for at in np.unique(files))})"

    kinds = {points.facts.points for points in each}
    notes = tuple(_few([note for points in each for note in points.facts.notes]))
    sides = each[0].vectors
    return concatenated_fields(each)._replace(
        vectors={side: end_to_end([points.vectors[side] for points in each]) for side in sides},
        groups=end_to_end([points.groups for points in each if points.groups]),
        facts=Facts(scope="local", points=kinds.pop() if len(kinds) == 1 else "", notes=notes),
        finder=find_files,
    )


def _few(notes: list[str]) -> Iterator[str]:
    for are_doubts in (True, False):
        some = [note for note in dict.fromkeys(notes) if isinstance(note, Doubt) == are_doubts]
        yield from some[:_MOST_NOTES]
        if more := len(some[_MOST_NOTES:]):
            note = f"Other files have {plural(more, 'more note')}. Compare two alone to see them."
            yield Doubt(note) if are_doubts else note
