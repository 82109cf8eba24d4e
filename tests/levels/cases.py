"""Small references with levels, and oracles that work point by point."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise, product

from hypothesis import strategies as st

LINEAGE = ["T"] * 6 + ["B"] * 4
CELL_TYPE = ["CD4"] * 3 + ["CD8"] * 3 + ["naive"] * 2 + ["memory"] * 2
LEVELS = {"lineage": LINEAGE, "cell_type": CELL_TYPE}
RUNS = {
    "coarse": [0, 0, 0, 0, 0, 0, 1, 1, 1, 0],
    "fine": [0, 0, 0, 1, 1, 0, 2, 2, 3, 3],
}


@st.composite
def levelled(draw, nested=None):
    """Three levels, and a prediction in which -1 may stand for noise."""
    size = draw(st.integers(2, 14))

    def labels(*among):
        return draw(st.lists(st.sampled_from(among), min_size=size, max_size=size))

    top, middle, bottom = labels("a", "b"), labels("x", "y", "z"), labels("1", "2", "3", "4")
    if draw(st.booleans()) if nested is None else nested:
        middle = list(map(str.__add__, top, middle))
        bottom = list(map(str.__add__, middle, bottom))
    return {"top": top, "middle": middle, "bottom": bottom}, labels(-1, 0, 1, 2, 3)


def paths_by_majority(levels, weights):
    """Each finest cluster's label at every level. `levels` has the coarsest first."""
    finest_first = list(levels.values())[::-1]
    paths = {label: [label] for label in finest_first[0]}
    for finer, coarser in pairwise(finest_first):
        votes = Counter()
        for child, parent, weight in zip(finer, coarser, weights, strict=True):
            votes[child, parent] += weight
        for path in paths.values():
            # Of equal ones, max takes the first.
            path.append(max(dict.fromkeys(coarser), key=lambda parent: votes[path[-1], parent]))
    return {label: path[::-1] for label, path in paths.items()}


def mixing_by_pairs_of_points(levels, predicted, weights, noise):
    """`mixed`, and every mixed pair in order, as exact fractions."""
    *_, finest = levels.values()
    sizes = Counter()
    for label, weight in zip(finest, weights, strict=True):
        sizes[label] += weight
    masses = [Fraction(weight, sizes[label]) for label, weight in zip(finest, weights, strict=True)]
    company = Counter()
    for cluster, mass in zip(predicted, masses, strict=True):
        company[cluster] += mass

    shares = Counter()
    for i, j in product(range(len(finest)), repeat=2):
        if predicted[i] == predicted[j] != noise and finest[i] != finest[j]:
            shares[finest[i], finest[j]] += masses[i] * masses[j] / company[predicted[i]]

    paths = paths_by_majority(levels, weights)
    mixed, pairs = dict.fromkeys(levels, 0), []
    for (a, b), share in shares.items():
        level = next(at for at, x, y in zip(levels, paths[a], paths[b], strict=True) if x != y)
        mixed[level] += share / len(sizes)
        if finest.index(a) < finest.index(b):
            pairs.append({"a": a, "b": b, "level": level, "share": share})
    pairs.sort(key=lambda pair: (-pair["share"], finest.index(pair["a"]), finest.index(pair["b"])))
    return mixed, pairs
