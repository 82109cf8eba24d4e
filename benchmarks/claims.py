"""How often a study's claims tie methods that are equally good, and find one that is better.

python -m benchmarks.claims
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product

import numpy as np

import clustscore as cs

# By the number of methods. Two come nearest to the limit, so they get the most.
STUDIES = {2: 2000, 6: 1000, 20: 500}
# By the number of data sets.
RUNS = {1: (5, 10), 5: (3, 5, 10), 30: (2, 5)}
SHAPES = "normal", "skewed", "few-valued"
DESIGNS = {"plain": {}, "`paired`": {"paired": True}, "`against`": {"against": "0"}}
SPREAD = 0.03


@cache
def k_means_scores():
    """For each of four real data sets, the NCA of 200 runs that start from random points."""
    from sklearn.cluster import KMeans
    from sklearn.datasets import load_iris, load_wine
    from sklearn.preprocessing import scale

    found = []
    for load, prepare in product((load_iris, load_wine), (np.asarray, scale)):
        points, truth = load(return_X_y=True)
        fits = (KMeans(3, init="random", n_init=1, random_state=seed) for seed in range(200))
        found.append([cs.nca(truth, fit.fit_predict(prepare(points))) for fit in fits])
    return np.array(found)


def equally_good(rng, shape, size):
    """Scores by method, data set and seed. Each data set has its own level and spread."""
    _, data_sets, _ = size
    if shape == "few-valued":
        pools = rng.integers(len(k_means_scores()), size=(data_sets, 1))
        return k_means_scores()[pools, rng.integers(200, size=size)]
    level = rng.uniform(0.5, 0.8, (data_sets, 1))
    spread = SPREAD * rng.uniform(0.3, 1.7, (data_sets, 1))
    noise = rng.normal(size=size) if shape == "normal" else 1 - rng.exponential(size=size)
    return level + spread * noise


def study_of(scores, **options):
    method, data_set, seed = np.indices(scores.shape).reshape(3, -1).tolist()
    table = {"method": method, "dataset": data_set, "seed": seed, "score": scores.ravel().tolist()}
    return cs.study(scores=table, indices="score", **options)


def all_tied(studies, shape, design, size):
    """For each claim, in how many studies it was made, and in how many it tied every method."""
    rng = np.random.default_rng([SHAPES.index(shape), *size])
    counts = np.zeros((2, 2), dtype=int)
    for _ in range(studies):
        scores = equally_good(rng, shape, size)
        if "paired" in DESIGNS[design]:
            scores = scores + rng.normal(0, 2 * SPREAD, size[1:])
        study = study_of(scores, **DESIGNS[design])
        for count, claim in zip(counts, (study.over_seeds, study.over_datasets), strict=True):
            if claim is not None:
                count += 1, len(claim.tied) == size[0]
    return counts


def leads_found(studies, data_sets, runs):
    """For each claim, how often a method that leads five others by five standard errors of a
    difference is ahead of one of them, and how often of them all."""
    rng = np.random.default_rng([data_sets, runs])
    counts = np.zeros((2, 2))
    for _ in range(studies):
        scores = rng.normal(0.7, SPREAD, (6, data_sets, runs))
        scores[0] += 5 * SPREAD * np.sqrt(2 / (data_sets * runs))
        study = study_of(scores)
        for count, claim in zip(counts, (study.over_seeds, study.over_datasets), strict=True):
            if claim is not None and claim.tied[0] == "0":
                count += len(claim.tied) < 6, len(claim.tied) == 1
    return counts / studies


def lowest(counts):
    """Of the shares for each number of runs. One of under 100 claims would be mostly noise."""
    return min((tied / made for made, tied in counts if made >= 100), default=1)


def print_table(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        texts = [f"{cell:.1%}" if isinstance(cell, float) else str(cell) for cell in cells]
        # No claim was made there.
        texts = ["" if text == "0.0%" else text for text in texts]
        print(f"| {' | '.join(texts)} |")
    print(flush=True)


def ties_table(found, claim, sizes):
    rows = []
    for shape, design in product(SHAPES, DESIGNS):
        shares = [
            lowest(found[shape, design, (*size, runs)].result()[claim] for runs in RUNS[size[1]])
            for size in sizes
        ]
        rows.append([f"{shape}, {design}", *shares])
    return rows


def main():
    k_means_scores()
    sizes = [(methods, data_sets) for data_sets in RUNS for methods in STUDIES]
    with ProcessPoolExecutor() as pool:
        found = {
            (shape, design, (*size, runs)): pool.submit(
                all_tied, STUDIES[size[0]], shape, design, (*size, runs)
            )
            for shape, design, size in product(SHAPES, DESIGNS, sizes)
            for runs in RUNS[size[1]]
        }
    least_tied = 1
    for claim, (name, own) in enumerate([("Over seeds", sizes), ("Over data sets", sizes[3:])]):
        rows = ties_table(found, claim, own)
        print_table([name, *(f"{methods} on {data_sets}" for methods, data_sets in own)], rows)
        least_tied = min(least_tied, *(share for row in rows for share in row[1:]))
    shapes = (1, 5), (1, 10), (1, 30), (5, 5), (10, 5), (30, 5)
    rows = [[*shape, *leads_found(STUDIES[6], *shape).ravel().tolist()] for shape in shapes]
    print_table(
        ["Data sets", "Runs", "Over seeds", "Of all five", "Over data sets", "Of all five"], rows
    )
    sys.exit(int(least_tied < 0.93))


if __name__ == "__main__":
    main()
