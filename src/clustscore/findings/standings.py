"""From readings to a ranking, correlations between indices, and tests between methods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Floats
from clustscore.support.pickling import Storable

# Scores that differ only by rounding must tie.
_DIGITS = 12


@dataclass(frozen=True)
class Standing(Storable):
    """A method's place under one index. `value` is the median of its data sets' best readings."""

    method: str
    index: str
    rank: int
    value: float
    mean: float
    lower_quartile: float
    upper_quartile: float
    covered: int


@dataclass(frozen=True)
class Correlation(Storable):
    """Two indices: Pearson's and Spearman's over the imperfect readings, and Kendall's between
    their rankings of the methods. Each is None where either side is constant."""

    index_a: str
    index_b: str
    pearson: float | None
    spearman: float | None
    kendall: float | None


@dataclass(frozen=True)
class PairedTest(Storable):
    """Wilcoxon's signed-rank test over the data sets, with Holm's correction within the index."""

    index: str
    method_a: str
    method_b: str
    mean_difference: float
    pvalue: float


def with_failures(best: Floats, index: Declaration) -> Floats:
    """A data set without a result counts as the index's worst score, so failing never pays."""
    sign = 1 if index.greater_is_better else -1
    worst = index.bounds[0 if index.greater_is_better else 1]
    if not np.isfinite(worst):
        worst = sign * np.min(sign * best[~np.isnan(best)], initial=0)
    return np.where(np.isnan(best), worst, best)


def standings(index: Declaration, methods: Sequence[str], best: Floats) -> list[Standing]:
    """``best`` has a row for each method and a column for each data set."""
    filled = with_failures(best, index)
    lower, median, upper = np.quantile(filled, [0.25, 0.5, 0.75], axis=1)
    merit = median.round(_DIGITS) * (1 if index.greater_is_better else -1)
    ranks = 1 + (merit[None, :] > merit[:, None]).sum(axis=1)
    columns = ranks, median, filled.mean(axis=1), lower, upper, (~np.isnan(best)).sum(axis=1)
    rows = zip(methods, *(column.tolist() for column in columns), strict=True)
    found = [Standing(method, index.key, *figures) for method, *figures in rows]
    sign = -1 if index.greater_is_better else 1
    return sorted(found, key=lambda standing: (standing.rank, sign * standing.mean))


def correlations(readings: dict[str, Floats], ranks: dict[str, list[int]]) -> Iterator[Correlation]:
    from scipy import stats

    def correlate(measure: Any, a: Any, b: Any) -> float | None:
        a, b = np.round(a, _DIGITS), np.round(b, _DIGITS)
        varied = len(a) > 1 and np.ptp(a) > 0 and np.ptp(b) > 0
        return float(measure(a, b).statistic) if varied else None

    for a, b in combinations(readings, 2):
        linear, monotone = (
            correlate(measure, readings[a], readings[b])
            for measure in (stats.pearsonr, stats.spearmanr)
        )
        yield Correlation(a, b, linear, monotone, correlate(stats.kendalltau, ranks[a], ranks[b]))


def paired_tests(index: Declaration, methods: Sequence[str], best: Floats) -> list[PairedTest]:
    from scipy.stats import wilcoxon

    def pvalue(differences: Floats) -> float:
        untied = differences[differences != 0]
        # Left to choose, SciPy meets tied ranks in a small sample with a slow permutation test.
        method = "exact" if len(untied) <= 50 else "auto"
        return float(wilcoxon(untied, method=method).pvalue) if len(untied) else 1.0

    filled, pairs = with_failures(best, index), list(combinations(range(len(methods)), 2))
    differences = [(filled[a] - filled[b]).round(_DIGITS) for a, b in pairs]
    raw = np.array([pvalue(each) for each in differences])
    order, adjusted = np.argsort(raw), np.empty(len(raw))
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)).clip(max=1)
    return [
        PairedTest(index.key, methods[a], methods[b], float(each.mean()), p)
        for (a, b), each, p in zip(pairs, differences, adjusted.tolist(), strict=True)
    ]
