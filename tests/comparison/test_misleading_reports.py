"""Reports whose numbers are right, and must not lead to a wrong conclusion."""

import pickle
import re
from contextlib import contextmanager
from unittest.mock import Mock, patch

import numpy as np
import pytest
from sklearn.cluster import DBSCAN
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

import clustscore as cs
from clustscore.findings import rule_notes
from clustscore.results import driver
from tests.helpers import IRIS, close, command, results, write

TRUTH = np.repeat([0, 1, 2, 3], 4)
LUMP, ROUGH = np.zeros(16, int), np.where(np.arange(16) % 4 == 1, 99, np.arange(16) // 2)
GROUPS = np.repeat(range(5), 16)
LOCAL = {"groups": GROUPS, "local_labels": True, "indices": "ami"}


def flat(text):
    return " ".join(str(text).split())


def in_groups(**predictions):
    tiled = {name: np.tile(labels, 5) for name, labels in predictions.items()}
    return cs.compare_many(np.tile(TRUTH, 5), tiled, interval=True, rng=0, **LOCAL)


def test_no_one_is_ahead_where_pooling_and_scikit_learns_group_means_disagree():
    board = in_groups(lump=LUMP, rough=ROUGH)
    pooled = adjusted_mutual_info_score(np.tile(TRUTH, 5) + 10 * GROUPS, GROUPS)
    assert board["lump"].scores["ami"] == close(pooled, 1e-9)
    assert board.tied == [*board] == ["lump", "rough"]
    text, mean = flat(board), adjusted_mutual_info_score(TRUTH, ROUGH)
    assert text.startswith("No prediction is ahead")
    assert f"1 rough {mean:.3f}" in text
    assert text.count("every prediction keeps the groups apart") == 1
    assert not re.search("ahead of|ranks first|behind the first", text + board.to_html())
    assert flat(board["lump"]).index("mean 0.000") < flat(board["lump"]).index(f"{pooled:.3f}")


def test_a_prediction_that_leads_both_ways_is_still_ahead():
    assert "exact is ahead of lump" in flat(in_groups(lump=LUMP, exact=TRUTH))


def test_folders_lead_with_the_means_too(here):
    for name, labels in {"truth": TRUTH, "lump": LUMP, "rough": ROUGH}.items():
        (here / name).mkdir()
        for at in range(5):
            np.savetxt(here / name / f"{at}.txt", labels, "%d")
    done = command("compare", "truth", "lump", "rough", "--index", "ami", "--interval")
    assert done.stdout.startswith("No prediction is ahead")


def test_noise_that_raises_scikit_learns_score_is_noted():
    digits = load_digits()
    found = DBSCAN(eps=20).fit_predict(digits.data)
    apart = np.where(found < 0, -1 - np.arange(len(found)), found)
    before, after = (adjusted_rand_score(digits.target, each) for each in (found, apart))
    assert f"ARI {after:.3f} against {before:.3f}" in flat(
        cs.compare(digits.target, found, noise=-1)
    )


def test_noise_that_lowers_the_score_is_not():
    result = cs.compare([0, 0, 0, 1, 1, 1], [0, 0, 0, -1, -1, -1], noise=-1)
    assert "noise as one cluster" not in flat(result)


def test_a_copy_of_the_reference_is_noted_and_the_advice_leaves_it_out(here):
    write(here / "truth.txt", "0\n0\n1\n1\n")
    write(here / "both.csv", "y_true,y_pred\n0,0\n0,0\n1,0\n1,1\n")
    copy, other = results("truth.txt", "both.csv")
    assert "exactly as the reference does" in flat(copy["notes"])
    assert "exactly as the reference does" not in flat(other["notes"])
    (alone,) = results("truth.txt", "both.csv", "-p", "y_pred")
    assert alone["scores"]["acc"] == 0.75


def test_a_loss_names_the_class_whose_match_took_it():
    result = cs.compare(list("aaabbbb"), [7, 7, 3, 3, 3, 3, 3])
    assert "3 (33%, matched to b)" in str(result)
    assert "33% went to the predicted cluster 3, matched to b." in result.to_html()


@pytest.mark.parametrize("noise", [None, -1])
def test_a_dozen_predictions_get_one_note_of_each_kind(noise):
    truth = np.arange(60) % 3
    runs = {f"run{n}": np.where(np.arange(60) < n, -1, truth) for n in range(2, 14)}
    board = cs.compare_many(truth, runs, noise=noise)
    text = flat(board)
    assert text.count("label -1") == 1
    assert text.count("Note:") == 2
    for n in range(2, 14):
        assert f"run{n} ({n} points)" in text
        assert f"{n} points" in board[f"run{n}"].to_dict()["notes"][0]
    assert flat(pickle.loads(pickle.dumps(board))) == text


def test_many_ignored_labels_get_one_tally_and_few_searches_for_look_alikes():
    truth = [f"kind {at}" for at in range(1000)]
    ignored = [*truth[:868], *(f"other {at}" for at in range(132))]
    with patch.object(rule_notes, "suggestion", Mock(return_value="")) as search:
        tally, absent = cs.compare(truth, truth, ignore=ignored, indices="acc").notes
    assert tally.startswith("Left out 868 points with the ignored reference labels 'kind 0',")
    assert "'other 4' and 127 more never occur" in absent
    assert search.call_count <= 5


def test_a_page_says_where_its_flags_go(here):
    write(here / "t.csv", "t,a,b\n0,0,0\n0,-1,1\n1,1,1\n1,1,1\n")
    command("compare", "t.csv", "-r", "t", "--html", "page.html")
    page = (here / "page.html").read_text()
    assert "add --interval to clustscore compare" in page
    assert "goes to the clustscore command" in page.partition("--noise -1")[2]


def test_intervals_of_many_predictions_report_their_progress():
    seen = []

    @contextmanager
    def progress(_, total):
        yield lambda done: seen.append((done, total))

    with patch.object(driver, "progress", progress):
        command(
            "compare", IRIS, "-r", "species", "-p", "kmeans", "-p", "single_linkage", "--interval"
        )
    assert seen == [(0, 2), (1, 2)]
