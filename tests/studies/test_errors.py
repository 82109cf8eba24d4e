"""Bad input names the run and the way out."""

import gzip
import io
from pathlib import Path

import numpy as np
import pytest

import clustscore as cs
from tests.studies.helpers import GRID, TRUTH, rows, run_of, save, save_grid

pytestmark = pytest.mark.usefixtures("here")


def refusal(*arguments, **options):
    with pytest.raises(cs.InputError) as caught:
        cs.study(*arguments, **options)
    return str(caught.value)


def test_a_pattern_that_matches_nothing_shows_the_nearest_paths():
    save_grid()
    assert "runs/a/km/seed0.csv" in refusal(GRID[0], "runs/{dataset}/{method}/seed_{seed}.csv")
    assert "truth" in refusal("trut/{dataset}.csv", GRID[1])


def test_one_error_lists_every_run_that_cannot_be_scored_and_its_advice_works():
    save_grid()
    save("runs/c/km/seed0.csv", TRUTH)
    save("runs/a/km/seed0.csv", TRUTH[:50])
    Path("runs/b/ward/seed1.csv").write_text("")
    message = refusal(*GRID)
    for part in ("3 runs", "c/km/seed0", "a/km/seed0", "b/ward/seed1", "keep_going=True"):
        assert part in message
    assert len(cs.study(*GRID, keep_going=True).failures) == 3


def in_bytes(writer):
    buffer = io.BytesIO()
    writer(buffer, TRUTH)
    return buffer.getvalue()


TEXT = in_bytes(np.savetxt)
WHOLE = {
    "txt": TEXT,
    "gz": gzip.compress(TEXT),
    "npy": in_bytes(np.save),
    "npz": in_bytes(np.savez),
}


@pytest.mark.parametrize("share", [0, 0.5])
@pytest.mark.parametrize("ending", WHOLE)
def test_an_empty_or_half_written_file_is_named(ending, share):
    save("truth.txt", TRUTH)
    save("runs/ward.txt", TRUTH)
    Path(f"runs/km.{ending}").write_bytes(WHOLE[ending][: int(len(WHOLE[ending]) * share)])
    assert f"runs/km.{ending}" in refusal("truth.txt", "runs/{method}.*")
    assert len(cs.study("truth.txt", "runs/{method}.*", keep_going=True).failures) == 1


def test_two_runs_with_the_same_fields_are_both_shown():
    save("truth.txt", TRUTH)
    save("runs/km_1.txt", TRUTH)
    save("runs/km_01.txt", TRUTH)
    message = refusal("truth.txt", "runs/{method}_{seed}.txt")
    assert "km_1.txt" in message
    assert "km_01.txt" in message


def test_a_name_that_matches_in_two_ways_shows_both():
    save("truth.txt", TRUTH)
    save("runs/k_means_0.txt", TRUTH)
    message = refusal("truth.txt", "runs/{method}_{seed}.txt")
    assert "method=k_means, seed=0" in message
    assert "method=k, seed=means_0" in message


def test_a_file_that_two_patterns_match_is_not_counted_twice_and_the_advice_works():
    save("truth.txt", TRUTH)
    save("runs/km_0.txt", run_of(0))
    save("runs/ward.txt", run_of(1))
    message = refusal("truth.txt", ["runs/{method}_{seed}.txt", "runs/{method}.txt"])
    assert "method=km, seed=0" in message
    assert "method=km_0" in message
    study = cs.study("truth.txt", [{"km": "runs/km_{seed}.txt"}, "runs/{method}.txt"])
    assert [run.method for run in study.runs] == ["km", "ward"]


def test_two_references_for_one_run_are_both_shown():
    save("truth_0.txt", TRUTH)
    save("truth_1.txt", TRUTH)
    save("runs/km.txt", TRUTH)
    assert "truth_0.txt and truth_1.txt" in refusal("truth_{seed}.txt", "runs/{method}.txt")


def test_a_method_without_a_name_is_not_dropped():
    save("truth.txt", TRUTH)
    save("km.txt", TRUTH)
    assert "km.txt" in refusal("truth.txt", {"": "km.txt"})
    runs = [{"method": name, "labels": TRUTH} for name in ("km", "")]
    assert "run 2" in refusal(TRUTH, runs).lower()


@pytest.mark.parametrize(
    ("run", "part"),
    [
        ({"method": "km", "dataset": "iirs", "labels": TRUTH}, "Did you mean 'iris'"),
        ({"method": "km", "labels": TRUTH[:50]}, "method=km"),
        ({"method": "km", "labels": None}, "method=km"),
        ({"method": "km", "label": TRUTH}, "no 'labels'"),
        ({"labels": TRUTH}, "no 'method'"),
        (TRUTH, "not a mapping"),
    ],
)
def test_a_bad_run_in_memory_is_named(run, part):
    assert part in refusal({"iris": TRUTH}, [run])


@pytest.mark.parametrize(
    ("more", "part"),
    [
        ({"acc": "0.8 ± 0.1"}, "not a number"),
        ({"acc": float("inf")}, "not a number"),
        ({"acc": 84.1}, "percent"),
        ({"acc_sd": 1.2}, "percent"),
        ({"acc_sd": -0.1}, "negative"),
        ({"runs": 2.5}, "number of runs"),
        ({"acc": float("nan")}, "keep_going"),
        ({"method": None}, "no method"),
    ],
    ids=str,
)
def test_a_bad_score_is_named_by_its_row(more, part):
    message = refusal(scores=[{"method": "km", "acc": 0.5}, {"method": "ward", "acc": 0.5} | more])
    assert "row 2" in message
    assert part in message


@pytest.mark.parametrize(
    ("options", "part"),
    [
        ({"tuning": "heldout"}, "held-out"),
        ({"tuning": "held-out"}, "only one"),
        ({"tuning": "true-k"}, "k_predicted"),
        ({"absent": "skip"}, "drop"),
        ({"against": "ours"}, "km"),
        ({"along": "mu"}, "needs a number"),
        ({"indices": "nmi"}, "nmi"),
        ({"columns": {"method": "algo"}}, "algo"),
    ],
    ids=str,
)
def test_a_bad_option_says_what_would_do(options, part):
    scores = rows({("a", "km", "x"): [0.5], ("a", "km", "y"): [0.6]})
    assert part in refusal(scores=scores, **options)


def test_nothing_to_study_is_an_error():
    assert "no runs" in refusal()
    assert "no runs" in refusal(TRUTH, [])
    assert "no rows" in refusal(scores=[])
    assert "index" in refusal(scores=[{"method": "km", "acc": None, "runs": 5}])


def test_a_pattern_whose_files_are_all_references_says_so():
    save("iris.csv", TRUTH)
    save("iris_km.csv", TRUTH)
    assert "Another pattern" in refusal("{dataset}.csv", "{dataset}_{method}.csv")
    assert len(cs.study("iris.csv", "{dataset}_{method}.csv").runs) == 1
