"""Which files a pattern takes, and what each run's fields are."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import close
from tests.studies.helpers import (
    GRID,
    TRUTH,
    assert_runs_equal_compare,
    fields_of,
    run_of,
    save,
    save_grid,
)

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize("jobs", [1, 2])
def test_every_run_equals_compare_and_scikit_learn(jobs):
    runs = save_grid()
    study = cs.study(*GRID, jobs=jobs)
    assert_runs_equal_compare(study.runs, runs)
    assert list(study.table) == list(cs.compare(TRUTH, run_of(0)).scores)
    for run in study.runs:
        truth, labels = runs[run.dataset, run.method, run.seed]
        assert run.ari == close(adjusted_rand_score(truth, labels))
        assert (run.k_reference, run.k_predicted) == (len({*truth}), len({*labels}))


def test_an_executor_scores_each_of_many_files_once():
    runs = save_grid(["a"], ["km"], seeds=53)
    with ThreadPoolExecutor(2) as pool:
        assert_runs_equal_compare(cs.study(*GRID, indices="ari", executor=pool).runs, runs, "ari")


@pytest.mark.system
@pytest.mark.filterwarnings("ignore")
def test_the_same_on_a_dask_cluster(dask_client, here):
    runs = save_grid()
    executor = dask_client.get_executor()
    in_memory = (
        {"dataset": name, "method": method, "seed": seed, "reference": truth, "labels": labels}
        for (name, method, seed), (truth, labels) in runs.items()
    )
    assert_runs_equal_compare(cs.study(None, in_memory, executor=executor).runs, runs)
    # The workers started in another folder.
    assert_runs_equal_compare(cs.study(*GRID, executor=executor).runs, runs)


@pytest.mark.parametrize(
    "options",
    [
        {"noise": 0},
        {"noise": 0, "noise_as": "drop"},
        {"ignore": 1},
        {"background": 0},
        {"singletons": "drop"},
        {"pinned": {0: 1}},
    ],
    ids=str,
)
def test_options_mean_what_they_do_in_compare(options):
    runs = save_grid(seeds=1)
    assert_runs_equal_compare(cs.study(*GRID, **options).runs, runs, **options)


@pytest.mark.parametrize("missing", ["drop", "noise", "background"])
def test_shuffled_and_missing_ids_are_joined_as_compare_would(missing):
    ids = np.array([f"cell{at}" for at in range(60)])
    save("truth.csv", barcode=ids, cluster=TRUTH)
    for seed in range(3):
        kept = np.random.default_rng(seed).permutation(60)[: 60 - seed]
        save(f"km_{seed}.csv", barcode=ids[kept], cluster=run_of(seed)[kept])
    study = cs.study("truth.csv", "{method}_{seed}.csv", missing=missing)
    sides = {("truth", "km", s): (cs.read("truth.csv"), cs.read(f"km_{s}.csv")) for s in range(3)}
    assert_runs_equal_compare(study.runs, sides, missing=missing)


@pytest.mark.parametrize(
    ("role", "values"),
    [("sample_weight", TRUTH + 1), ("groups", np.arange(60) // 20), ("known", np.arange(60) < 9)],
)
def test_options_by_point_name_columns(role, values):
    save("truth.csv", label=TRUTH, extra=values)
    runs = {("truth", "km", s): (TRUTH, save(f"km_{s}.txt", run_of(s))) for s in range(2)}
    study = cs.study("truth.csv", "{method}_{seed}.txt", **{role: "extra"})
    assert_runs_equal_compare(study.runs, runs, **{role: values})


@pytest.mark.parametrize("noise_as", ["singletons", "drop"])
def test_unassigned_is_the_share_of_all_points(noise_as):
    save("truth.txt", TRUTH)
    save("db.txt", np.where(np.arange(60) < 15, -1, TRUTH))
    (run,) = cs.study("truth.txt", "{method}.txt", noise=-1, noise_as=noise_as).runs
    assert (run.unassigned, run.k_predicted) == (0.25, 3)


def test_any_ending_takes_only_files_of_labels_and_a_note_counts_the_others():
    save("truth.txt", TRUTH)
    save("runs/km.v2.csv", run_of(0))
    np.save("runs/ward.npy", run_of(1))
    save("runs/ward.log", ["done"])
    study = cs.study("truth.txt", "runs/{method}.*")
    assert fields_of(study, "method") == [("km.v2",), ("ward",)]
    assert any("1 file" in note and "ward.log" in note for note in study.notes)


def test_a_star_matches_without_naming_and_brackets_are_themselves():
    save("truth.txt", TRUTH)
    save("runs[1]/2024-01/km.txt", run_of(0))
    save("runs[1]/2024-02/ward.txt", run_of(1))
    study = cs.study(Path("truth.txt"), "./runs[1]/*/{method}.txt")
    assert fields_of(study, "method", "setting") == [("km", None), ("ward", None)]


def test_several_patterns_have_different_fields_and_a_mapping_names_the_method():
    save("truth.txt", TRUTH)
    for at, name in enumerate(["leiden/r0.5_k10.txt", "mine/s1.txt", "mine/s2.txt"]):
        save(name, run_of(at))
    study = cs.study("truth.txt", ["{method}/r{resolution}_k{k}.txt", {"ours": "mine/s{seed}.txt"}])
    assert fields_of(study, "method", "setting", "seed") == [
        ("leiden", "resolution=0.5, k=10", None),
        ("ours", None, 1),
        ("ours", None, 2),
    ]
    assert {*study.table["nca"]["truth"]} == {"leiden (resolution=0.5, k=10)", "ours"}


def test_a_named_pattern_takes_its_files_from_the_others():
    save("truth.txt", TRUTH)
    for at, name in enumerate(["km_0", "k_means_0"]):
        save(f"runs/{name}.txt", run_of(at))
    study = cs.study("truth.txt", ["runs/{method}_{seed}.txt", {"k": "runs/k_means_{seed}.txt"}])
    assert fields_of(study, "method", "seed") == [("km", 0), ("k", 0)]


def test_an_array_of_several_runs_holds_seeds():
    save("truth.txt", TRUTH)
    np.save("km.npy", [run_of(seed) for seed in range(3)])
    runs = {("truth", "km", seed): (TRUTH, run_of(seed)) for seed in range(3)}
    assert_runs_equal_compare(cs.study("truth.txt", "{method}.npy").runs, runs)


@pytest.mark.parametrize("column", [None, "cluster"])
def test_a_reference_beside_the_runs_is_no_method(column):
    save("a/truth.csv", cluster=TRUTH)
    save("a/km.csv", cluster=run_of(0))
    study = cs.study("{dataset}/truth.csv", "{dataset}/{method}.csv", predicted_column=column)
    assert fields_of(study, "method") == [("km",)]


def test_a_run_takes_the_reference_whose_fields_agree_and_seeds_then_pair():
    runs = {}
    for n in (60, 90):
        for seed in range(2):
            truth = save(f"truth/n{n}_{seed:02}.txt", run_of(seed, 1, np.arange(n) % 3))
            labels = save(f"runs/km_n{n}_{seed}.txt", run_of(9, truth=truth))
            runs[f"n={n}", "km", seed] = truth, labels
    study = cs.study("truth/n{n}_{seed}.txt", "runs/{method}_n{n}_{seed}.txt")
    assert_runs_equal_compare(study.runs, runs)
    assert all(run.paired for run in study.runs)


@pytest.mark.parametrize("differs", [False, True])
def test_copies_of_the_reference_for_each_method_pair_if_they_differ_by_seed(differs):
    for method in ("km", "ward"):
        for seed in range(2):
            save(f"{method}/{seed}/truth.txt", run_of(seed * differs, 1))
            save(f"{method}/{seed}/labels.txt", run_of(seed))
    study = cs.study("{method}/{seed}/truth.txt", "{method}/{seed}/labels.txt")
    assert ("paired" in study.runs[0]) == differs


def test_a_reference_without_runs_gets_a_note():
    save_grid()
    save("truth/c.csv", TRUTH)
    assert any("truth/c.csv" in note for note in cs.study(*GRID).notes)


def test_a_note_says_when_a_field_beside_the_method_makes_data_sets(here):
    for name in ("ours_1", "ours_2"):
        np.savez(name, y=[0, 0, 1, 1], found=[0, 0, 0, 1])
    columns = {"reference_column": "y", "predicted_column": "found"}

    def notes(pattern, **more):
        return " ".join(cs.study(pattern, **columns, **more).notes)

    assert "Each value of lam counts as a data set" in notes("{method}_{lam}.npz")
    assert "Each value of" not in notes("{method}_{setting}.npz")
    assert "Each value of" not in notes("{method}_{lam}.npz", along="lam")
