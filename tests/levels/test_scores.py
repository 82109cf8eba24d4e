"""Each level's leaderboard, against `compare_many` on that column alone."""

from itertools import permutations

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage
from sklearn.cluster import KMeans

import clustscore as cs
from tests.helpers import close, noisy_labels
from tests.levels.cases import CELL_TYPE, LEVELS, LINEAGE, RUNS, levelled

pytestmark = pytest.mark.filterwarnings("ignore::clustscore.DegenerateWarning")


def assert_each_level_equals_compare(levels, runs, **options):
    result = cs.compare_levels(levels, runs, **options)
    assert set(result) == set(levels)
    for level, board in result.items():
        alone = cs.compare_many(levels[level], runs, **options)
        for name, found in board.items():
            assert found.scores == close(alone[name].scores)
            assert found.group_means == close(alone[name].group_means)
    return result


@given(levelled(), st.data())
def test_each_level_equals_compare_whether_or_not_the_levels_nest(case, data):
    levels, predicted = case
    each = st.lists(st.integers(1, 3), min_size=len(predicted), max_size=len(predicted))
    options = data.draw(
        st.fixed_dictionaries(
            {}, optional={"noise": st.just(-1), "sample_weight": each, "groups": each}
        )
    )
    assert_each_level_equals_compare(levels, {"run": predicted}, **options)


@given(levelled(), st.sampled_from(["drop", "noise"]))
def test_ignored_and_missing_points_are_treated_as_in_compare(case, missing):
    levels, predicted = case
    predicted = [None if label == 3 else label for label in predicted]
    pairs = zip(levels["top"], predicted, strict=True)
    assume(any(top == "b" and label is not None for top, label in pairs))
    assert_each_level_equals_compare(levels, {"run": predicted}, ignore=["a"], missing=missing)


def test_intervals_chance_and_ties_equal_those_of_compare_many():
    fine, first = noisy_labels(400, 6)
    levels = {"fine": fine, "coarse": fine // 2}
    runs = {"first": first, "second": np.where(np.arange(400) < 5, 0, first), "third": first // 2}
    options = {"interval": True, "chance": True, "indices": ["nca", "ari"], "rng": 3}
    for level, board in cs.compare_levels(levels, runs, **options).items():
        alone = cs.compare_many(levels[level], runs, **options)
        assert (board.tied, board.behind) == (alone.tied, alone.behind)
        for name in runs:
            assert (board[name].intervals, board[name].chance) == (
                alone[name].intervals,
                alone[name].chance,
            )


def test_levels_go_from_the_fewest_clusters_and_equal_ones_keep_their_order():
    levels = {"type": CELL_TYPE, "second": LINEAGE, "first": LINEAGE[::-1]}
    assert list(cs.compare_levels(levels, RUNS)) == ["second", "first", "type"]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_frames_equal_mappings(frame):
    expected = cs.compare_levels(LEVELS, RUNS).to_dict()
    assert cs.compare_levels(frame(LEVELS), frame(RUNS)).to_dict() == expected


def test_series_pair_by_their_index():
    ids = [f"cell{at}" for at in range(10)]
    levels = {name: pd.Series(labels, ids) for name, labels in LEVELS.items()}
    levels["lineage"] = levels["lineage"][::-1]
    runs = pd.DataFrame(RUNS, ids).sample(frac=1, random_state=0)
    found, expected = cs.compare_levels(levels, runs), cs.compare_levels(LEVELS, RUNS)
    assert found._records() == expected._records()


@pytest.mark.parametrize("container", [list, np.array, pd.Series, lambda x: dict(enumerate(x))])
def test_one_labelling_is_named_predicted(container):
    levels = {name: container(labels) for name, labels in LEVELS.items()}
    result = cs.compare_levels(levels, container(RUNS["fine"]))
    assert list(result["lineage"]) == ["predicted"]
    assert result["lineage"]["predicted"].scores["nca"] == close(cs.nca(LINEAGE, RUNS["fine"]))


def test_the_cuts_of_a_dendrogram_equal_score_cuts():
    tree = linkage(np.random.default_rng(0).normal(size=(10, 2)), "ward")
    for level, board in cs.compare_levels(LEVELS, tree).items():
        cuts = cs.score_cuts(LEVELS[level], tree)
        assert [board[k].scores["nca"] for k in cuts.n_clusters] == close(list(cuts.scores))


def test_a_cluster_without_finer_labels_keeps_its_own():
    result = cs.compare_levels({"type": [*CELL_TYPE[:6], *[None] * 4], "lineage": LINEAGE}, RUNS)
    filled = [*CELL_TYPE[:6], *"BBBB"]
    assert result["type"]["fine"].scores == close(cs.compare(filled, RUNS["fine"]).scores)
    assert "are used at that level: B." in result.notes[0]


@pytest.mark.parametrize("lineage", [[5, 5, 5, 5, 1, 1], [True] * 4 + [False] * 2, [*"555511"]])
def test_a_kept_label_does_not_join_a_finer_cluster_of_that_name(lineage):
    levels = {"lineage": lineage, "type": [0, 0, 1, 1, None, None]}
    assert cs.compare_levels(levels, [0, 0, 1, 1, 2, 2])["type"]["predicted"].scores["nca"] == 1


def test_where_only_some_lack_a_finer_label_missing_decides():
    levels = LEVELS | {"cell_type": [None, *CELL_TYPE[1:]]}
    with pytest.raises(cs.InputError, match=r"level 'cell_type': 1 of 10 .* position 0"):
        cs.compare_levels(levels, RUNS["fine"])
    assert_each_level_equals_compare(levels, RUNS, missing="drop")


OVERLAPPING = cs.Clustering.from_clusters([{0, 1, 2, 3, 4, 5}, {5, 6, 7, 8, 9}])
BY_ID = {name: dict(enumerate(labels)) for name, labels in LEVELS.items()}


@pytest.mark.parametrize(
    ("levels", "runs", "message"),
    [
        ({"lineage": LINEAGE}, RUNS, "'lineage' is the only level.*compare_many"),
        (LINEAGE, RUNS, "Pass the levels by name"),
        (pd.DataFrame(LEVELS)[["lineage", "lineage"]], RUNS, "'lineage' is given twice"),
        (LEVELS | {"state": [0, 1]}, RUNS, "the level 'state'"),
        (LEVELS | {"lineage": [*LINEAGE[:9], None]}, RUNS, "level 'lineage'.*to leave them out"),
        ({"lineage": ["T", "B", None], "type": [1, 2, 3]}, [1, 2, 3], "level 'lineage': 1 of 3"),
        (BY_ID | {"state": OVERLAPPING}, RUNS, "level 'state', some points are in several"),
        (BY_ID, {"cover": OVERLAPPING}, "'cover' puts some points in several clusters"),
        (LEVELS, {}, "There are no predictions"),
    ],
)
def test_bad_input_names_the_level_and_the_way_out(levels, runs, message):
    with pytest.raises(cs.InputError, match=message):
        cs.compare_levels(levels, runs)


def test_a_level_with_gaps_is_the_finer_where_the_rest_has_as_many_clusters():
    genus = ["g1", "g2", "g3", "g4", "g5"]
    levels = {"family": [*"FFFGG"], "genus": genus, "species": ["s1", "s2", "s3", None, None]}
    result = cs.compare_levels(levels, [0, 1, 2, 3, 3])
    assert result["species"]["predicted"].scores["nca"] == close(cs.nca(genus, [0, 1, 2, 3, 3]))


def test_an_empty_level_takes_every_label_of_the_one_above():
    result = cs.compare_levels(LEVELS | {"state": [np.nan] * 10}, RUNS)
    assert result["state"]["fine"].scores == result["cell_type"]["fine"].scores


def test_the_rules_do_not_reorder_the_levels():
    levels = {"genus": [*"aabbccdd"], "species": [*"12xxyyz3"]}
    result = cs.compare_levels(levels, [*"00111122"], ignore=[*"xyz"])
    assert list(result) == ["genus", "species"]
    assert result.pairs["predicted"] == [{"a": "1", "b": "2", "level": "species", "share": 0.5}]


@pytest.mark.parametrize("way", [1, -1])
def test_an_optional_rank_takes_the_label_above_it(way):
    levels = {
        "order": ["Carnivora", "Carnivora", "Rodentia", "Rodentia"],
        "suborder": ["Feliformia", "Caniformia", None, None],
        "family": ["Felidae", "Canidae", "Muridae", "Sciuridae"],
    }
    result = cs.compare_levels(dict(list(levels.items())[::way]), [0, 1, 2, 2])
    assert result["suborder"]["predicted"].scores["nca"] == 1
    assert result.pairs["predicted"][0]["level"] == "family"


@pytest.mark.parametrize("order", list(permutations(["lineage", "type", "state"])))
def test_states_that_several_types_share_are_still_filled_from_the_types(order):
    levels = {
        "lineage": [*"TTTTTBB"],
        "type": ["CD4", "CD4", "CD8", "CD8", "gd", "B", "plasma"],
        "state": ["naive", "memory", "naive", "memory", "naive", None, None],
    }
    result = cs.compare_levels({at: levels[at] for at in order}, [0, 1, 0, 1, 0, 2, 3])
    assert result["state"]["predicted"].scores["nca"] == 1


def test_an_estimator_among_the_predictions_is_named():
    with pytest.raises(cs.InputError, match=r"'k2'.*KMeans"):
        cs.compare_levels(LEVELS, {"k2": KMeans(2), "k3": KMeans(3)})


@pytest.mark.parametrize("way", [1, -1])
def test_a_stray_parent_does_not_put_a_sparse_level_on_top(way):
    rows = [("T", "CD4", "naive"), ("T", "CD8", None), ("B", "plasma", None)] * 50
    cells = pd.DataFrame([*rows, ("B", "CD4", "naive")], columns=["lineage", "type", "state"])
    result = cs.compare_levels(cells.iloc[:, ::way], cells["type"])
    assert result["state"]["predicted"].scores["nca"] == 1


@pytest.mark.parametrize("placeholder", ["Unknown", -1])
@pytest.mark.parametrize("rule", ["ignore", "background"])
def test_a_kept_label_that_is_no_class_stays_none(rule, placeholder):
    lineage = [*"TTTTTBB", placeholder, placeholder]
    types = ["CD4", "CD4", "CD8", "CD8", placeholder, "naive", "naive"]
    found, options = [1, 1, 2, 2, 2, 3, 3, 1, 3], {rule: placeholder}
    result = cs.compare_levels({"lineage": lineage, "type": [*types, None, None]}, found, **options)
    expected = cs.compare([*types, placeholder, placeholder], found, **options)
    assert result["type"]["predicted"].scores == close(expected.scores)
    assert result.pairs["predicted"] == []
    assert "Not every class" not in str(result.notes)


@pytest.mark.parametrize("order", list(permutations(["lineage", "type", "state"])))
def test_an_ignored_placeholder_does_not_turn_the_levels_over(order):
    levels = {
        "lineage": [*"TTTTBMEN"],
        "type": ["CD4", "CD4", "CD8", "CD8", *"????"],
        "state": ["naive", "memory", *"??????"],
    }
    levels = {level: levels[level] for level in order}
    result = cs.compare_levels(levels, [0, 0, 0, 0, 1, 2, 3, 4], ignore="?")
    assert list(result) == ["lineage", "type", "state"]
    assert result.mixed["predicted"] == close({"lineage": 0, "type": 0, "state": 0.5})
    assert "Not every class" not in str(result.notes)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("gap", "rule"), [("Unknown", {"ignore": "Unknown"}), (None, {"missing": "drop"})]
)
def test_stray_states_do_not_turn_the_levels_over(gap, rule, way):
    lineage = np.repeat(list("TBNM"), 100)
    state = ["CD4"] * 50 + ["CD8"] * 50 + (["CD4"] + [gap] * 99) * 3
    levels = dict([("lineage", lineage), ("state", state)][::way])
    result = cs.compare_levels(levels, lineage, **rule)
    assert list(result) == ["lineage", "state"]
    # T holds 50 of CD4's 53 cells, and all of CD8.
    assert result.mixed["predicted"] == {"lineage": 0, "state": pytest.approx(50 / 103)}


def test_an_ignored_state_does_not_have_types_filled_from_below():
    levels = {
        "lineage": [*"BBTTMMMM"],
        "type": [None, None, "CD4", "CD8", "mono", "mono", "DC", "DC"],
        "state": ["b1", "b2", "?", "?", "m1", "m2", "d1", "d2"],
    }
    result = cs.compare_levels(levels, [0, 0, 1, 2, 3, 3, 4, 4], ignore="?")
    assert result["type"]["predicted"].scores["nca"] == 1


def test_a_placeholder_for_two_lineages_does_not_turn_the_levels_over():
    levels = {"lineage": [*"TBNM"], "state": ["CD4", "naive", "?", "?"]}
    result = cs.compare_levels(levels, [0, 0, 1, 1], ignore="?")
    assert result.mixed["predicted"] == {"lineage": 0.5, "state": 0}


def test_an_ignored_state_still_shows_which_level_is_the_finer():
    levels = {"state": ["CD4", "?", "naive", "naive"], "lineage": [*"TTBB"]}
    assert list(cs.compare_levels(levels, [0, 0, 1, 1], ignore="?")) == ["lineage", "state"]
