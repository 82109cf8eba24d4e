"""Coreference and objects, against brute force and the fields' published values."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import close, images
from tests.oracles import mentions as oracle


def entities(text):
    return [set(entity) for entity in text.split()]


def coreference(key, response):
    return cs.compare(
        entities(key), entities(response), indices="coreference", missing="background"
    )


@given(st.lists(images(), min_size=1, max_size=3))
def test_coreference_matches_its_papers_over_a_corpus(documents):
    expected = oracle.coreference_scores([list(map(oracle.objects_in, pair)) for pair in documents])
    labels = np.concatenate(documents, axis=1)
    groups = np.repeat(range(len(documents)), [len(t) for t, _ in documents])
    result = cs.compare(
        *labels, indices="coreference", background=0, groups=groups, local_labels=True
    )
    assert result.scores == close(expected)
    each = [oracle.coreference_scores([list(map(oracle.objects_in, pair))]) for pair in documents]
    assert result.group_means == close(
        {key: np.mean([one[key] for one in each]) for key in expected}
    )


def test_missed_and_spurious_mentions():
    result = coreference("abcd ef g", "abx cde g y")
    expected = {"muc_f1": 1 / 2, "bcubed_f1": 1 / 2, "ceafm_f1": 8 / 15, "ceafe_f1": 0.563265}
    expected |= {"lea_f1": 6 / 17, "blanc_f1": 0.348291, "conll": 0.521088}
    assert {key: result.scores[key] for key in expected} == close(expected, 1e-6)
    assert (result.unmatched, result.table.k_predicted) == ([3], 4)


@pytest.mark.parametrize(
    ("key", "response", "note"), [("ab c", "ab c", ""), ("ab cd", "ab bcd", "repeated")]
)
def test_singletons_and_repeats_leave_a_perfect_score(key, response, note):
    result = coreference(key, response)
    assert set(result.scores.values()) == {1}
    assert note in "".join(result.notes)


@pytest.mark.parametrize(
    ("key", "response", "expected"),
    [("abcd", "ab cd", [1 / 3, 1, 1 / 2]), ("a b c", "ab c", [2 / 3, 1, 4 / 5])],
)
def test_blanc_leaves_out_a_kind_of_pair_that_the_key_lacks(key, response, expected):
    scores = coreference(key, response).scores
    assert [scores[f"blanc_{part}"] for part in ("recall", "precision", "f1")] == close(expected)


def test_without_links_muc_is_zero_with_a_note():
    result = coreference("a b", "a b")
    assert [result.scores[f"{m}_f1"] for m in ("muc", "bcubed", "ceafe", "ceafm")] == [0, 1, 1, 1]
    assert "no links" in result.notes[-1]


@given(images())
def test_pairs_are_charged_and_other_indices_take_background_as_ignored_and_noise(labels):
    t, p = (oracle._links(oracle.objects_in(side)) for side in labels)
    found = cs.compare(*labels, indices=["pair_precision", "pair_recall"], background=0).scores
    if t and p:
        assert list(found.values()) == close([len(t & p) / len(p), len(t & p) / len(t)])
    if any(labels[0]):
        assert (
            cs.compare(*labels, background=0).scores
            == cs.compare(*labels, ignore=0, noise=0).scores
        )


@given(images())
def test_object_indices_match_brute_force(labels):
    found = cs.compare(*labels, indices="objects", background=0).scores
    assert found == close(oracle.object_scores(*labels))


@given(images(), st.sampled_from([Fraction(x, 20) for x in (1, 4, 5, 10, 12, 20)]))
def test_match_objects_finds_most_matches_and_then_most_overlap(labels, threshold):
    t, p = map(oracle.objects_in, labels)
    matched, overlap = oracle.matched_objects(t, p, threshold)
    (found,) = cs.match_objects(*labels, iou=[float(threshold)])
    assert (found.matched, found.missed, found.spurious) == (
        matched,
        len(t) - matched,
        len(p) - matched,
    )
    assert found.pq == close(float(2 * overlap / (len(t) + len(p))))
    assert found.average_precision == close(matched / (len(t) + len(p) - matched))


@pytest.mark.parametrize(
    ("t", "p", "counts", "expected"),
    [
        (
            [1, 1, 0, 0, 0],
            [1, 1, 0, 2, 2],
            (1, 0, 1),
            {"object_f1": 2 / 3, "pq": 2 / 3, "aji": 1 / 2},
        ),
        ([1, 1, 1, 1], [1, 1, 2, 2], (1, 0, 1), {"pq": 0}),
        ([1, 1, 0], [0, 0, 0], (0, 1, 0), {"object_f1": 0}),
        ([0, 0, 0], [1, 1, 0], (0, 0, 1), {"object_f1": 0}),
    ],
)
def test_limit_cases_of_objects(t, p, counts, expected):
    (found,) = cs.match_objects(t, p, iou=0.5)
    assert (found.matched, found.missed, found.spurious) == counts
    result = cs.compare(t, p, indices=list(expected), background=0)
    assert result.scores == close(expected)
    assert str(result).count("\n") < 20
    assert len(result.to_dict()["unmatched"]) == counts[2]


@pytest.mark.parametrize("unit", [1, 7, 100, 0.1, 1 / 3])
def test_an_iou_of_just_a_half_is_the_same_in_any_unit(unit):
    # 157 / (157 + 75 + 82) is a half: enough for F1, and not for PQ.
    weights = np.array([0.75, 1.57, 0.82]) * unit
    scores = cs.compare([0, 1, 1], [0, 0, 1], sample_weight=weights, indices="objects").scores
    assert (scores["pq"], scores["object_f1"]) == (0, 0.5)


def test_empty_images_and_bad_thresholds():
    empty = np.zeros((3, 3, 3), dtype=np.uint16)
    assert [(r.iou, r.matched, r.f1) for r in cs.match_objects(empty, empty)] == [
        (0.5, 0, 0),
        (0.75, 0, 0),
    ]
    with pytest.raises(cs.InputError, match="thresholds above 0"):
        cs.match_objects(empty, empty, iou=50)
    with pytest.raises(cs.InputError, match="3 × 3 × 3, predicted is 9 × 3"):
        cs.match_objects(empty, empty.reshape(9, 3))


def test_all_holds_each_set_only_for_its_kind_of_input():
    image = np.array([[0, 1, 1], [2, 2, 0]])
    plain = cs.compare(image.ravel(), image.ravel(), indices="all").scores
    assert list(plain)[-2:] == ["rmi", "nrmi"]
    assert {*cs.compare(image, image, indices="all", background=0).scores} - {*plain} == {
        "pq", "object_f1", "aji", "vi_split", "vi_merge",
    }  # fmt: skip


def test_noise_on_the_references_background_is_not_spurious():
    result = cs.compare([1, 1, 0, 0], [1, 1, -1, 7], indices="pq", background=0, noise=-1)
    assert result.scores["pq"] == close(2 / 3)
    assert "Spurious: 1 point in" in "".join(result.notes)


def test_the_halves_of_vi_need_whole_pixels_to_miss():
    with pytest.raises(cs.InputError, match="needs whole counts"):
        cs.INDICES["vi_split"]([1, 1], [5, 0], background=0, sample_weight=[0.25, 0.25])


def test_a_response_without_mentions_scores_nothing():
    result = cs.compare([{1, 2}, {3, 4}], [], indices="coreference", missing="background")
    assert set(result.scores.values()) == {0}
    assert "has nothing at all" in result.notes[-1]


@pytest.mark.parametrize("key", ["vi_split", "vi_merge"])
def test_with_only_unassigned_background_there_is_nothing_to_split(key):
    with pytest.warns(cs.DegenerateWarning):
        assert cs.INDICES[key]([0, 0], [-1, -1], background=0, noise=-1) == 0


def without_singletons(labels):
    return [label if labels.count(label) > 1 else 0 for label in labels]


@given(st.lists(images(), min_size=1, max_size=3))
def test_dropping_singletons_is_deleting_them_from_each_document(documents):
    deleted = [list(map(without_singletons, pair)) for pair in documents]
    assume(np.any(np.concatenate(deleted, axis=1)))
    groups = np.repeat(range(len(documents)), [len(t) for t, _ in documents])
    options = {"indices": "coreference", "background": 0, "groups": groups, "local_labels": True}
    dropped = cs.compare(*np.concatenate(documents, axis=1), singletons="drop", **options)
    expected = cs.compare(*np.concatenate(deleted, axis=1), **options)
    assert (dropped.scores, dropped.table) == (expected.scores, expected.table)
    assert "Scored without singletons" in " ".join(dropped.notes)
    assert "Scored with singletons" in " ".join(expected.notes)


def test_singletons_are_dropped_from_sets_and_from_a_sum_but_not_from_batches():
    key, response = [{*"abc"}, {"d"}, {*"ce"}], [{*"ab"}, {"c"}, {*"de"}, {"x"}]
    options = {"indices": "coreference", "missing": "background"}
    expected = cs.compare([key[0], key[2]], [response[0], response[2]], **options)
    assert cs.compare(key, response, singletons="drop", **options).scores == expected.scores
    labels = [1, 2, 2], [5, 6, 6]
    batch = cs.Confusion.from_labels(*labels)
    assert cs.compare(batch + batch, singletons="drop").table.n == 6
    with pytest.raises(cs.InputError, match="with their sum"):
        cs.Confusion.from_labels(*labels, singletons="drop") + batch
