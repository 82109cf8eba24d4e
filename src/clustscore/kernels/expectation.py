"""As native/expectation.hpp, which has the reasons, for all the pairs of clusters at once."""

from math import comb

import numpy as np

from clustscore.support.arrays import Floats

_LARGE_OVERLAP = 256
_ORDERS = 12


def overlap_loss(a: Floats, b: Floats, n: Floats) -> Floats:
    is_large = a * b >= _LARGE_OVERLAP * n
    loss = np.empty(len(a))
    for chosen, method in ((is_large, _by_series), (~is_large, _by_sum)):
        if chosen.any():
            loss[chosen] = method(a[chosen], b[chosen], n[chosen])
    return loss


def _by_sum(a: Floats, b: Floats, n: Floats) -> Floats:
    """Each pair leaves when its tail is spent."""
    most, outside = np.minimum(a, b), (n - a) - b
    least = np.maximum(0, -outside)
    mode = np.clip(np.floor((a + 1) * (b + 1) / (n + 2)), least, most)
    mass, loss = np.ones(len(a)), mode * np.log(most / np.maximum(mode, 1))
    for step, last in ((1, most), (-1, least)):
        pair = np.flatnonzero(mode != last)
        x, p = mode[pair], np.ones(len(pair))
        while len(pair):
            lower = np.minimum(x, x + step)
            odds = (a[pair] - lower) * (b[pair] - lower) / (lower + 1) / (outside[pair] + lower + 1)
            x, p = x + step, p * odds**step
            mass[pair] += p
            loss[pair] += p * x * np.log(most[pair] / np.maximum(x, 1))
            alive = (x != last[pair]) & (p * (x + mode[pair]) >= 1e-16 * loss[pair])
            pair, x, p = pair[alive], x[alive], p[alive]
    return np.asarray(loss / mass)


def _by_series(a: Floats, b: Floats, n: Floats) -> Floats:
    mean = a * b / n
    c = (n - a) * (n - b) / n * mean
    s = ((n - a) * b + (n - b) * a) / n
    brackets = np.empty((_ORDERS, len(a)))
    previous, moment = np.ones(len(a)), np.zeros(len(a))
    power, series = np.ones(len(a)), np.zeros(len(a))
    for m in range(1, _ORDERS):
        brackets[m - 1] = c * previous - s * moment
        binomials = np.array([comb(m, j) for j in range(m)], dtype=np.float64)
        previous = moment
        moment = np.einsum("j,ji->i", binomials, brackets[:m]) / (n - m)
        brackets[m - 1] += moment
        power /= -mean
        series += moment * power / (m * (m + 1))
    larger = np.maximum(a, b)
    return np.asarray(mean * np.log1p((n - larger) / larger) + series)
