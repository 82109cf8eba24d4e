"""The labels that `noise`, `background` and `ignore` name. Values are worked out by hand."""

from unittest.mock import patch

import pytest

import clustscore as cs
from clustscore.rules import naming
from clustscore.rules.options import Spelt
from tests.helpers import close

T, P = list("aabb"), [0, 0, -1, -1]


@pytest.mark.parametrize("name", ["noise", "background"])
@pytest.mark.parametrize("given", [(-1,), (-1, -2), frozenset([-1]), range(-1, 0), ("-1",)])
def test_a_collection_of_labels_is_not_one_label(name, given):
    with pytest.raises(cs.InputError, match=f"takes a label.*Pass {name}=-1,"):
        cs.ari(T, P, **{name: given})
    assert cs.ari(T, P, **{name: -1}) == close(4 / 7)


def test_a_tuple_is_still_a_label():
    tuples = [(0, 0), (0, 0), (0, -1), (0, -1)]
    assert cs.ari(T, tuples, noise=(0, -1)) == close(4 / 7)
    assert cs.ari(T, tuples, noise=(9, 9)) == 1
    assert cs.Confusion.from_labels(tuples, P, background=(0, 0)).k_reference == 1


def test_the_word_0_names_a_masks_false():
    mask = [False, False, True, True]
    assert cs.Confusion.from_labels(mask, mask, background=Spelt("0")).n == 2


def test_absent_labels_share_one_search_for_look_alikes():
    labels = [f"type {at}" for at in range(200)]
    ignored = [f"type {at}" for at in range(100, 400)]
    with patch.object(naming, "look_of", wraps=naming.look_of) as look_of:
        assert cs.Confusion.from_labels(labels, labels, ignore=ignored).n == 100
    assert look_of.call_count <= len(labels) + len(ignored)


def test_a_look_alike_is_found_among_many_absent_labels():
    labels = ["a", "a", "7", "b"]
    with pytest.raises(cs.InputError, match='Pass ignore="7"'):
        cs.ari(labels, P, ignore=["x", "y", 7])
    assert cs.Confusion.from_labels(labels, P, ignore="7").n == 3
