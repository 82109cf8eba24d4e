"""Two folders, paired by file name. Each file is a group with labels of its own."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.pairing import refusals
from clustscore.pairing.patterns import UncutIdsError, check_cut, cut
from clustscore.pairing.points import Originals, Points
from clustscore.reading.asked import Asked, Purpose
from clustscore.reading.deciding.explaining import QUIETLY, Explainer
from clustscore.reading.deciding.formats import is_folder_of_files
from clustscore.reading.deciding.steps import check_one_labelling
from clustscore.reading.engines.grouping import as_group, as_one
from clustscore.reading.pairs import Call, ids_of, paired
from clustscore.reading.sources.file import is_clutter
from clustscore.reading.sources.workspace import workspace
from clustscore.support.arrays import Array
from clustscore.support.texts import text_array
from clustscore.support.waiting import in_threads, progress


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
        """By their names."""
        try:
            paths = [path for path in sorted(Path(self.name).iterdir()) if not is_clutter(path)]
        except OSError as error:
            raise InputError(f"Cannot read {self.name}: {error.strerror}.") from error
        if not paths:
            raise InputError(f"The folder {self.name} has no files.")
        for inner in filter(is_folder_of_files, map(str, paths)):
            raise InputError(
                f"{self.name} holds the folder {Path(inner).name}, and only the files right in a "
                f"folder are paired. Compare inner folders, such as {inner}, one pair at a time, "
                "or gather their files in one."
            )
        return {path.name: path for path in paths}


def pair_folders(
    first: Folder,
    last: Folder,
    purpose: Purpose,
    explainer: Explainer = QUIETLY,
    rivals: Sequence[Folder] = (),
) -> Points:
    """`rivals` are the command's other folders of predictions, which any advice must fit too."""
    if "groups" in first.asked.extras:
        raise InputError("The files of a folder are its groups, so no column can be. Leave it out.")
    explainer.folder(first.name)
    explainer.folder(last.name)
    purpose, others = purpose._replace(in_folder=True), [last, *rivals]
    try:
        calls = _calls(first, last, purpose)
    except UncutIdsError as error:
        names = [(text_array([*first.files()]), text_array([*other.files()])) for other in others]
        raise error.for_all(names, least_share=1) from None
    try:
        return _points_of_all(calls, explainer)
    except UncutIdsError as error:
        every = [call for other in others for call in _calls(first, other, purpose).values()]
        raise error.for_all([ids for call in every for ids in _ids_of(call)], 0.5) from None


def _calls(first: Folder, last: Folder, purpose: Purpose) -> dict[str, Call]:
    """For each pair of files, under the name that they share."""
    ours, theirs = _by_shared_names(first, last)
    return {
        name: Call((str(ours[name]), str(theirs[name])), first.asked, last.asked, purpose)
        for name in ours
    }


def _by_shared_names(first: Folder, last: Folder) -> tuple[dict[str, Path], dict[str, Path]]:
    ours, theirs = first.files(), last.files()
    try:
        ours, theirs = _cut(ours, first), _cut(theirs, last)
    except InputError:
        # Names that pair as they are need no pattern, which is then meant for the ids inside.
        if _by_stem(ours).keys() != _by_stem(theirs).keys():
            raise
    if ours.keys() != theirs.keys():
        # The two sides may be in different formats.
        our_stems, their_stems = _by_stem(ours), _by_stem(theirs)
        if len(ours) == len(theirs) == len(our_stems) and our_stems.keys() == their_stems.keys():
            return our_stems, their_stems
    are_cut = any(folder.asked.id_pattern is not None for folder in (first, last))
    sides = [(first.name, list(ours)), (last.name, list(theirs))]
    refusals.check_same_names("file", sides, are_cut=are_cut)
    return ours, theirs


def _cut(files: dict[str, Path], folder: Folder) -> dict[str, Path]:
    names = cut(list(files), folder.asked.id_pattern)
    check_cut(list(files), names, folder.name)
    return dict(zip(names, files.values(), strict=True))


def _by_stem(files: dict[str, Path]) -> dict[str, Path]:
    return {Path(name.removesuffix(".gz")).stem: path for name, path in files.items()}


def _points_of_all(calls: dict[str, Call], explainer: Explainer) -> Points:
    (name, call), *rest = calls.items()
    # The first pair alone, so that what it imports and explains comes before any other's error.
    each = [_as_group(name, call._replace(explainer=explainer))]
    with progress("Reading files", len(calls)) as report:
        for points in in_threads(lambda pair: _as_group(*pair), rest, kernels.thread_limit()):
            each.append(points)
            report(len(each))
    return as_one(each, list(calls))


def _as_group(name: str, call: Call) -> Points:
    """A pattern cuts the ids inside the files only if they do not pair without it."""
    uncut = call._replace(
        ours=replace(call.ours, id_pattern=None), theirs=replace(call.theirs, id_pattern=None)
    )
    try:
        return _condensed(name, uncut)
    except (UncutIdsError, refusals.UnpairableError):
        if uncut == call:
            raise
        return _condensed(name, call)


def _condensed(name: str, call: Call) -> Points:
    """With the points that are alike as one entry."""
    with _points_of(call) as single:
        points = single.condensed(by_size=True)
    return as_group(points, name, partial(_read_again, call))


@contextmanager
def _points_of(call: Call) -> Iterator[Points]:
    with workspace() as space:
        (plan,), every = paired(call, space, by_size=True)
        check_one_labelling(plan.predicted)
        yield next(every)


def _read_again(call: Call) -> Originals:
    with _points_of(call._replace(explainer=QUIETLY)) as points:
        yield from points.behind_condensed(by_size=True)


def _ids_of(call: Call) -> list[tuple[Array, Array]]:
    with workspace() as space:
        (plan,), _ = paired(call, space, by_size=True)
        return ids_of(plan)
