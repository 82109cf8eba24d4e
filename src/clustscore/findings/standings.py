"""From rows to a ranking, correlations between indices, and tests between methods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count
from math import comb
from typing import Any

import numpy as np

from clustscore.findings.rows import Rows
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


def with_failures(rows: Rows, index: Declaration) -> Floats:
    """The rows' means. One that is lacking is the index's worst score, so failing never pays."""
    means = rows.means(index.key)
    return np.where(np.isnan(means), worst_score(index, means), means)


def worst_score(index: Declaration, scores: Floats) -> float:
    """The index's bound. Without one, the worst of these scores, or 0 if that is worse."""
    bound = index.bounds[0 if index.greater_is_better else 1]
    if np.isfinite(bound):
        return bound
    lowest_merit = np.min(index.merit(scores[~np.isnan(scores)]), initial=0)
    return index.merit(float(lowest_merit))


def standings(rows: Rows, index: Declaration) -> list[Standing]:
    """Best first."""
    filled = with_failures(rows, index)
    lower, median, upper = np.quantile(filled, [0.25, 0.5, 0.75], axis=1)
    merit = index.merit(median.round(_DIGITS))
    ranks = 1 + (merit[None, :] > merit[:, None]).sum(axis=1)
    covered = (~np.isnan(rows.means(index.key))).sum(axis=1)
    found = [
        Standing(
            method=method,
            index=index.key,
            rank=int(ranks[at]),
            value=float(median[at]),
            mean=float(filled[at].mean()),
            lower_quartile=float(lower[at]),
            upper_quartile=float(upper[at]),
            covered=int(covered[at]),
        )
        for at, method in enumerate(rows.methods)
    ]
    return sorted(found, key=lambda standing: (standing.rank, -index.merit(standing.mean)))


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


def fewest_data_sets(n_methods: int, level: float) -> int:
    """With fewer, `paired_tests` stays above the level even if one method wins on them all."""
    pairs = comb(n_methods, 2)
    # The least two-sided p-value of n signs is 2 / 2ⁿ, which Holm multiplies by the pairs.
    return next(n for n in count(1) if pairs * 2 / 2**n < level)


def paired_tests(rows: Rows, index: Declaration) -> list[PairedTest]:
    return signed_rank_tests(index.key, rows.methods, with_failures(rows, index))


def signed_rank_tests(key: str, methods: Sequence[str], filled: Floats) -> list[PairedTest]:
    """`filled` has a score for each method (a row) on each data set."""
    from scipy.stats import wilcoxon

    def pvalue(differences: Floats) -> float:
        untied = differences[differences != 0]
        # Left to choose, SciPy meets tied ranks in a small sample with a slow permutation test.
        method = "exact" if len(untied) <= 50 else "auto"
        return float(wilcoxon(untied, method=method).pvalue) if len(untied) else 1.0

    pairs = list(combinations(range(len(methods)), 2))
    differences = [(filled[a] - filled[b]).round(_DIGITS) for a, b in pairs]
    raw = np.array([pvalue(each) for each in differences])
    order, adjusted = np.argsort(raw), np.empty(len(raw))
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1)).clip(max=1)
    return [
        PairedTest(key, methods[a], methods[b], float(each.mean()), p)
        for (a, b), each, p in zip(pairs, differences, adjusted.tolist(), strict=True)
    ]
