"""The data and methods that a benchmark takes, against scikit-learn called directly."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.cluster import AgglomerativeClustering, Birch, KMeans, SpectralClustering
from sklearn.datasets import make_blobs, make_moons
from sklearn.decomposition import PCA, TruncatedSVD
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline

import clustscore as cs
from clustscore.suite.methods import size_parameter
from clustscore.suite.preparing import preprocessed
from tests.helpers import close

X, Y = make_blobs(300, centers=3, random_state=1)
ARI = adjusted_rand_score(Y, KMeans(3, n_init=10, random_state=0).fit_predict(X))
IDS = [f"cell{at}" for at in range(300)]
FRAME, SERIES = pd.DataFrame(X, IDS), pd.Series(Y, IDS)


def run(suite, methods=("KMeans",)):
    return cs.benchmark(methods, suite=suite, indices="ari", jobs=1)


def scores(result):
    assert not result.failures
    return [reading.value for reading in result.readings]


def test_offsets_order_and_sparsity_leave_the_score_of_k_means():
    numbered = np.arange(300) + 1000
    pairs = pd.MultiIndex.from_product([range(30), range(10)], names=["y", "x"])
    suite = {
        "map": (X + np.array([5e5, 5e6]), Y),
        "unix time": (X + np.array([1.7e9, 0]), Y),
        "tiny": (X * 1e-6 + np.array([-70, 40]), Y),
        "reversed": (FRAME, SERIES[::-1]),
        "both shuffled": (FRAME.sample(frac=1, random_state=0), SERIES[::-1], SERIES),
        "integers": (FRAME.set_axis(numbered), SERIES.set_axis(numbered)[::-1].to_frame()),
        "levels": (FRAME.set_axis(pairs), SERIES.set_axis(pairs)[::-1]),
        "sparse matrix": (sparse.csr_matrix(X), Y),
        "sparse array": (sparse.coo_array(X), Y),
    }
    result = run(suite)
    assert (scores(result), result.notes) == (close([ARI] * 10), [])


@pytest.mark.parametrize("offset", [0, 100, 1e9, [0, 1000]])
def test_other_data_are_prepared_as_in_the_paper_to_the_last_bit(offset):
    points = X + np.array(offset)
    noisy = points + np.random.default_rng(0).normal(0, 1e-6 * points.std(), points.shape)
    noisy -= noisy.mean(axis=0)
    assert np.array_equal(preprocessed(points, 0), (noisy / noisy.std()).astype(np.float32))


def test_indexes_that_say_nothing_of_each_other_pair_by_position_with_a_note():
    suite = {
        "default": (pd.DataFrame(X), SERIES),
        "unrelated": (FRAME, SERIES.set_axis([name.upper() for name in IDS])),
    }
    result = run(suite)
    assert scores(result) == close([ARI, ARI])
    assert ["labels.loc[X.index]" in note for note in result.notes] == [True, True]


def test_the_advice_on_indexes_gives_the_right_score():
    fewer = pd.concat([SERIES[::-1], pd.Series([0], ["other"])])
    repeated = FRAME.set_axis([*"abc"] * 100), SERIES.set_axis([*"cba"] * 100)
    for given, advice in (((FRAME, fewer), "X.align"), (repeated, "labels.to_numpy")):
        with pytest.raises(cs.InputError, match=advice):
            run({"data": given})
    suite = {
        "align": FRAME.align(fewer, join="inner", axis=0),
        "to_numpy": (repeated[0], repeated[1].to_numpy()),
        "loc": (frame := pd.DataFrame(X), pd.Series(Y)[::-1].loc[frame.index]),
    }
    assert scores(run(suite)) == close([ARI] * 3)


def test_sparse_points_that_are_too_many_are_scored_once_reduced():
    wide = sparse.hstack([sparse.csr_array(X), sparse.csr_array((300, 450_000))], format="csr")
    with pytest.raises(cs.InputError, match="TruncatedSVD"):
        run({"wide": (wide, Y)})
    reduced = TruncatedSVD(2, n_oversamples=1, n_iter=1, random_state=0).fit_transform(wide)
    assert scores(run({"wide": (reduced, Y)})) == close([ARI])


def test_an_estimator_in_place_of_the_count_finds_the_moons():
    def single(k):
        return AgglomerativeClustering(k, linkage="single")

    methods = {
        "birch": Birch(threshold=0.05, n_clusters=single(2)),
        "other k": Birch(threshold=0.05, n_clusters=single(7)),
        "nested": make_pipeline(PCA(2), make_pipeline(PCA(2), single(7))),
    }
    moons = make_moons(300, noise=0.03, random_state=0)
    assert scores(run({"moons": moons}, methods)) == [1, 1, 1]


@pytest.mark.parametrize(
    ("estimator", "name"),
    [
        (Birch(n_clusters=None), "n_clusters"),
        (KMeans(np.int64(2)), "n_clusters"),
        (SpectralClustering(n_components=4), "n_clusters"),
        (make_pipeline(PCA(2), Birch(n_clusters=KMeans())), "birch__n_clusters__n_clusters"),
        (make_pipeline(PCA(2), "passthrough"), None),
    ],
)
def test_where_k_goes(estimator, name):
    assert size_parameter(estimator) == name


@pytest.mark.parametrize(("methods", "total"), [(2, 4), (2, 5), (2, 6), (3, 6), (3, 7)])
def test_data_sets_are_too_few_just_where_winning_on_all_proves_nothing(methods, total):
    def lump(points, k):
        return np.zeros(len(points))

    def halve(points, k):
        return points[:, 0] > 0

    line = np.arange(12.0)[:, None], np.repeat([1, 2], 6)
    chosen = {"halve": halve} | {f"lump{at}": lump for at in range(1, methods)}
    result = run({f"line{at}": line for at in range(total)}, chosen)
    is_proved = result.tests[0].pvalue < 0.05
    assert (f"{total} data sets are too few for any claim" in str(result)) != is_proved
    assert ("halve differs from all" in str(result)) == is_proved
