"""Optimal assignment of a table's rows to its columns."""

from clustscore.matching.assignment import (
    Matching,
    best_matching,
    best_totals,
    on_counts,
    on_shares,
)
from clustscore.matching.onto import best_onto

__all__ = ["Matching", "best_matching", "best_onto", "best_totals", "on_counts", "on_shares"]
