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

__all__ = [
    "Matching",
    "best_matching",
    "best_onto",
    "matching_of",
    "on_counts",
    "on_shares",
    "total_of",
]
