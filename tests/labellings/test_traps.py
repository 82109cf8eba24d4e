"""Inputs that invite a wrong number or a raw exception."""

from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy.cluster.hierarchy import linkage
from sklearn.cluster import DBSCAN, KMeans
from sklearn.metrics import pairwise_distances
from sklearn.model_selection import GridSearchCV

import clustscore as cs
from clustscore import sklearn as ours

T, P = [0, 0, 1, 1], [0, 1, 1, 1]
POINTS = np.array([[0.0], [1], [10], [12]])
TREE, SERIES = linkage(POINTS), pd.Series(T)
FRAME = pd.DataFrame({"t": T, "p": P})


@pytest.mark.parametrize("labels", [[(0, 1), (2, 3, 4)], [range(2), range(2, 5)]])
def test_members_in_other_collections_warn(labels):
    with pytest.warns(UserWarning, match="list of sets"):
        cs.ari(labels, [0, 1])


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_memberships_keep_their_column_names(frame):
    shares = frame({"a": [1, 1, 0, 0], "none": [0, 0, 1, 1]})
    assert cs.nca(cs.Confusion.from_memberships(T, shares, noise="none")) == 0


def test_generators_in_options_last_for_every_count():
    ranked = cs.compare_many(T, {"a": P, "b": P}, ignore=iter([0]))
    assert [each.table.n for each in ranked.values()] == [2, 2]
    cuts = cs.score_cuts(T, TREE, index="acc", ignore=iter([0]), sample_weight=iter([1, 1, 1, 3]))
    assert cuts.scores.tolist() == [1, 1, 0.75, 0.75]


def test_arrow_scalars_and_database_rows_are_plain_values():
    assert cs.Confusion.from_labels(T, P, ignore=pa.array([0])).rows == (1,)
    for labels in (list(pa.array([0, 0, 1, None])), [(0,), (0,), (1,), (None,)]):
        assert cs.Confusion.from_labels(labels, T, missing="drop").n == 3


@pytest.mark.parametrize("unit", ["s", "us", "ns"])
def test_an_instant_is_one_label_in_every_library(unit):
    days = [datetime(2020, 1, 1 + day) for day in T]
    forms = days, np.array(days, f"M8[{unit}]"), pd.Series(days), pl.Series(days)
    total = sum(cs.Confusion.from_labels(form, P, ignore=days[0]) for form in forms)
    assert (total.rows, total.n) == ((days[-1],), 8)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.astype({"t": "float16"}),
        pd.DataFrame({"t": np.array(T, ">i4"), "p": P}),
        pa.table(
            {"t": pa.chunked_array(pa.array([t, t]).dictionary_encode() for t in (0, 1)), "p": P}
        ),
    ],
)
def test_types_that_a_frame_cannot_group_by(frame):
    assert cs.Confusion.from_frame(frame, "t", "p").to_numpy().tolist() == [[1, 1], [0, 2]]


def test_frames_of_results_keep_the_labels():
    big = 2**60 + 1
    assert cs.compare([0, 1], [big, big]).to_pandas()["match"].dropna().tolist() == [big]
    for labels, texts in [([1, "1"], {"1", "'1'"}), ([(1, "a"), 2], {"(1, 'a')", "2"})]:
        assert set(cs.compare(labels, [0, 1]).to_polars()["label"]) == texts


def test_an_empty_row_without_a_label_changes_nothing():
    assert cs.Confusion([[1, 0], [0, 0]], rows=["a", None]).n == 1


def test_a_users_index_may_be_off_by_rounding():
    assert cs.index("rounded", bounds=(0, 1))(lambda table: 1 + 2e-16)(T, P) == 1


def search(estimator, points, cv, **options):
    scoring = {"nca": ours.scorer()}
    found = GridSearchCV(estimator, {}, scoring=scoring, refit=False, cv=cv, error_score="raise")
    return found.fit(points, T, **options).cv_results_["mean_test_nca"].tolist()


def test_the_scorer_with_weights_and_with_precomputed_distances():
    every = [(np.arange(4),) * 2]
    assert search(KMeans(2, random_state=0), POINTS, every, sample_weight=np.ones(4)) == [1]
    dense, distances = DBSCAN(3, min_samples=2, metric="precomputed"), pairwise_distances(POINTS)
    assert search(dense, distances, every) == [1]
    with pytest.raises(cs.InputError, match="precomputed"):
        ours.scorer()(dense, distances[2:, :2], T[2:])


REFUSALS = {
    "margins=False": lambda: cs.Confusion(pd.crosstab(T, P, margins=True, normalize="index")),
    "'Total'": lambda: cs.Confusion(pd.crosstab(T, P, margins=True, margins_name="Total")),
    "Make it the index": lambda: cs.Confusion(pd.crosstab(SERIES, FRAME.p).reset_index()),
    "has no index": lambda: cs.Confusion(pl.DataFrame({"t": [1, 2], "a": [2, 0], "b": [0, 2]})),
    "names of columns": lambda: cs.Confusion.from_frame(FRAME, "t", "p", weight=FRAME.t),
    "hold lists": lambda: cs.Confusion.from_frame(FRAME.assign(t=[[1, 2]] * 4), "t", "p"),
    "one-dimensional": lambda: cs.nca([[0, [1]], [2]], [0, 1]),
    "must be a sequence": lambda: cs.nca(pa.scalar(1), pd.Timestamp(0)),
    "math.inf": lambda: cs.index("mine", bounds=(0, None)),
    "perfect between": lambda: cs.index("mine", bounds=(0, 1), perfect=5),
    "one Confusion": lambda: cs.index("mine")(lambda a, b: 0),
    "finite number": lambda: cs.index("mine")(lambda table: table.to_numpy())(T, P),
    "points' order": lambda: cs.score_cuts(dict(enumerate(T)), TREE),
    "Use whole weights": lambda: cs.ari(T, P, noise=0, sample_weight=[0.5] * 4),
    "missing in b": lambda: cs.difference(T, P, [0, None, 1, 1]),
    "True or False": lambda: cs.compare(T, P, interval=0.99),
    "to fit instead": lambda: ours.scorer(sample_weight=T),
    "Drop those points": lambda: ours.rand_score(T, ["a", None, "a", "b"]),
    "beta must": lambda: ours.v_measure_score(T, P, beta=np.inf),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_the_refusal_names_the_way_out(cause):
    with pytest.raises(cs.InputError, match=cause):
        REFUSALS[cause]()
