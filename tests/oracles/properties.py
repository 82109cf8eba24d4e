"""The wider properties from their definitions, over every partition of a few points.

A score is a function of two tuples of labels, on which higher is better. Each property is a
function of it that yields one truth for each case.
"""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

TOLERANCE = 1e-9


@cache
def partitions(n):
    """Each as labels from 0, in the order in which they first appear."""
    if n == 0:
        return [()]
    return [(*rest, last) for rest in partitions(n - 1) for last in range(len(set(rest)) + 1)]


def sizes(labels):
    return tuple(sorted(Counter(labels).values()))


def pairs(most):
    """Every prediction, and one reference for each set of sizes, as points can be reordered."""
    for n in range(2, most + 1):
        references = {sizes(labels): labels for labels in partitions(n)}
        yield from product(references.values(), partitions(n))


@cache
def _least_table(reference, predicted):
    """The same for two pairs if they differ only in names and in the order of the points."""
    if len(set(reference)) > len(set(predicted)):
        return "transposed", _least_table(predicted, reference)
    cells = Counter(zip(reference, predicted, strict=True))
    rows = [[cells[i, j] for j in set(predicted)] for i in set(reference)]
    return min(tuple(sorted(zip(*order, strict=True))) for order in permutations(rows))


_FIRST_PAIRS = {}


def typical(reference, predicted):
    """One pair for all that are alike, to save time. `renaming` checks that this is fair."""
    return _FIRST_PAIRS.setdefault(_least_table(reference, predicted), (reference, predicted))


@cache
def distinct_pairs(most):
    return list(dict.fromkeys(typical(*pair) for pair in pairs(most)))


def same(a, b):
    return abs(a - b) <= TOLERANCE


def renamings(labels):
    return [tuple(names[label] for label in labels) for names in permutations(set(labels))]


def renaming(score, most):
    for a, b in distinct_pairs(most):
        yield from (same(score(other, b), score(a, b)) for other in renamings(a))
        yield from (same(score(a, other), score(a, b)) for other in renamings(b))


def doubling(score, most):
    return (same(score(a + a, b + b), score(a, b)) for a, b in distinct_pairs(most))


def doubling_one_cluster(score, most):
    for a, b in distinct_pairs(most):
        for cluster in set(a):
            again = tuple(j for i, j in zip(a, b, strict=True) if i == cluster)
            yield same(score(a + (cluster,) * len(again), b + again), score(a, b))


def one_only_if_identical(score, most):
    for a, b in distinct_pairs(most):
        yield same(score(a, b), 1) if a == b else score(a, b) < 1 - TOLERANCE


@cache
def _shuffles(most):
    """How often each pair occurs, for all sizes that allow more than identical partitions."""
    by_sizes = defaultdict(Counter)
    for a, b in pairs(most):
        if not (sizes(a) == sizes(b) and len(set(a)) in (1, len(a))):
            by_sizes[sizes(a), sizes(b)][typical(a, b)] += 1
    return list(by_sizes.values())


def zero_on_average(score, most):
    for counts in _shuffles(most):
        yield same(sum(times * score(*pair) for pair, times in counts.items()) / counts.total(), 0)


def _under(labels, others, cluster):
    """The other side's clusters that have points in this one."""
    return {other for label, other in zip(labels, others, strict=True) if label == cluster}


@cache
def steps(most):
    """The splits and the merges, each as the pair before and the pair after."""
    splits, merges = [], []
    for reference, fine in distinct_pairs(most):
        if len(set(reference)) in (1, len(reference)):
            continue
        for one, other in combinations(set(fine), 2):
            coarse = typical(reference, tuple(one if j == other else j for j in fine))
            in_one, in_other = _under(fine, reference, one), _under(fine, reference, other)
            if in_one.isdisjoint(in_other):
                splits.append((coarse, (reference, fine)))
            if len(in_one | in_other) == 1:
                merges.append(((reference, fine), coarse))
    return splits, merges


def _holds_and_strict(score, taken):
    least_gain = min(score(*after) - score(*before) for before, after in taken)
    return (False, None) if least_gain < -TOLERANCE else (True, least_gain > TOLERANCE)


@cache
def _square(n):
    return [typical(a, b) for a, b in product(partitions(n), repeat=2)]


def metric(score, most):
    perfect = score((0, 1), (0, 1))
    for n in range(2, most + 1):
        scores = np.reshape([score(*pair) for pair in _square(n)], (len(partitions(n)), -1))
        distance = np.abs(scores - perfect)
        yield same(scores, scores.T).all()
        yield same(distance.diagonal(), 0).all()
        for via in range(len(distance)):
            yield (distance <= distance[:, [via]] + distance[[via], :] + TOLERANCE).all()


def verdicts(score, most=6):
    """For each property, whether it holds, and whether strictly where that is asked."""

    @cache
    def checked(reference, predicted):
        value = score(reference, predicted)
        assert np.isfinite(value), (reference, predicted)
        return value

    splits, merges = steps(most)
    # Fewer points for the properties that make many cases of each pair.
    return {
        "PER*": (all(renaming(checked, most - 2)), None),
        "SU*": (all(doubling(checked, most - 1)), None),
        "SC*": (all(doubling_one_cluster(checked, most - 1)), None),
        "B1*": (all(one_only_if_identical(checked, most)), None),
        "E0*": (all(zero_on_average(checked, most)), None),
        "SPL": _holds_and_strict(checked, splits),
        "MRG": _holds_and_strict(checked, merges),
        "TRI": (all(metric(checked, most - 1)), None),
    }
