"""How often equally good predictions are all tied, and how often a real lead is found.

python -m benchmarks.ties [RUNS]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import clustscore as cs

K, POINTS, GROUPS, AGREEMENT = 4, 1200, 30, 0.7


def equally_good(count, n, rng, *, alike=False, grouped=False, lead=0.0):
    """A reference, predictions by name, and any groups. The first agrees more often by `lead`.

    Predictions that are alike share four fifths of their errors. With groups, each prediction is
    better in some and worse in others.
    """
    reference = np.arange(n) % K
    groups = np.arange(n) * GROUPS // n
    common_luck, common_guess = rng.random(n), rng.integers(K, size=n)
    predictions = {}
    for at in range(count):
        is_common = rng.random(n) < (0.8 if alike else 0)
        luck = np.where(is_common, common_luck, rng.random(n))
        guess = np.where(is_common, common_guess, rng.integers(K, size=n))
        agreement = AGREEMENT + (lead if at == 0 else 0)
        if grouped:
            agreement = agreement + rng.uniform(-0.15, 0.15, GROUPS)[groups]
        predictions[f"p{at}"] = np.where(luck < agreement, reference, guess)
    return reference, predictions, groups if grouped else None


def ranked(index, count, seed, **how):
    reference, predictions, groups = equally_good(count, POINTS, np.random.default_rng(seed), **how)
    return cs.compare_many(
        reference, predictions, indices=index, interval=True, groups=groups, rng=0
    )


def all_tied(runs, index, count, alike, grouped):
    boards = (ranked(index, count, seed, alike=alike, grouped=grouped) for seed in range(runs))
    return np.mean([len(board.tied) == count for board in boards])


def lead_found(runs, index, alike):
    """Among six, with the lead that is five standard errors of a difference."""
    measure, rng, lead = cs.INDICES[index], np.random.default_rng(0), 0.1
    for _ in range(3):
        pairs = (equally_good(2, POINTS, rng, alike=alike, lead=lead) for _ in range(3000))
        gaps = [measure(truth, two["p0"]) - measure(truth, two["p1"]) for truth, two, _ in pairs]
        lead *= 5 * np.std(gaps) / np.mean(gaps)
    boards = (ranked(index, 6, seed, alike=alike, lead=lead) for seed in range(runs))
    return np.mean([board.tied == ["p0"] for board in boards])


def main(runs):
    indices, both = ("nca", "ari"), (False, True)
    with ProcessPoolExecutor() as pool:
        found = {case: pool.submit(lead_found, runs, *case) for case in product(indices, both)}
        cases = product(indices, (2, 6, 20), both, both)
        tied = {case: pool.submit(all_tied, runs, *case) for case in cases}
        print("| Predictions | Groups | Index | All tied, of 2 | Of 6 | Of 20 | Lead found |")
        print("| --- " * 7 + "|")
        for alike, grouped, index in product(both, both, indices):
            cells = ["alike" if alike else "independent", str(GROUPS) if grouped else "none", index]
            cells += [f"{tied[index, count, alike, grouped].result():.1%}" for count in (2, 6, 20)]
            cells.append("" if grouped else f"{found[index, alike].result():.1%}")
            print(f"| {' | '.join(cells)} |", flush=True)
    least_tied, least_found = (min(x.result() for x in each.values()) for each in (tied, found))
    sys.exit(int(least_tied < 0.93 or least_found < 0.9))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
