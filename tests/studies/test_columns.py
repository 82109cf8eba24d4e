"""Runs in the columns of a file."""

import numpy as np
import pytest

import clustscore as cs
from tests.studies.helpers import TRUTH, assert_runs_equal_compare, fields_of, run_of, save

pytestmark = pytest.mark.usefixtures("here")

RUNS = {("a", m, s): (TRUTH, run_of([s, len(m)])) for m in ("km", "ward") for s in range(2)}
COLUMNS = {f"{method}_{seed}": labels for (_, method, seed), (_, labels) in RUNS.items()}


def in_one_file(pattern, **options):
    return cs.study("a.csv", reference_column="truth", predicted_column=pattern, **options)


@pytest.mark.parametrize("options", [{}, {"noise": 0}, {"ignore": 1}], ids=str)
def test_columns_beside_the_reference_equal_compare(options):
    save("a.csv", truth=TRUTH, **COLUMNS)
    assert_runs_equal_compare(in_one_file("{method}_{seed}", **options).runs, RUNS, **options)


def test_columns_of_another_file_equal_compare():
    save("truth/a.txt", TRUTH)
    save("runs/a.csv", **COLUMNS)
    study = cs.study(
        "truth/{dataset}.txt", "runs/{dataset}.csv", predicted_column="{method}_{seed}"
    )
    assert_runs_equal_compare(study.runs, RUNS)


def test_a_missing_label_in_one_column_costs_the_others_no_point():
    gapped = [None] * 20 + run_of(0).tolist()[20:]
    save("a.csv", truth=TRUTH, km=["" if x is None else x for x in gapped], ward=run_of(1))
    runs = {("a", "km", None): (TRUTH, gapped), ("a", "ward", None): (TRUTH, run_of(1))}
    study = in_one_file("{method}", missing="drop")
    assert_runs_equal_compare(study.runs, runs, missing="drop")
    assert any("different numbers of points" in note for note in study.notes)
    (failure,) = in_one_file("{method}", keep_going=True).failures
    assert failure.method == "km"


def test_a_column_of_weights_is_no_method():
    save("a.csv", truth=TRUTH, km=run_of(0), size=TRUTH + 1)
    study = in_one_file("{method}", sample_weight="size")
    runs = {("a", "km", None): (TRUTH, run_of(0))}
    assert_runs_equal_compare(study.runs, runs, sample_weight=TRUTH + 1)


def test_the_references_column_is_no_method_where_its_file_is_named_twice():
    save("a.csv", truth=TRUTH, km=run_of(0))
    study = cs.study("a.csv", "a.csv", reference_column="truth", predicted_column="{method}")
    assert fields_of(study, "method") == [("km",)]


@pytest.mark.parametrize("labels", [np.arange(60), np.zeros(60, int), TRUTH * 1.0], ids=len)
def test_a_run_that_collapsed_or_is_written_as_floats_is_not_dropped(labels):
    save("a.csv", truth=TRUTH, km_0=run_of(0), km_1=labels)
    runs = {("a", "km", 0): (TRUTH, run_of(0)), ("a", "km", 1): (TRUTH, labels)}
    assert_runs_equal_compare(in_one_file("{method}_{seed}").runs, runs)


@pytest.mark.parametrize("labels", [[""] * 60, np.arange(60) / 7], ids=["empty", "fractions"])
def test_a_matching_column_that_holds_no_labels_is_not_dropped_in_silence(labels):
    save("a.csv", truth=TRUTH, km_0=run_of(0), km_1=labels)
    study = in_one_file("{method}_{seed}", keep_going=True)
    assert "km_1" in str([study.notes, study.failures])


def test_each_of_several_plain_names_is_a_method_and_must_be_in_some_file():
    save("a.csv", truth=TRUTH, km=run_of(0), ward=run_of(1), other=run_of(2))
    assert fields_of(in_one_file(["km", "ward"]), "method") == [("km",), ("ward",)]
    with pytest.raises(cs.InputError, match="wart"):
        in_one_file(["km", "wart"])


def test_the_references_column_may_differ_by_seed():
    truths = {f"truth_{seed}": run_of(seed, 1) for seed in range(2)}
    save("a.csv", **truths, **COLUMNS)
    study = cs.study("a.csv", reference_column="truth_{seed}", predicted_column="{method}_{seed}")
    runs = {key: (truths[f"truth_{key[2]}"], labels) for key, (_, labels) in RUNS.items()}
    assert_runs_equal_compare(study.runs, runs)


def test_columns_of_one_file_find_their_references_in_several():
    truths = [save(f"truth/{seed}.txt", run_of(seed, 1)) for seed in range(2)]
    save("a.csv", **COLUMNS, km_2=run_of(0))
    study = cs.study(
        "truth/{seed}.txt", "a.csv", predicted_column="{method}_{seed}", keep_going=True
    )
    runs = {("data", m, s): (truths[s], labels) for (_, m, s), (_, labels) in RUNS.items()}
    assert_runs_equal_compare([run for run in study.runs if run.seed != 2], runs)
    assert [(each.method, each.seed) for each in study.failures] == [("km", 2)]


def test_a_file_whose_columns_all_disagree_with_its_path_is_an_error():
    save("truth.txt", TRUTH)
    save("runs/km.csv", km=run_of(0))
    save("runs/ward.csv", average=run_of(1))
    with pytest.raises(cs.InputError, match=r"ward\.csv"):
        cs.study("truth.txt", "runs/{method}.csv", predicted_column="{method}")
