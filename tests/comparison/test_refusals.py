"""Input that has no answer is refused for its own cause, and its near neighbours are not."""

import numpy as np
import pytest
from sklearn.cluster import DBSCAN, AgglomerativeClustering
from sklearn.neighbors import kneighbors_graph

import clustscore as cs
from clustscore.sklearn import scorer
from tests.helpers import write


def test_no_predictions_cannot_be_ranked():
    with pytest.raises(cs.InputError, match="no predictions"):
        cs.compare_many([0, 1], {})


def test_a_plot_shows_one_cluster_at_least():
    result = cs.compare([0, 0, 1], [0, 1, 1])
    with pytest.raises(cs.InputError, match="whole number from 1"):
        cs.plot.recall(result, most=0)


def test_a_tree_that_scikit_learn_cut_short_is_refused():
    points = np.arange(12.0)[:, None] ** 2
    neighbours = kneighbors_graph(points, 2)
    tree = AgglomerativeClustering(3, connectivity=neighbours, compute_full_tree=False).fit(points)
    with pytest.raises(cs.InputError, match="compute_full_tree=True"):
        cs.dendrogram_purity(np.arange(12) // 4, tree)


def test_a_label_that_prints_like_the_one_to_ignore_is_pointed_out():
    with pytest.raises(cs.InputError, match="looks like it"):
        cs.nca([(1, 2), (1, 2), (3, 4)], [0, 0, 1], ignore="(1, 2)")


def test_only_two_files_are_suspected_of_counting_from_0_and_from_1(here):
    from_0 = cs.read(write(here / "a.csv", "id,label\n0,a\n1,a\n2,b\n"))
    from_1 = cs.read(write(here / "b.csv", "id,label\n1,x\n2,y\n3,y\n"))
    with pytest.raises(cs.InputError, match="counts its ids from 0"):
        cs.nca(from_0, from_1, missing="drop")
    assert cs.nca(from_0, {1: "x", 2: "y", 3: "y"}, missing="drop") == 1


def test_a_scorer_does_not_cluster_the_distances_to_other_points():
    test, training = np.array([0, 1, 8, 9]), np.array([2, 3, 5, 7])
    distances = abs(test[:, None] - training)
    with pytest.raises(cs.InputError, match="from the test points to the training points"):
        scorer()(DBSCAN(metric="precomputed"), distances, [0, 0, 1, 1])
