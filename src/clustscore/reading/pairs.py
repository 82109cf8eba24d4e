"""The one way from files and options to paired points.

`paired` takes it whole. A caller that needs several predictions side by side takes its halves:
`planned`, and then `side_by_side`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.pairing.patterns import UncutIdsError
from clustscore.pairing.points import Points
from clustscore.pairing.refusals import ids_to_cut
from clustscore.reading.asked import Asked, Purpose
from clustscore.reading.deciding import wildcards
from clustscore.reading.deciding.explaining import QUIETLY, Explainer
from clustscore.reading.deciding.plan import Plan, Reading, UnsettledError, notes_of
from clustscore.reading.deciding.steps import decided, opened
from clustscore.reading.engines.comparing import points_of
from clustscore.reading.engines.loading import labellings
from clustscore.reading.engines.parts import Side
from clustscore.reading.opening import STANDARD_INPUT, find
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array


class Call(NamedTuple):
    """What to read: the reference's file, and then any of predictions."""

    files: Sequence[str]
    # Of the first file, and of the others.
    ours: Asked
    theirs: Asked
    purpose: Purpose
    explainer: Explainer = QUIETLY


def paired(call: Call, space: Workspace, *, by_size: bool) -> tuple[list[Plan], Iterator[Points]]:
    """How each file is read, and each prediction's points, which are read when its turn comes."""
    reference, *others = readings_of(call, space)
    extras = list(call.ours.extras.values())
    if others:
        ids = wildcards.shared_ids([reference, *others], call.theirs.labels)
        predictions = with_own_columns(others, call.theirs, [*ids, *extras])
    else:
        predictions = with_own_columns([reference], call.theirs, [*call.ours.labels, *extras])
    drafts = [Plan(reference, each, call.purpose, is_one_file=not others) for each in predictions]
    plans = planned(drafts, call.explainer)
    return plans, _points(plans, by_size)


def _points(plans: list[Plan], by_size: bool) -> Iterator[Points]:
    try:
        for plan in plans:
            yield from points_of(plan, by_size=by_size)
    except UncutIdsError as error:
        if len(plans) == 1:
            raise
        raise error.for_all([ids for plan in plans for ids in ids_of(plan)], 0.5) from None


def ids_of(plan: Plan) -> list[tuple[Array, Array]]:
    """Both sides', if they pair by ids that a pattern can cut."""
    reference, predicted = (Side(each, each.labels.value[0]) for each in plan.readings)
    found = side_by_side({"reference": reference, "predicted": predicted})
    return ids_to_cut(found["reference"], found["predicted"])


def readings_of(call: Call, space: Workspace) -> list[Reading]:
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


def with_own_columns(
    readings: list[Reading], asked: Asked, taken: Sequence[str] = ()
) -> list[Reading]:
    """Each file with those of the named columns that it has. A name in no file is an error.

    A wildcard passes over the columns that are `taken`.
    """
    readings = [replace(reading, asked=asked) for reading in readings]
    for name in asked.labels:
        if not any(wildcards.columns_for(reading, name, taken) for reading in readings):
            wildcards.refuse(readings, name)
    return [_with_own_columns(reading, taken) for reading in readings]


def _with_own_columns(reading: Reading, taken: Sequence[str]) -> Reading:
    source, asked = reading.source, reading.asked
    own = [each for name in asked.labels for each in wildcards.columns_for(reading, name, taken)]
    needs_no_name = len(source.columns) == 1 or source.defines.label_column is not None
    if not own and not needs_no_name:
        for name in filter(source.matching, asked.labels):
            wildcards.refuse([reading], name)
        return reading
    notes = (*asked.notes, *wildcards.notes_on_others(reading, [*own, *taken]))
    return replace(reading, asked=replace(asked, labels=own, notes=notes))


def planned(drafts: Sequence[Plan], explainer: Explainer = QUIETLY) -> list[Plan]:
    """Each pair as it would be read alone, so that the files' order changes nothing.

    A pair that cannot tell whether the reference has a header takes what all others agree on.
    """
    plans: dict[int, Plan] = {}
    unsettled: dict[int, UnsettledError] = {}
    for at, draft in enumerate(drafts):
        try:
            plans[at] = decided(draft, explainer)
        except UnsettledError as error:
            unsettled[at] = error
    settled = [plan.reference for plan in plans.values()]
    for at, refusal in unsettled.items():
        if len({each.source.defines.has_names for each in settled}) != 1:
            raise refusal
        reference = replace(drafts[at].reference, source=settled[0].source)
        plans[at] = decided(replace(drafts[at], reference=reference), explainer)
    return [plans[at] for at in range(len(drafts))]


def readings_in(plans: Sequence[Plan]) -> list[Reading]:
    """The reference, with its ids if any plan needs them, and then each file of predictions."""
    keyed = [plan.reference for plan in plans if plan.reference.ids.value]
    return [keyed[0] if keyed else plans[0].reference, *(plan.predicted for plan in plans)]


def side_by_side(sides: dict[str, Side]) -> dict[str, Labelling]:
    """In memory, under the same names."""
    return labellings(sides, notes_of(*(side.reading for side in sides.values())))
