"""From the command's files and flags to paired points."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.pairing.joining import Joiner
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction
from clustscore.reading.asked import BY_POSITION, Asked, Purpose
from clustscore.reading.deciding.explaining import Explainer
from clustscore.reading.deciding.plan import Plan, Reading, notes_of
from clustscore.reading.deciding.steps import decided, decided_alone, opened
from clustscore.reading.engines.comparing import points_of
from clustscore.reading.engines.loading import labellings
from clustscore.reading.engines.parts import Side
from clustscore.reading.folders import Folder, is_folder_of_files, pair_folders
from clustscore.reading.opening import STANDARD_INPUT, find
from clustscore.reading.sources.workspace import Workspace
from clustscore.table.labels import Label


class Call(NamedTuple):
    """What one command was told to read."""

    files: Sequence[str]
    # Of the first file, and of the others.
    ours: Asked
    theirs: Asked
    purpose: Purpose
    explainer: Explainer


class Predictions:
    """Those of one command. Each is read when its turn comes."""

    def __init__(self, call: Call, space: Workspace, *, by_size: bool) -> None:
        self._call, self._space, self._by_size = call, space, by_size
        # By name, each one's plan and column. Folders have none.
        self._columns: dict[Label, tuple[Plan, int]] = {}
        self._joiner = Joiner()

    def __iter__(self) -> Iterator[Prediction]:
        call = self._call
        if len(call.files) > 1 and all(map(is_folder_of_files, call.files)):
            yield from _of_folders(call)
            return
        reference, *others = _opened(call, self._space)
        plans = _plans(call, reference, _as_predictions(others or [reference], call.theirs))
        columns = [(plan, at) for plan in plans for at in plan.predicted.labels.value]
        sides = [Side(plan.predicted, at) for plan, at in columns]
        title, *names = _distinct_names([_reference_of(plans[0]), *sides])
        self._columns = dict(zip(names, columns, strict=True))
        every = (points for plan in plans for points in points_of(plan, by_size=self._by_size))
        for name, points in zip(names, every, strict=True):
            yield Prediction(name, title, points)

    def together(self, first: Label, other: Label) -> Points:
        """The points of the reference with two of them, in memory."""
        columns = {"a": self._columns[first], "b": self._columns[other]}
        plans = [plan for plan, _ in columns.values()]
        keyed = next((plan for plan in plans if plan.reference.ids.value), plans[0])
        sides = {"reference": _reference_of(keyed)}
        sides |= {name: Side(plan.predicted, at) for name, (plan, at) in columns.items()}
        found = labellings(sides, ())
        # One that pairs by position has the reference's ids.
        ids = found["reference"].ids
        for name, side in found.items():
            if side.ids is None and ids is not None and len(ids) == len(side.vector.codes):
                found[name] = side._replace(ids=ids, spelt=True)
        return pair_labellings(found, self._joiner)


def _reference_of(plan: Plan) -> Side:
    return Side(plan.reference, plan.reference.labels.value[0])


def runs(call: Call, space: Workspace) -> tuple[list[str], Points]:
    """The name of every column of labels in the files, and their points."""
    first, *others = _as_predictions(_opened(call, space), call.theirs)
    first = replace(first, asked=replace(call.ours, labels=first.asked.labels))
    if others:
        plans = _plans(call, first, others, among_runs=True)
        keyed = [plan.reference for plan in plans if plan.reference.ids.value]
        readings = [next(iter(keyed), plans[0].reference), *(plan.predicted for plan in plans)]
    else:
        first = replace(first, asked=replace(first.asked, id=first.asked.id or BY_POSITION))
        try:
            first = decided_alone(first, "predicted", call.purpose)
        finally:
            call.explainer.reading(first)
        readings = [first]
    sides = [Side(reading, at) for reading in readings for at in reading.labels.value]
    _, *names = _distinct_names([sides[0], *sides])
    by_name = {f"the run {name!r}": side for name, side in zip(names, sides, strict=True)}
    return names, pair_labellings(labellings(by_name, notes_of(*readings)))


def _of_folders(call: Call) -> Iterator[Prediction]:
    first = Folder(call.files[0], call.ours)
    others = [Folder(name, call.theirs) for name in call.files[1:]]
    has_short_names = len({folder.title() for folder in others}) == len(others)
    for at, other in enumerate(others, 1):
        if has_short_names:
            name = other.title()
        elif call.files.count(other.name) > 1:
            name = f"{other.name} ({at})"
        else:
            name = other.name
        points = pair_folders(first, other, call.purpose, call.explainer)
        yield Prediction(name, first.title(), points)


def _opened(call: Call, space: Workspace) -> list[Reading]:
    files, ours, theirs = call.files, call.ours, call.theirs
    if files.count(STANDARD_INPUT) > 1:
        raise InputError("Standard input can be read only once. Pass '-' for one file at most.")
    if len(files) > 1:
        found = [find(name, theirs if at else ours, space) for at, name in enumerate(files)]
        return opened(found, call.explainer)
    labels, header = [*ours.labels, *theirs.labels], ours.header or theirs.header
    both = replace(ours, labels=labels, header=header, alone=True)
    (reading,) = opened([find(files[0], both, space)], call.explainer)
    return [replace(reading, asked=ours)]


def _as_predictions(readings: list[Reading], asked: Asked) -> list[Reading]:
    """Each file with those of the named columns that it has. A name in no file is an error."""
    for name in asked.labels:
        if not any(reading.source.has(name) for reading in readings):
            readings[0].source.find(name)
    found = []
    for reading in readings:
        source = reading.source
        own = [name for name in asked.labels if source.has(name)]
        needs_no_name = len(source.columns) == 1 or source.defines.label_column is not None
        labels = own if own or needs_no_name else asked.labels
        found.append(replace(reading, asked=replace(asked, labels=labels)))
    return found


def _plans(
    call: Call, reference: Reading, predictions: list[Reading], *, among_runs: bool = False
) -> list[Plan]:
    plans = []
    for predicted in predictions:
        plan = Plan(reference, predicted, call.purpose, len(call.files) == 1, among_runs)
        plans.append(decided(plan, call.explainer))
        # Its header, once settled, holds beside every other file.
        reference = replace(reference, source=plans[-1].reference.source)
    return plans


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
