"""Trees of fitted estimators, against the labels that the estimators give themselves."""

from importlib.util import find_spec

import pytest
from sklearn.cluster import AgglomerativeClustering
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import close, needs

POINTS, LABELS = make_blobs(300, centers=3, random_state=1)


def test_the_cuts_of_a_genie_match_its_own_fits():
    needs(find_spec("genieclust"), "genieclust")
    from genieclust import Genie

    with pytest.raises(cs.InputError, match="Pass a fitted"):
        cs.score_cuts(LABELS, Genie())
    cuts = cs.score_cuts(LABELS, Genie().fit(POINTS), index="ari", n_clusters=range(2, 7))
    own = [adjusted_rand_score(LABELS, Genie(k).fit_predict(POINTS)) for k in range(2, 7)]
    assert cuts.scores.tolist() == close(own)


def test_a_tree_that_was_cut_short_is_scored_once_it_is_full():
    from sklearn.neighbors import kneighbors_graph

    ward = AgglomerativeClustering(3, connectivity=kneighbors_graph(POINTS, 150))
    with pytest.raises(cs.InputError, match="compute_full_tree=True"):
        cs.score_cuts(LABELS, ward.set_params(compute_full_tree=False).fit(POINTS))
    ward.set_params(compute_full_tree=True).fit(POINTS)
    cuts = cs.score_cuts(LABELS, ward, index="ari", n_clusters=[3])
    assert cuts.scores[0] == close(adjusted_rand_score(LABELS, ward.labels_))
