"""The chance levels that need no draws."""

from dataclasses import replace

from clustscore.indices.entropy import entropies, expected_entropies
from clustscore.indices.index import Index, of_cells
from clustscore.indices.pair_counts import Pairs, counted_pairs
from clustscore.indices.stacks import Sight
from clustscore.inference.models import Null, Sizes
from clustscore.support.caching import once, preset
from clustscore.table.cells import Cells
from clustscore.table.views import cells_of

# Given the cluster sizes, these are not linear in the shared pairs or in the mutual information.
_NOT_LINEAR = "jaccard", "ncr", "ncfm", "ncmi", "nvi", "rmi", "nrmi"


def moments(index: Index, sight: Sight, null: Null) -> tuple[float | None, float | None]:
    """The index's mean under the model and a bound on its variance, as far as they are known."""
    table = sight.table
    if sight.view != "partitions" or table.groups is not None or table.facts.weights_as == "sizes":
        return None, None
    if null.model != "permutation":
        if index.family != "pairs" or index.key not in ("rand", "rand_limit"):
            return None, None
        mean, variance = _of_rand(*null.sides(table))
        scale = 1 if index.key == "rand" else 1 - 1 / table.n
        return 1 - (1 - mean) * scale, variance
    linear = index.family in ("pairs", "information") and index.key not in _NOT_LINEAR
    # Unassigned points are singletons, which a shuffle keeps apart as it does any cluster.
    return (of_cells(index, _mean_table(cells_of(table))) or 0.0) if linear else None, None


@once
def _mean_table(table: Cells) -> Cells:
    """The table, with its pairs and entropies as they are on average over shuffles."""
    mean, pairs = replace(table), counted_pairs(table)
    total = sum(pairs)
    sides = (
        (pairs.in_reference, pairs.apart_in_reference),
        (pairs.in_prediction, pairs.apart_in_prediction),
    )
    (together, apart), (joined, parted) = sides
    products = together * joined, together * parted, apart * joined, apart * parted
    preset(counted_pairs, mean, Pairs(*(product / total for product in products)))
    preset(entropies, mean, expected_entropies(table))
    preset(expected_entropies, mean, expected_entropies(table))
    mean.n_cells = -1  # it is not identical to the reference
    return mean


def _of_rand(reference: Sizes, predicted: Sizes) -> tuple[float, float]:
    """With a sign for each pair and side, + if together, Rand is the mean of (1 + both) / 2."""
    pairs = reference.n * (reference.n - 1) / 2
    signs, twos = 1.0, 1.0
    for side in (reference, predicted):
        if side.model == "permutation":
            sign = float(side.observed @ (side.observed - 1.0)) / pairs - 1
            two = (sign * sign * pairs - 1) / (pairs - 1)
        else:
            one, both = side.together()
            sign, two = 2 * one - 1, 1 - 4 * one + 4 * both
        signs, twos = signs * sign, twos * two
    rounding = 1e-9
    return (1 + signs) / 2, (1 / pairs + (1 - 1 / pairs) * twos - signs * signs) / 4 + rounding
