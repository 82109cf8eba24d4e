"""How far a score, or a difference of two, may lie from the population's."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clustscore.indices.index import FIELDS, Index
from clustscore.inference.populations import Smoothed, limits
from clustscore.inference.samples import Sample, draws_for
from clustscore.inference.tables import batches
from clustscore.support.arrays import Floats

# The most that an estimate's bias can be, as a multiple of what the bootstrap finds. Among tied
# matchings the bias grows with the noise, which resampling multiplies by √2.
TIED_BIAS = 1 / (2**0.5 - 1)
_SMOOTH_BIAS = 1.15
_TAKE_MAXIMA = "split_join", "element_centric", "onmi", "onmi_lfk", "average_f1"


class Bias(NamedTuple):
    """The range in which the estimate's mean excess over the population's score lies."""

    least: float
    most: float
    # The standard deviation of the scores of a population with the cells that the sample missed.
    spread: float = 0.0


def student(freedom: float, level: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + level) / 2))


def _multiples(index: Index, sample: Sample, mean: float, limit: float) -> tuple[float, float]:
    """The least and the most that the bias can be, in units of what the bootstrap finds."""
    if index.key in ("rmi", "nrmi"):
        # Near 0 they stop falling, so there they may be short of nothing.
        return max(0, mean / limit if limit else 0), 1
    if index.family == "matching" and mean < limit and _inflation(sample) < 1.02:
        # Large clusters: only a tie between two sizes lowers a matched score, and few are exact.
        return 1.2, 2.2
    is_smooth = index.family not in ("matching", "user", *FIELDS) or index.key.startswith("vi_")
    if is_smooth and index.key not in _TAKE_MAXIMA:
        return 1, _inflation(sample) ** 2
    # A wide lead by luck means both more bias and less of it found.
    return 0, 1.3 * TIED_BIAS


def biases(
    sample: Sample, means: Floats, n_resamples: int, rng: "np.random.Generator"
) -> list[Bias]:
    """For each index, given its mean score over the redrawn tables."""
    indices, endless = sample.sight.indices, limits(sample)
    found = {}
    for index, mean, limit in zip(indices, means.tolist(), endless.tolist(), strict=True):
        ends = [(mean - limit) * times for times in _multiples(index, sample, mean, limit)]
        found[index] = Bias(min(ends), max(ends))
    built_in = [index for index in indices if index.family != "user"]
    if sample.sight.view != "covers" and not sample.table.has_background and built_in:
        sample = sample._replace(sight=sample.sight._replace(indices=built_in))
        for index, (bias, spread) in zip(built_in, _unseen(sample, n_resamples, rng), strict=False):
            least, most, _ = found[index]
            bias *= _SMOOTH_BIAS
            found[index] = Bias(min(least, bias), max(most, bias), spread)
    return list(found.values())


def _inflation(sample: Sample) -> float:
    """Redrawing m points finds only (m − 1) / m of their variance."""
    n, strata = int(sample.times.sum()), len(np.unique(sample.strata))
    return math.sqrt(n / max(n - strata, n / 4))


def _unseen(sample: Sample, n_resamples: int, rng: "np.random.Generator") -> Sequence[Floats]:
    population = Smoothed(sample)
    if not population.strays.any():
        return []
    kinds = len(sample.parts.row)
    size = max(min(n_resamples, 8), draws_for(kinds, n_resamples) // 4)
    like = sample.own_cells()
    parts = batches("Resampling", size, kinds)
    scores = np.hstack(
        [
            sample.sight.scores(population.drawn(p.stop - p.start, rng), p.stop - p.start, like)
            for p in parts
        ]
    )
    bias = scores.mean(axis=1) - population.limits()
    return list(np.column_stack([bias, scores.std(axis=1, ddof=1)]))


def reach_of(sample: Sample, scores: Floats, bias: Bias, level: float) -> float:
    """Half the width that the scores' spread calls for."""
    tail, changes = (1 - level) / 2, scores - scores.mean()
    spread = max(float(changes.std(ddof=1)), 0.0) * _inflation(sample)
    normal = student(freedom_of(sample, len(scores)), level) * spread
    unseen = student(freedom_of(sample, math.inf), level) * bias.spread
    return max(float(np.abs(np.quantile(changes, [tail, 1 - tail])).max()), normal, unseen)


def freedom_of(sample: Sample, draws: float) -> float:
    """Few draws, few points, or a few large ones leave the variance itself uncertain."""
    if (size := sample.parts.size) is None:
        return min(draws - 1, max(int(sample.times.sum()) / 3, 10))
    squares = (size / size.max()) ** 2
    return min(
        draws - 1, max(2.0, float((sample.times @ squares) ** 2 / (sample.times @ squares**2)))
    )
