"""Optimal assignment of a table's rows to its columns."""

from clustscore.matching.assignment import (
    Matching,
    best_matching,
    matching_of,
    on_counts,
    on_shares,
    total_of,
)
from clustscore.matching.onto import best_onto
from clustscore.matching.preferences import (
    lots_for,
    on_known,
    preferences_of,
    shown_on_counts,
    shown_on_shares,
)
from clustscore.matching.ties import untied

__all__ = [
    "Matching",
    "best_matching",
    "best_onto",
    "lots_for",
    "matching_of",
    "on_counts",
    "on_known",
    "on_shares",
    "preferences_of",
    "shown_on_counts",
    "shown_on_shares",
    "total_of",
    "untied",
]
