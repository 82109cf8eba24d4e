"""What a random clustering is (Gates and Ahn 2017): the cluster sizes that each model gives.

Stirling and Bell numbers overflow, so only their ratios are ever formed.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.inference.settings import Fixed, Model
from clustscore.support.arrays import Array, Floats
from clustscore.support.terms import either
from clustscore.support.wording import check_choice
from clustscore.table.covers import SetTable
from clustscore.table.table import Table


class Null(NamedTuple):
    model: Model = "permutation"
    fixed: Fixed = "reference"

    def checked(self, names: tuple[str, str] = ("model", "fixed")) -> "Null":
        """`names` are those of the caller's arguments."""
        check_choice(names[0], self.model, ("permutation", "fixed_k", "any"))
        check_choice(names[1], self.fixed, ("reference", "neither"))
        return self

    def check_suits(self, table: Table) -> None:
        if self.model == "permutation":
            return
        extras = {
            "groups": table.groups is not None,
            "overlap": isinstance(table, SetTable),
            "unassigned points": table.predicted.unassigned_at is not None,
            "background": table.has_background,
            "pinned pairs": bool(table.pins.pairs),
            "weights that are sizes": table.facts.weights_as == "sizes",
        }
        for extra, is_there in extras.items():
            if is_there:
                raise InputError(
                    f"The model {self.model!r} draws plain partitions, and this table has {extra}. "
                    f"Use {either('the default model, permutation', '--chance-model permutation')}."
                )

    def sides(self, table: Table) -> list["Sizes"]:
        reference = self.model if self.fixed == "neither" else "permutation"
        return [Sizes(reference, table.reference.sums), Sizes(self.model, table.predicted.sums)]


class Sizes:
    """The cluster sizes of one side, under a model."""

    def __init__(self, model: str, observed: Array) -> None:
        self.model, self.observed = model, observed
        self.n, self.k = int(observed.sum()), len(observed)

    def most_clusters(self) -> int:
        return min(self.n, int(_urns(self.n)[0][-1])) if self.model == "any" else self.k

    def every(self) -> Iterator[tuple[Array, float]]:
        """Each list of sizes, with its probability."""
        if self.model == "permutation":
            yield self.observed, 1.0
            return
        lists = [s for s in _lists(self.n, self.n) if self.model == "any" or len(s) == self.k]
        ways = [1 / math.prod(map(math.factorial, [*s, *Counter(s).values()])) for s in lists]
        yield from ((np.array(s), way / sum(ways)) for s, way in zip(lists, ways, strict=True))

    def drawn(self, size: int, rng: "np.random.Generator") -> Array:
        """A row of sizes for each draw, padded with zeros."""
        if self.model == "permutation":
            return np.tile(self.observed, (size, 1))
        if self.model == "fixed_k":
            return np.array([_surjection(self.n, self.k, rng) for _ in range(size)])
        # Stam's method: throw the points into a random number of urns.
        urns, odds = _urns(self.n)
        rows = np.zeros((size, self.most_clusters()), dtype=np.int64)
        for row, m in zip(rows, rng.choice(urns, size, p=odds), strict=True):
            sizes = rng.multinomial(self.n, np.full(m, 1 / m))
            row[: np.count_nonzero(sizes)] = sizes[sizes > 0]
        return rows

    def together(self) -> tuple[float, float]:
        """The chance that a pair is together, and that two pairs are. Not for a permutation."""
        if self.model == "any":
            urns, odds = _urns(self.n)
            return float(odds @ (1 / urns)), float(odds @ (1 / urns) ** 2)
        one = _stirling_ratio(self.n, self.k)
        return one, one and one * _stirling_ratio(self.n - 1, self.k)


def _lists(n: int, most: int) -> Iterator[tuple[int, ...]]:
    if not n:
        yield ()
    for first in range(min(n, most), 0, -1):
        yield from ((first, *rest) for rest in _lists(n - first, first))


def _urns(n: int) -> tuple[Array, Floats]:
    """The likely terms of Dobinski's sum, mⁿ / m!, and their shares of it."""
    from scipy.special import lambertw

    mode = n / lambertw(n).real
    urns = np.arange(max(1, int(mode - 12 * mode**0.5)), int(mode + 12 * mode**0.5) + 30)
    logs = np.append(0, np.cumsum(n * np.log1p(1 / urns[:-1]) - np.log(urns[1:])))
    odds = np.exp(logs - logs.max())
    return urns, odds / odds.sum()


def _rate(n: int, k: int) -> float:
    """That of the Poisson count which has the mean n / k once it is known not to be 0."""
    from scipy.optimize import brentq

    return float(brentq(lambda rate: rate / -math.expm1(-rate) - n / k, 1e-12, n / k))


def _stirling_ratio(n: int, k: int) -> float:
    """S(n − 1, k) / S(n, k), from the chances that k such counts add up to n − 1 and to n."""
    if n <= k:
        return 0.0
    if k == 1 or n / k > 40 + math.log(k):
        return 1 / k
    rate, points = _rate(n, k), 64 + 2 * int(20 * n**0.5)
    angle = 2 * np.pi * np.arange(points) / points
    each = np.expm1(rate * np.exp(1j * angle)) / math.expm1(rate)
    at_n = np.exp(k * np.log(each) - 1j * n * angle)
    return float(rate / n * (at_n * np.exp(1j * angle)).sum().real / at_n.sum().real)


def _surjection(n: int, k: int, rng: "np.random.Generator") -> Array:
    """The sizes of a uniform partition into k clusters, by rejection."""
    from scipy.special import gammaln

    if n == k:
        return np.ones(k, dtype=np.int64)
    if k * math.exp(-n / k) < 1:
        while not (sizes := rng.multinomial(n, np.full(k, 1 / k))).all():
            pass
        return sizes
    rate = _rate(n, k)
    values = np.arange(1, min(n - k + 1, int(rate + 12 * rate**0.5) + 40) + 1)
    odds = np.exp(values * math.log(rate) - gammaln(values + 1))
    while True:
        times = rng.multinomial(k, odds / odds.sum(), size=64)
        if len(hits := times[times @ values == n]):
            return np.repeat(values, hits[0])
