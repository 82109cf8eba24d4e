"""Runs that are given in Python."""

import weakref
from concurrent.futures import Executor, Future

import numpy as np
import pandas as pd
import pytest

import clustscore as cs
from tests.helpers import close
from tests.studies.helpers import TRUTH, assert_runs_equal_compare, fields_of, run_of

IDS = [f"p{at}" for at in range(60)]
KINDS = {
    "array": lambda labels: labels,
    "list": np.ndarray.tolist,
    "series": lambda labels: pd.Series(labels, IDS).sample(frac=1, random_state=labels.sum()),
    "mapping": lambda labels: dict(zip(IDS, labels.tolist(), strict=True)),
    "clusters": lambda labels: [{*np.flatnonzero(labels == k).tolist()} for k in range(3)],
    "overlapping": lambda labels: [{0, *np.flatnonzero(labels == k).tolist()} for k in range(3)],
    "image": lambda labels: labels.reshape(6, 10),
}


@pytest.mark.parametrize("where", ["by data set", "alone", "in each run"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_labelling_equals_compare(kind, where):
    truth = KINDS[kind](TRUTH)
    sides = {("a", "km", seed): (truth, KINDS[kind](run_of(seed))) for seed in range(2)}
    reference = {"by data set": {"a": truth}, "alone": truth, "in each run": None}[where]
    own = {"reference": truth} if reference is None else {}
    runs = [
        {"dataset": "a", "method": "km", "seed": key[2], "labels": labels, **own}
        for key, (_, labels) in sides.items()
    ]
    study = cs.study(reference, runs)
    assert_runs_equal_compare(study.runs, sides)
    assert "paired" not in study.runs[0]


@pytest.mark.parametrize("is_own", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"noise": 0, "missing": "noise"},
        {"missing": "drop"},
        {"missing": "background", "background": 0},
        {"missing": "drop", "sample_weight": TRUTH + 0.5},
        {"missing": "drop", "sample_weight": TRUTH + 1, "weights_as": "sizes"},
        {"missing": "drop", "groups": np.arange(60) // 30, "local_labels": True},
        {"missing": "drop", "known": np.arange(60) < 20},
    ],
    ids="+".join,
)
def test_options_mean_what_they_do_in_compare(options, is_own):
    labels = [None, *run_of(0).tolist()[1:]]
    run = {"method": "km", "labels": labels, "reference": TRUTH if is_own else None}
    study = cs.study(None if is_own else TRUTH, [run], **options)
    assert_runs_equal_compare(study.runs, {("data", "km", None): (TRUTH, labels)}, **options)


def test_every_index_equals_compare():
    study = cs.study(TRUTH, [{"method": "km", "labels": run_of(0)}], indices="all")
    assert_runs_equal_compare(study.runs, {("data", "km", None): (TRUTH, run_of(0))}, "all")


def test_runs_are_read_once_and_their_labels_are_not_kept():
    seen = []

    def runs():
        for seed in range(6):
            assert sum(each() is not None for each in seen) <= 1
            labels = run_of(seed)
            seen.append(weakref.ref(labels))
            yield {"method": "km", "seed": seed, "labels": labels}

    study = cs.study(TRUTH, runs())
    assert len(study.runs) == len(seen) == 6
    assert not any(each() is not None for each in seen)


class Late(Executor):
    """It starts a job only when the result is asked for."""

    def submit(self, work, job):
        future = Future()
        future.result = lambda: work(job)
        return future


@pytest.mark.parametrize("executor", [None, Late()])
def test_a_generator_may_fill_one_array_again_for_each_run(executor):
    def runs():
        run = {"method": "km", "labels": np.empty(60, int)}
        for run["seed"] in range(3):
            run["labels"][:] = run_of(run["seed"])
            yield run

    sides = {("data", "km", seed): (TRUTH, run_of(seed)) for seed in range(3)}
    assert_runs_equal_compare(cs.study(TRUTH, runs(), executor=executor).runs, sides)


def test_the_order_of_a_runs_keys_makes_no_new_setting():
    runs = [
        {"method": "km", "seed": 0, "resolution": 0.5, "k": 10, "labels": run_of(0)},
        {"method": "km", "seed": 1, "k": 10, "resolution": 0.5, "labels": run_of(1)},
    ]
    assert fields_of(cs.study(TRUTH, runs), "setting") == [("resolution=0.5, k=10",)] * 2


def test_along_gives_its_field_to_the_data_set_in_the_order_of_its_values():
    runs = [{"method": "km", "mu": mu, "k": 3, "labels": run_of(0)} for mu in (10, -1, 1e-05, 2)]
    study = cs.study({"a": TRUTH}, runs, along="mu")
    assert list(study.table["nca"]) == [f"a (mu={mu})" for mu in (-1, 1e-05, 2, 10)]
    assert study.over_datasets is None


@pytest.mark.parametrize("n", [60, 300_000])
def test_references_that_differ_by_seed_pair_as_in_scipy(n):
    from scipy.stats import ttest_rel

    truths = [np.random.default_rng(seed).permutation(np.arange(n) % 3) for seed in range(5)]
    runs = [
        {"method": method, "seed": seed, "reference": truth, "labels": run_of(seed, wrong, truth)}
        for method, wrong in (("a", 0.2), ("b", 0.3))
        for seed, truth in enumerate(truths)
    ]
    study = cs.study(None, runs, indices="ari")
    scores = np.reshape([run.ari for run in study.runs], (2, 5))
    assert study.over_seeds.behind["b"].pvalue == pytest.approx(ttest_rel(*scores).pvalue, abs=0)


def test_cells_and_ranking_equal_a_groupby_in_pandas():
    runs = [
        {"dataset": name, "method": method, "seed": seed, "labels": run_of([seed, ord(method), at])}
        for at, name in enumerate("abc")
        for method in "xyz"
        for seed in range(3)
    ]
    study = cs.study(dict.fromkeys("abc", TRUTH), runs, indices=["ari", "nid"])
    for index, is_lower_better in (("ari", False), ("nid", True)):
        cells = study.to_pandas().groupby(["dataset", "method"])[index].agg(["mean", "std", "size"])
        for (name, method), expected in cells.iterrows():
            cell = study.table[index][name][method]
            assert [cell["mean"], cell.sd, cell.runs] == close(list(expected))
        means = cells["mean"].unstack()
        ranks = means.rank(axis=1, ascending=is_lower_better)
        order = means.mean().sort_values(ascending=is_lower_better).index
        assert [list(each.values()) for each in study.ranking[index]] == [
            [m, *map(close, (means[m].mean(), means[m].median(), ranks[m].mean())), wins, 3]
            for m, wins in (ranks[order] == 1).sum().items()
        ]


def test_nan_is_a_field_that_the_run_lacks():
    runs = [{"method": "ward", "seed": np.nan, "k": np.nan, "labels": TRUTH}]
    assert fields_of(cs.study(TRUTH, runs), "setting", "seed") == [(None, None)]


def test_references_that_are_names_of_files_are_told_to_be_read(here):
    np.savetxt("truth.txt", TRUTH, fmt="%d")
    runs = [{"method": "exact", "labels": TRUTH}]
    with pytest.raises(cs.InputError, match=r"cs\.read\(path\)"):
        cs.study({"toy": "truth.txt"}, runs)
    assert cs.study({"toy": cs.read("truth.txt")}, runs).runs[0].nca == 1
