"""How often a study's claims tie methods that are equally good, and find one that is better.

python -m benchmarks.claims [STUDIES FOR EACH FIGURE]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product

import numpy as np

import clustscore as cs

METHODS, DATA_SETS, RUNS = (2, 6, 20), (1, 5, 30), (2, 3, 5, 10)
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


def lowest(counts, studies):
    """Over the numbers of runs. A share of under a tenth of the studies would be mostly noise."""
    made, tied = np.transpose(counts)
    shares = tied[made >= studies / 10] / made[made >= studies / 10]
    return f"{shares.min():.1%}" if len(shares) else "no claim"


def main(studies):
    k_means_scores()
    cases = list(product(SHAPES, DESIGNS, product(METHODS, DATA_SETS, RUNS)))
    with ProcessPoolExecutor() as pool:
        found = dict(zip(cases, pool.map(partial(all_tied, studies), *zip(*cases)), strict=True))
    for at, claim in enumerate(("over_seeds", "over_datasets")):
        sizes = list(product(DATA_SETS[at:], METHODS))
        print(f"\n| `{claim}` |", " | ".join(f"{m} on {d}" for d, m in sizes), "|")
        print("| --- " * (len(sizes) + 1) + "|")
        for shape, design in product(SHAPES, DESIGNS):
            cells = [[found[shape, design, (m, d, r)][at] for r in RUNS] for d, m in sizes]
            print(f"| {shape}, {design} |", " | ".join(lowest(c, studies) for c in cells), "|")
    print("\n| Data sets | Runs | Over seeds | Ahead of all five | Over data sets | Of all five |")
    print("| --- " * 6 + "|")
    for data_sets, runs in ((1, 5), (1, 10), (1, 30), (5, 5), (30, 5)):
        shares = leads_found(studies, data_sets, runs).ravel()
        cells = [f"{share:.1%}" if share else "" for share in shares]
        print(f"| {data_sets} | {runs} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
