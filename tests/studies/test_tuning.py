"""Which setting stands for a method."""

from statistics import mean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import clustscore as cs
from tests.helpers import close
from tests.studies.helpers import rows

# In natural order, which is not the order of their text.
SETTINGS = "k=2", "k=9", "k=10"
# By setting, data set and seed. Quarters tie often, and add up exactly.
SCORES = arrays(float, (3, 3, 2), elements=st.sampled_from([0, 0.25, 0.5, 1]), fill=st.nothing())


def chosen(study, index="ari"):
    return [cells["km"].setting for cells in study.table[index].values()]


@pytest.mark.parametrize(("index", "best"), [("ari", max), ("nid", min)])
@pytest.mark.parametrize("tuning", ["held-out", "best"])
@given(SCORES)
def test_the_choice_matches_brute_force(tuning, index, best, scores):
    cells = {(f"d{d}", "km", SETTINGS[s]): scores[s, d] for s in (2, 1, 0) for d in range(3)}
    study = cs.study(scores=rows(cells, index), tuning=tuning)
    for d in range(3):
        seen = np.delete(scores, d, axis=1) if tuning == "held-out" else scores[:, d]
        s = best(range(3), key=lambda s, seen=seen: seen[s].sum())
        cell = study.table[index][f"d{d}"]["km"]
        assert (cell.setting, cell["mean"]) == (SETTINGS[s], close(mean(scores[s, d])))


@given(arrays(int, (3, 2), elements=st.integers(1, 6), fill=st.nothing()))
def test_true_k_matches_brute_force_and_never_looks_at_the_scores(ks):
    scores = [
        {"method": "km", "setting": SETTINGS[s], "seed": seed, "ari": s / 4}
        | {"k_reference": 3, "k_predicted": ks[s, seed]}
        for s in (2, 1, 0)
        for seed in range(2)
    ]
    distances = [abs(each.mean() - 3) for each in ks]
    study = cs.study(scores=scores, tuning="true-k")
    assert chosen(study) == [SETTINGS[distances.index(min(distances))]]
    assert any("first by name" in n for n in study.notes) == (distances.count(min(distances)) > 1)


def test_the_first_index_chooses_for_the_others():
    scores = [
        {"method": "km", "setting": "x", "nca": 0.9, "ari": 0.1},
        {"method": "km", "setting": "y", "nca": 0.1, "ari": 0.9},
    ]
    assert cs.study(scores=scores, tuning="best").table["ari"]["data"]["km"]["mean"] == 0.1


def test_held_out_says_where_the_best_setting_has_no_run():
    cells = {("a", "km", "x"): [0.9], ("a", "km", "y"): [0.1], ("b", "km", "y"): [0.5]}
    study = cs.study(scores=rows(cells), tuning="held-out")
    assert chosen(study) == ["y", "y"]
    assert any(note.startswith("On b,") and "km" in note for note in study.notes)


def test_best_makes_no_claim_over_seeds_and_says_who_chose():
    cells = {("a", m, s): np.arange(6) / 9 for m in ("km", "ward") for s in "xy"}
    study = cs.study(scores=rows(cells), tuning="best")
    assert study.over_seeds is study.table["ari"]["a"]["km"].tied is None
    assert any("reference chose" in note for note in study.notes)
    assert len(study.runs) == 24
