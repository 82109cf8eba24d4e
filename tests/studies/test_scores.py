"""Tables of scores, alone and beside runs."""

from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import clustscore as cs
from tests.helpers import close, write
from tests.studies.helpers import TRUTH, fields_of, rows, run_of

pytestmark = pytest.mark.usefixtures("here")

RECORDS = rows({("a", "km"): [0.5, 0.7], ("a", "ward"): [1.0], ("b", "km"): [0.25]})
FRAME = pd.DataFrame(RECORDS)


def saved(writer, name, **options):
    writer(name, **options)
    return name


FORMS = {
    "records": lambda: iter(RECORDS),
    "columns": lambda: FRAME.to_dict("list"),
    "pandas": lambda: FRAME,
    "indexed": lambda: FRAME.set_index(["dataset", "method"]),
    "polars": lambda: pl.DataFrame(RECORDS),
    "arrow": lambda: pa.Table.from_pylist(RECORDS),
    "csv": lambda: saved(FRAME.to_csv, "s.csv"),
    "tsv": lambda: saved(FRAME.to_csv, "s.tsv", sep="\t", index=False),
    "decimal comma": lambda: saved(FRAME.to_csv, "s.csv", sep=";", decimal=",", index=False),
    "float seeds": lambda: saved(FRAME.astype({"seed": float}).to_csv, "s.csv", index=False),
    "parquet": lambda: saved(FRAME.to_parquet, "s.parquet"),
    "json lines": lambda: saved(FRAME.to_json, "s.jsonl", orient="records", lines=True),
    "capitals": lambda: FRAME.rename(columns=str.upper),
    "long": lambda: FRAME.melt(["dataset", "method", "seed"], var_name="index"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_its_rows(form):
    study = cs.study(scores=FORMS[form]())
    assert fields_of(study, *FRAME) == [tuple(each.values()) for each in RECORDS]
    assert study.table["ari"]["a"]["km"]["mean"] == close(0.6)


@pytest.mark.parametrize("is_file", [False, True])
def test_with_no_method_each_column_of_numbers_is_one(is_file):
    pivot = pd.DataFrame({"km": [0.5, 0.25], "ward": [1.0, None]}, ["a", "b"])
    study = cs.study(scores=saved(pivot.to_csv, "s.csv") if is_file else pivot, indices="ari")
    assert fields_of(study, "dataset", "method", "ari") == [
        ("a", "km", 0.5),
        ("a", "ward", 1),
        ("b", "km", 0.25),
    ]


def test_columns_renames_and_setting_may_name_several():
    scores = [{"algo": "leiden", "res": 0.5, "k": 10, "rep": 3, "score": 0.5}]
    names = {"method": "algo", "setting": ["res", "k"], "seed": "rep", "ari": "score"}
    study = cs.study(scores=scores, columns=names)
    assert fields_of(study, "method", "setting", "seed", "ari") == [
        ("leiden", "res=0.5, k=10", 3, 0.5)
    ]


def test_an_index_need_not_be_ours_and_higher_is_then_better():
    study = cs.study(scores=rows({("a", "x"): [3], ("a", "y"): [84.1]}, "Q"), indices="Q")
    assert [(each.method, each.mean) for each in study.ranking["Q"]] == [("y", 84.1), ("x", 3)]


def test_all_after_a_name_adds_the_tables_other_indices():
    study = cs.study(scores=[{"method": "km", "nca": 0.5, "ari": 0.25}], indices=["ari", "all"])
    assert list(study.table) == ["ari", "nca"]


def beside_runs(scores, **options):
    runs = [
        {"dataset": name, "method": "ours", "seed": seed, "labels": run_of(seed)}
        for name in "ab"
        for seed in range(5)
    ]
    return cs.study(dict.fromkeys("ab", TRUTH), runs, scores=scores, indices="acc", **options)


def test_beside_runs_a_row_with_no_seed_is_reported():
    content = "dataset,method,seed,acc\na,paper,,0.5\nb,paper,,0.25\na,rerun,1,0.5\n"
    cells = beside_runs(write(Path("s.csv"), content)).table["acc"]["a"]
    assert {name: cell.reported for name, cell in cells.items()} == {
        "ours": False,
        "paper": True,
        "rerun": False,
    }


@pytest.mark.parametrize("more", [{}, {"runs": 9}, {"acc_sd": 0.1}, {"runs": 9, "acc_sd": 0.1}])
def test_a_reported_cell_is_tested_only_with_its_runs_and_its_deviation(more):
    study = beside_runs([{"dataset": name, "method": "paper", "acc": 0.3, **more} for name in "ab"])
    cell = study.table["acc"]["a"]["paper"]
    assert (cell["mean"], cell.runs, cell.sd) == (0.3, more.get("runs"), more.get("acc_sd"))
    assert (cell.tied is not None) == (study.over_seeds is not None) == (len(more) == 2)


def test_a_reported_method_that_lacks_a_data_set_is_in_the_table_and_not_ranked():
    study = beside_runs([{"dataset": "a", "method": "paper", "acc": 0.99}])
    assert study.table["acc"]["a"]["paper"]["mean"] == 0.99
    assert study.table["acc"]["b"]["paper"] is None
    assert [each.method for each in study.ranking["acc"]] == ["ours"]


def test_a_method_that_reports_none_of_the_indices_is_not_dropped_in_silence():
    study = beside_runs([{"dataset": "a", "method": "paper", "acc": None, "nmi": 0.5}])
    assert any("paper" in note for note in study.notes)


def test_a_run_that_lacks_only_some_scores_is_not_dropped_from_them_in_silence():
    scores = rows({("a", "km"): [0.9, 0.1]}, nca=0.5)
    scores[1]["ari"] = None
    assert any("km" in note for note in cs.study(scores=scores, indices=["nca", "ari"]).notes)


def test_a_column_that_may_be_a_setting_gets_a_note_whose_advice_works():
    scores = [{"method": "km", "seed": seed, "k": seed // 2, "ari": 0.5} for seed in range(4)]
    assert any('columns={"setting"' in note for note in cs.study(scores=scores).notes)
    study = cs.study(scores=scores, columns={"setting": "k"})
    assert (list(study.table["ari"]["data"]), study.notes) == (["km (k=0)", "km (k=1)"], [])


def test_a_method_may_be_named_like_an_index():
    study = cs.study(scores={"dataset": ["x"], "FM": [0.5], "ours": [0.75]}, indices="acc")
    assert [(each.method, each.mean) for each in study.ranking["acc"]] == [
        ("ours", 0.75),
        ("FM", 0.5),
    ]
