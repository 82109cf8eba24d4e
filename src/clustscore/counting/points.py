"""Count paired points into a table, and apply the rules to it."""

from functools import partial

from clustscore.counting.pins import without_known
from clustscore.counting.tallies import tallied, traced
from clustscore.errors import InputError
from clustscore.pairing import refusals
from clustscore.pairing.points import Points
from clustscore.rules.options import Rules
from clustscore.rules.steps import apply_rules, check_points
from clustscore.support.terms import option
from clustscore.table.labels import Label, is_among
from clustscore.table.table import Table


def count_points(points: Points, rules: Rules) -> Table:
    if not points.size:
        raise InputError("There are no points to score: the labellings are empty.")
    return check_points(ruled(points, rules))


def ruled(points: Points, rules: Rules, entries: Points | None = None) -> Table:
    """The table under the rules, which may leave it empty.

    Given the points' gathered `entries`, each part of the table says which of them it is.
    """
    if points.facts.points == "mentions" and rules.missing == "raise":
        rules = rules._replace(missing="background")
    _check_marks(points, rules)
    by_size = rules.weights_as == "sizes" and points.weights is not None
    keeps_origins = entries is not None
    if entries is None and (by_size or points.known is not None):
        entries, _ = points.gathered(by_size=by_size)
    table = tallied(points) if entries is None else traced(entries, by_size=by_size)
    table = apply_rules(table, rules, partial(_locate, points))
    if entries is not None and entries.known is not None:
        table = without_known(table, entries.known)
    if table.parts.origin is None or keeps_origins:
        return table
    return table.holding(table.parts._replace(origin=None))


def _check_marks(points: Points, rules: Rules) -> None:
    for side, what in points.unmarked.items():
        if rules.missing == "background" or (rules.missing == "noise" and side != "reference"):
            raise InputError(
                f"{option('missing', rules.missing)} scores the ids that {refusals.title(side)} "
                f"lacks, but they have no {what}. Give each id one, or pass "
                f"{option('missing', 'drop')}."
            )


def _locate(points: Points, side: str, ignored: list[Label]) -> str:
    first, last = points.vectors
    name = {"reference": first, "predicted": last, "groups": "groups"}[side]
    vector = points.vectors.get(name) or points.groups
    assert vector is not None
    missing, reference = vector.gaps(), points.vectors[first]
    if ignored and not reference.sets:
        labels, place = reference.numbered(first)
        missing &= ~is_among(labels, ignored)[place]
    if points.weights is not None:
        missing &= points.weights > 0
    what = "groups" if side == "groups" else f"{side} labels"
    found = f"{points.rows(missing):,} of {points.rows():,} {what} are missing"
    if name in points.lacking:
        is_lacked, lack = points.lacking[name]
        if is_lacked[missing].all():
            return str(lack) if side == "reference" else f"{lack}, so {found}"
    return found + points.where(name, missing)
