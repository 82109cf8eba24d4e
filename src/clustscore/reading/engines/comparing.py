"""From a plan to paired points."""

from collections.abc import Iterator

from clustscore.pairing.joining import Joiner
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.points import Points
from clustscore.reading.deciding.plan import Plan, notes_of
from clustscore.reading.engines.loading import labellings
from clustscore.reading.engines.parts import Side


def points_of(plan: Plan, *, by_size: bool) -> Iterator[Points]:
    """For each prediction. Each file is read once, and its ids are joined once."""
    streamed = _streamed(plan, by_size) if _can_stream(plan) else None
    if streamed is not None:
        yield from streamed
        return
    reference, predicted = plan.readings
    notes, joiner = notes_of(reference, predicted), Joiner()
    for column in predicted.labels.value:
        sides = {
            "reference": Side(reference, reference.labels.value[0]),
            "predicted": Side(predicted, column),
        }
        yield pair_labellings(labellings(sides, notes), joiner)


def _can_stream(plan: Plan) -> bool:
    sources = [reading.source for reading in plan.readings]
    if any(source.expected_rows is None or source.may_overlap for source in sources):
        return False
    return any(source.is_large for source in sources)


def _streamed(plan: Plan, by_size: bool) -> list[Points] | None:
    from clustscore.reading.engines.streaming import Stream

    return Stream(plan).points(by_size=by_size)
