"""How often the intervals hold the truth, and how often the tests reject a tie, by simulation.

python -m benchmarks.coverage [nca | others | difference ...]
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment

import clustscore as cs

SIZES = (2, 3, 5, 10, 20)


def errors_spread(k, recall):
    return np.where(np.eye(k), recall, (1 - recall) / (k - 1))


def population(kind, k):
    """Each reference cluster's size in a sample, and its shares of the predicted clusters."""
    sizes, shares = np.full(k, 100), errors_spread(k, 0.8)
    if kind == "rare class":
        sizes, shares = np.append(10, np.full(k - 1, 500)), errors_spread(k, 0.97)
        shares[0] = errors_spread(k, 0.9)[0]
    elif kind == "near perfect":
        sizes, shares = np.full(k, 30), errors_spread(k, 0.985)
    elif kind == "tied":
        for first in range(0, k - 1, 2):
            shares[first : first + 2] = shares[first : first + 2].mean(axis=0)
        shares = shares if k > 2 else np.array([[0.7, 0.3], [0.7, 0.3]])
    elif kind == "near chance":
        shares = errors_spread(k, 1 / k + 0.02)
    elif kind == "at chance":
        shares = errors_spread(k, 1 / k)
    elif kind == "more clusters":
        shares = np.hstack([shares, shares]) / 2
    elif kind == "fewer clusters":
        shares = np.add.reduceat(errors_spread(k + 1, 0.8), [0, *range(2, k + 1)], axis=1)
        sizes = np.full(k + 1, 100)
    elif kind == "10 points a cluster":
        sizes = np.full(k, 10)
    elif kind == "3 points a cluster":
        sizes = np.full(k, 3)
    return sizes, shares


KINDS = (
    *("clear", "rare class", "near perfect", "tied", "near chance", "at chance"),
    *("more clusters", "fewer clusters"),
)
SMALL = ("10 points a cluster", "3 points a cluster")


def plain_nca(shares):
    return (shares[linear_sum_assignment(shares, maximize=True)].sum() - 1) / (len(shares) - 1)


def coverage(kind, k, trials, key="nca", n_resamples=999):
    """The share of intervals that hold the truth, their mean width, and the silent misses."""
    sizes, shares = population(kind, k)
    endless = cs.Confusion(np.round(shares * sizes[:, None] * 10**9))
    with warnings.catch_warnings(action="ignore"):
        truth = plain_nca(shares) if key == "nca" else cs.INDICES[key](endless)
    rng, outcomes = np.random.default_rng([k, *kind.encode()]), []
    for _ in range(trials):
        table = cs.Confusion(rng.multinomial(sizes, shares))
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = cs.interval(table, index=key, n_resamples=n_resamples, rng=rng)
        held = found.low - 1e-8 <= truth <= found.high + 1e-8
        warned = any(warning.category is cs.CoverageWarning for warning in caught)
        outcomes.append((held, found.high - found.low, not (held or warned)))
    return np.mean(outcomes, axis=0)


def bootstrap_width(k, trials):
    """The plain percentile bootstrap's mean width in the clear case."""
    (sizes, shares), rng, widths = population("clear", k), np.random.default_rng(k), []
    for _ in range(trials):
        observed = rng.multinomial(sizes, shares) / sizes[:, None]
        redrawn = rng.multinomial(sizes, observed, size=(999, k)) / sizes[:, None]
        widths.append(np.ptp(np.quantile(list(map(plain_nca, redrawn)), [0.025, 0.975])))
    return np.mean(widths)


def false_alarms(kind, k, trials, key="nca", n_resamples=299):
    """How often two equally good predictions, alike on half the points, differ at 5%."""
    (sizes, shares), rng = population(kind, k), np.random.default_rng([k, *kind.encode()])
    reference, alarms = np.repeat(np.arange(len(sizes)), sizes), 0
    for _ in range(trials):
        draws = rng.random((2, len(reference), 1))
        a, other = (draws > shares.cumsum(axis=1)[reference, :-1]).sum(axis=2)
        b = np.where(rng.random(len(a)) < 0.5, a, other)
        with warnings.catch_warnings(action="ignore"):
            found = cs.difference(reference, a, b, index=key, n_resamples=n_resamples, rng=rng)
        alarms += found.pvalue <= 0.05
    return alarms / trials


def grid(pool, measure, rows, columns, arguments):
    cells = list(product(rows, columns))
    found = pool.map(measure, *zip(*(arguments(*cell) for cell in cells), strict=True))
    return dict(zip(cells, found, strict=True))


def show(corner, columns, rows):
    print(
        f"\n| {corner} | {' | '.join(map(str, columns))} |\n" + "| --- " * (len(columns) + 1) + "|"
    )
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def nca(pool):
    found = grid(pool, coverage, KINDS + SMALL, SIZES, lambda kind, k: (kind, k, 2000, "nca", 299))
    widths = [found["clear", k][1] / bootstrap_width(k, 100) for k in SIZES]
    rows = {kind: [f"{found[kind, k][0]:.1%}" for k in SIZES] for kind in KINDS + SMALL}
    rows["width ÷ bootstrap's, clear"] = [f"{ratio:.2f}" for ratio in widths]
    show("NCA", [f"k = {k}" for k in SIZES], rows)
    return max(widths) <= 1.15 and all(found[cell][0] >= 0.93 for cell in product(KINDS, SIZES))


def others(pool):
    """For each family at k = 3 and 10: the lowest coverage, and the most silent misses."""
    keys, kinds = [key for key in cs.INDICES if key != "nca"], KINDS + SMALL
    places = list(product(kinds, (3, 10)))
    found = grid(pool, coverage, keys, places, lambda key, at: (*at, 200, key, 99))
    families = list(dict.fromkeys(cs.INDICES[key].family for key in keys))

    def worst(family, kind):
        members = [key for key in keys if cs.INDICES[key].family == family]
        held, _, silent = np.transpose([found[key, (kind, k)] for key in members for k in (3, 10)])
        return f"{held.min():.0%} ({silent.max():.0%})"

    show("Others", families, {kind: [worst(each, kind) for each in families] for kind in kinds})
    return True


def difference(pool):
    cases = [("nca", 2), ("nca", 5), ("nca", 20), ("ari", 5)]
    found = grid(
        pool, false_alarms, KINDS, cases, lambda kind, case: (kind, case[1], 1000, case[0], 99)
    )
    rows = {kind: [f"{found[kind, case]:.1%}" for case in cases] for kind in KINDS}
    show("False alarms", [f"`{key}`, k = {k}" for key, k in cases], rows)
    return max(found.values()) <= 0.06


if __name__ == "__main__":
    parts = {"nca": nca, "difference": difference, "others": others}
    with ProcessPoolExecutor() as workers:
        met = [parts[name](workers) for name in sys.argv[1:] or parts]
    sys.exit(not all(met))
