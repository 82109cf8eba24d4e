"""The one way from named points to comparisons, and from those to a leaderboard."""

from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace

from clustscore.counting.points import count_points, ruled
from clustscore.errors import InputError
from clustscore.findings.notes import (
    is_all_background,
    notes_on_blank,
    notes_on_copy,
    notes_on_volume,
)
from clustscore.indices.catalogue import find_indices
from clustscore.indices.scoring import points_for
from clustscore.inference.settings import N_RESAMPLES, check_resampling
from clustscore.pairing.predictions import Prediction, Together, named_in_errors
from clustscore.results.comparisons import Comparison, noted, scored, with_scores
from clustscore.results.leaderboards import Leaderboard
from clustscore.results.requests import Request
from clustscore.rules.options import Rules
from clustscore.rules.steps import check_points
from clustscore.support.terms import either, option
from clustscore.support.waiting import progress
from clustscore.table.table import Table


def leaderboard_of(
    predictions: Iterable[Prediction], together: Together, rules: Rules, request: Request
) -> Leaderboard:
    """No prediction's points are kept past its turn."""
    found, naming = {}, {}
    for prediction in predictions:
        name = prediction.name
        naming[name] = named_in_errors if prediction.is_named_in_errors else nullcontext
        with naming[name](name):
            comparison = _of_points(prediction, rules, request)
        found[name] = replace(comparison, _folder=prediction.folder)
    # The draws take the time, and come once it is known how many predictions there are.
    with progress("Scoring predictions", len(found)) as report:
        for done, name in enumerate(found):
            report(done)
            with naming[name](name):
                found[name] = _with_draws(found[name], request)
    if len(found) > 1:
        found = {name: noted(one, notes_on_copy(one._table)) for name, one in found.items()}
    board = Leaderboard(found)
    if not request.interval or request.sampling:
        return board
    from clustscore.results.uncertainty import with_distances

    return with_distances(board, found, together, rules, request.rng)


def comparison_of_points(prediction: Prediction, rules: Rules, request: Request) -> Comparison:
    return _with_draws(_of_points(prediction, rules, request), request)


def comparison_of_table(
    table: Table, request: Request, reference: str, predicted: str
) -> Comparison:
    return _with_draws(_of_table(table, request, reference, predicted), request)


def _of_points(prediction: Prediction, rules: Rules, request: Request) -> Comparison:
    if request.sampling:
        from clustscore.results.uncertainty import extrapolated

        return extrapolated(prediction, rules, request.indices, request.sampling)
    points = prediction.points
    are_images = "pixels" in (request.points, points.facts.points) and points.size > 0
    table = ruled(points, rules) if are_images else count_points(points, rules)
    found = _of_table(table, request, prediction.against, str(prediction.name))
    if request.points == "pixels":
        found = noted(found, notes_on_volume(points))
    if found._is_of_objects and request.keeps_scenes and table.n:
        from clustscore.findings.scenes import worst_scenes

        found = replace(found, _scenes=worst_scenes(points, found._objects[0]))
    return found


def _of_table(table: Table, request: Request, reference: str, predicted: str) -> Comparison:
    wanted = find_indices(request.indices, table)
    if is_all_background(table):
        scores = dict.fromkeys(wanted, 0.0)
        found = with_scores(table, scores, list(notes_on_blank(table)), reference, predicted)
    else:
        found = scored(check_points(table), wanted, reference, predicted)
    if not found.scores:
        first, *_ = wanted
        raise InputError(first.views.of(table).obstacle(first))
    if request.iou is not None:
        found = _with_thresholds(found, request.iou)
    return found


def _with_draws(found: Comparison, request: Request) -> Comparison:
    """With the intervals and chance levels that were asked for. A sample has its own."""
    is_wanted = request.interval or request.null is not None
    if not is_wanted or request.sampling or not found._table.n:
        return found
    from clustscore.results.uncertainty import with_chance, with_intervals

    check_resampling(found._table, N_RESAMPLES)
    if request.null is not None:
        found = with_chance(found, request.null, request.rng)
    if request.interval:
        found = with_intervals(found, request.rng)
    return found


def _with_thresholds(found: Comparison, iou: tuple[float, ...]) -> Comparison:
    if points_for(*found._indices) != "pixels":
        raise InputError(
            f"{either('iou', '--iou')} sets the thresholds at which objects match, but no "
            f"index scores objects. Pass {option('indices', 'objects')}, or leave it out."
        )
    return replace(found, _iou=iou)
