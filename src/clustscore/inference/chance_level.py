"""What an index gives when the labels are random."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from sys import float_info
from typing import NamedTuple, Unpack

import numpy as np

from clustscore.counting.confusion import Confusion, table_of
from clustscore.counting.doubts import warn_of_doubts
from clustscore.errors import DegenerateWarning
from clustscore.indices.catalogue import find_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index
from clustscore.indices.scoring import by_view, prepared, score
from clustscore.inference.closed_forms import moments
from clustscore.inference.models import Null
from clustscore.inference.settings import (
    N_RESAMPLES,
    Fixed,
    Model,
    Seed,
    check_resampling,
    generator,
)
from clustscore.inference.shuffles import drawer_for, every_outcome
from clustscore.labellings.clustering import Labels
from clustscore.rules.options import Options
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Array, Floats
from clustscore.support.pickling import Storable
from clustscore.table.table import Table
from clustscore.views.base import View

_TIE = 1e-12
# With this many clusters, a score's distribution has no long tail that a few draws could miss.
_MANY_CLUSTERS = 20


@dataclass(frozen=True)
class Chance(Storable):
    """A score beside those of random labels.

    Attributes:
        estimate: The score itself.
        expected: Its mean over shuffles.
        standard_error: The sampling error of `expected`; 0 where that is exact.
        pvalue: The share of shuffles that score at least as well.
        adjusted: `(estimate − expected) / (perfect − expected)`, the paper's Equation 18;
            None for an index without a fixed perfect value.
    """

    estimate: float
    expected: float
    standard_error: float
    pvalue: float
    adjusted: float | None


@takes_options()
def chance(
    reference: Labels | Confusion,
    predicted: Labels | None = None,
    *,
    index: str | Index = "nca",
    model: Model = "permutation",
    fixed: Fixed = "reference",
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Chance:
    """The score that random labels would get, and a p-value.

    Exact for two-by-two and other small tables, and by Monte Carlo for the rest. Labels are
    shuffled within any `groups`.

    Args:
        reference: The reference labels, or a `Confusion`.
        predicted: The predicted labels.
        index: The index to score by.
        model: What a random clustering keeps: its sizes ("permutation"), its number of clusters
            ("fixed_k"), or nothing ("any").
        fixed: "reference" draws only the prediction; "neither" draws both sides.
        n_resamples: The most tables to draw.
        rng: The seed.

    Examples:
        >>> found = chance([0] * 4 + [1] * 4, [0] * 4 + [1] * 4)
        >>> round(found.pvalue * 70, 9), round(found.expected, 3), found.adjusted
        (2.0, 0.257, 1.0)
    """
    chosen, null = find_index(index), Null(model, fixed).checked()
    table, _ = prepared(table_of(reference, predicted, options, chosen.points), chosen)
    warn_of_doubts(table)
    check_resampling(table, n_resamples)
    estimates = {chosen: score(chosen, table, stacklevel=3)}
    found, doubts = chances_of(estimates, table, null, n_resamples, rng)
    for doubt in doubts:
        warnings.warn(doubt, DegenerateWarning, stacklevel=2)
    return found[chosen]


class _Level(NamedTuple):
    mean: float
    standard_error: float
    pvalue: float


Estimates = Mapping[Declaration, float]


def chances_of(
    estimates: Estimates, table: Table, null: Null, n_resamples: int, rng: Seed
) -> tuple[dict[Declaration, Chance], list[str]]:
    """The results, and a note for each adjusted score that is 0 only by convention."""
    null.check_suits(table)
    found, doubts = {}, []
    for view, indices in by_view(estimates, table):
        random = generator(rng)
        own = {index: estimates[index] for index in indices}
        levels = _by_enumeration(view, own, null)
        if levels is None:
            levels = _by_bounds_or_draws(view, own, null, n_resamples, random)
        for index in indices:
            mean, error, pvalue = map(float, levels[index])
            adjusted, doubt = _adjusted(index, view, estimates[index], mean)
            found[index] = Chance(estimates[index], mean, error, pvalue, adjusted)
            if doubt:
                doubts.append(doubt)
    return {index: found[index] for index in estimates}, doubts


def _adjusted(
    index: Declaration, view: View, estimate: float, mean: float
) -> tuple[float | None, str]:
    """The paper's Equation 18, and a note if its denominator is zero."""
    if index.perfect is None:
        return None, ""
    if view.two_partitions is not None and index.is_perfect(view.two_partitions):
        return 1.0, ""
    if abs(mean - index.perfect) <= _TIE:
        return 0.0, f"Every shuffle gets a perfect {index.key}, so its adjusted score is 0."
    # Adding 0 turns -0.0 into 0.0.
    return (estimate - mean) / (index.perfect - mean) + 0.0, ""


def _as_good(index: Declaration, scores: Floats, estimate: float) -> Array:
    lead = scores - estimate if index.greater_is_better else estimate - scores
    return lead >= -_TIE * max(1, abs(estimate))


def _by_enumeration(
    view: View, estimates: Estimates, null: Null
) -> dict[Declaration, _Level] | None:
    """Exactly, if the possible tables are few."""
    listed = every_outcome(view, list(estimates), null)
    if listed is None:
        return None
    every, probability = listed
    levels = {}
    for (index, estimate), scores in zip(estimates.items(), every, strict=True):
        as_good = _as_good(index, scores, estimate)
        pvalue = 1 if as_good.all() else np.clip(probability[as_good].sum(), float_info.min, 1)
        levels[index] = _Level((probability * scores).sum(), 0.0, pvalue)
    return levels


def _is_out_of_reach(
    index: Declaration, estimate: float, mean: float, variance: float, draws: int
) -> bool:
    """Whether Cantelli's inequality, p ≤ variance / (variance + lead²), puts the p-value under the
    least that the draws could show."""
    lead = estimate - mean if index.greater_is_better else mean - estimate
    return bool(lead > _TIE and lead * lead >= draws * variance)


def _by_bounds_or_draws(
    view: View, estimates: Estimates, null: Null, most: int, rng: "np.random.Generator"
) -> dict[Declaration, _Level]:
    """A Monte Carlo p-value counts the observed table too: (1 + as good) / (1 + draws)."""
    known = {index: moments(index, view, null) for index in estimates}
    levels = {}
    for index, (mean, variance) in known.items():
        if mean is None or variance is None:
            continue
        if _is_out_of_reach(index, estimates[index], mean, variance, most):
            levels[index] = _Level(mean, 0.0, 1 / (1 + most))
    rest = {index: estimate for index, estimate in estimates.items() if index not in levels}
    if not rest:
        return levels
    for index, scores in _drawn_as_needed(view, rest, null, most, rng).items():
        pvalue = (1 + _as_good(index, scores, estimates[index]).sum()) / (1 + most)
        mean = known[index].mean
        if mean is None:
            levels[index] = _Level(scores.mean(), scores.std(ddof=1) / len(scores) ** 0.5, pvalue)
        else:
            levels[index] = _Level(mean, 0.0, pvalue)
    return levels


def _drawn_as_needed(
    view: View, estimates: Estimates, null: Null, most: int, rng: "np.random.Generator"
) -> dict[Declaration, Floats]:
    """A few draws, and the rest only for the indices whose scores they might reach."""
    drawer = drawer_for(view, null)
    if min(view.table.shape) < _MANY_CLUSTERS:
        return drawer.scores(list(estimates), most, rng)
    first = min(most, max(most // 20, 30))
    drawn = drawer.scores(list(estimates), first, rng)
    unsettled = [
        index
        for index, scores in drawn.items()
        # The variance of a few draws may be half the true one.
        if not _is_out_of_reach(index, estimates[index], scores.mean(), 2 * scores.var(), most)
    ]
    if unsettled and first < most:
        for index, scores in drawer.scores(unsettled, most - first, rng).items():
            drawn[index] = np.append(drawn[index], scores)
    return drawn
