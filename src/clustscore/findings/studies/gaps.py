"""Student's t on the gaps between methods, for all of a grid's cells at once."""

from typing import NamedTuple

import numpy as np

from clustscore.findings.studies.grids import ROUNDING, Grid
from clustscore.support.arrays import Array, Floats, Ints

LEVEL = 0.95
# With fewer seeds in common than this, two cells pair only if one of them has no others.
_ENOUGH_TO_PAIR = 5


class Gaps(NamedTuple):
    """Estimates of one method's score minus others'."""

    estimate: Floats
    variance: Floats
    # Σ variance² / its degrees of freedom over the variance's parts: Satterthwaite's denominator.
    unsureness: Floats

    def mean_over(self, data_sets: Ints) -> "Gaps":
        n = len(data_sets)
        estimate, variance, unsureness = (each[:, data_sets].sum(axis=1) for each in self)
        return Gaps(estimate / n, variance / n**2, unsureness / n**4)

    def tested(self, comparisons: Array | int) -> tuple[Floats, Floats]:
        """How far each interval reaches, and each p-value, with Šidák's correction."""
        from scipy.special import stdtr, stdtrit

        varies = self.variance > ROUNDING**2
        variance = np.where(varies, self.variance, 1)
        freedom = variance**2 / np.where(varies, self.unsureness, 1)
        error = np.sqrt(variance)
        reach = stdtrit(freedom, (1 + LEVEL ** (1 / comparisons)) / 2) * error
        alone = 2 * stdtr(freedom, -np.abs(self.estimate) / error)
        with np.errstate(divide="ignore"):
            pvalue = -np.expm1(comparisons * np.log1p(-alone))
        # Where nothing varies, equal means are tied and unequal ones are not.
        are_equal = np.abs(self.estimate) <= ROUNDING
        return np.where(varies, reach, 0), np.where(varies, pvalue, are_equal)


def of_samples(differences: Floats) -> Gaps:
    """From the differences along the last axis, apart from NaN. There must be two at least."""
    n = (~np.isnan(differences)).sum(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        estimate = np.nansum(differences, axis=-1) / n
        squares = np.nansum((differences - estimate[..., None]) ** 2, axis=-1)
        variance = squares / (n - 1) / n
        return Gaps(estimate, variance, variance**2 / (n - 1))


def over_seeds(grid: Grid, firsts: Ints, *, paired: bool) -> Gaps:
    """On each data set, the gap from the method that `firsts` has for it to every method."""
    variance, unsureness = _errors(grid)
    first = firsts, np.arange(len(firsts))
    welch = Gaps(
        grid.filled[first] - grid.filled, variance[first] + variance, unsureness[first] + unsureness
    )
    if not paired:
        return welch
    differences = grid.by_seed[first] - grid.by_seed
    shared = (~np.isnan(differences)).sum(axis=-1)
    fewer = np.minimum(grid.runs[first], grid.runs)
    do_pair = (shared >= 2) & (shared >= np.minimum(fewer, _ENOUGH_TO_PAIR))
    parts = zip(of_samples(differences), welch, strict=True)
    return Gaps(*(np.where(do_pair, by_seed, apart) for by_seed, apart in parts))


def _errors(grid: Grid) -> tuple[Floats, Floats]:
    """The variance of each cell's mean, and its part of Satterthwaite's denominator."""
    runs = np.fmax(grid.runs, 2)
    variance = np.nan_to_num(grid.sd**2) / runs
    return variance, variance**2 / (runs - 1)
