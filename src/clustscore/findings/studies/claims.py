"""What may be claimed of a study's methods, and why sometimes nothing may."""

from math import ceil, comb
from typing import NamedTuple

import numpy as np

from clustscore.findings.studies import gaps
from clustscore.findings.studies.design import Design
from clustscore.findings.studies.grids import Grid
from clustscore.inference.differences import Difference
from clustscore.support.arrays import Array, Floats, Ints
from clustscore.support.wording import listing, plural

# From these numbers on, benchmarks/claims.py ties equally good methods often enough.
LEAST_DATA_SETS = 5
_LEAST_RUNS = 5
# Among many methods whose runs often repeat a score, some look steady by luck.
_LEAST_COARSE_RUNS, _MANY_METHODS, _OFTEN = 10, 7, 0.2
# A cell's first run shows nothing of its spread, and its second little.
_UNTELLING_RUNS = 1.5


class Claim(NamedTuple):
    """Without `tied`, there is no claim."""

    # The method from which the gaps are measured, and those that cannot be told from it.
    tied: list[str] = []  # noqa: RUF012 (never changed)
    behind: dict[str, Difference] = {}  # noqa: RUF012
    # As the end of a sentence.
    why_none: str = ""


def over_seeds(grid: Grid, design: Design) -> Claim:
    """On these data sets, would new seeds keep the order?"""
    if design.tuning == "best":
        return Claim(why_none="the reference chose each method's setting")
    data_sets = grid.ranked_data_sets
    methods = _with_known_spread(grid, grid.ranked_methods)
    if obstacle := _obstacle(grid, methods, design):
        return Claim(why_none=obstacle)
    least = _least_runs(grid, methods, data_sets)
    has_enough = _has_enough_runs(grid, data_sets, least)
    first = _first(grid, methods, design)
    if not has_enough[first] or has_enough[methods].sum() < 2:
        return Claim(why_none=_too_few_runs(grid, methods[~has_enough[methods]], least))
    firsts = np.full(len(grid.rows.data_sets), first)
    found = gaps.over_seeds(grid, firsts, paired=design.paired).mean_over(data_sets)
    return _claim(grid, methods[has_enough[methods]], first, found, design)


def over_data_sets(grid: Grid, design: Design) -> Claim:
    """Would other data sets like these keep it?"""
    data_sets = grid.ranked_data_sets
    methods = _with_known_spread(grid, grid.ranked_methods)
    if design.along is not None:
        return Claim(why_none=f"the values of {design.along} were chosen, and are no sample")
    if obstacle := _obstacle(grid, methods, design):
        return Claim(why_none=obstacle)
    if len(data_sets) < LEAST_DATA_SETS:
        there = f"there {'is' if len(data_sets) == 1 else 'are'} {len(data_sets)}"
        return Claim(why_none=f"that takes {LEAST_DATA_SETS} data sets, and {there}")
    means, first = grid.filled[:, data_sets], _first(grid, methods, design)
    return _claim(grid, methods, first, gaps.of_samples(means[first] - means), design)


def ties(grid: Grid, design: Design) -> Array:
    """For each cell, whether its seeds cannot tell it from the best there; None without a claim."""
    found = np.full(grid.rows.shape, None)
    if design.tuning == "best":
        return found
    is_known = grid.is_present & _is_spread_known(grid)
    least = [
        _least_runs(grid, np.flatnonzero(known), np.array([at]))
        for at, known in enumerate(is_known.T)
    ]
    is_tested = is_known & (is_fixed(grid)[:, None] | (grid.runs >= least))
    firsts = (grid.is_best.astype(int) + (grid.is_best & is_tested)).argmax(axis=0)
    tested = is_tested.sum(axis=0)
    is_tested &= is_tested[firsts, np.arange(len(firsts))] & (tested > 1)
    comparisons = np.maximum(tested * (tested - 1) // 2, 1)
    from_first = gaps.over_seeds(grid, firsts, paired=design.paired)
    _, pvalues = from_first.tested(comparisons)
    is_tied = grid.is_best | (pvalues >= 1 - gaps.LEVEL)
    # On the seeds that they share, a cell may be ahead of the best. It is neither tied nor behind.
    is_tested &= is_tied | (grid.index.merit(from_first.estimate) > 0)
    found[is_tested] = is_tied[is_tested]
    return found


def is_fixed(grid: Grid) -> Array:
    """For each method, whether it was run once on every data set, and so has no randomness."""
    return np.asarray((grid.runs <= 1).all(axis=1) & ~grid.is_reported.any(axis=1))


def _is_spread_known(grid: Grid) -> Array:
    return np.asarray(~grid.is_reported | ((grid.runs > 1) & ~np.isnan(grid.sd)))


def _with_known_spread(grid: Grid, methods: Ints) -> Ints:
    is_known = _is_spread_known(grid)[np.ix_(methods, grid.ranked_data_sets)]
    return np.asarray(methods[is_known.all(axis=1)])


def _least_runs(grid: Grid, methods: Ints, data_sets: Ints) -> int:
    """That a method would need on one data set alone."""
    cells = np.ix_(methods[_is_random(grid)[methods]], data_sets)
    reruns = np.fmax(grid.runs[cells] - 1, 0)
    is_coarse = grid.repeats[cells].sum() > _OFTEN * reruns.sum()
    return _LEAST_COARSE_RUNS if is_coarse and len(methods) >= _MANY_METHODS else _LEAST_RUNS


def _has_enough_runs(grid: Grid, data_sets: Ints, least: int) -> Array:
    """For each method. Its spread on one data set says nothing of a lone run on another."""
    runs = grid.runs[:, data_sets]
    is_unmeasured = _is_random(grid) & (runs == 1).any(axis=1)
    shows_spread = _worth(runs).sum(axis=1) >= _worth(least)
    return np.asarray(is_fixed(grid) | (shows_spread & ~is_unmeasured))


def _is_random(grid: Grid) -> Array:
    return np.asarray((grid.sd > 0).any(axis=1))


def _worth(runs: Floats | int) -> Floats:
    """What a cell's runs show of its method's spread. It adds up over the data sets."""
    return np.asarray(np.fmax(runs - _UNTELLING_RUNS, 0))


def _too_few_runs(grid: Grid, lacking: Ints, least: int) -> str:
    each = ceil(_UNTELLING_RUNS + _worth(least) / len(grid.ranked_data_sets))
    where = "" if len(grid.ranked_data_sets) == 1 else " on each data set"
    names = listing(grid.rows.methods[at] for at in lacking)
    have = "has" if len(lacking) == 1 else "have"
    return f"that takes {plural(each, 'run')} of a method{where}, and {names} {have} fewer"


def _obstacle(grid: Grid, methods: Ints, design: Design) -> str | None:
    names = [grid.rows.methods[at] for at in methods]
    if len(grid.ranked_methods) < 2:
        return "the ranking has no two methods to compare"
    if len(names) < 2 or design.against not in (None, *names):
        return "a reported method is tested only with its number of runs and its deviation"
    return None


def _first(grid: Grid, methods: Ints, design: Design) -> int:
    return int(methods[0]) if design.against is None else grid.rows.methods.index(design.against)


def _claim(grid: Grid, methods: Ints, first: int, found: gaps.Gaps, design: Design) -> Claim:
    """The correction allows for the first's having been chosen, unless it was named beforehand."""
    comparisons = comb(len(methods), 2) if design.against is None else len(methods) - 1
    reaches, pvalues = found.tested(comparisons)
    tied, behind = [grid.rows.methods[first]], {}
    for at in methods[methods != first].tolist():
        name, estimate, reach = grid.rows.methods[at], float(found.estimate[at]), float(reaches[at])
        if pvalues[at] >= 1 - gaps.LEVEL:
            tied.append(name)
            estimate = estimate if reach else 0.0
        behind[name] = Difference(
            estimate, estimate - reach, estimate + reach, float(pvalues[at]), gaps.LEVEL
        )
    return Claim(tied, behind)
