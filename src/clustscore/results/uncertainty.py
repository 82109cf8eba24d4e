"""What the driver adds if it is asked how sure the scores are. Only then is this loaded."""

from dataclasses import replace

from clustscore.findings.notes import (
    note_on_reading,
)
from clustscore.findings.rankings import distances
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.inference.chance_level import chances_of
from clustscore.inference.extrapolation import KEYS, estimate_of, sampled
from clustscore.inference.intervals import coverage_doubt, intervals_of, weights_doubt
from clustscore.inference.models import Null
from clustscore.inference.settings import N_RESAMPLES, Sampling, Seed
from clustscore.pairing.predictions import Prediction, Together
from clustscore.results.comparisons import Comparison, noted, with_scores
from clustscore.results.leaderboards import Leaderboard
from clustscore.rules.options import Rules
from clustscore.support.wording import Note, listing, plural
from clustscore.table.labels import Label

_UNSHARED = (
    "The predictions were not all scored on the same points, so it is not said which is ahead. "
    "Give each a label for every point, and drop none."
)


def with_distances(
    board: Leaderboard, found: dict[Label, Comparison], together: Together, rules: Rules, rng: Seed
) -> Leaderboard:
    """`found` has the board's comparisons in the order given, which decides among equal ones."""
    scores = {name: one.scores[board._lead.key] for name, one in board.items()}
    tables = {name: one._table for name, one in board.items()}
    behind = distances(board._lead, scores, tables, together, rules, rng)
    if behind is None:
        found = {name: noted(one, [_UNSHARED]) for name, one in found.items()}
    return Leaderboard(found, behind)


def with_chance(found: Comparison, null: Null, rng: Seed) -> Comparison:
    estimates = {index: found.scores[index.key] for index in found._indices}
    levels, doubts = chances_of(estimates, found._table, null, N_RESAMPLES, rng)
    by_key = {index.key: level for index, level in levels.items()}
    return noted(replace(found, chance=by_key), doubts)


def with_intervals(found: Comparison, rng: Seed) -> Comparison:
    table = found._table
    estimates = {index: found.scores[index.key] for index in found._indices}
    intervals = intervals_of(estimates, table, 0.95, N_RESAMPLES, rng)
    by_key = {index.key: interval for index, interval in intervals.items()}
    doubts = filter(None, [coverage_doubt(table, *estimates), weights_doubt(table)])
    return noted(replace(found, intervals=by_key), doubts)


def extrapolated(
    prediction: Prediction, rules: Rules, wanted: IndexChoice | None, sampling: Sampling
) -> Comparison:
    """Estimates for the whole prediction, with the account of the sampled entities."""
    points = prediction.points
    table, entities = sampled(points, rules)
    indices = find_indices(wanted or KEYS)
    intervals = {index.key: estimate_of(index, entities, sampling, 0.95) for index in indices}
    scores = {index: intervals[index.key].estimate for index in indices}
    # That a sample lacks most of the prediction's ids is no news.
    on_reading = [text for at, text in enumerate(points.facts.notes) if at not in points.lack_notes]
    how = "in proportion to their size" if sampling == "size" else "uniformly"
    on_sample = Note(
        f"{listing(intervals, most=6)}: estimated for the whole prediction from the "
        f"{plural(len(entities.size), 'reference cluster')}, taken as drawn {how}. The "
        "clusters' own figures count the sampled points only."
    )
    notes = [*map(note_on_reading, on_reading), on_sample]
    found = with_scores(table, scores, notes, prediction.against, str(prediction.name))
    return replace(found, intervals=intervals)
