"""The chance levels that need no draws."""

from dataclasses import replace
from typing import NamedTuple

from clustscore.indices.declaration import Declaration
from clustscore.indices.entropy import entropies, expected_entropies
from clustscore.indices.pair_counts import Pairs, counted_pairs
from clustscore.inference.models import Null, Sizes
from clustscore.support.caching import once, preset
from clustscore.table.cells import Cells
from clustscore.views.base import View

_ROUNDING = 1e-9


class Moments(NamedTuple):
    """An index's mean under a model and a bound on its variance, as far as they are known."""

    mean: float | None = None
    variance: float | None = None


def moments(index: Declaration, view: View, null: Null) -> Moments:
    table, cells = view.table, view.two_partitions
    if cells is None or table.groups is not None or table.facts.weights_as == "sizes":
        return Moments()
    if null.model == "permutation":
        # Unassigned points are singletons, which a shuffle keeps apart as it does any cluster.
        return Moments(index.of_cells(_mean_table(cells)) or 0.0) if index.is_linear else Moments()
    if index.from_rand is None:
        return Moments()
    mean, variance = _of_rand(*null.sides(table))
    return Moments(index.from_rand(mean, table.n), variance)


@once
def _mean_table(table: Cells) -> Cells:
    """The table, with its pairs and entropies as they are on average over shuffles.

    Of N pairs, with P together in the reference and Q in the prediction, P Q / N are so in both
    (Hubert and Arabie 1985).
    """
    pairs = counted_pairs(table)
    total = sum(pairs)
    mean_pairs = Pairs(
        both=pairs.in_reference * pairs.in_prediction / total,
        reference_only=pairs.in_reference * pairs.apart_in_prediction / total,
        predicted_only=pairs.apart_in_reference * pairs.in_prediction / total,
        neither=pairs.apart_in_reference * pairs.apart_in_prediction / total,
    )
    mean = replace(table)
    preset(counted_pairs, mean, mean_pairs)
    preset(entropies, mean, expected_entropies(table))
    preset(expected_entropies, mean, expected_entropies(table))
    mean.n_cells = -1  # it is not identical to the reference
    return mean


def _of_rand(reference: Sizes, predicted: Sizes) -> tuple[float, float]:
    """The mean of the Rand index (Gates and Ahn 2017), and its variance.

    With a sign s for each pair and side, + if together, Rand is the mean of (1 + s s′) / 2. The
    sides are independent, so it takes only each side's mean sign, and mean product of two signs.
    """
    pairs = reference.n * (reference.n - 1) / 2
    our_sign, our_product = _signs(reference, pairs)
    their_sign, their_product = _signs(predicted, pairs)
    sign, product = our_sign * their_sign, our_product * their_product
    variance = (1 / pairs + (1 - 1 / pairs) * product - sign * sign) / 4
    return (1 + sign) / 2, variance + _ROUNDING


def _signs(side: Sizes, pairs: float) -> tuple[float, float]:
    if side.model == "permutation":
        sign = float(side.observed @ (side.observed - 1.0)) / pairs - 1
        return sign, (sign * sign * pairs - 1) / (pairs - 1)
    one, both = side.together()
    return 2 * one - 1, 1 - 4 * one + 4 * both
