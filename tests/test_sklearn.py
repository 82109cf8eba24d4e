"""clustscore.sklearn against scikit-learn, and under scikit-learn's own tests."""

import inspect
import re

import numpy as np
import pytest
import sklearn
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cluster import DBSCAN, AgglomerativeClustering, KMeans
from sklearn.datasets import load_iris
from sklearn.metrics import cluster as theirs
from sklearn.model_selection import GridSearchCV, KFold, cross_validate
from sklearn.neighbors import kneighbors_graph

import clustscore as cs
from clustscore import sklearn as ours
from tests.helpers import close, python

REMOVED = "fowlkes_mallows_score", "sparse"  # as from scikit-learn 1.9
NAMES = [name for name in ours.__all__ if name != "scorer"]


def test_scikit_learns_own_tests_pass_with_our_functions(tmp_path, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # scikit-learn 1.6 cannot load its tests without
    script = """
        import sys
        import pytest
        import sklearn.metrics.cluster as theirs
        import clustscore.sklearn as ours

        calls = set()
        def spy(frame, event, _):
            if frame.f_code.co_filename == ours.__file__:
                calls.add(frame.f_code.co_name)

        for name in sys.argv[1:]:
            setattr(theirs, name, getattr(ours, name))
        modules = [f"sklearn.metrics.cluster.tests.test_{n}" for n in ("supervised", "common")]
        sys.settrace(spy)
        flags = ["-q", "-p", "no:cacheprovider", "-k", "not array_api", "--pyargs"]
        status = pytest.main([*flags, *modules])
        sys.exit(status or not calls >= set(sys.argv[1:]))
    """
    assert int(re.search(r"(\d+) passed", python(script, *NAMES, cwd=tmp_path))[1]) > 80


@pytest.mark.parametrize("name", NAMES)
def test_the_signature_is_the_same(name):
    def signature(module):
        parameters = inspect.signature(getattr(module, name)).parameters.values()
        return [(p.name, p.kind, p.default) for p in parameters if (name, p.name) != REMOVED]

    assert signature(ours) == signature(theirs)


@given(st.lists(st.tuples(st.integers(-1, 3), st.sampled_from("abcd")), min_size=1, max_size=25))
@pytest.mark.filterwarnings("ignore:The number of unique classes")
@pytest.mark.parametrize("name", NAMES)
def test_random_labels_agree(name, points):
    labels = list(map(list, zip(*points, strict=True)))
    found, expected = (getattr(module, name)(*labels) for module in (ours, theirs))
    assert isinstance(expected, type(found))
    all_singletons = all(len(set(side)) == len(points) for side in labels)
    if not (all_singletons and name == "adjusted_mutual_info_score"):
        assert found == close(expected, 1e-10)


@pytest.mark.parametrize("options", [{"sparse": True}, {"eps": 0.5}, {"dtype": np.float32}])
@pytest.mark.parametrize("labels", [([], []), ([0.5, np.nan, 0.5], ["b", "a", "a"])])
def test_contingency_matrix_options(labels, options):
    found, expected = (module.contingency_matrix(*labels, **options) for module in (ours, theirs))
    assert (type(found), found.dtype, found.shape) == (
        type(expected),
        expected.dtype,
        expected.shape,
    )
    assert (found != expected).sum() == 0


def test_the_documented_differences():
    assert ours.mutual_info_score(None, None, contingency=[[1.5, 0.5], [0, 1.5]]) == close(
        0.36157, 5e-6
    )
    assert ours.adjusted_mutual_info_score([0, 0, 1, 1], [0, 1, 2, 3], average_method="min") == 0
    with pytest.warns(UserWarning, match="mixes text"):
        assert ours.adjusted_rand_score([1, 1, "1", "1"], [0, 0, 1, 1]) == 0


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("estimator", [KMeans(n_init=3, random_state=0), AgglomerativeClustering()])
def test_the_scorer_in_parallel_searches(estimator):
    (points, species), folds = load_iris(return_X_y=True), KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(
        estimator, {"n_clusters": [2, 3, 8]}, scoring=ours.scorer(), cv=folds, n_jobs=2
    )
    best = search.fit(points, species).best_estimator_
    assert best.n_clusters == 3

    found = cross_validate(
        best, points, species, scoring={"vi": ours.scorer("vi")}, cv=folds, n_jobs=2
    )
    train, test = next(folds.split(points))
    predict = best.fit(points[train]).predict if hasattr(best, "predict") else best.fit_predict
    assert found["test_vi"][0] == close(-cs.vi(species[test], predict(points[test])))


def weighted_search(estimator, X, y, weights):
    every = np.arange(len(y))
    search = GridSearchCV(estimator, {}, scoring=ours.scorer("acc"), cv=[(every, every)])
    return search.fit(X, y, **weights)


def test_weights_reach_the_scorer_under_metadata_routing():
    X, y, w = np.array([[0.0], [0.1], [5], [5.1]]), [0, 1, 1, 1], np.array([1, 7, 1, 1])
    with sklearn.config_context(enable_metadata_routing=True):
        estimator = KMeans(2, n_init=1, random_state=0).set_fit_request(sample_weight=True)
        assert weighted_search(estimator, X, y, {"sample_weight": w}).best_score_ == 7 / 10


# scikit-learn 1.6's DBSCAN warns of the order of the graph's rows.
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.EfficiencyWarning")
def test_dbscan_is_scored_as_the_search_fitted_it():
    X, y = np.array([[0.0], [0.1], [5], [5.1], [5.3]]), [0, 0, 1, 1, 1]
    # In 1.6, a search hands weights to its scorer only under metadata routing.
    routed = sklearn.__version__.startswith("1.6.")
    with sklearn.config_context(enable_metadata_routing=routed):
        dbscan = DBSCAN().set_fit_request(sample_weight=True) if routed else DBSCAN()
        assert weighted_search(dbscan, X, y, {"sample_weight": np.full(5, 5)}).best_score_ == 1
    graph = kneighbors_graph(X, 2, mode="distance")
    assert (
        weighted_search(DBSCAN(metric="precomputed", min_samples=2), graph, y, {}).best_score_ == 1
    )
