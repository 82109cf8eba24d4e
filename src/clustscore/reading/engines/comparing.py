"""From a plan to paired points."""

from collections.abc import Iterator

from clustscore.pairing.joining import Joiner
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.points import Points
from clustscore.reading.deciding.plan import Plan, notes_of
from clustscore.reading.engines.loading import labellings
from clustscore.reading.engines.parts import Side
from clustscore.reading.engines.streaming import Stream, can_stream


def points_of(plan: Plan, *, by_size: bool) -> Iterator[Points]:
    """For each prediction. Each file is read once, and its ids are joined once."""
    streamed = Stream(plan).points(by_size=by_size) if can_stream(plan) else None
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
