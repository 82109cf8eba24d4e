"""The questions of reading, in the order in which they are settled."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from clustscore.errors import InputError
from clustscore.reading.asked import Purpose, Role
from clustscore.reading.choices import Choice
from clustscore.reading.deciding import (
    advice,
    colours,
    disguises,
    doubts,
    headers,
    keys,
    labels,
    matrices,
)
from clustscore.reading.deciding.explaining import QUIETLY, Explainer
from clustscore.reading.deciding.formats import Unread, Verdict, recognised
from clustscore.reading.deciding.own_keys import name_points, named_key, own_key
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.opening import Found, open_as
from clustscore.reading.sources.file import UnclearError
from clustscore.reading.sources.source import Kind
from clustscore.support.wording import quoted


def opened(files: Sequence[Found], explainer: Explainer = QUIETLY) -> list[Reading]:
    """Each file in its format. Advice on one that has none takes the others into account."""
    verdicts: list[Verdict] = []
    try:
        for found in files:
            verdicts.append(recognised(found))
        return [_opened(files, verdicts, at) for at in range(len(files))]
    except InputError:
        explainer.formats([found.file.name for found in files], verdicts)
        raise


def _opened(files: Sequence[Found], verdicts: Sequence[Verdict], at: int) -> Reading:
    heads, verdict = [found.head for found in files], verdicts[at]
    if isinstance(verdict.value, Unread):
        raise advice.unread(heads, verdicts, at)
    try:
        source = open_as(files[at], verdict.value)
    except UnclearError as error:
        raise advice.unclear(heads, verdicts, at, error) from None
    form = Choice(verdict.value, verdict.because, verdict.notes)
    return matrices.as_asked(Reading(source, heads[at].asked, form))


def place_extras(plan: Plan) -> Plan:
    """Weights, groups and marks come from the reference's file, or else from the prediction's."""
    if not plan.reference.asked.extras:
        return plan
    ours: dict[Role, int] = {}
    theirs: dict[Role, int] = {}
    first, last = plan.reference.source, plan.predicted.source
    for role, name in plan.reference.asked.extras.items():
        source, extras = (last, theirs) if last.has(name) and not first.has(name) else (first, ours)
        extras[role] = source.find(name)
        content = source.content(extras[role])
        if content.kind in (Kind.OTHER, Kind.UNREADABLE) and not source.image_content(extras[role]):
            raise InputError(f"{quoted(name)} of {source.name} holds {content.what}. Name another.")
    reference = replace(plan.reference, extras=ours)
    return replace(plan, reference=reference, predicted=replace(plan.predicted, extras=theirs))


STEPS: Sequence[Callable[[Plan], Plan]] = (
    disguises.check_mentions,
    disguises.check_not_member_lists,
    matrices.settle_matrices,
    headers.settle_headers,
    place_extras,
    keys.choose_keys,
    labels.choose_reference,
    labels.choose_predictions,
    doubts.note_doubts,
    colours.find_named_colours,
    name_points,
)


def decided(plan: Plan, explainer: Explainer = QUIETLY) -> Plan:
    """The explainer is shown as much as was decided, also if a step refuses the files."""
    try:
        for step in STEPS:
            plan = step(plan)
    finally:
        explainer.plan(plan)
    return plan


def decided_alone(
    reading: Reading, role: Literal["reference", "predicted"], purpose: Purpose
) -> Reading:
    """For a file that has no other beside it. It may have several columns of labels."""
    reading = matrices.as_table_or_image(reading, purpose)
    reading = headers.settle_header(reading, purpose.others_ids)
    source, asked = reading.source, reading.asked
    extras = {role: source.find(name) for role, name in asked.extras.items()}
    if asked.id is None:
        ids = own_key(source, [*map(source.find, asked.labels), *extras.values()])
    else:
        ids = Choice(named_key(source, asked.id), "it was asked for")
    reading = replace(reading, ids=ids, extras=extras)
    reading = labels.with_labels(
        labels.Case(reading, role, purpose, [*ids.value, *extras.values()])
    )
    return colours.with_named_colours([doubts.with_doubts(reading)], purpose)[0]


def check_one_labelling(reading: Reading) -> None:
    if len(reading.labels.value) > 1:
        raise InputError(labels.several_columns(labels.Case(reading, "predicted", Purpose(), ())))
