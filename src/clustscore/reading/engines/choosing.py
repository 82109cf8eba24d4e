"""Choose where a plan is carried out."""

from clustscore.pairing.memory import pair_labellings
from clustscore.pairing.points import Points
from clustscore.reading.deciding.plans import Plan
from clustscore.reading.engines.joining import Join
from clustscore.reading.engines.loading import labellings


def points_of(plan: Plan, *, by_size: bool) -> Points:
    """In DuckDB, in constant memory, wherever the files allow it."""
    if all(side.source.streams and not side.source.may_overlap for side in plan.sides):
        return Join(plan, by_size=by_size).points()
    return pair_labellings(labellings(plan, ["reference", "predicted"]))
