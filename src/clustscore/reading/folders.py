"""Two folders, paired by file name. Each file is a group with labels of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.pairing import refusals
from clustscore.pairing.patterns import check_cut, cut
from clustscore.pairing.points import Originals, Points
from clustscore.reading.asked import Asked, Purpose
from clustscore.reading.deciding.explaining import QUIETLY, Explainer
from clustscore.reading.deciding.formats import format_of_folder
from clustscore.reading.deciding.steps import check_one_labelling
from clustscore.reading.engines.grouping import as_group, as_one
from clustscore.reading.opening import find
from clustscore.reading.pairs import Call, paired
from clustscore.reading.sources.file import is_clutter
from clustscore.reading.sources.workspace import Workspace, workspace
from clustscore.support.waiting import in_threads, progress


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
        for inner in filter(is_folder_of_files, map(str, paths)):
            raise InputError(
                f"{self.name} holds the folder {Path(inner).name}, and only the files right in a "
                f"folder are paired. Compare inner folders, such as {inner}, one pair at a time, "
                "or gather their files in one."
            )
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
    our_asked, their_asked = (replace(folder.asked, id_pattern=None) for folder in (first, last))

    def entries(name: str) -> Points:
        files = str(ours[name]), str(theirs[name])
        own_explainer = explainer if name == names[0] else QUIETLY
        return _entries(name, Call(files, our_asked, their_asked, purpose, own_explainer))

    # The first pair alone, so that what it imports and explains comes before any other's error.
    each = [entries(names[0])]
    with progress("Reading files", len(names)) as report:
        for points in in_threads(entries, names[1:], kernels.thread_limit()):
            each.append(points)
            report(len(each))
    return as_one(each, names)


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


@contextmanager
def _points_of(call: Call) -> Iterator[Points]:
    """Of the two files of one name."""
    with workspace() as space:
        (plan,), every = paired(call, space, by_size=True)
        check_one_labelling(plan.predicted)
        yield next(every)


def _read_again(call: Call) -> Originals:
    with _points_of(call._replace(explainer=QUIETLY)) as points:
        yield from points.behind_condensed(by_size=True)


def _entries(name: str, call: Call) -> Points:
    """With the points that are alike as one entry."""
    with _points_of(call) as single:
        points = single.condensed(by_size=True)
    return as_group(points, name, partial(_read_again, call))
