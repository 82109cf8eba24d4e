"""Confidence intervals, with the reference cluster sizes held fixed.

An interval is the estimate, less the range of its bias, give or take a reach. The reach is what the
points' being a sample calls for, or what the groups' being one does, whichever is more.
"""

import math
import warnings
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple, Unpack

import numpy as np

from clustscore.counting.confusion import Confusion, table_of
from clustscore.counting.doubts import warn_of_doubts
from clustscore.errors import CoverageWarning
from clustscore.indices.catalogue import find_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index
from clustscore.indices.scoring import by_view, prepared, score
from clustscore.inference.bias import TIED_BIAS, Bias, biases
from clustscore.inference.jackknife import Folds
from clustscore.inference.recalls import Recalls, recalls_of
from clustscore.inference.samples import Sample, draws_for, sample_of, sensitivity
from clustscore.inference.settings import (
    N_RESAMPLES,
    Seed,
    check_resampling,
    generator,
    seed_from,
    student,
)
from clustscore.inference.tables import Bootstrap, batches
from clustscore.labellings.clustering import Labels
from clustscore.rules.options import Options
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Floats
from clustscore.support.pickling import Storable
from clustscore.support.terms import option
from clustscore.support.wording import listing
from clustscore.table.table import Table
from clustscore.views.base import View
from clustscore.views.choosing import cluster_counts
from clustscore.views.partitions import Partitions

_FEW_POINTS = 10


@dataclass(frozen=True)
class Interval(Storable):
    """A score, and the range in which that of the whole population probably lies."""

    estimate: float
    low: float
    high: float
    confidence_level: float


@takes_options()
def interval(
    reference: Labels | Confusion,
    predicted: Labels | None = None,
    *,
    index: str | Index = "nca",
    confidence_level: float = 0.95,
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Interval:
    """A confidence interval for the score that this clustering would get on endless such points.

    The points of each reference cluster count as a sample, or else the `groups` do. The clustering
    counts as fixed, so this says nothing of other runs of the algorithm. Warns with
    `CoverageWarning` where the interval is a rough guide.

    Args:
        reference: The reference labels, or a `Confusion`.
        predicted: The predicted labels.
        index: The index to score by.
        confidence_level: The interval's level.
        n_resamples: The most tables to draw.
        rng: The seed.

    Examples:
        >>> perfect = ["a"] * 15 + ["b"] * 15
        >>> found = interval(perfect, perfect, rng=0)
        >>> found.estimate, round(found.low, 2), found.high
        (1.0, 0.79, 1.0)
    """
    chosen = find_index(index)
    table, _ = prepared(table_of(reference, predicted, options, chosen.points), chosen)
    warn_of_doubts(table)
    check_resampling(table, n_resamples, confidence_level)
    estimates = {chosen: score(chosen, table, stacklevel=3)}
    found = intervals_of(estimates, table, confidence_level, n_resamples, rng)[chosen]
    if doubt := coverage_doubt(table, chosen):
        warnings.warn(doubt, CoverageWarning, stacklevel=2)
    return found


def coverage_doubt(table: Table, *indices: Declaration) -> str | None:
    """A warning for the tables that say too little for these indices' intervals to be of use."""
    growing = [index.key for index in indices if index.grows_with_noise]
    if table.facts.scope == "local":
        return None
    n = min(index.views.of(table).table.n for index in indices)
    if n < _FEW_POINTS * max(cluster_counts(table)) and table.facts.weights_as != "sizes":
        return (
            f"With under {_FEW_POINTS} points a cluster, the sample may have missed some kinds of "
            "mistake. Treat the interval as a rough guide."
        )
    if growing and Partitions.of(table).cells.unassigned is not None:
        return (
            "With noise points, the score depends on the number of points. So the interval of "
            f"{listing(growing)} holds only for samples of this size. Treat it as a rough guide."
        )
    return None


def weights_doubt(table: Table) -> str | None:
    if table.facts.weights_as != "repeats":
        return None
    return (
        "Each unit of weight was counted as an independent point. If the weights are sizes, such "
        f"as lengths, pass {option('weights_as', 'sizes')}."
    )


class _Reach(NamedTuple):
    """How far an interval goes on each side of the estimate."""

    below: float
    above: float

    def at_least(self, reach: float) -> "_Reach":
        return _Reach(max(self.below, reach), max(self.above, reach))

    def allowing_for(self, bias: Bias) -> "_Reach":
        return _Reach(self.below + bias.most, self.above - bias.least)


class _Settings(NamedTuple):
    level: float
    n_resamples: int
    rng: "np.random.Generator"


def intervals_of(
    estimates: Mapping[Declaration, float], table: Table, level: float, n_resamples: int, rng: Seed
) -> dict[Declaration, Interval]:
    folds = None if table.groups is None else Folds(table)
    found = {}
    for view, indices in by_view(estimates, table):
        settings = _Settings(level, n_resamples, generator(rng))
        for index, reach in zip(indices, _reaches(view, indices, folds, settings), strict=True):
            estimate = estimates[index]
            floor, ceiling = index.bounds
            if recalls := recalls_of(index, view):
                floor = max(floor, recalls.lowest())
            low = min(estimate, max(floor, estimate - reach.below))
            high = max(estimate, min(ceiling, estimate + reach.above))
            found[index] = Interval(estimate, float(low), float(high), float(level))
    return {index: found[index] for index in estimates}


def _reaches(
    view: View, indices: list[Declaration], folds: Folds | None, settings: _Settings
) -> list[_Reach]:
    sample = sample_of(view)
    between_groups = np.zeros(len(indices))
    if folds is not None:
        errors = [folds.error(scores) for scores in folds.scores(view, indices)]
        between_groups = student(folds.freedom, settings.level) * np.array(errors)
    # Where each group has its own clusters, more data means more groups, not larger clusters.
    if view.table.facts.scope == "pooled":
        reaches = np.maximum(between_groups, sensitivity(sample, indices, points=1))
        return [_Reach(reach, reach) for reach in reaches]

    among_points = _among_points(sample, indices, settings)
    found = []
    for index, least in zip(indices, between_groups, strict=True):
        reach, bias = among_points[index]
        found.append(reach.at_least(least).allowing_for(bias))
    return found


def _among_points(
    sample: Sample, indices: list[Declaration], settings: _Settings
) -> dict[Declaration, tuple[_Reach, Bias]]:
    """What the points' being a sample calls for. All the indices share one set of draws."""
    sums = {index: recalls for index in indices if (recalls := recalls_of(index, sample.view))}
    others = [index for index in indices if index not in sums]
    unsettled = {index: recalls for index, recalls in sums.items() if not recalls.is_settled()}
    # Seeded before any draw, so that an index's interval does not depend on the others asked for.
    for_bias = settings._replace(rng=generator(seed_from(deepcopy(settings.rng))))
    scores = _redrawn_scores(sample, others, unsettled, settings)

    found = _by_bootstrap(sample, {index: scores[index] for index in others}, for_bias)
    for index, recalls in sums.items():
        gained = max(0, scores[index].mean()) if index in unsettled else 0
        found[index] = _Reach(*recalls.reach(settings.level)), Bias(0, TIED_BIAS * gained)
    return found


def _redrawn_scores(
    sample: Sample,
    others: list[Declaration],
    sums: Mapping[Declaration, Recalls],
    settings: _Settings,
) -> dict[Declaration, Floats]:
    """For a sum of recalls, what choosing the matching anew gains over keeping the observed one."""
    indices = [*sums, *others]
    if not indices:
        return {}
    times, gains = sample.times, [each.gain() for each in sums.values()]
    bootstrap = Bootstrap(sample.strata, times)
    found = []
    for size in batches("Resampling", draws_for(len(times), settings.n_resamples), len(times)):
        counts = sample.weighed(bootstrap.drawn(size, settings.rng))
        scores = sample.scores(indices, counts)
        for own, recalls, gain in zip(scores, sums.values(), gains, strict=False):
            own -= (counts * gain).sum(axis=1) + recalls.offset
        found.append(scores)
    return dict(zip(indices, np.nan_to_num(np.hstack(found)), strict=True))


def _by_bootstrap(
    sample: Sample, scores: Mapping[Declaration, Floats], settings: _Settings
) -> dict[Declaration, tuple[_Reach, Bias]]:
    """The spread of the redrawn scores, and in quadrature the faults that the sample may lack."""
    if not scores:
        return {}
    indices, level = list(scores), settings.level
    # m faults are all missed with the probability e⁻ᵐ, which is to be a tail's worth.
    faults = math.ceil(-math.log((1 - level) / 2))
    unseen = sensitivity(sample, indices, faults)
    means = np.array([each.mean() for each in scores.values()])
    allowances = biases(sample, indices, means, settings.n_resamples, settings.rng)
    found = {}
    for index, bias, missed in zip(indices, allowances, unseen, strict=True):
        if index.counts_objects:
            missed = max(missed, 1 / len(sample.table.reference))
        reach = math.hypot(_half_width(sample, scores[index], bias, level), missed)
        found[index] = _Reach(reach, reach), bias
    return found


def _half_width(sample: Sample, scores: Floats, bias: Bias, level: float) -> float:
    """The widest of three: by percentiles, by Student's t, and by t with the unseen cells."""
    tail, changes = (1 - level) / 2, scores - scores.mean()
    by_percentiles = float(np.abs(np.quantile(changes, [tail, 1 - tail])).max())
    spread = float(changes.std(ddof=1)) * sample.inflation
    by_student = student(sample.freedom(len(scores)), level) * spread
    with_unseen = student(sample.freedom(math.inf), level) * bias.spread
    return max(by_percentiles, by_student, with_unseen)
