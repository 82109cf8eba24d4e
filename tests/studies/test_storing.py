"""A study as a pickle, as JSON and as a frame."""

import copy
import json
import pickle
import pickletools

import numpy as np
import pytest

import clustscore as cs
from tests.studies.helpers import TRUTH, rows, run_of


def rich_study(indices=("nca", "ari")):
    """With settings, a failure, an absent cell, a reported row, and NumPy's types as fields."""
    runs = [
        {"dataset": np.str_(name), "method": method, "seed": seed, "k": np.int64(k)}
        | {"labels": run_of([seed, k, len(method)])}
        for name, method in (("a", "km"), ("a", "ward"), ("b", "km"))
        for k in (2, 3)
        for seed in np.arange(5)
    ]
    runs.append({"dataset": "a", "method": "km", "seed": "last", "k": 2, "labels": [0]})
    scores = [{"dataset": "a", "method": "paper", "nca": 0.5, "nca_sd": 0.1, "runs": 5}]
    options = {"tuning": "held-out", "against": "km", "paired": True, "keep_going": True}
    return cs.study(dict.fromkeys("ab", TRUTH), runs, scores=scores, indices=indices, **options)


@cs.index("biggest_cell")
def biggest_cell(table):
    return table.to_numpy().max() / table.n


STUDIES = {
    "rich": rich_study,
    "own index": lambda: rich_study(["nca", biggest_cell]),
    "given index": lambda: cs.study(scores=rows({("a", "km"): [3, 4]}, "Q"), indices="Q"),
}


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_pickles_and_copies_whole(name):
    study = STUDIES[name]()
    for again in (pickle.loads(pickle.dumps(study)), copy.deepcopy(study)):
        assert again.to_dict() == study.to_dict()
        assert (str(again), again.to_latex()) == (str(study), study.to_latex())
        assert [each.reason for each in again.failures] == [each.reason for each in study.failures]


def test_a_pickle_names_no_private_class():
    steps = pickletools.genops(pickle.dumps(rich_study(), protocol=2))
    named = {name for step, name, _ in steps if step.name == "GLOBAL"}
    others = pickletools.genops(pickle.dumps(cs.compare(TRUTH, run_of(0)), protocol=2))
    assert named <= {name for step, name, _ in others if step.name == "GLOBAL"}


@pytest.mark.parametrize("name", STUDIES)
def test_to_dict_is_strict_json_with_the_promised_keys(name):
    document = STUDIES[name]().to_dict()
    assert json.loads(json.dumps(document, allow_nan=False)) == document
    assert document.keys() - {"schema"} == {
        *("runs", "table", "ranking", "over_seeds", "over_datasets", "tests", "failures", "notes")
    }


def test_frames_hold_the_runs_and_give_the_study_again():
    study = rich_study()
    for frame in (study.to_pandas(), study.to_polars()):
        assert list(frame.columns) == list(study.runs[0])
        again = cs.study(
            scores=frame, tuning="held-out", against="km", paired=True, keep_going=True
        )
        assert again.table == study.table
