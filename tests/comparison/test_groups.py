"""Groups, and the causes of loss, against each group scored alone and the points themselves."""

import pickle

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import close, noisy_labels, results, tables

points = st.lists(st.tuples(*[st.integers(0, 3)] * 3), min_size=1, max_size=25).map(np.transpose)


@settings(max_examples=30)
@given(points, st.sampled_from([{}, {"noise": 0}]), st.booleans())
def test_each_group_scores_as_it_does_alone_and_the_pool_as_without_groups(labels, options, weigh):
    t, p, g = labels
    w = 1 + (np.arange(len(t)) % 3) * weigh

    def scores(at, **more):
        return cs.compare(t[at], p[at], indices="all", sample_weight=w[at], **options, **more)

    result, alone = (
        scores(slice(None), groups=g),
        {x: scores(g == x).scores for x in np.unique(g).tolist()},
    )
    assert result.scores == close(scores(slice(None)).scores)
    assert list(result.groups) == list(alone)
    for group, record in zip(alone, result.to_dict()["groups"], strict=True):
        assert result.groups[group].scores == close(alone[group])
        assert record["scores"] == close(alone[group], 1e-8)
    assert result.group_means == close(
        {k: np.mean([s[k] for s in alone.values()]) for k in result.scores}, 1e-8
    )
    assert sum(result.table.groups.values()).to_numpy().tolist() == result.table.to_numpy().tolist()
    sizes = np.bincount(g, w)[list(alone)]
    assert np.average(list(result.group_accuracy.values()), weights=sizes) == close(
        result.scores["acc"]
    )


def test_a_light_group_is_matched_as_well_as_a_heavy_one():
    # The greedy match gets 3 of these 7; the best one 4.
    t, p, w = [0, 0, 1] * 2, [0, 1, 0] * 2, np.outer([1e30, 1e-30], [3, 2, 2]).ravel()
    result = cs.compare(t, p, groups=[0, 0, 0, 1, 1, 1], sample_weight=w, indices=["acc"])
    assert [group.scores["acc"] for group in result.groups.values()] == close([4 / 7, 4 / 7])


@given(points)
def test_local_labels_are_pairs_of_group_and_label(labels):
    t, p, g = labels
    local = cs.compare(t, p, groups=g, local_labels=True, noise=0)
    assert local.scores == close(cs.compare(10 * g + t, np.where(p, 10 * g + p, 0), noise=0).scores)
    assert local.group_means == close(cs.compare(t, p, groups=g, noise=0).group_means)


@given(tables(), st.sampled_from([None, 0]))
def test_each_lost_cell_has_the_first_cause_that_applies_and_losses_add_up(matrix, noise):
    result = cs.compare(cs.Confusion(matrix, noise=noise), indices="nca")
    for cluster in result.clusters:
        expected = dict.fromkeys(["unassigned", "merged", "split", "confused"], 0)
        for j, cell in enumerate(matrix[cluster.label]):
            is_merged = 2 * cell > cluster.size and j in result.matching.values()
            causes = [j == noise, is_merged, 2 * cell > matrix[:, j].sum(), True]
            expected[list(expected)[causes.index(True)]] += (
                cell / cluster.size * (j != cluster.match)
            )
        assert cluster.loss == close(expected)
    lost = 1 - (result.scores["nca"] if len(result.clusters) > 1 else result.clusters[0].recall)
    assert sum(result.loss.values()) == close(lost)


def test_finer_is_all_split_and_coarser_all_merged():
    fine, coarse = np.arange(40) % 4, np.arange(40) % 2
    assert cs.compare(coarse, fine).loss == {
        "unassigned": 0,
        "merged": 0,
        "split": 1,
        "confused": 0,
    }
    assert "by cause: merged 0.667" in str(cs.compare(fine, coarse))


def test_matching_each_subset_would_flatter_it():
    result = cs.compare([0, 0, 0, 1, 1], [7] * 5, groups=["old"] * 3 + ["new"] * 2)
    assert result.group_accuracy == {"new": 0, "old": 1}
    assert result.group_means["acc"] == 1
    assert sum("2 of 2 groups" in note for note in result.notes) == 1


FRAME = pd.DataFrame(dict(zip("tp", noisy_labels(90, 3), strict=True)))
FRAME = FRAME.assign(g=list("xyz") * 30, w=np.arange(90) % 4 + 0.5, k=np.arange(90) < 20)


def dask_frame(frame):
    import dask.dataframe

    return dask.dataframe.from_pandas(frame.rename_axis("reference"), npartitions=3)


@pytest.mark.parametrize(
    "engine", [pd.DataFrame, pl.from_pandas, pa.table, duckdb.from_df, dask_frame]
)
@pytest.mark.parametrize("options", [{}, {"local_labels": True}, {"weights_as": "sizes"}])
def test_frames_give_what_arrays_give(engine, options):
    table = cs.Confusion.from_frame(
        engine(FRAME), "t", "p", weight="w", groups="g", known="k", **options
    )
    more = {"sample_weight": FRAME.w, "groups": FRAME.g, "known": FRAME.k}
    assert table == cs.Confusion.from_labels(FRAME.t, FRAME.p, **more, **options)


@pytest.mark.parametrize("name", ["a.csv", "a.json"])
def test_files_give_what_arrays_give(here, name):
    FRAME.to_csv("a.csv", index=False), FRAME.to_json("a.json", orient="records")
    flags = "-r t -p p --group g --known k --weight w --weights-as sizes --local-labels --interval"
    (found,) = results(name, *flags.split())
    more = {"sample_weight": FRAME.w, "groups": FRAME.g, "known": FRAME.k, "weights_as": "sizes"}
    assert (
        found
        == cs.compare(FRAME.t, FRAME.p, local_labels=True, interval=True, rng=0, **more).to_dict()
    )


def test_groups_pair_by_id_add_up_and_pickle():
    whole = cs.Confusion.from_labels(
        FRAME.t.to_dict(), FRAME.p.to_dict(), groups=FRAME.g[::-1].to_dict()
    )
    halves = (
        cs.Confusion.from_frame(part, "t", "p", groups="g") for part in (FRAME[:2], FRAME[2:])
    )
    assert sum(halves) == whole != cs.Confusion.from_frame(FRAME, "t", "p")
    result = cs.compare(whole)
    assert (
        pickle.loads(pickle.dumps((str(result), result.groups, result)))[2].to_dict()
        == result.to_dict()
    )
    assert not cs.compare(FRAME.t, FRAME.p).groups


def test_missing_and_emptied_groups():
    labels = [0, 1, 0, 1, 9], [0, 1, 0, 0, 1]
    with pytest.raises(cs.InputError, match=r"groups are missing \(first at position 1\)"):
        cs.nca(*labels, groups=["a", None, "b", "b", "c"])
    result = cs.compare(*labels, groups=["a", None, "b", "b", "c"], missing="drop", ignore=9)
    assert (list(result.groups), result.group_means["acc"]) == (["a", "b"], 0.75)
    assert "Left out of the means 1 group with no point to score: 'c'." in result.notes


@pytest.mark.parametrize("key", ["ari", "nca", "vi", "onmi"])
@pytest.mark.parametrize("options", [{}, {"noise": 0}])
def test_agreement_is_every_pair_scored_alone(key, options):
    runs = {f"seed {s}": noisy_labels(80, 3, 0.9 - s / 5)[1] % (3 - s // 3) for s in range(4)}
    found = cs.agreement(pd.DataFrame(runs), index=key, **options)
    expected = np.array(
        [[cs.INDICES[key](a, b, **options) for b in runs.values()] for a in runs.values()]
    )
    assert found.matrix == close(expected)
    means = (expected.sum(axis=0) - expected.diagonal()) / 3
    assert found.mean == close(means.mean())
    assert found.most_typical == found.names[means.argmin() if key == "vi" else means.argmax()]


@pytest.mark.parametrize("k", [3, 30])
def test_agreement_of_many_runs_spans_several_batches(k):
    runs = np.random.default_rng(0).integers(k, size=(71, 200))
    expected = [[cs.purity(a, b) for b in runs] for a in runs]
    assert cs.agreement(list(runs), index="purity").matrix == close(np.array(expected))


def test_agreement_needs_two_runs_and_names_a_faulty_one():
    with pytest.raises(cs.InputError, match="two runs"):
        cs.agreement({"a": [0, 1]})
    with pytest.raises(cs.InputError, match="the run 'b' has 3"):
        cs.agreement({"a": [0, 1], "b": [0, 1, 1]})


@pytest.mark.parametrize("count", [2, 5])
def test_long_runs_of_few_clusters_agree_as_each_pair_does(count):
    runs = [noisy_labels(400, 3, 0.9 - s / 9)[1] % (3 - s % 2) for s in range(count)]
    expected = [[cs.nca(a, b) for b in runs] for a in runs]
    assert cs.agreement(runs, index="nca").matrix == close(np.array(expected))


def test_agreement_says_what_became_of_noise_and_missing_labels():
    runs = [[0, 0, 1, 1, -1, -1]] * 2
    assert "pass noise=-1" in cs.agreement(runs).notes[0]
    assert "pass ignore=-1 too" in cs.agreement(runs, noise=-1).notes[0]
    both = cs.agreement(runs, noise=-1, ignore=-1)
    assert (both.mean, both.notes) == (1, [])
    assert "no label in the run 1" in cs.agreement([[0, 1], [0, None]], missing="drop").notes[0]


def test_the_text_tells_a_groups_own_matching_from_the_pooled_one():
    labels, groups = ([0, 0, 1, 1, 2, 3], [7, 7, 8, 8, 7, 8]), ["old"] * 4 + ["new"] * 2
    text = str(cs.compare(*labels, groups=groups, indices="acc"))
    assert "ACC of each group alone: mean 1.000, all 1.000" in text
    assert "the same class in all: from 0.000 (new) to 1.000 (old)" in " ".join(text.split())


@pytest.mark.parametrize("keys", [["ari", "nr"], ["ari"]])
def test_fractional_groups_get_no_index_that_needs_whole_counts(keys):
    weights = [1.5, 0.5, 0.5, 1.5, 0.5, 1.5, 1.5, 0.5]
    options = {"groups": [0] * 4 + [1] * 4, "sample_weight": weights, "indices": keys}
    result = cs.compare(list("aabb") * 2, [0, 1] * 4, **options)
    assert (list(result.scores), list(result.group_means)) == (keys, keys[1:])
    assert "The groups have no ari" in str(result)
    assert "The groups have no ari" in result.to_html()


@pytest.mark.parametrize("options", [{}, {"local_labels": True, "background": 0}, {"ignore": 1}])
def test_groups_scored_in_batches_equal_each_scored_alone(monkeypatch, options):
    monkeypatch.setattr("clustscore.table.groups._PARTS_AT_ONCE", 20)
    truth, found, groups = np.random.default_rng(0).integers([[5], [5], [12]], size=(3, 300))
    truth[groups % 5 == 0] = 1
    result = cs.compare(truth, found, indices=["ami", "nca", "pq"], groups=groups, **options)
    for key, mean in result.group_means.items():
        assert mean == close(np.mean([one.scores[key] for one in result.groups.values()]))
