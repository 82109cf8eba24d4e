"""Two folders, paired by file name. Each file is a group with labels of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.labellings.vectors import Vector, end_to_end
from clustscore.pairing import refusals
from clustscore.pairing.patterns import check_cut, cut
from clustscore.pairing.points import Originals, Points, Portion, concatenated_fields
from clustscore.reading.asked import Asked, Purpose
from clustscore.reading.deciding.explaining import QUIETLY, Explainer
from clustscore.reading.deciding.formats import format_of_folder
from clustscore.reading.deciding.plan import Plan
from clustscore.reading.deciding.steps import check_one_labelling, decided, opened
from clustscore.reading.engines.comparing import points_of
from clustscore.reading.opening import find
from clustscore.reading.sources.file import is_clutter
from clustscore.reading.sources.workspace import Workspace, workspace
from clustscore.support.arrays import Array, object_array, offsets
from clustscore.support.waiting import in_threads, progress
from clustscore.support.wording import Doubt, listing, plural
from clustscore.table.facts import Facts

_MOST_NOTES = 4


def is_folder_of_files(name: str) -> bool:
    """A Parquet data set or a Zarr store is a folder too, but is one table."""
    if not Path(name).is_dir():
        return False
    try:
        return format_of_folder(find(name, Asked(), Workspace())) is None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from error


class Folder(NamedTuple):
    name: str
    asked: Asked

    def alone(self) -> Labelling:
        raise InputError(
            f"{self.name} is a folder, which pairs only with another. Name a file in it."
        )

    def title(self) -> str:
        return Path(self.name).name or self.name

    def files(self) -> dict[str, Path]:
        """By their names, which any pattern cuts."""
        try:
            paths = [path for path in sorted(Path(self.name).iterdir()) if not is_clutter(path)]
        except OSError as error:
            raise InputError(f"Cannot read {self.name}: {error.strerror}.") from error
        if not paths:
            raise InputError(f"The folder {self.name} has no files.")
        whole = [path.name for path in paths]
        names = cut(whole, self.asked.id_pattern)
        check_cut(whole, names, self.name)
        return dict(zip(names, paths, strict=True))


def pair_folders(
    first: Folder, last: Folder, purpose: Purpose, explainer: Explainer = QUIETLY
) -> Points:
    if "groups" in first.asked.extras:
        raise InputError("The files of a folder are its groups, so no column can be. Leave it out.")
    explainer.folder(first.name)
    explainer.folder(last.name)
    ours, theirs = _paired_names(first, last)
    names, purpose = list(ours), purpose._replace(in_folder=True)
    asked = [replace(folder.asked, id_pattern=None) for folder in (first, last)]

    def entries(name: str) -> Points:
        pair = _Pair((ours[name], theirs[name]), asked, purpose)
        return _entries(name, pair, explainer if name == names[0] else QUIETLY)

    # The first pair alone, so that what it imports and explains comes before any other's error.
    each = [entries(names[0])]
    with progress("Reading files", len(names)) as report:
        for points in in_threads(entries, names[1:], kernels.thread_limit()):
            each.append(points)
            report(len(each))
    return _together(each, names)


def _paired_names(first: Folder, last: Folder) -> tuple[dict[str, Path], dict[str, Path]]:
    ours, theirs = first.files(), last.files()
    if ours.keys() != theirs.keys():
        # The two sides may be in different formats.
        our_stems, their_stems = _by_stem(ours), _by_stem(theirs)
        if len(ours) == len(theirs) == len(our_stems) and our_stems.keys() == their_stems.keys():
            return our_stems, their_stems
    are_cut = any(folder.asked.id_pattern is not None for folder in (first, last))
    sides = [(first.name, list(ours)), (last.name, list(theirs))]
    refusals.check_same_names("file", sides, are_cut=are_cut)
    return ours, theirs


def _by_stem(files: dict[str, Path]) -> dict[str, Path]:
    return {Path(name.removesuffix(".gz")).stem: path for name, path in files.items()}


class _Pair(NamedTuple):
    """The two files of one name."""

    paths: tuple[Path, Path]
    asked: list[Asked]
    purpose: Purpose

    @contextmanager
    def points(self, explainer: Explainer = QUIETLY) -> Iterator[Points]:
        with workspace() as space:
            sides = zip(self.paths, self.asked, strict=True)
            files = [find(str(path), asked, space) for path, asked in sides]
            reference, predicted = opened(files, explainer)
            plan = decided(Plan(reference, predicted, self.purpose), explainer)
            check_one_labelling(plan.predicted)
            (points,) = points_of(plan, by_size=True)
            yield points

    def read_again(self) -> Originals:
        with self.points() as points:
            yield from points.behind_condensed(by_size=True)


def _entries(name: str, pair: _Pair, explainer: Explainer) -> Points:
    """With the points that are alike as one entry."""
    with pair.points(explainer) as single:
        points = single.condensed(by_size=True)
    if points.groups is None:
        groups = Vector(np.zeros(points.size, dtype=np.uint8), object_array([name]))
    elif points.facts.points == "mentions":
        groups = points.groups
    else:
        own, codes = points.groups.numbered("group")
        groups = Vector(codes, object_array([f"{name} {label}" for label in own.tolist()]))
    return points._replace(groups=groups, portions=[Portion(points.size, pair.read_again)])


def _together(each: list[Points], names: list[str]) -> Points:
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
