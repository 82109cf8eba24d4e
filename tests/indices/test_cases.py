"""Inputs on which other tools give wrong answers, with values worked out by hand."""

import tracemalloc

import numpy as np
import pytest

import clustscore as cs
from tests.helpers import close, refusal, results, write

POINTS = np.arange(200_000)
NOISY = [0] * 3 + [1] * 3 + [2] * 3, [0] * 3 + [1] * 3 + [-1] * 3
TRIVIAL = dict.fromkeys(["ari", "fm", "nmi", "ami", "nca"], 1)
CASES = {
    "overflow": (POINTS[:120_000] % 2, POINTS[:120_000] % 4, {}, {"ari": 119996 / 239995}),
    "gaps": ([0, 0, 9, 9], [0, 0, 9, 9], {}, {"nca": 1}),
    "negative labels": ([0, 0, 0, 1, 1, 1], [-1, -1, -1, 1, 1, 1], {}, {"acc": 1}),
    "fewer clusters": ([0, 0, 1, 1, 2, 2], [0, 0, 1, 1, 1, 1], {}, {"nca": 1 / 2}),
    "against singletons": ([0, 0, 0, 1, 1, 1], range(6), {}, {"nca": -1 / 3}),
    "no majority vote": (
        [0] * 5 + [1] * 2,
        [0, 0, 0, 1, 1, 0, 0],
        {},
        {"acc": 4 / 7, "purity": 5 / 7},
    ),
    "one cluster each": ([5] * 6, [9] * 6, {}, TRIVIAL),
    "singletons each": (range(6), range(6)[::-1], {}, TRIVIAL),
    "mixed types": ([1, 1, "1", "1"], [0, 0, 1, 1], {}, {"ari": 1, "nca": 1}),
    "member sets": ([{0, 1}, {2, 3, 4}], [{0, 2}, {1, 3, 4}], {}, {"ari": -1 / 4}),
    "noise as a cluster": (*NOISY, {}, {"ari": 1}),
    "noise as singletons": (*NOISY, {"noise": -1}, {"ari": 3 / 4, "nca": 1 / 2}),
    "weights": (
        [0, 0, 1, 1],
        [0, 1, 1, 1],
        {"sample_weight": [3, 1, 1, 2]},
        {"ari": 5 / 12, "acc": 6 / 7},
    ),
    "many clusters": (POINTS // 2, (POINTS + 1) // 2, {}, {"acc": 1 / 2}),
    "direction": ([0, 0, 1, 1, 2, 2], [0] * 6, {}, {"pair_precision": 1 / 5, "pair_recall": 1}),
}


@pytest.mark.parametrize(
    ("reference", "predicted", "options", "expected"), CASES.values(), ids=CASES
)
@pytest.mark.filterwarnings("ignore:Some labels of the reference differ only in type")
def test_value(reference, predicted, options, expected):
    found = {key: cs.INDICES[key](reference, predicted, **options) for key in expected}
    assert found == close(expected)


def test_huge_ids_cost_no_memory():
    tracemalloc.start()
    assert cs.nca(np.array([0, 0, 1, 1]), np.array([0, 0, 2**32, 2**32])) == 1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6


def test_more_clusters():
    result = cs.compare([0, 0, 0, 1, 1, 1], [0, 0, 1, 2, 2, 3], indices=["nca", "acc", "psi"])
    assert result.scores == close({"nca": 1 / 3, "acc": 2 / 3, "psi": 1 / 5})
    assert result.unmatched == [1, 3]
    assert "below 0" in result.notes[0]


def test_a_lost_rare_class_comes_first():
    result = cs.compare([0] * 490 + [1] * 490 + [2] * 20, [0] * 490 + [1] * 509 + [2])
    assert (result.scores["nca"], result.scores["ari"]) == close((0.525, 0.963), 5e-4)
    assert result.clusters[0] == cs.Cluster(2, 20, 2, 0.05, 1.0, ((1, 0.95),))


def test_nothing_left_is_an_error():
    with pytest.raises(cs.InputError, match="no points"):
        cs.nca([], [])
    with pytest.raises(cs.InputError, match="left every point out"):
        cs.nca([0, 0], [1, 2], ignore=0)


def test_scores_passed_as_labels_are_an_error():
    with pytest.raises(cs.InputError, match=r"0\.1, which is not a whole number"):
        cs.nca([0, 0, 1, 1], [0.1, 0.1, 0.9, 0.9])


def test_nan_among_strings():
    labels = ["a", "a", "b", "b", np.nan, float("nan")], [0, 0, 1, 1, 0, 1]
    with pytest.raises(cs.InputError, match=r"2 of 6 reference labels .* \(first at position 4\)"):
        cs.ari(*labels)
    result = cs.compare(*labels, missing="drop")
    assert (result.scores["ari"], result.table.n) == (1, 4)


def test_dropped_noise():
    result = cs.compare(*NOISY, noise=-1, noise_as="drop")
    assert (result.scores["ari"], result.table.n) == (1, 6)


def test_omitted_predictions():
    labels = {"a": 0, "b": 0, "c": 1, "d": 1}, {"a": 0}
    with pytest.raises(cs.InputError, match="'b', 'c', 'd'"):
        cs.nca(*labels)
    assert cs.bcubed_precision(*labels, missing="noise") == 1
    assert cs.bcubed_recall(*labels, missing="noise") == 1 / 2


@pytest.mark.parametrize("scale", [1, 1e-9, 0.3, 1e200])
def test_fractional_table(scale):
    table = cs.Confusion(np.array([[1.5, 0.5], [0, 1.5]]) * scale)
    assert (cs.mi(table), cs.nca(table)) == close((0.36157, 3 / 4), 5e-6)
    with pytest.raises(cs.InputError, match="twin, nr"):
        cs.ari(table)


def test_significance():
    assert cs.chance([0] * 4 + [1] * 4, [0] * 4 + [1] * 4).pvalue == close(2 / 70)


def test_numbers_as_names(here):
    (result,) = results(write(here / "a.csv", "t,p\n01,0\n1,1\n1.10,2\n1.1,3\n"), "-r", "t")
    assert {cluster["label"] for cluster in result["clusters"]} == {"01", "1", "1.10", "1.1"}


@pytest.mark.parametrize("flags", [[], ["--id", "1"]])
def test_repeated_id(here, flags):
    files = write(here / "t.csv", "a,0\nb,0\nc,1\n"), write(here / "p.csv", "a,0\nb,0\na,1\n")
    message = refusal("compare", *files, *flags)
    assert "'a'" in message
    assert "rows 1 and 3" in message
