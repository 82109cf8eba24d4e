"""Intervals, chance levels, groups and agreement, beside the loops that they replace."""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import random_table
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from benchmarks.harness import (
    agree,
    faster,
    growth,
    labels,
    memory,
    race,
    script_memory,
    timed,
    within,
)


def _tenfold(work, n, k, small):
    large, _ = timed(lambda x=labels(10 * n, k): work(*x))  # noqa: B008
    return growth("The same at ten times the size", "ours", large, small)


def draws():
    def both(a, b):
        return cs.compare(a, b, interval=True, chance=True, rng=0).scores["ari"]

    for n, k, size in ((10**5, 25, "n = 10⁵, k = 25"), (10**6, 80, "n = 10⁶, k = 80")):
        a, b = labels(n, k)
        table, rng = cs.Confusion.from_labels(a, b).to_numpy(), np.random.default_rng(0)

        def peer(*_, table=table, rng=rng):
            rows = table.sum(axis=1)
            rng.multinomial(rows, table / rows[:, None], size=(999, len(table)))
            random_table(rows, table.sum(axis=0)).rvs(999, random_state=rng)

        times = race(both, peer, a, b, score=lambda _, a=a, b=b: adjusted_rand_score(a, b))
        yield within(
            f"`compare` with `interval` and `chance`, {size}",
            "only drawing 999 tables of each kind",
            *times,
            1.5,
        )
    yield _tenfold(both, n, k, times[0])


def sparse_draws():
    warnings.simplefilter("ignore", cs.CoverageWarning)

    def interval(a, b):
        return cs.interval(a, b, rng=0).estimate

    def chance(a, b):
        return cs.chance(a, b, rng=0).estimate

    times = race(interval, lambda a, b: cs.compare(a, b).scores["nca"], *labels(10**6, 80_000))
    yield within("`interval`, n = 10⁶, k = 80,000", "our plain `compare`", *times, 20)
    yield _tenfold(interval, 10**6, 800_000, times[0])
    setup = "from benchmarks.harness import labels; x = labels(10**6, 80_000)"
    yield memory(
        "`interval` and `chance` there, peak memory",
        script_memory(setup, "cs.compare(*x, interval=True, chance=True)")[0],
        1000,
    )

    def permute(a, b, rng=np.random.default_rng(0)):  # noqa: B008
        for _ in range(999):
            rng.permutation(b)
        return cs.nca(a, b)

    times = race(chance, permute, *labels(10**5, 900))
    yield within("`chance`, n = 10⁵, k = 900", "999 NumPy permutations", *times, 1)
    yield _tenfold(chance, 10**5, 900, times[0])


def models():
    inputs = labels(10**6, 10)

    def under(model):
        return lambda: cs.chance(*inputs, index="rand", model=model, rng=0).estimate

    for model in ("fixed_k", "any"):
        work = f"`chance` of `rand` under `{model}`, n = 10⁶, k = 10"
        yield within(work, "ours under `permutation`", *race(under(model), under("permutation")), 3)


def groups():
    (a, b), rng = labels(10**7, 10), np.random.default_rng(1)
    group = rng.integers(100, size=len(a))

    def grouped():
        result = cs.compare(a, b, groups=group)
        return result.group_means and result.scores["ari"]

    times = race(grouped, lambda: cs.compare(a, b).scores["ari"])
    yield within(
        "`compare` with its means, 10⁷ points in 100 groups", "ours without groups", *times, 5
    )
    frame = pd.DataFrame({"a": a[: 10**6], "b": b[: 10**6], "g": rng.integers(10**4, size=10**6)})
    times = race(
        lambda: cs.compare(frame.a, frame.b, groups=frame.g).group_means["ari"],
        lambda: (
            frame.groupby("g")[["a", "b"]].apply(lambda x: adjusted_rand_score(x.a, x.b)).mean()
        ),
    )
    yield faster(
        "The same, 10⁶ points in 10,000 groups", "pandas' `apply` of scikit-learn's ARI", *times, 30
    )


def agreement():
    (truth, _), rng = labels(10**5, 10), np.random.default_rng(1)
    runs = [np.where(rng.random(10**5) < 0.8, truth, rng.permutation(truth)) for _ in range(50)]
    ours, found = timed(lambda: cs.agreement(runs).mean)
    peer, scores = timed(lambda: [adjusted_rand_score(*pair) for pair in combinations(runs, 2)])
    agree(found, np.mean(scores))
    yield faster(
        "`agreement` of 50 runs of 10⁵ points", "scikit-learn's ARI of each pair", ours, peer, 100
    )


CASES = draws, sparse_draws, models, groups, agreement
