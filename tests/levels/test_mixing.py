"""`mixed` and `pairs`, against exact fractions over all pairs of points."""

from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clustscore as cs
from clustscore.findings import mixing
from tests.helpers import close
from tests.levels.cases import levelled, mixing_by_pairs_of_points

pytestmark = pytest.mark.filterwarnings("ignore::clustscore.DegenerateWarning")


def assert_equals_the_oracle(levels, predicted, weights=None, noise=None):
    result = cs.compare_levels(levels, predicted, indices="nca", sample_weight=weights, noise=noise)
    in_order = dict(sorted(levels.items(), key=lambda item: len(set(item[1]))))
    weights = weights or [1] * len(predicted)
    mixed, pairs = mixing_by_pairs_of_points(in_order, predicted, weights, noise)
    assert list(result) == list(result.mixed["predicted"]) == list(in_order)
    assert result.mixed["predicted"] == close(mixed)
    expected = [pair | {"share": close(pair["share"])} for pair in pairs[:10]]
    assert result.pairs["predicted"] == expected


@given(levelled(), st.data())
def test_mixed_and_pairs_match_pairs_of_points(case, data):
    levels, predicted = case
    weights = st.lists(st.integers(1, 3), min_size=len(predicted), max_size=len(predicted))
    noise = data.draw(st.sampled_from([None, -1]))
    assert_equals_the_oracle(levels, predicted, data.draw(st.none() | weights), noise)


@pytest.mark.parametrize("clusters", [1, 3, 12, 40])
def test_the_search_that_stops_early_finds_the_same_ten(clusters):
    random = np.random.default_rng(clusters)
    fine = random.integers(40, size=150)
    levels = {"coarse": (fine // 8).tolist(), "fine": fine.tolist()}
    with patch.multiple(mixing, _FIRST_BATCH=1, _LARGEST_BATCH=20):
        assert_equals_the_oracle(levels, random.integers(clusters, size=150).tolist())


@given(levelled())
def test_renaming_the_labels_changes_neither(case):
    def renamed(label):
        return "".join(chr(200 - ord(letter)) for letter in label)

    levels, predicted = case
    before = cs.compare_levels(levels, predicted, indices="nca")
    levels = {level: list(map(renamed, labels)) for level, labels in levels.items()}
    after = cs.compare_levels(levels, [7 - label for label in predicted], indices="nca")
    assert after.mixed["predicted"] == close(before.mixed["predicted"])
    assert after.pairs["predicted"] == [
        pair | {"a": renamed(pair.a), "b": renamed(pair.b), "share": close(pair.share)}
        for pair in before.pairs["predicted"]
    ]


def test_a_note_counts_the_points_that_disagree_with_their_cluster_s_parent():
    levels = {"lineage": [*"TTBTTBB"], "type": ["CD4"] * 3 + ["CD8"] * 2 + ["naive"] * 2}
    result = cs.compare_levels(levels, [0, 0, 0, 0, 0, 1, 1])
    assert result.mixed["predicted"] == close({"lineage": 0, "type": 1 / 3})
    assert "wrong for 1 point." in result.notes[0]


def with_one_odd_point(rows, odd, way=1):
    cells = pd.DataFrame([*rows * 50, odd], columns=["order", "suborder", "family", "found"])
    return cs.compare_levels(cells.iloc[:, :3].iloc[:, ::way], cells["found"], missing="drop")


@pytest.mark.parametrize("way", [1, -1])
def test_one_missing_top_label_does_not_turn_an_optional_rank_over(way):
    rows = [("A", None, 1, 0), ("A", None, 2, 0), ("B", "B1", 3, 1), ("B", "B2", 4, 2)]
    result = with_one_odd_point(rows, (None, "B1", 3, 1), way)
    assert result["suborder"]["predicted"].scores["nca"] == 1
    assert result.pairs["predicted"][0]["level"] == "family"


def test_one_stray_label_does_not_give_a_parent_to_a_class_that_has_none():
    rows = [("A", "A1", 1, 0), ("A", "A2", 2, 1), ("B", None, 3, 2), ("B", None, 4, 2)]
    result = with_one_odd_point([*rows, ("C", "C1", 5, 3), ("C", "C2", 6, 4)], ("B", "A1", 3, 2))
    assert result.mixed["predicted"] == close({"order": 0, "suborder": 1 / 6, "family": 0})
    assert "Nearly all points of some classes of 'family' have no 'suborder'" in str(result.notes)
    assert "Not every class of 'family'" not in str(result.notes)


@pytest.mark.parametrize("rule", ["ignore", "background"])
@pytest.mark.parametrize(("found", "level"), [([1, 2, 3, 2], "lineage"), ([1, 2, 3, 3], "type")])
def test_a_label_that_is_no_class_is_no_parent(rule, found, level):
    levels = {
        "lineage": ["lymphoid", "lymphoid", "myeloid", "myeloid"],
        "type": ["T", "?", "monocyte", "?"],
        "state": ["CD4", "NK", "classical", "DC"],
    }
    result = cs.compare_levels(levels, found, **{rule: "?"})
    assert result.mixed["predicted"] == close(dict.fromkeys(levels, 0) | {level: 0.25})
    assert [pair["level"] for pair in result.pairs["predicted"]] == [level]
    assert "Not every class" not in str(result.notes)


def test_points_with_an_ignored_state_still_say_which_lineage_their_type_has():
    rows = [("T", "CD4", "a"), ("B", "CD8", "b"), ("B", "plasma", "c"), ("B", "plasma", "d")]
    cells = pd.DataFrame([*rows, *[("T", "CD8", "?")] * 3], columns=["lineage", "type", "state"])
    result = cs.compare_levels(cells, [0, 0, 1, 2, 0, 0, 0], ignore="?")
    assert result.pairs["predicted"] == [{"a": "a", "b": "b", "level": "type", "share": 0.5}]
