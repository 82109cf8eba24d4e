"""How far a sample's score lies from the population's on average.

The bootstrap's estimate of that bias is the mean score of the redrawn tables, less the score of
endless points like the sample's. It can fall short, so it is widened to a range, by multiples that
`benchmarks/coverage.py` checks by simulation.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.inference.populations import Smoothed
from clustscore.inference.samples import Sample, draws_for
from clustscore.inference.tables import batches
from clustscore.support.arrays import Floats

# The most that an estimate's bias can be, as a multiple of what the bootstrap finds. Among tied
# matchings the bias grows with the noise, which resampling multiplies by √2.
TIED_BIAS = 1 / (2**0.5 - 1)
_SMOOTH_BIAS = 1.15


class Bias(NamedTuple):
    """The range in which the estimate's mean excess over the population's score lies."""

    least: float
    most: float
    # The standard deviation of the scores of a population with the cells that the sample missed.
    spread: float = 0.0


def biases(
    sample: Sample,
    indices: Sequence[Declaration],
    means: Floats,
    n_resamples: int,
    rng: "np.random.Generator",
) -> list[Bias]:
    """For each index, given its mean score over the redrawn tables."""
    limits = sample.view.endless_scores(indices)
    unseen = _of_unseen_cells(sample, indices, n_resamples, rng)
    found = []
    for at, index in enumerate(indices):
        mean, limit = float(means[at]), float(limits[at])
        ends = [(mean - limit) * times for times in _multiples(index, sample, mean, limit)]
        spread = 0.0
        if unseen is not None:
            ends.append(_SMOOTH_BIAS * unseen.bias[at])
            spread = unseen.spread[at]
        found.append(Bias(min(ends), max(ends), spread))
    return found


def _multiples(
    index: Declaration, sample: Sample, mean: float, limit: float
) -> tuple[float, float]:
    """The least and the most that the bias can be, in units of what the bootstrap finds."""
    if index.bias == "smooth":
        # The bias goes with the variance, of which redrawing finds too little.
        return 1, sample.inflation**2
    if index.bias == "floor":
        # Near 0 the index stops falling, so there it may be short of nothing.
        return (max(0, mean / limit) if limit else 0), 1
    if index.bias == "matching" and mean < limit and sample.inflation < 1.02:
        # Large clusters: only a tie between two sizes lowers a matched score, and few are exact.
        return 1.2, 2.2
    # A wide lead by luck means both more bias and less of it found.
    return 0, 1.3 * TIED_BIAS


class _Unseen(NamedTuple):
    bias: Floats
    spread: Floats


def _of_unseen_cells(
    sample: Sample, indices: Sequence[Declaration], n_resamples: int, rng: "np.random.Generator"
) -> _Unseen | None:
    """The same bootstrap, from a population that also has the cells which the sample missed."""
    view = sample.view.of_every_point
    if view is None:
        return None
    population = Smoothed(sample, view)
    if not population.strays.any():
        return None
    kinds = len(sample.parts.row)
    draws = max(min(n_resamples, 8), draws_for(kinds, n_resamples) // 4)
    each = []
    for size in batches("Resampling", draws, kinds):
        each.append(view.scores(indices, population.drawn(size, rng), size, redrawn=True))
    scores = np.hstack(each)
    bias = scores.mean(axis=1) - population.endless_scores(indices)
    return _Unseen(bias, scores.std(axis=1, ddof=1))
