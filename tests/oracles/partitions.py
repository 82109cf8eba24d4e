"""The indices of two partitions, in exact or 50-digit arithmetic."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from math import comb

import mpmath
import numpy as np

mpmath.mp.dps = 50


def real(value):
    value = Fraction(value)
    return mpmath.mpf(value.numerator) / value.denominator


def labels_of(matrix):
    matrix = np.asarray(matrix)
    row, column = np.indices(matrix.shape)
    return np.repeat(row.ravel(), matrix.ravel()), np.repeat(column.ravel(), matrix.ravel())


def table_of(reference, predicted):
    cells = Counter(zip(reference, predicted, strict=True))
    return [[cells[a, b] for b in dict.fromkeys(predicted)] for a in dict.fromkeys(reference)]


def occupied(matrix):
    rows = [[Fraction(cell) for cell in row] for row in np.asarray(matrix).tolist() if any(row)]
    return transposed([column for column in transposed(rows) if any(column)])


def transposed(matrix):
    return [list(column) for column in zip(*matrix, strict=True)]


def best_total(weights):
    if len(weights) > len(weights[0]):
        weights = transposed(weights)
    choices = permutations(range(len(weights[0])), len(weights))
    return max(sum(row[j] for row, j in zip(weights, choice, strict=True)) for choice in choices)


def best_onto(weights):
    if len(weights) < len(weights[0]):
        weights = transposed(weights)
    targets = range(len(weights[0]))
    maps = (m for m in product(targets, repeat=len(weights)) if len(set(m)) == len(targets))
    return max(sum(row[j] for row, j in zip(weights, m, strict=True)) for m in maps)


def over(numerator, denominator, otherwise=0):
    return numerator / denominator if abs(denominator) > 1e-45 else otherwise


def matching_scores(matrix, unassigned=None):
    c = occupied(matrix) if unassigned is None else [list(map(Fraction, row)) for row in matrix]
    a = [sum(row) + lost for row, lost in zip(c, unassigned or [0] * len(c), strict=True)]
    b = [sum(column) for column in transposed(c)]
    n, k, big = sum(a), len(a), max(len(a), len(b))
    shares = [[cell / size for cell in row] for row, size in zip(c, a, strict=True)]
    acc = best_total(c) / n
    ba = best_total([[c[i][j] / max(a[i], b[j]) for j in range(len(b))] for i in range(k)]) / big
    sizes = zip(sorted(a, reverse=True), sorted(b, reverse=True), strict=False)
    expected = sum(x * y / (n * max(x, y)) for x, y in sizes) / big
    nba = over(ba - expected, 1 - expected)
    return {
        "nca": over(best_total(shares) - 1, k - 1),
        "nca_onto": over(best_onto(shares) - 1, k - 1),
        "ca": best_total(shares) / k,
        "acc": acc,
        "npa": over(big * acc - 1, big - 1),
        "ba": ba,
        "nba": nba,
        "psi": max(0, nba),
        "spsi": max(0, over(big * ba - 1, big - 1)),
        "purity": sum(map(max, transposed(c))) / n,
        "inverse_purity": sum(map(max, c)) / n,
    }


def _from_pair_sums(both, p, q, total):
    both, p, q, total = map(real, (both, p, q, total))
    chance = over(p * q, total)
    return (
        over(total - p - q + 2 * both, total),
        over(both, mpmath.sqrt(p * q)),
        over(both - chance, (p + q) / 2 - chance),
        over(both - chance, mpmath.sqrt(p * q) - chance),
    )


def _pair_sums(c, pairs):
    a, b = map(sum, c), map(sum, transposed(c))
    cells = (cell for row in c for cell in row)
    return (*(sum(map(pairs, sizes)) for sizes in (cells, a, b)), pairs(sum(map(sum, c))))


def balanced(c):
    return [[cell / sum(row) for cell in row] for row in c]


def pair_scores(matrix):
    c = occupied(matrix)
    limits = _from_pair_sums(*_pair_sums(c, lambda x: x * x))
    scores = dict(zip(("rand_limit", "fm_limit", "nr", "nfm"), limits, strict=True))
    scores["ncr"], scores["ncfm"] = _from_pair_sums(*_pair_sums(balanced(c), lambda x: x * x))[2:]
    if all(cell.denominator == 1 for row in c for cell in row):
        counted = _from_pair_sums(*_pair_sums(c, lambda x: x * (x - 1) / 2))
        scores |= zip(("rand", "fm", "ari", "afm"), counted, strict=True)
    return scores


def _entropies(c):
    def entropy(sizes):
        return -sum(real(x / sum(sizes)) * mpmath.log(real(x / sum(sizes))) for x in sizes if x)

    h, g = entropy(list(map(sum, c))), entropy(list(map(sum, transposed(c))))
    return h, g, h + g - entropy([cell for row in c for cell in row])


def expected_mi(a, b):
    n, total = sum(a), 0
    for (x, x_times), (y, y_times) in product(Counter(a).items(), Counter(b).items()):
        for shared in range(max(1, x + y - n), min(x, y) + 1):
            odds = mpmath.binomial(x, shared) * mpmath.binomial(n - x, y - shared)
            gain = shared * mpmath.log(real(Fraction(n * shared, x * y))) / n
            total += x_times * y_times * odds / mpmath.binomial(n, y) * gain
    return total


def information_scores(matrix, adjusted=True):
    c = occupied(matrix)
    h, g, mi = _entropies(c)
    balanced_h, balanced_g, balanced_mi = _entropies(balanced(c))
    means = {"": (h + g) / 2, "_min": min(h, g), "_max": max(h, g)}
    means["_geometric"] = mpmath.sqrt(h * g)
    scores = {
        "mi": mi,
        "ncmi": over(2 * balanced_mi, balanced_h + balanced_g),
        "homogeneity": over(mi, h, 1),
        "completeness": over(mi, g, 1),
        "vi": h + g - 2 * mi,
        "nvi": over(h + g - 2 * mi, h + g - mi),
        "nid": 1 - over(mi, max(h, g)),
        **{f"nmi{name}": over(mi, mean) for name, mean in means.items()},
    }
    if adjusted:
        e = expected_mi([int(sum(row)) for row in c], [int(sum(col)) for col in transposed(c)])
        scores |= {f"ami{name}": over(mi - e, mean - e) for name, mean in means.items()}
    return scores


def point_scores(reference, predicted):
    """From the points and their pairs, with no table."""
    n = len(reference)
    own = [{j for j in range(n) if reference[j] == reference[i]} for i in range(n)]
    put = [{j for j in range(n) if predicted[j] == predicted[i]} for i in range(n)]
    precision = sum(Fraction(len(x & y), len(y)) for x, y in zip(own, put, strict=True)) / n
    recall = sum(Fraction(len(x & y), len(x)) for x, y in zip(own, put, strict=True)) / n
    x = [j in own[i] for i, j in combinations(range(n), 2)]
    y = [j in put[i] for i, j in combinations(range(n), 2)]
    both = Fraction(sum(u and v for u, v in zip(x, y, strict=True)))
    varied = all(0 < sum(side) < comb(n, 2) for side in (x, y))

    def kept(ours, theirs):
        return sum(max(len(a & b) for b in theirs) for a in set(map(frozenset, ours)))

    def page_rank(i, cluster, alpha=Fraction(9, 10)):
        return [alpha / len(cluster) * (j in cluster) + (1 - alpha) * (j == i) for j in range(n)]

    distances = (
        sum(abs(u - v) for u, v in zip(page_rank(i, own[i]), page_rank(i, put[i]), strict=True))
        for i in range(n)
    )
    return {
        "pair_precision": over(both, sum(y)),
        "pair_recall": over(both, sum(x)),
        "pair_f1": over(2 * both, sum(x) + sum(y)),
        "jaccard": over(both, sum(x) + sum(y) - both),
        "pair_correlation": np.corrcoef(x, y)[0, 1] if varied else 0,
        "bcubed_precision": precision,
        "bcubed_recall": recall,
        "bcubed_f1": 2 * precision * recall / (precision + recall),
        "split_join": 1 - Fraction(kept(own, put) + kept(put, own), 2 * n),
        "element_centric": 1 - sum(distances) / (2 * Fraction(9, 10) * n),
    }


def all_scores(matrix):
    """Every index of a small whole table. Identical partitions get the perfect value."""
    scores = matching_scores(matrix) | pair_scores(matrix) | information_scores(matrix)
    scores |= point_scores(*(side.tolist() for side in labels_of(matrix)))
    c = occupied(matrix)
    if np.count_nonzero(matrix) == len(c) == len(c[0]):
        distances = ("vi", "nvi", "nid", "split_join")
        scores |= {key: key not in distances for key in scores if key != "mi"}
    return {key: float(value) for key, value in scores.items()}
