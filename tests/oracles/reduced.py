"""Reduced mutual information as the lengths of Jerdee, Kirkley and Newman's messages."""

from math import exp, lgamma, log

import numpy as np
from scipy.optimize import minimize_scalar


def _length(columns):
    """Of each column's counts under the best Dirichlet-multinomial, and then of the labels."""
    k = len(columns[0])

    def ways(count, alpha):
        return lgamma(count + alpha) - lgamma(alpha) - lgamma(count + 1)

    def counts(x):
        return sum(
            ways(sum(c), k * exp(x)) - sum(ways(cell, exp(x)) for cell in c) for c in columns
        )

    ends = log(1e-4), log(1e4)
    best = min(grid := np.linspace(*ends, 40), key=counts)
    near = np.clip([best - (grid[1] - grid[0]), best + (grid[1] - grid[0])], *ends)
    least = min(counts(best), minimize_scalar(counts, bounds=near, options={"xatol": 1e-9}).fun)
    return least + sum(lgamma(sum(c) + 1) - sum(lgamma(cell + 1) for cell in c) for c in columns)


def reduced_scores(matrix):
    matrix = matrix[matrix.any(axis=1)][:, matrix.any(axis=0)]
    sizes = matrix.sum(axis=1)
    saved, most = (_length([sizes]) - _length(m.T) for m in (matrix, np.diag(sizes)))
    has_room = 1 < len(sizes) < sizes.sum() and most > 0
    identical = np.count_nonzero(matrix) == len(matrix) == matrix.shape[1]
    return {"rmi": saved / sizes.sum(), "nrmi": 1 if identical else saved / most if has_room else 0}
