"""The files that patterns match, and the reference of each run."""

import os
import re
from collections.abc import Container, Iterator, Sequence
from difflib import get_close_matches
from glob import glob
from pathlib import Path
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.findings.studies.names import written
from clustscore.reading.sources.file import is_clutter
from clustscore.studies.patterns import Fields, Pattern, agree
from clustscore.support.wording import in_natural_order, listing, plural, quoted

_GLOBS_OWN = re.compile(r"[?\[]")
_MOST_SEARCHED = 2000


class File(NamedTuple):
    path: str
    fields: Fields


def path_pattern(text: str | os.PathLike[str]) -> Pattern:
    whole = os.fspath(text).replace(os.sep, "/")
    if whole.startswith("~/"):
        whole = Path.home().as_posix() + whole[1:]
    return Pattern(re.sub(r"(?<=.)/+", "/", whole).removesuffix("/") or "/", is_path=True)


def files_of(pattern: Pattern, but: Container[str] = ()) -> list[File]:
    """In natural order; perhaps none. `but` has normalised paths to pass over."""
    found = []
    for path in in_natural_order(_globbed(pattern.as_wildcard(_GLOBS_OWN))):
        fields = None if os.path.normpath(path) in but else pattern.match(path)
        if fields is not None and (pattern.is_literal or not is_clutter(Path(path))):
            found.append(File(path, fields))
    return found


def _globbed(wildcard: str) -> list[str]:
    # Unlike Path.glob, it takes an absolute pattern and keeps the path as it was written.
    return [path.replace(os.sep, "/") for path in glob(wildcard)]  # noqa: PTH207


def nothing_matches(pattern: Pattern) -> InputError:
    """It goes down the pattern for as long as something matches, and shows what is there."""
    names = pattern.as_wildcard(_GLOBS_OWN).split("/")
    near: list[str] = []
    for depth in range(len(names) - 1, -1, -1):
        near = _globbed("/".join([*names[:depth], "*"]))[:_MOST_SEARCHED]
        if near:
            wanted = "/".join(pattern.text.split("/")[: depth + 1])
            near = get_close_matches(wanted, near, n=3, cutoff=0)
            break
    there = (
        f"The nearest paths that exist are {listing(near)}." if near else "This folder is empty."
    )
    return InputError(
        f"No file matches {quoted(pattern.text)}. {there} A {{field}} or a * matches within one "
        "name, and a shell needs quotes around the pattern."
    )


def references_of(run: File, references: Sequence[File], columns: Sequence[str]) -> list[File]:
    """Those whose fields agree with the run's. Its `columns` have further fields to choose by."""
    found = [each for each in references if agree(each.fields, run.fields)]
    seen: dict[tuple[str, ...], File] = {}
    for each in found:
        other = seen.setdefault(tuple(each.fields.get(name, "") for name in columns), each)
        if other is not each:
            lacking = [name for name in each.fields if each.fields[name] != other.fields[name]]
            way_out = "Keep one, or narrow the reference's pattern"
            if lacking:
                way_out = f"Put {{{lacking[0]}}} in the runs' pattern too"
            raise InputError(
                f"Both {other.path} and {each.path} could be the reference of {run.path}. "
                f"{way_out}."
            )
    return found


def without_reference(run: File, pattern: Pattern) -> str:
    shared = {name: value for name, value in run.fields.items() if name in pattern.fields}
    return (
        f"No file that matches {quoted(pattern.text)} has {written(shared)}, so this run has no "
        "reference. Add that file, or leave the run out."
    )


def notes_on_barren_folders(patterns: Sequence[Pattern], used: Sequence[str]) -> Iterator[str]:
    """On the folders that a pattern with fields leads to, and in which no file matches."""
    folders = set(map(Path, {path.rpartition("/")[0] for path in used}))
    known = folders.union(*(folder.parents for folder in folders))
    barren = []
    for pattern in patterns:
        names = pattern.as_wildcard(_GLOBS_OWN).split("/")[:-1]
        for depth in (at for at, name in enumerate(names, 1) if "*" in name):
            found = map(Path, _globbed("/".join([*names[:depth], ""])))
            unused = (each for each in found if each not in known and each.parent in known)
            barren += [each.as_posix() for each in unused if not is_clutter(each)]
    if barren:
        yield (
            f"Left out {plural(len(set(barren)), 'folder')} in which no pattern matches a file: "
            f"{listing(in_natural_order(set(barren)), most=3)}."
        )


def notes_on_links(runs: Sequence[File]) -> Iterator[str]:
    """Trainers leave a link such as `latest` beside their runs' folders."""
    first: dict[Path, str] = {}
    for folder in dict.fromkeys(run.path.rpartition("/")[0] for run in runs):
        other = first.setdefault(Path(folder).resolve(), folder)
        if os.path.normpath(other) != os.path.normpath(folder):
            yield (
                f"{other} and {folder} are one folder, so its runs may count twice. If one is a "
                "link, narrow the pattern, as in run{seed}."
            )
            return


def notes_on_others(runs: Sequence[File], used: Sequence[str]) -> Iterator[str]:
    """On the files beside the runs that are neither runs nor `used`."""
    known = {os.path.normpath(path) for path in (*(run.path for run in runs), *used)}
    others = []
    for folder in dict.fromkeys(os.path.dirname(run.path) for run in runs):  # noqa: PTH120 (quick)
        with os.scandir(folder or ".") as entries:
            paths = [os.path.normpath(entry.path) for entry in entries if entry.is_file()]
        others += [path for path in paths if path not in known and not is_clutter(Path(path))]
    if others:
        yield (
            f"Left out {plural(len(others), 'file')} beside the runs that no pattern matches: "
            f"{listing(in_natural_order(others), most=3)}."
        )
