"""From the command's files and flags to paired points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from clustscore.errors import InputError
from clustscore.pairing.memory import pair_labellings
from clustscore.pairing.points import Points
from clustscore.reading.deciding.plans import Choice, Plan, Side, distinct_names, plan_alone, plans
from clustscore.reading.engines.choosing import points_of
from clustscore.reading.engines.folders import Folder, pair_folders
from clustscore.reading.engines.loading import labellings
from clustscore.reading.formats.opening import STANDARD_INPUT, open_source
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.workspace import Workspace


def comparisons(
    files: Sequence[str], ours: Choice, theirs: Choice, space: Workspace, *, by_size: bool
) -> Iterator[tuple[str, str, Points]]:
    """The reference's name, and each prediction's with its points."""
    if len(files) > 1 and all(Path(file).is_dir() for file in files):
        first, *others = Folder(files[0], ours), *(Folder(file, theirs) for file in files[1:])
        short = len({folder.title() for folder in others}) == len(others)
        for at, other in enumerate(others):
            name = (
                other.title()
                if short
                else f"{other.name}{f' ({at + 1})' * (files.count(other.name) > 1)}"
            )
            yield first.title(), name, pair_folders(first, other)
        return
    reference, *sources = _opened(files, ours, theirs, space)
    every = [
        plan
        for source, choice in _wanted(sources or [reference], theirs)
        for plan in plans(reference, source, ours, choice)
    ]
    title, *names = distinct_names([every[0].sides[0], *(plan.sides[1] for plan in every)])
    for name, plan in zip(names, every, strict=True):
        yield title, name, points_of(plan, by_size=by_size)


def runs(
    files: Sequence[str], ours: Choice, theirs: Choice, space: Workspace
) -> tuple[list[str], Points]:
    """The name of every column of labels in the files, and their points."""
    (first, ours), *others = _wanted(_opened(files, ours, theirs, space), theirs, ours)
    every = [plan for s, c in others for plan in plans(first, s, ours, c, any_reference=True)]
    every = every or [plan_alone(first, ours._replace(id=ours.id or "none"), any_labels=True)]
    sides: dict[tuple[int, int], Side] = {}
    for side in [plan.sides[0] for plan in every] + [s for plan in every for s in plan.sides[1:]]:
        if not sides.setdefault(column := (id(side.source), side.label), side).key:
            sides[column] = side
    names = distinct_names([next(iter(sides.values())), *sides.values()])[1:]
    plan = Plan(list(sides.values()), [note for plan in every for note in plan.notes])
    return names, pair_labellings(labellings(plan, [f"the run {name!r}" for name in names]))


def _opened(files: Sequence[str], ours: Choice, theirs: Choice, space: Workspace) -> list[Source]:
    if list(files).count(STANDARD_INPUT) > 1:
        raise InputError("Standard input can be read only once. Pass '-' for one file at most.")
    if len(files) == 1:
        both = ours._replace(labels=[*ours.labels, *theirs.labels]).all_hints()
        header = ours.hints.header or theirs.hints.header
        return [open_source(files[0], replace(both, header=header, alone=True), space)]
    return [
        open_source(f, (theirs if at else ours).all_hints(), space) for at, f in enumerate(files)
    ]


def _wanted(
    sources: list[Source], choice: Choice, first: Choice | None = None
) -> Iterator[tuple[Source, Choice]]:
    """Each file with those of the named columns that it has. A name in no file is an error."""
    for name in choice.labels:
        if not any(source.has(name) for source in sources):
            sources[0].find(name)
    for source in sources:
        own = [name for name in choice.labels if source.has(name)]
        is_plain = len(source.columns) == 1 or source.label_column is not None
        base = first if first and source is sources[0] else choice
        yield source, base._replace(labels=own or ([] if is_plain else choice.labels))
