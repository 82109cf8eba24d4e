"""score_cuts against cutting the tree by hand and scoring each cut."""

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage
from sklearn.cluster import AgglomerativeClustering

import clustscore as cs
from tests.helpers import close

POINTS = np.random.default_rng(0).normal(size=(200, 2))


def partitions(tree):
    labels = np.arange(len(tree) + 1)
    for step, (left, right, *_) in enumerate([*tree, (-1, -1)]):
        yield labels.copy()
        labels[(labels == left) | (labels == right)] = len(labels) + step


@pytest.mark.filterwarnings("ignore::clustscore.DegenerateWarning")
@pytest.mark.parametrize("method", ["ward", "single", "centroid"])
@pytest.mark.parametrize(("key", "k"), [("nca", 4), ("ami", 4), ("vi", 150)])
def test_each_cut_scores_as_it_does_alone(method, key, k):
    tree, reference = linkage(POINTS, method), POINTS[:, 0].argsort().argsort() * k // 200
    options = {"ignore": 0, "sample_weight": np.arange(200) % 3 + 1}
    expected = [cs.INDICES[key](reference, cut, **options) for cut in partitions(tree)][::-1]
    cuts = cs.score_cuts(reference, tree, index=key, n_clusters=200, **options)
    assert cuts.scores == close(expected)
    assert cuts.best == 1 + (np.argmin if key == "vi" else np.argmax)(cuts.scores)
    some = cs.score_cuts(reference, tree, index=key, n_clusters=[30, 2, 7], **options)
    assert some.scores == close([expected[1], expected[6], expected[29]])


def test_a_fitted_estimator_gives_its_own_labels_at_its_own_cut():
    reference, fitted = POINTS[:, 0] > 0, AgglomerativeClustering(4).fit(POINTS)
    cuts = cs.score_cuts(reference, fitted)
    assert cuts.n_clusters.tolist() == list(range(1, 51))
    assert cuts.to_polars().row(3) == (4, cs.nca(reference, fitted.labels_))
    assert f"{cuts.best} clusters" in str(cuts)


@pytest.mark.parametrize(
    ("tree", "options", "cause"),
    [
        (linkage(POINTS), {}, "200 leaves, but there are 3"),
        (AgglomerativeClustering(), {}, "fitted"),
        ([[0, 1, 1, 2], [0, 2, 1, 3]], {}, "not a tree"),
        (linkage(POINTS[:3]), {"n_clusters": 4}, "from 1 to 3"),
        (linkage(POINTS[:3]), {"groups": [0, 0, 1]}, "groups cannot apply.*compare_many"),
        (linkage(POINTS[:3]), {"singletons": "drop"}, "none can be dropped.*compare_many"),
    ],
)
def test_refusals(tree, options, cause):
    with pytest.raises(cs.InputError, match=cause):
        cs.score_cuts([0, 0, 1], tree, **options)
