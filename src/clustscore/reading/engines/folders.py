"""Two folders, paired by file name. Each file is a group with labels of its own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.labellings.vectors import Vector, end_to_end
from clustscore.pairing import policy
from clustscore.pairing.points import Points
from clustscore.reading.deciding.plans import Choice, plans, several_columns
from clustscore.reading.engines.choosing import points_of
from clustscore.reading.formats.opening import open_source
from clustscore.reading.sources.workspace import workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.waiting import progress
from clustscore.support.wording import Doubt, listing, plural
from clustscore.table.counts import Facts

_MOST_NOTES = 4


class Folder(NamedTuple):
    name: str
    choice: Choice

    def alone(self) -> Labelling:
        raise InputError(
            f"{self.name} is a folder, which pairs only with another. Name a file in it."
        )

    def as_prediction(self) -> Labelling:
        return self.alone()

    def title(self) -> str:
        return Path(self.name).name or self.name

    def files(self) -> dict[str, Path]:
        """By name. Hidden files, such as a file manager's, are none of the data."""
        try:
            found = {p.name: p for p in sorted(Path(self.name).iterdir()) if p.name[0] != "."}
        except OSError as error:
            raise InputError(f"Cannot read {self.name}: {error.strerror}.") from error
        if not found:
            raise InputError(f"The folder {self.name} has no files.")
        return found


def pair_folders(first: Folder, last: Folder) -> Points:
    if "groups" in first.choice.extras:
        raise InputError("The files of a folder are its groups, so no column can be. Leave it out.")
    ours, theirs = first.files(), last.files()
    if ours.keys() != theirs.keys():
        # The two sides may be in different formats.
        stems = [
            {Path(n.removesuffix(".gz")).stem: p for n, p in f.items()} for f in (ours, theirs)
        ]
        if len(ours) == len(theirs) == len(stems[0]) and stems[0].keys() == stems[1].keys():
            ours, theirs = stems
    policy.check_same_names(
        "file", {first.name: [*ours], f"{last.name}{' ' * (first == last)}": [*theirs]}
    )
    each = []
    with progress("Reading files", len(ours)) as report:
        for name, path in ours.items():
            each.append(_entries(name, path, theirs[name], first.choice, last.choice))
            report(len(each))
    return _together(each, list(ours))


def _entries(name: str, ours: Path, theirs: Path, first: Choice, last: Choice) -> Points:
    """One pair of files, with the points that are alike as one entry."""
    with workspace() as space:
        sources = [
            open_source(str(path), replace(choice.all_hints(), masks=True), space)
            for path, choice in ((ours, first), (theirs, last))
        ]
        plan, *more = plans(sources[0], sources[1], first, last)
        if more:
            raise several_columns(sources[1], "Name one with -p")
        points = points_of(plan, by_size=True)
    if points.size and all(x is None for x in (points.amounts, points.known, points.groups)):
        (a, b), sides = points.vectors.values(), points.vectors.keys()
        rows, columns, row, column, times, _, _ = kernels.count_pairs(a.codes, b.codes)
        vectors = a._replace(codes=rows[row]), b._replace(codes=columns[column])
        points = Points(dict(zip(sides, vectors, strict=True)), times=times, facts=points.facts)
    else:
        points, _ = points.gathered(by_size=True)
    group = Vector(np.zeros(points.size, dtype=np.int64), object_array([name]))
    return points._replace(groups=points.groups or group)


def _together(each: list[Points], names: list[str]) -> Points:
    file = np.repeat(np.arange(len(each)), [points.size for points in each])

    def joined(field: str) -> Array | None:
        parts = [getattr(points, field) for points in each]
        return None if parts[0] is None else np.concatenate(parts)

    def find(_: str, chosen: Array) -> str:
        return f" (in {listing(names[at] for at in np.unique(file[chosen]))})"

    kinds = {points.facts.kind for points in each}
    notes = tuple(_few([note for points in each for note in points.facts.notes]))
    return Points(
        {side: end_to_end([points.vectors[side] for points in each]) for side in each[0].vectors},
        joined("weights"),
        end_to_end([points.groups for points in each if points.groups]),
        joined("known"),
        joined("times"),
        facts=Facts(local=True, kind=kinds.pop() if len(kinds) == 1 else "", notes=notes),
        finder=find,
        unmarked={side: what for points in each for side, what in points.unmarked.items()},
    )


def _few(notes: list[str]) -> Iterator[str]:
    for are_doubts in (True, False):
        some = [note for note in dict.fromkeys(notes) if isinstance(note, Doubt) == are_doubts]
        yield from some[:_MOST_NOTES]
        if more := len(some[_MOST_NOTES:]):
            note = f"Other files have {plural(more, 'more note')}. Compare two alone to see them."
            yield Doubt(note) if are_doubts else note
