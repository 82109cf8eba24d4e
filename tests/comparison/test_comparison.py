"""compare, compare_many and align."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given

import clustscore as cs
from tests import oracles
from tests.helpers import IRIS, close, noisy_labels, tables


@given(tables(5))
def test_the_account_matches_the_dense_table(matrix):
    result = cs.compare(cs.Confusion(matrix), indices="ca")
    recalls = [cluster.recall for cluster in result.clusters]
    assert recalls == sorted(recalls)
    assert np.mean(recalls) == close(float(oracles.matching_scores(matrix)["ca"]))
    for cluster in result.clusters:
        row = matrix[cluster.label]
        assert (cluster.size, cluster.match) == (row.sum(), result.matching.get(cluster.label))
        if cluster.match is not None:
            assert row[cluster.match] > 0
            assert cluster.precision == close(row[cluster.match] / matrix[:, cluster.match].sum())
        lost = [(j, x / row.sum()) for j, x in enumerate(row) if x and j != cluster.match]
        assert list(cluster.lost_to) == sorted(lost, key=lambda loss: -loss[1])[:3]
    assert {*result.unmatched} == {*np.flatnonzero(matrix.any(axis=0))} - {
        *result.matching.values()
    }


def test_to_dict_is_json_with_labels_as_distinct_strings():
    found = cs.compare([1, 1, "1", "1"], [0, 0, 0, None], missing="noise", indices="acc").to_dict()
    assert json.loads(json.dumps(found)) == found
    assert [(c["label"], c["match"], c["lost_to"]) for c in found["clusters"]] == [
        ("'1'", None, [{"label": "0", "share": 0.5}, {"label": "(unassigned)", "share": 0.5}]),
        ("1", "0", []),
    ]


def test_a_fractional_table_leaves_the_counting_indices_out_unless_they_are_named():
    table = cs.Confusion([[1.5, 0.5], [0, 1.5]])
    result = cs.compare(table)
    assert list(result.scores) == ["nca", "acc", "nmi"]
    assert "Left out ari, ami, fm" in result.notes[-1]
    with pytest.raises(cs.InputError, match="nr"):
        cs.compare(table, indices=["all", "ari"])


@pytest.mark.parametrize("pair", [("T cell", "t cell"), ("café", "cafe\u0301")])
def test_labels_that_look_alike_get_a_note(pair):
    assert "differ only in case" in cs.compare(pair, [0, 1]).notes[0]


def test_the_report_stays_short_with_ten_thousand_clusters():
    reference, predicted = noisy_labels(100_000, 10_000)
    result = cs.compare(reference, predicted + (np.arange(100_000) % 7 == 0) * 10_000)
    assert len(str(result).splitlines()) < 40
    assert result._repr_html_().count("<tr>") == 21


def test_labels_appear_as_typed_but_cannot_move_the_cursor():
    result = cs.compare(["[bold]", "<script>", "$x^2$", "a\x1b[2J\n"], [0, 1, 2, 3])
    assert all(label in str(result) for label in ("[bold]", "<script>", "$x^2$", r"a\x1b[2J\n"))
    assert "<script>" not in result._repr_html_()


def test_a_nearly_perfect_score_does_not_print_as_perfect():
    text = str(cs.compare(cs.Confusion([[10**5, 1], [0, 10**5]])))
    assert "NCA  0.99999 " in text
    assert ">99%" in text


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_compare_many_ranks_a_frame_in_the_right_direction(read):
    frame = read(IRIS)
    columns = frame[["single_linkage", "kmeans", "gaussian_mixture"]]
    for index in ("nca", "split_join"):
        ranked = cs.compare_many(frame["species"], columns, indices=index)
        assert list(ranked) == ["gaussian_mixture", "kmeans", "single_linkage"]
    assert ranked["kmeans"].reference == "species"
    assert ranked.to_pandas()["split_join"].is_monotonic_increasing
    with pytest.raises(TypeError):
        ranked["other"] = None


def test_compare_many_names_the_prediction_at_fault():
    with pytest.raises(cs.InputError, match="'short': The lengths differ"):
        cs.compare_many(iter([0, 1]), {"fine": [0, 1], "short": [0]})


def test_results_become_frames_and_pickle():
    result = cs.compare(list("aabbb"), [1, 1, 1, 2, 3])
    columns = ["label", "size", "match", "recall", "precision", "lost_to"]
    for frame in (pd.DataFrame(result.clusters), result.to_pandas(), result.to_polars()):
        assert (list(frame.columns), list(frame["label"])) == (columns, ["b", "a"])
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@given(tables())
def test_aligned_labels_keep_the_partition_and_reach_the_best_accuracy(matrix):
    reference, predicted = oracles.labels_of(matrix)
    expected = oracles.matching_scores(matrix)
    by_acc, by_nca = (cs.align(reference, predicted, by=by) for by in ("acc", "nca"))
    assert cs.ari(by_acc, predicted) == 1
    assert np.mean(by_acc == reference) == close(float(expected["acc"]))
    recalls = [np.mean(by_nca[reference == label] == label) for label in set(reference)]
    assert np.mean(recalls) == close(float(expected["ca"]))


@pytest.mark.parametrize(
    ("reference", "predicted", "options", "expected"),
    [
        ([0, 0, 1, 1, 1], [5, -1, 6, 6, 7], {"noise": -1}, [0, -1, 1, 1, 2]),
        ([-1, -1, 1, 1], [5, 5, 6, -1], {"noise": -1}, [-1, -1, 1, 2]),
        ([0, 0, 1, 1], [5, 6, 5, 5], {"ignore": 0}, [1, 2, 1, 1]),
        (list("aab"), [1, None, 2], {"missing": "drop"}, ["a", "unassigned", "b"]),
        ({"x": "a", "y": "b"}, {"y": 1, "x": 2}, {}, ["a", "b"]),
    ],
)
def test_align_labels_every_point(reference, predicted, options, expected):
    assert cs.align(reference, predicted, **options).tolist() == expected


@pytest.mark.parametrize("labels", [["a", "a", "NA"], [1, 1, -(2**31)]])
def test_what_reticulate_makes_of_na_gets_a_note(labels):
    (note,) = cs.compare(labels, [0, 0, 1]).notes
    assert "NA" in note
