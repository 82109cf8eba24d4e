"""The entropies of a table, observed and expected by chance, in nats.

Each is a sum of terms that are not negative. So none is the small difference of large numbers,
and each is exactly 0 where the table's structure makes it so.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.support.arrays import Array, Floats
from clustscore.support.caching import once
from clustscore.table.cells import Cells

# From this mean overlap on, the series below is exact to about 1e-13 of its first term.
_LARGE_OVERLAP = 256
_ORDERS = 12
_PAIRS_AT_ONCE = 2**15


class Entropies(NamedTuple):
    reference: float
    predicted: float
    # What is still unknown about each side once the other is known.
    reference_left: float
    predicted_left: float

    @property
    def mutual(self) -> float:
        if self.reference <= self.predicted:
            return max(0.0, self.reference - self.reference_left)
        return max(0.0, self.predicted - self.predicted_left)

    @property
    def variation(self) -> float:
        return self.reference_left + self.predicted_left


@once
def entropies(table: Cells) -> Entropies:
    size, mass, rest_of_row, rest_of_column = table.overlaps
    reference, predicted = _entropy(*table.reference_sizes), _entropy(*table.predicted_sizes)
    return Entropies(
        reference,
        predicted,
        _entropy(size, mass, rest_of_column) if predicted else reference,
        _entropy(size, mass, rest_of_row) if reference else predicted,
    )


def _entropy(size: Floats, mass: Floats, rest: Floats) -> float:
    # The floor keeps the ratio finite; a share that small adds nothing anyway.
    return float((mass * np.log1p(rest / np.maximum(size, 1e-300))).sum())


@once
def expected_entropies(table: Cells) -> Entropies:
    """The means over all shuffles of the labels, which depend only on the distinct sizes."""
    n = float(table.n)
    a, a_times = _distinct(table.row_sums, 0)
    b, b_times = _distinct(table.column_sums, table.n_unassigned)
    left = np.zeros(2)
    step = max(1, _PAIRS_AT_ONCE // len(b))
    for start in range(0, len(a), step):
        some, times = a[start : start + step, None], a_times[start : start + step, None] * b_times
        smaller, larger = np.minimum(some, b), np.maximum(some, b)
        shared = (
            times * _overlap_loss(smaller.ravel(), larger.ravel(), n).reshape(-1, len(b))
        ).sum()
        # E[X log(larger / X)] exceeds E[X log(smaller / X)] by E[X] log(larger / smaller).
        extra = times * (some * b / n) * np.log1p((larger - smaller) / smaller)
        left += shared + extra.sum(where=b > some), shared + extra.sum(where=some > b)
    observed = entropies(table)
    return Entropies(observed.reference, observed.predicted, *(left / n).tolist())


def _distinct(sizes: Array, singletons: float) -> tuple[Floats, Floats]:
    distinct, times = np.unique(sizes, return_counts=True)
    if singletons:
        distinct, times = np.append(distinct, 1), np.append(times, singletons)
    return distinct.astype(np.float64), times.astype(np.float64)


def _overlap_loss(smaller: Floats, larger: Floats, n: float) -> Floats:
    """E[X log(smaller / X)], where X is the hypergeometric overlap of two clusters."""
    large = smaller * larger >= _LARGE_OVERLAP * n
    if not large.any():
        return kernels.overlap_loss(smaller, larger, n)
    loss = np.empty(len(smaller))
    loss[large] = _from_moments(smaller[large], larger[large], n)
    loss[~large] = kernels.overlap_loss(smaller[~large], larger[~large], n)
    return loss


def _from_moments(a: Floats, b: Floats, n: float) -> Floats:
    """Expand X log X about the mean, where summing over X would take √mean terms.

    The central moments M follow from the ratio of neighbouring probabilities:
    (n − m) M[m+1] = Σ_{j<m} C(m, j) (c M[j] − s M[j+1] + M[j+2]), less the M[m+1] on the right.
    They are kept as moments of X / mean.
    """
    mean = a * b / n
    c = (n - a) * (n - b) / (n * mean)
    s = (n - a) / a + (n - b) / b
    moment, previous = np.zeros(len(a)), np.ones(len(a))
    # terms[j] is the j-th bracket, scaled to the order reached so far.
    terms, series = np.empty((_ORDERS, len(a))), np.zeros(len(a))
    for m in range(1, _ORDERS):
        terms[: m - 1] /= mean
        terms[m - 1] = c * previous - s * moment
        weights = np.array([comb(m, j) / (n - m) for j in range(m)])
        previous, moment = moment, np.einsum("j,ji->i", weights, terms[:m])
        terms[m - 1] += moment
        series += moment * ((-1) ** (m + 1) / (m * (m + 1)))
    loss: Floats = mean * (np.log1p((n - b) / b) - series)
    return loss
