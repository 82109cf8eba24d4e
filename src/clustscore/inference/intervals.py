"""Confidence intervals, with the reference cluster sizes held fixed."""

import math
import warnings
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from clustscore.counting.confusion import table_of
from clustscore.errors import CoverageWarning
from clustscore.indices.catalogue import find_index
from clustscore.indices.index import Index, points_for, prepared, score
from clustscore.indices.stacks import Sight, sights
from clustscore.inference.jackknife import Folds
from clustscore.inference.margins import TIED_BIAS, Bias, biases, reach_of, student
from clustscore.inference.recalls import RecallSum, as_recall_sum
from clustscore.inference.samples import Sample, draws_for, sample_of, sensitivity
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling, generator
from clustscore.inference.tables import batches, redrawn
from clustscore.rules.options import Options
from clustscore.support.arrays import Floats
from clustscore.support.pickling import Storable
from clustscore.support.terms import option
from clustscore.support.wording import listing
from clustscore.table.table import Table
from clustscore.table.views import cells_of, cluster_counts

_FEW_POINTS = 10


@dataclass(frozen=True)
class Interval(Storable):
    """A score, and the range in which that of the whole population probably lies."""

    estimate: float
    low: float
    high: float
    confidence_level: float


def interval(
    reference: Any,
    predicted: Any = None,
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

    Examples:
        >>> perfect = ["a"] * 15 + ["b"] * 15
        >>> found = interval(perfect, perfect, rng=0)
        >>> found.estimate, round(found.low, 2), found.high
        (1.0, 0.79, 1.0)
    """
    chosen = find_index(index)
    table, _ = prepared(table_of(reference, predicted, options, points_for(chosen)), chosen)
    check_resampling(table, n_resamples, confidence_level)
    estimates = {chosen: score(chosen, table, stacklevel=3)}
    found = intervals_of(estimates, table, confidence_level, n_resamples, rng)[chosen]
    if doubt := coverage_doubt(table, chosen):
        warnings.warn(doubt, CoverageWarning, stacklevel=2)
    return found


def coverage_doubt(table: Table, *indices: Index) -> str | None:
    """A warning for the tables that say too little for these indices' intervals to be of use."""
    entropic = [index.key for index in indices if index.family == "information"]
    growing = [key for key in entropic if key not in ("mi", "homogeneity")]
    if table.facts.scope == "local":
        return None
    if table.n < _FEW_POINTS * max(cluster_counts(table)) and table.facts.weights_as != "sizes":
        return (
            f"With under {_FEW_POINTS} points a cluster, an interval rests on an estimate of what "
            "the sample missed. Treat it as a rough guide."
        )
    if growing and cells_of(table).unassigned is not None:
        return (
            f"As noise gains entropy with n, the interval of {listing(growing)} is for samples of "
            "this size, and not for the population. Treat it as a rough guide."
        )
    return None


def weights_doubt(table: Table) -> str | None:
    if table.facts.weights_as != "repeats":
        return None
    return (
        "Each unit of weight was taken for an independent point. If the weights are sizes, such "
        f"as lengths, pass {option('weights_as', 'sizes')}."
    )


def intervals_of(
    estimates: Mapping[Index, float], table: Table, level: float, n_resamples: int, rng: Seed
) -> dict[Index, Interval]:
    folds = None if table.groups is None else Folds(table)
    found = {}
    for sight in sights(estimates, table):
        reaches = np.array(list(_reaches(sight, folds, level, n_resamples, generator(rng))))
        for index, (below, above) in zip(sight.indices, reaches.tolist(), strict=True):
            estimate, (floor, ceiling) = estimates[index], index.bounds
            if linear := _linear(index, sight):
                cells = cells_of(sight.table)
                even = cells.k_predicted <= cells.k_reference and cells.unassigned is None
                floor = max(floor, 0.0 if even and cells.allowed is None else linear.offset)
            low = min(estimate, max(floor, estimate - below))
            high = max(estimate, min(ceiling, estimate + above))
            found[index] = Interval(estimate, float(low), float(high), float(level))
    return {index: found[index] for index in estimates}


def _linear(index: Index, sight: Sight) -> RecallSum | None:
    plain = sight.view == "partitions" and sight.table.facts.weights_as != "sizes"
    return as_recall_sum(index, cells_of(sight.table)) if plain else None


def _reaches(
    sight: Sight, folds: Folds | None, level: float, n_resamples: int, rng: "np.random.Generator"
) -> Iterator[tuple[float, float]]:
    """For each index, how far the interval reaches below the estimate, and how far above."""
    sample, between = sample_of(sight), np.zeros(len(sight.indices))
    if folds is not None:
        between = student(folds.freedom, level) * np.array(
            list(map(folds.error, folds.scores(sight)))
        )
    # Where each group has its own clusters, more data means more groups, not larger clusters.
    if sight.table.facts.scope == "pooled":
        reaches = np.maximum(between, sensitivity(sample, 1))
        yield from zip(reaches, reaches, strict=True)
        return
    within = _within(sample, level, n_resamples, rng)
    for (below, above, bias), least in zip(within, between, strict=True):
        yield max(below, least) + bias.most, max(above, least) - bias.least


def _within(
    sample: Sample, level: float, n_resamples: int, rng: "np.random.Generator"
) -> Iterator[tuple[float, float, Bias]]:
    """What the points' being a sample calls for. All the indices share one set of draws."""
    sight, table = sample.sight, sample.table
    sums = {index: linear for index in sight.indices if (linear := _linear(index, sight))}
    drawn = [i for i in sight.indices if i not in sums or not sums[i].is_settled(table)]
    others = [index for index in drawn if index not in sums]
    # Seeded before any draw, so that an index's interval does not depend on the others asked for.
    second = generator(deepcopy(rng).integers(2**63))
    scores = _redrawn_scores(_for(sample, drawn), sums, n_resamples, rng)
    found = {}
    if others:
        rest, means = _for(sample, others), np.array([scores[index].mean() for index in others])
        # A fault this frequent would still be missed in a share (1 − level) / 2 of samples.
        unseen = sensitivity(rest, math.ceil(-math.log((1 - level) / 2)))
        allowances = biases(rest, means, n_resamples, second)
        for index, bias, missed in zip(others, allowances, unseen, strict=True):
            # An object on the edge of being found counts whole or not at all.
            missed = max(missed, (index.key in ("pq", "object_f1")) / len(table.reference.keys))
            reach = math.hypot(reach_of(sample, scores[index], bias, level), missed)
            found[index] = reach, reach, bias
    for index, linear in sums.items():
        gained = max(0, scores[index].mean()) if index in scores else 0
        found[index] = *linear.reach(table, level), Bias(0, TIED_BIAS * gained)
    return map(found.__getitem__, sight.indices)


def _for(sample: Sample, indices: list[Index]) -> Sample:
    return sample._replace(sight=sample.sight._replace(indices=indices))


def _redrawn_scores(
    sample: Sample, sums: Mapping[Index, RecallSum], n_resamples: int, rng: "np.random.Generator"
) -> dict[Index, Floats]:
    """For a sum of recalls, what choosing the matching anew gains over keeping the observed one."""
    indices, times = sample.sight.indices, sample.times
    if not indices:
        return {}
    like = None if sample.sight.view == "covers" else sample.own_cells()
    gains = {at: sums[i].gain(sample.table) for at, i in enumerate(indices) if i in sums}
    scores = np.empty((len(indices), size := draws_for(len(times), n_resamples)))
    for part in batches("Resampling", size, len(times)):
        counts = sample.weighed(redrawn(sample.strata, times, part.stop - part.start, rng))
        scores[:, part] = sample.scores(counts, like)
        for at, gain in gains.items():
            scores[at, part] -= (counts * gain).sum(axis=1) + sums[indices[at]].offset
    return dict(zip(indices, np.nan_to_num(scores), strict=True))
