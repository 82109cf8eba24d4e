"""The predictions and the runs in a command's files, each under a name of its own."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.pairing.joining import Joiner
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction
from clustscore.reading.asked import BY_POSITION
from clustscore.reading.deciding import matrices, probes, wildcards
from clustscore.reading.deciding.formats import is_folder_of_files
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.deciding.steps import decided_alone
from clustscore.reading.engines.parts import Side
from clustscore.reading.pairs import (
    Call,
    paired,
    planned,
    readings_in,
    readings_of,
    side_by_side,
    with_own_columns,
)
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.wording import plural
from clustscore.table.labels import Label


class NamedColumn(NamedTuple):
    plan: Plan
    side: Side
    # As of a `Prediction`.
    folder: str


class Predictions:
    """Those of one command. Each is read when its turn comes."""

    def __init__(self, call: Call, space: Workspace, *, by_size: bool) -> None:
        self._call, self._space, self._by_size = call, space, by_size
        # Folders have none.
        self._columns: dict[Label, NamedColumn] = {}
        self._joiner = Joiner()

    def __iter__(self) -> Iterator[Prediction]:
        call = self._call
        if len(call.files) > 1 and all(map(is_folder_of_files, call.files)):
            yield from _of_folders(call)
            return
        plans, every = paired(call, self._space, by_size=self._by_size)
        title, self._columns = named_columns(plans)
        for (name, column), points in zip(self._columns.items(), every, strict=True):
            yield Prediction(name, title, points, folder=column.folder)

    def together(self, first: Label, other: Label) -> Points:
        """The points of the reference with two of them, in memory."""
        a, b = self._columns[first], self._columns[other]
        reference, *_ = readings_in([a.plan, b.plan])
        sides = {"reference": _first_of(reference), "a": a.side, "b": b.side}
        return pair_labellings(with_ids_lent(side_by_side(sides)), self._joiner)


def named_columns(plans: Sequence[Plan]) -> tuple[str, dict[Label, NamedColumn]]:
    """The reference's name, and every prediction in the files under its own."""
    owners = [plan for plan in plans for _ in plan.predicted.labels.value]
    sides = [Side(plan.predicted, at) for plan in plans for at in plan.predicted.labels.value]
    title, *names = _distinct_names([_first_of(plans[0].reference), *sides])
    folders = _lost_folders(names, [side.reading.source.name for side in sides])
    return title, dict(zip(names, map(NamedColumn, owners, sides, folders), strict=True))


def with_ids_lent(sides: dict[str, Labelling]) -> dict[str, Labelling]:
    """A side that pairs with the reference by position gets the reference's ids."""
    ids = sides["reference"].ids
    lent = {}
    for name, side in sides.items():
        if side.ids is None and ids is not None and len(ids) == len(side.vector.codes):
            lent[name] = side._replace(ids=ids, spelt=True)
    return sides | lent


def _first_of(reading: Reading) -> Side:
    return Side(reading, reading.labels.value[0])


def runs(call: Call, space: Workspace) -> tuple[list[str], list[str], Points]:
    """The name and the folder of every column of labels in the files, and their points."""
    for name in filter(is_folder_of_files, call.files):
        raise InputError(
            f"{name} is a folder, and agreement takes files. If each file in it is a run, pass "
            f"{Path(name) / '*'}."
        )
    readings = readings_of(call, space)
    taken = [*wildcards.shared_ids(readings, call.theirs.labels), *call.ours.extras.values()]
    first, *others = with_own_columns(readings, call.theirs, taken)
    notes = (*call.ours.notes, *first.asked.notes)
    first = replace(first, asked=replace(call.ours, labels=first.asked.labels, notes=notes))
    if others:
        drafts = [Plan(first, other, call.purpose, among_runs=True) for other in others]
        readings = readings_in(planned(drafts, call.explainer))
    else:
        readings = [_runs_of_one_file(first, call)]
    sides = [Side(reading, at) for reading in readings for at in reading.labels.value]
    _, *names = _distinct_names([sides[0], *sides])
    by_name = {f"the run {name!r}": side for name, side in zip(names, sides, strict=True)}
    folders = _lost_folders(names, [side.reading.source.name for side in sides])
    return names, folders, pair_labellings(side_by_side(by_name))


def _runs_of_one_file(reading: Reading, call: Call) -> Reading:
    _check_runs_are_columns(reading)
    reading = matrices.as_runs(reading)
    reading = replace(reading, asked=replace(reading.asked, id=reading.asked.id or BY_POSITION))
    try:
        reading = decided_alone(reading, "predicted", call.purpose)
    finally:
        call.explainer.reading(reading)
    return reading


def _check_runs_are_columns(reading: Reading) -> None:
    """More runs than points is hardly ever meant."""
    source, asked = reading.source, reading.asked
    if not isinstance(source, TextTable) or asked.format == "table" or asked.labels:
        return
    rows, columns = len(source.sample(0)), len(source.columns)
    if rows < columns and not source.defines.has_names and probes.length(source) < columns:
        raise InputError(
            f"{source.name} has {plural(rows, 'row')} of {columns:,} values. If each row is a run, "
            f"pass --read-as row. If each column is one, pass --read-as table."
        )


def _of_folders(call: Call) -> Iterator[Prediction]:
    from clustscore.reading.folders import Folder, pair_folders

    first = Folder(call.files[0], call.ours)
    others = [Folder(name, call.theirs) for name in call.files[1:]]
    has_short_names = len({folder.title() for folder in others}) == len(others)
    names = []
    for at, other in enumerate(others, 1):
        if has_short_names:
            names.append(other.title())
        elif call.files.count(other.name) > 1:
            names.append(f"{other.name} ({at})")
        else:
            names.append(other.name)
    folders = _lost_folders(names, call.files[1:])
    for name, folder, other in zip(names, folders, others, strict=True):
        points = pair_folders(first, other, call.purpose, call.explainer, rivals=others)
        yield Prediction(name, first.title(), points, folder=folder)


def _lost_folders(names: Sequence[str], paths: Sequence[str]) -> list[str]:
    """For each name that starts with its file's, the folders that not all the paths share."""
    parents = [Path(path).parent.parts for path in paths]
    levels = zip(*parents, strict=False)
    shared = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
    folders = []
    for name, path, parent in zip(names, paths, parents, strict=True):
        file = Path(path).name
        is_of_file = bool(file) and (name == file or name.startswith((f"{file}:", f"{file} (")))
        folder = str(Path(*parent[shared:], file)).removesuffix(file)
        folders.append(folder if is_of_file else "")
    return folders


def _distinct_names(sides: Sequence[Side]) -> list[str]:
    """The shortest names that tell the columns apart. The first side is the reference."""
    options = [reading.names(column) for reading, column in sides]
    columns = [(reading.source, column) for reading, column in sides]
    names = [each[0] for each in options]
    for level in range(1, len(options[0])):
        uses = Counter(dict(zip(columns, names, strict=True)).values())
        names = [
            each[level] if uses[name] > 1 else name
            for each, name in zip(options, names, strict=True)
        ]
    # Only the same file, given twice, is left to clash.
    seen: Counter[str] = Counter()
    for at, name in enumerate(names[1:], 1):
        seen[name] += 1
        if seen[name] > 1:
            names[at] = f"{name} ({seen[name]})"
    return names
