"""Failing never pays."""

from pathlib import Path

import pytest

import clustscore as cs
from tests.helpers import close
from tests.studies.helpers import GRID, TRUTH, rows, run_of, save, save_grid

pytestmark = pytest.mark.usefixtures("here")

WORST = [("ari", [0.5, 0.7], 0), ("ari", [-0.25, 0.7], -0.25), ("nid", [0.5, 0.7], 0.7)]


def means(study, index="ari"):
    return {each.method: each.mean for each in study.ranking[index]}


@pytest.mark.parametrize(("index", "others", "worst"), WORST)
def test_an_absent_method_counts_as_the_worst_run_or_0(index, others, worst):
    cells = {("a", "km"): [0.5], ("a", "ward"): [0.9], ("b", "km"): others}
    study = cs.study(scores=rows(cells, index))
    assert study.table[index]["b"]["ward"] is None
    assert means(study, index)["ward"] == close((0.9 + worst) / 2)
    assert {each.method: each.covered for each in study.ranking[index]} == {"km": 2, "ward": 1}


def test_drop_keeps_the_data_set_in_the_table_and_out_of_the_ranking():
    cells = {("a", "km"): [0.5], ("a", "ward"): [0.9], ("b", "km"): [0.1]}
    study = cs.study(scores=rows(cells), absent="drop")
    assert study.table["ari"]["b"]["km"]["mean"] == 0.1
    assert means(study) == {"ward": 0.9, "km": 0.5}


@pytest.mark.parametrize(("index", "others", "worst"), WORST)
def test_a_failed_run_counts_in_its_cell_as_the_worst_run_or_0(index, others, worst):
    cells = {("a", "km"): others, ("a", "ward"): [0.6, None]}
    study = cs.study(scores=rows(cells, index), keep_going=True)
    cell = study.table[index]["a"]["ward"]
    assert (cell["mean"], cell.runs) == (close((0.6 + worst) / 2), 2)
    assert study.runs[-1][index] is None


def test_failing_does_not_pay_where_every_run_failed_and_lower_is_better():
    cells = {("a", "km"): [0.5], ("a", "ward"): [0.6], ("b", "ward"): [None]}
    study = cs.study(scores=rows(cells, "nid"), keep_going=True)
    assert study.table["nid"]["b"]["ward"]["mean"] == 0.6


def test_a_file_that_cannot_be_read_is_a_failure_with_its_fields():
    runs = save_grid()
    Path("runs/a/km/seed1.csv").write_text("")
    study = cs.study(*GRID, indices="nca", keep_going=True)
    (failure,) = study.failures
    assert (failure.dataset, failure.method, failure.seed) == ("a", "km", 1)
    assert study.table["nca"]["a"]["km"]["mean"] == close(cs.nca(*runs["a", "km", 0]) / 2)


def test_a_reference_that_cannot_be_read_fails_all_its_runs():
    save_grid()
    Path("truth/a.csv").write_text("")
    study = cs.study(*GRID, keep_going=True)
    assert [each.dataset for each in study.failures] == ["a"] * 4


def test_a_failed_file_of_several_seeds_is_one_failed_run():
    save("truth.txt", TRUTH)
    save("runs/km.csv", s0=run_of(0), s1=run_of(1))
    Path("runs/ward.csv").write_text("")
    study = cs.study("truth.txt", "runs/{method}.csv", predicted_column="s{seed}", keep_going=True)
    assert means(study, "nca")["ward"] == 0


def test_a_cell_with_fewer_files_is_the_mean_of_those_that_it_has():
    runs = save_grid(("a", "b", "c"))
    Path("runs/a/km/seed1.csv").unlink()
    study = cs.study(*GRID, indices="nca")
    cell = study.table["nca"]["a"]["km"]
    assert (cell["mean"], cell.sd) == (close(cs.nca(*runs["a", "km", 0])), None)
    assert any("km on a (1 of 2)" in note for note in study.notes)
