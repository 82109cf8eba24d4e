"""Confidence intervals, with the reference cluster sizes held fixed."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from clustscore.errors import CoverageWarning
from clustscore.indices.base import Index, score
from clustscore.indices.catalogue import find_index
from clustscore.inference.scoring import (
    BIAS_FACTOR,
    RecallSum,
    as_recall_sum,
    score_redrawn,
    sensitivity,
)
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling, generator
from clustscore.inference.tables import batches, redrawn
from clustscore.support.arrays import Array, Floats, run_starts
from clustscore.support.wording import listing
from clustscore.table.confusion import counts_of
from clustscore.table.counts import Counts
from clustscore.table.rules import Options

_FEW_POINTS = 10


@dataclass(frozen=True)
class Interval:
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

    The points of each reference cluster count as a sample, and the clustering as fixed: it says
    nothing of how the score varies between runs of the algorithm. Warns with `CoverageWarning`
    where the interval is known to be unreliable.

    Examples:
        >>> perfect = ["a"] * 15 + ["b"] * 15
        >>> found = interval(perfect, perfect, rng=0)
        >>> found.estimate, round(found.low, 2), found.high
        (1.0, 0.79, 1.0)
    """
    chosen, table = find_index(index), counts_of(reference, predicted, options)
    check_resampling(table, n_resamples, confidence_level)
    estimate = score(chosen, table, stacklevel=3)
    if doubt := coverage_doubt(table, chosen):
        warnings.warn(doubt, CoverageWarning, stacklevel=2)
    return interval_of(chosen, table, estimate, confidence_level, n_resamples, rng)


def coverage_doubt(table: Counts, *indices: Index) -> str | None:
    """A warning for the tables on which simulation shows these indices' intervals to be poor."""
    cells = table.cells
    entropic = [index.key for index in indices if index.family == "information"]
    growing = [key for key in entropic if key not in ("mi", "homogeneity")]
    if cells.n < _FEW_POINTS * max(cells.k_reference, cells.k_predicted):
        cause = f"With under {_FEW_POINTS} points a cluster, an interval"
    elif growing and cells.unassigned is not None:
        cause = f"As noise gains entropy with n, the interval of {listing(growing)}"
    elif entropic and _errors_are_lone(table):
        cause = f"With errors this few and scattered, the interval of {listing(entropic)}"
    else:
        return None
    return (
        f"{cause} can miss the population's score far more often than its level says. "
        "Treat it as a rough guide."
    )


def _errors_are_lone(table: Counts) -> bool:
    """Whether half the points outside their row's largest cell are alone in theirs."""
    largest = np.maximum.reduceat(table.count, run_starts(table.row))
    lone = np.count_nonzero(table.count == 1) - np.count_nonzero(largest == 1)
    return bool(2 * lone >= table.count.sum() - largest.sum() > 0)


def interval_of(
    index: Index, table: Counts, estimate: float, level: float, n_resamples: int, rng: Seed
) -> Interval:
    table, random = table.occupied(), generator(rng)
    linear = as_recall_sum(index, table.cells)
    gain = np.zeros(len(table.count)) if linear is None else _gain_of_a_point(linear, table)
    scores, held = np.empty(n_resamples), np.empty(n_resamples)
    for part in batches(f"Resampling {index.key}", n_resamples, len(table.count)):
        counts = redrawn(table.row, table.count, part.stop - part.start, random)
        scores[part], held[part] = score_redrawn(index, table, counts), (counts * gain).sum(axis=1)

    floor, ceiling = index.bounds
    if linear is None:
        below, above = _bootstrap_reach(index, table, scores - estimate, level)
    else:
        below, above = _recall_reach(linear, table, level)
        # What choosing the matching anew gains over keeping the observed one.
        below += BIAS_FACTOR * max(0, (scores - held).mean() - linear.offset)
        cells = table.cells
        spread_evenly = cells.k_predicted <= cells.k_reference and cells.unassigned is None
        floor = max(floor, 0.0 if spread_evenly else linear.offset)
    low, high = max(floor, estimate - below), min(ceiling, estimate + above)
    return Interval(estimate, float(min(low, estimate)), float(high), float(level))


def _gain_of_a_point(linear: RecallSum, table: Counts) -> Floats:
    """What a point in each cell adds to the score under the observed matching."""
    match = table.column_of_each_row(linear.matching.row, linear.matching.column)
    return np.where(
        match[table.row] == table.column, (linear.weight / table.row_sums)[table.row], 0
    )


def jeffreys(found: Array, size: Array, level: float) -> tuple[Floats, Floats]:
    """Jeffreys' interval for each share ``found / size``."""
    from scipy.special import betaincinv

    tail = (1 - level) / 2
    low, high = (betaincinv(found + 0.5, size - found + 0.5, q) for q in (tail, 1 - tail))
    return np.where(found == 0, 0.0, low), np.where(found == size, 1.0, high)


def _recall_reach(linear: RecallSum, table: Counts, level: float) -> tuple[float, float]:
    """Add the clusters' own margins of error in quadrature (Zou and Donner's MOVER)."""
    from scipy.special import ndtri

    matched = np.flatnonzero(_gain_of_a_point(linear, table))
    if not len(matched):
        _, high = jeffreys(np.zeros(len(table.rows)), table.row_sums, level)
        return 0.0, float((linear.weight * high).max())
    rows = table.row[matched]
    found, size, weight = table.count[matched], table.row_sums[rows], linear.weight[rows]
    recall = found / size
    below, above = (math.hypot(*weight * (end - recall)) for end in jeffreys(found, size, level))
    # Each short side of many lopsided intervals understates their sum, which is nearly normal.
    normal = ndtri((1 + level) / 2) * math.hypot(*weight * np.sqrt(recall * (1 - recall) / size))
    return max(below, float(normal)), max(above, float(normal))


def _bootstrap_reach(
    index: Index, table: Counts, changes: Floats, level: float
) -> tuple[float, float]:
    """The bootstrap's spread, widened for errors that the sample missed and against its bias."""
    tail, bias = (1 - level) / 2, changes.mean()
    reach = np.abs(np.quantile(changes - bias, [tail, 1 - tail])).max()
    # A fault this frequent would still be missed in a share ``tail`` of samples.
    unseen = sensitivity(index, table, math.ceil(-math.log(tail)))
    reach = math.hypot(reach, unseen)
    return reach + BIAS_FACTOR * max(bias, 0), reach + BIAS_FACTOR * max(-bias, 0)
