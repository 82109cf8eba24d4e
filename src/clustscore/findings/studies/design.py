"""The choices that turn a study's rows into its table and its claims."""

from typing import Literal, NamedTuple

Tuning = Literal["each", "held-out", "true-k", "best"]
Absent = Literal["worst", "drop"]


class Design(NamedTuple):
    tuning: Tuning = "each"
    absent: Absent = "worst"
    against: str | None = None
    paired: bool = False
    along: str | None = None
    # Of a benchmark: whether a method was scored against the best of several references.
    best_reference: bool = False
