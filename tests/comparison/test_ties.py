"""Equally good matchings, against brute force and against the same labels under other names."""

from fractions import Fraction
from itertools import permutations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import clustscore as cs
from clustscore.matching import assignment, preferences
from tests.helpers import close, tables

SEEDS = st.integers(0, 2**16)


def points_of(counts):
    return np.divmod(np.repeat(range(counts.size), counts.ravel()), counts.shape[1])


def renamed(labels, seed):
    return np.random.default_rng(seed).permutation(10)[labels]


def shares_and_points(counts):
    """Of every matching, in exact arithmetic."""
    size = max(counts.shape)
    square = np.pad(counts, [(0, size - side) for side in counts.shape]).tolist()
    for order in permutations(range(size)):
        found = [(row[at], sum(row)) for row, at in zip(square, order, strict=True) if row[at]]
        yield sum(Fraction(*each) for each in found), sum(points for points, _ in found)


@pytest.mark.parametrize("most_dense", [0, 2**14])
@settings(max_examples=150)
@given(tables(5))
@example(np.array([[1, 2, 0], [3, 6, 0], [1, 1, 1]]))
@example(np.array([[1, 2, 7], [4, 6, 10], [0, 0, 9]]))
def test_of_equal_matchings_brute_force_finds_none_with_more_points(most_dense, counts):
    labels = points_of(counts)
    with patch.object(assignment, "_SMALL", most_dense):
        clusters = cs.compare(*labels, indices="nca").clusters
        right = cs.outcomes(*labels) == "right"
        by_nca, by_acc = (cs.align(*labels, by=by) == labels[0] for by in ("nca", "acc"))
    shares, points = max(shares_and_points(counts))
    assert sum(cluster.recall for cluster in clusters) == close(float(shares))
    assert sum(cluster.recall * cluster.size for cluster in clusters) == close(points)
    assert right.sum() == points
    assert right.tolist() == by_nca.tolist()

    points, shares = max(each[::-1] for each in shares_and_points(counts))
    assert by_acc.sum() == points
    assert (by_acc / counts.sum(axis=1)[labels[0]]).sum() == close(float(shares))


def counts_of(chosen, reference, predicted):
    """The reference clusters, each as its counts and the chosen points that it has."""
    sizes = np.bincount(predicted)
    found = []
    for label in set(reference):
        met = predicted[reference == label]
        cells = sorted(((met == other).sum(), sizes[other]) for other in set(met))
        found.append((cells, chosen[reference == label].sum()))
    return sorted(found)


@settings(max_examples=150)
@given(tables(5), SEEDS)
def test_renaming_changes_no_score_no_right_point_and_no_found_cluster(counts, seed):
    def seen(reference, predicted):
        result = cs.compare(reference, predicted, indices=["nca", "acc", "ba", "psi", "ari"])
        found = np.isin(reference, list(result.matching))
        right = cs.outcomes(reference, predicted) == "right"
        aligned = cs.align(reference, predicted) == reference
        clusters = [counts_of(chosen, reference, predicted) for chosen in (found, right, aligned)]
        return result.scores | result.loss, clusters

    reference, predicted = points_of(counts)
    scores, clusters = seen(reference, predicted)
    assert seen(renamed(reference, seed), renamed(predicted, seed + 1)) == (close(scores), clusters)


@settings(max_examples=100)
@given(tables(3), SEEDS)
def test_renaming_changes_no_groups_accuracy_and_no_score_beside_known_points(counts, seed):
    reference, predicted = points_of(counts)
    marks = np.random.default_rng(seed).random(len(reference)) < 0.4
    marks[0] = False

    def seen(*labels):
        scores = cs.compare(*labels, known=marks, indices=["nca", "acc"]).scores
        return scores | cs.compare(*labels, groups=marks, indices="acc").group_accuracy

    other = renamed(reference, seed), renamed(predicted, seed + 1)
    assert seen(*other) == close(seen(reference, predicted))


@given(tables(4), SEEDS, st.sampled_from([0.1, 0.25, 0.5]))
def test_renaming_changes_no_objects_fate(counts, seed, iou):
    def seen(*labels):
        (objects,) = cs.compare(*labels, indices="objects", iou=iou)._objects
        sizes = objects.cells.row_sums
        return sorted(zip(sizes, objects.is_missed, objects.fates, strict=True))

    reference, predicted = points_of(counts)
    assert seen(renamed(reference, seed), renamed(predicted, seed + 1)) == seen(
        reference, predicted
    )


@pytest.mark.parametrize(("small", "large"), [(1, 2), (2, 1)])
def test_of_two_objects_with_an_iou_of_a_sixth_the_one_with_less_overlap_is_missed(small, large):
    reference, predicted = [small, *[large] * 8, 0, 0, 0], [5, 5, 5, *[0] * 6, 5, 5, 5]
    result = cs.compare(reference, predicted, background=0, indices="objects", iou=0.1)
    assert [missed["label"] for missed in result.to_dict()["missed_objects"]] == [str(small)]


@pytest.mark.parametrize("largest", range(5))
def test_the_largest_of_five_kinds_in_one_cluster_is_found_and_the_report_says_so(largest):
    kinds = ["CD4", "CD8", "MAIT", "Treg", "gdT"]
    reference = [*kinds, *kinds, kinds[largest], "B", "B"]
    predicted = [3] * 11 + [1, 1]
    result = cs.compare(reference, predicted)
    assert result.matching == {"B": 1, kinds[largest]: 3}
    assert (cs.outcomes(reference, predicted) == "right").sum() == 5
    assert {*cs.align(reference, predicted)} == {"B", kinds[largest]}
    text = " ".join(str(result).split())
    assert "share the predicted cluster 3, which holds 100% of each" in text
    assert f"only {kinds[largest]} counts as found" in text
    assert f"3 (100%, matched to {kinds[largest]})" in text


def test_the_interval_is_that_of_the_matching_that_is_shown():
    one, other = (
        cs.interval([a] * 30 + [b] * 3 + [2] * 9, [0] * 33 + [1] * 9, rng=0)
        for a, b in [(0, 1), (1, 0)]
    )
    assert (one.low, one.high) == close((other.low, other.high))


def test_without_a_tie_no_preference_is_computed():
    counts = np.random.default_rng(0).random((200, 200))
    with patch.object(preferences, "preferences_of", lambda _: map(pytest.fail, ["asked"])):
        assert len(cs.compare(cs.Confusion(counts), indices="nca").matching) == 200
