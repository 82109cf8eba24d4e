"""What an index gives when the labels are random."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from sys import float_info
from typing import Any, Unpack

import numpy as np

from clustscore.counting.confusion import table_of
from clustscore.errors import DegenerateWarning
from clustscore.indices.catalogue import find_index
from clustscore.indices.index import Index, is_perfect, points_for, prepared, score
from clustscore.indices.stacks import Sight, sights
from clustscore.inference.closed_forms import moments
from clustscore.inference.models import Fixed, Model, Null
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling, generator
from clustscore.inference.shuffles import Drawer, drawer_for, every_outcome
from clustscore.inference.tables import batches
from clustscore.rules.options import Options
from clustscore.support.arrays import Floats
from clustscore.support.pickling import Storable
from clustscore.table.table import Table
from clustscore.table.views import cells_of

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


def chance(
    reference: Any,
    predicted: Any = None,
    *,
    index: str | Index = "nca",
    model: Model = "permutation",
    fixed: Fixed = "reference",
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Chance:
    """The score that random labels would get, and a p-value.

    Exact for two-by-two and other small tables, and by Monte Carlo for the rest.

    Args:
        reference: The reference labels, or a `Confusion`.
        predicted: The predicted labels.
        index: The index to score by.
        model: What a random clustering keeps: its sizes ("permutation"), its number of clusters
            ("fixed_k"), or nothing ("any").
        fixed: "reference" draws only the prediction; "neither" draws both sides.
        n_resamples: The most tables to draw.
        rng: The seed.
        **options: As for `compare`. Labels are shuffled within any `groups`.

    Examples:
        >>> found = chance([0] * 4 + [1] * 4, [0] * 4 + [1] * 4)
        >>> round(found.pvalue * 70, 9), round(found.expected, 3), found.adjusted
        (2.0, 0.257, 1.0)
    """
    chosen, null = find_index(index), Null(model, fixed).checked()
    table, _ = prepared(table_of(reference, predicted, options, points_for(chosen)), chosen)
    check_resampling(table, n_resamples)
    estimates = {chosen: score(chosen, table, stacklevel=3)}
    found, doubts = chances_of(estimates, table, null, n_resamples, rng)
    for doubt in doubts:
        warnings.warn(doubt, DegenerateWarning, stacklevel=2)
    return found[chosen]


def chances_of(
    estimates: Mapping[Index, float], table: Table, null: Null, n_resamples: int, rng: Seed
) -> tuple[dict[Index, Chance], list[str]]:
    """The results, and a note for each adjusted score that is 0 only by convention."""
    null.check_suits(table)
    found, doubts = {}, []
    for sight in sights(estimates, table):
        for index, (mean, error, pvalue) in _levels(
            sight, estimates, null, n_resamples, generator(rng)
        ):
            estimate, adjusted = estimates[index], None
            if index.perfect is None:
                pass
            elif sight.view == "partitions" and is_perfect(index, cells_of(table)):
                adjusted = 1.0
            elif abs(mean - index.perfect) <= _TIE:
                adjusted = 0.0
                doubts.append(
                    f"Every shuffle gets a perfect {index.key}, so its adjusted score is 0."
                )
            else:
                adjusted = float((estimate - mean) / (index.perfect - mean)) + 0.0
            found[index] = Chance(estimate, float(mean), float(error), float(pvalue), adjusted)
    return {index: found[index] for index in estimates}, doubts


def _as_good(index: Index, scores: Floats, estimate: float) -> Any:
    lead = scores - estimate if index.greater_is_better else estimate - scores
    return lead >= -_TIE * max(1, abs(estimate))


def _is_out_of_reach(
    index: Index, estimate: float, mean: float, variance: float, draws: int
) -> bool:
    """Whether Cantelli's inequality puts the p-value under the least that the draws could show."""
    lead = estimate - mean if index.greater_is_better else mean - estimate
    return bool(lead > _TIE and lead * lead >= draws * variance)


def _levels(
    sight: Sight,
    estimates: Mapping[Index, float],
    null: Null,
    most: int,
    rng: "np.random.Generator",
) -> Iterator[tuple[Index, tuple[float, float, float]]]:
    """Each index's mean, the standard error of that, and its p-value."""
    if listed := every_outcome(sight, null):
        every, probability = listed
        for index, scores in zip(sight.indices, every, strict=True):
            as_good = _as_good(index, scores, estimates[index])
            pvalue = 1 if as_good.all() else np.clip(probability[as_good].sum(), float_info.min, 1)
            yield index, ((probability * scores).sum(), 0.0, pvalue)
        return
    exact, unsettled = {index: moments(index, sight, null) for index in sight.indices}, []
    for index, (mean, variance) in exact.items():
        known = mean is not None and variance is not None
        if known and _is_out_of_reach(index, estimates[index], mean or 0, variance or 0, most):
            yield index, (mean or 0, 0.0, 1 / (most + 1))
        else:
            unsettled.append(index)
    if not unsettled:
        return
    drawer = drawer_for(sight, null)
    may_stop = (
        min(len(sight.table.reference.keys), len(sight.table.predicted.keys)) >= _MANY_CLUSTERS
    )
    first = min(most, max(most // 20, 30)) if may_stop else most
    drawn = _drawn(drawer, unsettled, first, rng)
    unsettled = [
        index
        for index, scores in drawn.items()
        # The variance of a few draws may be half the true one.
        if not _is_out_of_reach(index, estimates[index], scores.mean(), 2 * scores.var(), most)
    ]
    if unsettled and first < most:
        more = _drawn(drawer, unsettled, most - first, rng)
        drawn |= {index: np.append(drawn[index], more[index]) for index in unsettled}
    for index, scores in drawn.items():
        pvalue = (1 + _as_good(index, scores, estimates[index]).sum()) / (1 + most)
        mean, error = exact[index][0], scores.std(ddof=1) / len(scores) ** 0.5
        yield index, (scores.mean(), error, pvalue) if mean is None else (mean, 0.0, pvalue)


def _drawn(
    drawer: Drawer, indices: list[Index], size: int, rng: "np.random.Generator"
) -> dict[Index, Floats]:
    sight, scores = drawer.sight._replace(indices=indices), np.empty((len(indices), size))
    for part in batches("Shuffling", size, drawer.cells):
        tables = part.stop - part.start
        scores[:, part] = sight.scores(drawer.draw(tables, rng), tables, drawer.like)
    return dict(zip(indices, np.nan_to_num(scores), strict=True))
