"""Mutual information less what it takes to describe the table itself."""

import math
from functools import partial

import numpy as np

from clustscore.indices.arithmetic import ratio
from clustscore.indices.catalogue import built_in
from clustscore.indices.entropy import entropies
from clustscore.support.arrays import Array, Floats
from clustscore.support.caching import once
from clustscore.table.cells import Cells

index = partial(built_in, "information", stacks=False)
JERDEE = "Jerdee, Kirkley and Newman (2025)"
# The range in which the authors' own package seeks the Dirichlet's concentration.
_LEAST, _MOST = math.log(1e-4), math.log(1e4)


@index(
    "Reduced mutual information",
    "RMI",
    "(L(a) + log(n! / Π a[i]!) − L(c | b) − Σ_j log(b[j]! / Π_i c[i,j]!)) / n",
    JERDEE,
    bounds=(-math.inf, math.inf),
    twin="mi",
    has_perfect=False,
)
def rmi(table: Cells) -> float:
    """The nats a point that the prediction saves in describing the reference, table included.

    L is the cost of counts under the Dirichlet-multinomial that suits them best.
    """
    if not table.whole:
        return float(entropies(table).mutual)
    return float((_alone(table) - _given_prediction(table)) / table.n)


@index(
    "Normalised reduced mutual information",
    "NRMI",
    "rmi / rmi of the reference with itself",
    JERDEE,
    bounds=(-math.inf, math.inf),
    twin="homogeneity",
)
def nrmi(table: Cells) -> float:
    """The share of what there is to know of the reference that the prediction tells.

    Unlike NMI, it does not reward a prediction for having many clusters.

    >>> nrmi([0, 1, 2] * 20, range(60)) < 0.001
    True
    """
    if not table.whole:
        return float(ratio(entropies(table).mutual, entropies(table).reference))
    k = table.k_reference
    # One cluster, or all singletons, can be told in no fewer nats with their own help.
    room = _alone(table) - _cost(table.row_sums, table.row_sums, k) if 1 < k < table.n else 0
    return float(ratio(_alone(table) - _given_prediction(table), max(room, 0)))


@once
def _alone(table: Cells) -> float:
    return _cost(table.row_sums, np.array([table.n]), table.k_reference)


@once
def _given_prediction(table: Cells) -> float:
    # Nothing is known of an unassigned point's cluster, whatever the concentration.
    alone = table.n_unassigned * math.log(table.k_reference)
    return float(_cost(table.count, table.column_sums, table.k_reference) + alone)


def _cost(counts: Array, sums: Array, k: int) -> float:
    """The nats for the reference labels of sets of points with these sums and these counts."""
    sizes, parts = _distinct(sums), _distinct(counts)
    low, high = _LEAST, _MOST
    for _ in range(5):
        grid = np.linspace(low, high, 21)
        costs = _log_rising(k * np.exp(grid), *sizes) - _log_rising(np.exp(grid), *parts)
        best = int(costs.argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 20)]
    if 0 < best < 20 and (bend := costs[best - 1] - 2 * costs[best] + costs[best + 1]) > 0:
        return float(costs[best] - (costs[best + 1] - costs[best - 1]) ** 2 / (8 * bend))
    return float(costs[best])


def _distinct(counts: Array) -> tuple[Array, Array]:
    if counts.max(initial=0) > 16 * len(counts):
        return np.unique(counts, return_counts=True)
    times = np.bincount(counts)
    return np.flatnonzero(times), times[times > 0]


def _log_rising(alphas: Floats, counts: Array, times: Array) -> Floats:
    """For each α, the sum of log α (α + 1) ⋯ (α + count − 1)."""
    from scipy.special import betaln, gammaln

    # The difference of two log-gammas would lose its digits where α is large.
    return np.asarray((gammaln(counts) - betaln(alphas[:, None], counts)) @ times)
