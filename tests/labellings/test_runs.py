"""Several runs in a list or an array. The oracle is scikit-learn on each run."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import close

T = [0, 0, 1, 1, 2, 2]
RUNS = np.array([[1, 1, 0, 0, 2, 2], [0, 0, 0, 1, 1, 1], [0, 1, 1, 1, 2, 2]])
SCORES = {at: adjusted_rand_score(T, run) for at, run in enumerate(RUNS)}
FORMS = {
    "list": list,
    "generator": iter,
    "rows": np.asarray,
    "columns": np.transpose,
    "floats": lambda runs: runs.T.astype(float),
    "texts": lambda runs: runs.astype(str),
    "xarray": xr.DataArray,
}


def scores(reference, runs, **options):
    ranked = cs.compare_many(reference, runs, indices="ari", **options)
    return {name: result.scores["ari"] for name, result in ranked.items()}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_runs_are_named_by_position(form):
    assert scores(T, form(RUNS)) == close(SCORES)
    found = cs.agreement(form(RUNS))
    assert found.names == [0, 1, 2]
    assert found.matrix == close(
        np.array([[adjusted_rand_score(a, b) for b in RUNS] for a in RUNS])
    )


def test_there_may_be_more_runs_than_points():
    many = np.tile(RUNS, (3, 1))
    assert scores(T, many) == scores(T, many.T) == close({at: SCORES[at % 3] for at in range(9)})
    assert "6 runs of 9 points. If it is the other way round, pass list(array)." in str(
        cs.agreement(many).notes
    )
    assert len(cs.agreement(list(many)).names) == 9


def test_an_array_keeps_its_mask_and_its_coordinates():
    masked = np.ma.masked_equal(RUNS, 2)
    assert cs.compare_many(T, masked, missing="drop")[0].table.n == 4
    ids = list("abcdef")
    runs = xr.DataArray(RUNS, dims=["seed", "id"], coords={"id": ids})
    assert scores(pd.Series(T, ids).iloc[[3, 0, 5, 1, 2, 4]], runs) == close(SCORES)


@pytest.mark.parametrize("function", [cs.compare, cs.ari])
@pytest.mark.parametrize("runs", [RUNS, RUNS.T, RUNS.astype(float), RUNS % 2])
def test_one_comparison_of_several_runs_names_compare_many(function, runs):
    with pytest.raises(cs.InputError, match="compare_many"):
        function(T, runs)
    assert len(cs.compare_many(T, runs)) == 3


@pytest.mark.parametrize("function", [cs.ari, cs.compare_many, lambda _, x: cs.agreement(x)])
def test_probabilities_are_advised_argmax(function):
    shares = np.eye(3)[T] * 0.7 + 0.1
    with pytest.raises(cs.InputError, match=r"array.argmax\(axis=1\).*from_memberships"):
        function(T, shares)
    assert cs.ari(T, shares.argmax(axis=1)) == 1
    assert cs.acc(T, cs.Clustering.from_memberships(shares)) == close(0.8)


@pytest.mark.parametrize("form", [pd.DataFrame, np.ndarray.tolist])
def test_so_are_those_in_a_frame_or_in_lists(form):
    labels = form(np.eye(3)[T] * 0.7 + 0.1)
    with pytest.raises(cs.InputError, match=r"np.argmax\(labels, axis=1\)"):
        cs.ari(T, labels)
    assert cs.ari(T, np.argmax(labels, axis=1)) == 1


def test_one_hot_rows_are_not_taken_for_runs():
    array = np.eye(3, dtype=int)[T]
    with pytest.raises(cs.InputError, match="one-hot"):
        cs.compare_many(T, array)
    assert scores(T, [array.argmax(axis=1)]) == {0: 1}
    assert scores(T, list(array.T))[0] == close(adjusted_rand_score(T, array[:, 0]))


def test_a_square_array_does_not_say_which_axis_is_the_points():
    square = np.tile(RUNS, (2, 1))
    with pytest.raises(cs.InputError, match="which axis"):
        cs.compare_many(T, square)
    expected = close({at: SCORES[at % 3] for at in range(6)})
    assert scores(T, list(square)) == expected
    assert scores(T, list(np.moveaxis(square.T, -1, 0))) == expected


@pytest.mark.parametrize("form", [list, np.array, pd.Series])
def test_one_run_is_not_several(form):
    with pytest.raises(cs.InputError, match=r"one run.*with compare"):
        cs.compare_many(T, form(T))
    assert cs.compare(T, form(T)).scores["ari"] == 1
