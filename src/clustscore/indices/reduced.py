"""Mutual information less what it takes to describe the table itself."""

import math
from functools import partial

import numpy as np

from clustscore.indices.arithmetic import ratio
from clustscore.indices.catalogue import built_in
from clustscore.indices.entropy import Distinct, distinct_sizes, entropies
from clustscore.support.arrays import Array, Floats
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.splits import Number

index = partial(
    built_in, family="information", for_overlap="onmi", bias="floor", grows_with_noise=True
)
JERDEE = "Jerdee, Kirkley and Newman (2025)"
# The range in which the authors' own package seeks the Dirichlet's concentration.
_LEAST, _MOST = math.log(1e-4), math.log(1e4)


@index(
    title="Reduced mutual information",
    symbol="RMI",
    formula="(L(a) + log(n! / Π a[i]!) − L(c | b) − Σ_j log(b[j]! / Π_i c[i,j]!)) / n",
    source=JERDEE,
    bounds=(-math.inf, math.inf),
    twin="mi",
    perfect=None,
)
def rmi(table: Cells) -> Number:
    """The nats a point that the prediction saves in describing the reference, table included.

    L is the cost of counts under the Dirichlet-multinomial that suits them best.
    """
    if not table.whole:
        return entropies(table).mutual
    return (_alone(table) - _given_prediction(table)) / table.n


@index(
    title="Normalised reduced mutual information",
    symbol="NRMI",
    formula="rmi / rmi of the reference with itself",
    source=JERDEE,
    bounds=(-math.inf, math.inf),
    twin="homogeneity",
)
def nrmi(table: Cells) -> Number:
    """The share of what there is to know of the reference that the prediction tells.

    Unlike NMI, it does not reward a prediction for having many clusters.

    >>> round(nrmi([0, 1, 2] * 20, range(60)), 2)
    0.0
    """
    if not table.whole:
        return ratio(entropies(table).mutual, entropies(table).reference)
    k, sizes = table.k_reference, distinct_sizes(table.row_sums, table.rows)
    # One cluster, or all singletons, can be told in no fewer nats with their own help.
    room = (_alone(table) - _cost(sizes, sizes, k)) * ((k > 1) & (k < table.n))
    return ratio(_alone(table) - _given_prediction(table), np.maximum(room, 0))


@once
def _alone(table: Cells) -> Number:
    n = np.atleast_1d(table.n)
    everything = Distinct(np.arange(len(n)), np.maximum(n, 1.0), np.ones(len(n)))
    return _cost(distinct_sizes(table.row_sums, table.rows), everything, table.k_reference)


@once
def _given_prediction(table: Cells) -> Number:
    # Nothing is known of an unassigned point's cluster, whatever the concentration.
    alone = table.n_unassigned * np.log(np.maximum(table.k_reference, 1))
    cells = distinct_sizes(table.count, table.cells)
    return alone + _cost(cells, distinct_sizes(table.column_sums, table.columns), table.k_reference)


def _cost(counts: Distinct, sums: Distinct, k: Number) -> Number:
    """The nats for the reference labels of sets of points with these sums and these counts."""
    ks = np.maximum(np.atleast_1d(k), 1)[:, None]
    low, high, each = np.full(len(ks), _LEAST), np.full(len(ks), _MOST), np.arange(len(ks))
    for steps in (20, 10, 10, 10, 10):
        grid = np.linspace(low, high, steps + 1, axis=1)
        costs = _log_rising(ks * np.exp(grid), *sums) - _log_rising(np.exp(grid), *counts)
        best = costs.argmin(axis=1)
        before, after = np.maximum(best - 1, 0), np.minimum(best + 1, steps)
        low, high = grid[each, before], grid[each, after]
    # The bottom of the parabola through the best three.
    left, least, right = (costs[each, at] for at in (before, best, after))
    bend = (left - 2 * least + right) * (after - before == 2)
    least = least - (right - left) ** 2 / (8 * np.where(bend > 0, bend, np.inf))
    return least if np.ndim(k) else float(least[0])


def _log_rising(alphas: Floats, table: Array, counts: Floats, times: Floats) -> Floats:
    """For each table's each α, the sum of log α (α + 1) ⋯ (α + count − 1)."""
    from scipy.special import betaln, gammaln

    # The difference of two log-gammas would lose its digits where α is large.
    terms = (gammaln(counts) - betaln(alphas[table].T, counts)) * times
    return np.column_stack([np.bincount(table, row, len(alphas)) for row in terms])
