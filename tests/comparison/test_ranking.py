"""Who is ahead. `benchmarks/ties.py` has the larger simulation."""

import json
import pickle
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import clustscore as cs
from benchmarks.ties import equally_good
from tests.helpers import close, command, in_small_parts

RNG = np.random.default_rng(0)
TRUTH = RNG.integers(4, size=900)
GROUPS, SIZES = RNG.integers(8, size=900), RNG.random(900) + 0.5


def noisy(agreement):
    return np.where(RNG.random(900) < agreement, TRUTH, RNG.integers(4, size=900))


FOUND = {"poor": noisy(0.5), "good": noisy(0.9), "also": noisy(0.9)}
EXTRAS = [
    {},
    {"groups": GROUPS},
    {"groups": GROUPS, "local_labels": True},
    {"sample_weight": SIZES, "weights_as": "sizes"},
    {"background": 0},
]


@pytest.mark.filterwarnings("ignore::clustscore.CoverageWarning")
@pytest.mark.parametrize("options", EXTRAS)
@pytest.mark.parametrize("index", ["nca", "vi"])
def test_with_two_predictions_behind_is_their_difference(index, options):
    options = {**options, "rng": 0}
    if index == "vi" and "sample_weight" in options:
        index = "nid"
    two = {name: FOUND[name] for name in ("poor", "good")}
    board = cs.compare_many(TRUTH, two, indices=index, interval=True, **options)
    expected = cs.difference(TRUTH, FOUND["good"], FOUND["poor"], index=index, **options)
    assert asdict(board.behind["poor"]) == close(asdict(expected), 1e-9)
    assert board.tied == ["good"]
    assert str(board).startswith(f"good is ahead of poor by {abs(expected.estimate):.3f} (")


def test_more_predictions_widen_each_interval_by_sidaks_correction():
    board = cs.compare_many(TRUTH, FOUND, indices="acc", interval=True, rng=0)
    first, second, _ = board
    alone = cs.difference(TRUTH, FOUND[first], FOUND["poor"], index="acc", rng=0)
    gap = board.behind["poor"]
    widening = norm.ppf((1 + 0.95 ** (1 / 3)) / 2) / norm.ppf(0.975)
    assert (gap.high - gap.low) / (alone.high - alone.low) == pytest.approx(widening, rel=0.05)
    assert board.tied == [first, second]
    assert str(board).startswith(f"{first} and {second} cannot be told apart by ACC; poor is")
    opened = pickle.loads(pickle.dumps(board))
    assert (opened.behind, opened.tied) == (board.behind, board.tied)


def test_a_tie_of_several_is_said_of_the_first_only():
    board = cs.compare_many(TRUTH, dict.fromkeys("abc", FOUND["good"]), interval=True, rng=0)
    assert str(board).startswith("b and c cannot be told apart from a, the first by NCA.")


def test_a_column_of_measurements_is_pointed_out():
    board = cs.compare_many(TRUTH, FOUND | {"counts": np.arange(900) // 2})
    assert "counts: over 50 times as many clusters" in str(board)


def test_equally_good_predictions_are_mostly_all_tied():
    rng, tied = np.random.default_rng(0), 0
    for _ in range(20):
        reference, predictions, _ = equally_good(4, 300, rng)
        tied += (
            len(cs.compare_many(reference, predictions, indices="nca", interval=True, rng=0).tied)
            == 4
        )
    assert tied >= 18


def test_without_intervals_or_shared_points_nothing_is_said():
    board = cs.compare_many(TRUTH, FOUND)
    assert (board.behind, board.tied) == ({}, [])
    gaps = FOUND | {"poor": np.where(GROUPS == 0, np.nan, FOUND["poor"])}
    board = cs.compare_many(TRUTH, gaps, interval=True, missing="drop")
    assert (board.behind, board.tied) == ({}, [])
    assert "not all scored on the same points" in board["good"].notes[-1]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], EXTRAS[0]),
        (["--group", "g"], EXTRAS[1]),
        (["--weight", "w", "--weights-as", "sizes"], EXTRAS[3]),
    ],
)
def test_the_command_compares_across_files(here, flags, options):
    ids = pd.Index([f"cell{at}" for at in range(900)], name="id")
    pd.DataFrame({"t": TRUTH, "g": GROUPS, "w": SIZES}, ids).to_csv("t.csv")
    pd.DataFrame({"good": FOUND["good"]}, ids)[::-1].to_csv("a.csv")
    pd.DataFrame({"also": FOUND["also"]}, ids).sample(frac=1, random_state=0).to_csv("b.csv")
    pd.DataFrame({"poor": FOUND["poor"]}).to_csv("c.csv", index=False)
    board = cs.compare_many(TRUTH, FOUND, indices="nca", interval=True, rng=0, **options)
    call = "compare", "t.csv", "a.csv", "b.csv", "c.csv", "-r", "t", "--index", "nca", "--interval"
    with in_small_parts():
        document = json.loads(command(*call, *flags, "--format", "json").stdout)
    assert document["tied"] == board.tied
    behind = {result["predicted"]: result["behind"] for result in document["results"]}
    assert behind.pop(board.tied[0]) is None
    assert behind == {name: close(asdict(gap), 1e-9) for name, gap in board.behind.items()}


@pytest.mark.parametrize("index", ["nca", "acc"])
def test_a_large_tables_closed_form_matches_the_spread_of_fresh_samples(index):
    rng, truth = np.random.default_rng(0), np.arange(40_000) % 25

    def two():
        luck = rng.random(len(truth))
        return [np.where(luck < p, truth, rng.integers(25, size=len(truth))) for p in (0.5, 0.45)]

    measure = cs.INDICES[index]
    spread = np.std([measure(truth, a) - measure(truth, b) for a, b in (two() for _ in range(400))])
    a, b = two()
    found = cs.difference(truth, a, b, index=index, rng=0)
    assert found == cs.difference(truth, a, b, index=index, rng=1)
    assert (found.high - found.estimate) / norm.ppf(0.975) == pytest.approx(spread, rel=0.08)


SAMPLE = {"a1": "Ann", "a2": "Ann", "b1": "Bo", "b2": "Bo", "c1": "Cy"}
LINKED = {"a1": 1, "a2": 1, "x": 1, "b1": 2, "b2": 2, "y": 2, "c1": 3, "z": 3}


@pytest.mark.parametrize("sampling", ["size", "uniform"])
def test_a_sample_gives_what_extrapolate_and_the_command_do(here, sampling):
    for name, labels in (("sample", SAMPLE), ("linked", LINKED)):
        rows = "".join(f"{id},{label}\n" for id, label in labels.items())
        (here / f"{name}.csv").write_text(f"id,{name}\n{rows}")
    done = command("compare", "sample.csv", "linked.csv", "--sampling", sampling, "--format=json")
    (printed,) = json.loads(done.stdout)["results"]
    one = cs.compare(SAMPLE, LINKED, sampling=sampling)
    many = cs.compare_many(SAMPLE, {"linked": LINKED}, sampling=sampling, interval=True)
    expected = cs.extrapolate(SAMPLE, LINKED, sampling=sampling)
    assert one.intervals["pair_precision"] == expected
    assert one.scores == many["linked"].scores == printed["scores"]
    assert not any("lacks" in note for note in one.notes)


@pytest.mark.parametrize("null", [{"model": "fixed_k"}, {"model": "any", "fixed": "neither"}])
def test_a_model_of_chance_gives_what_chance_does(null):
    reference, predicted = [0, 0, 0, 0, 0, 0, 1, 1, 2], [0, 0, 0, 0, 0, 1, 1, 1, 2]
    options = {f"chance_{name}": value for name, value in null.items()}
    one = cs.compare(reference, predicted, indices="rand", rng=0, **options)
    many = cs.compare_many(reference, {"p": predicted}, indices="rand", rng=0, **options)
    expected = cs.chance(reference, predicted, index="rand", rng=0, **null)
    assert one.chance["rand"] == many["p"].chance["rand"] == expected
    assert expected != cs.chance(reference, predicted, index="rand", rng=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sampling": "some"}, "sampling must be one of"),
        ({"chance_model": "some"}, "chance_model must be one of"),
        ({"sampling": "size", "chance_fixed": "neither"}, "Leave out chance= or sampling="),
        ({"sampling": "size", "iou": 0.5}, "Leave out iou= or sampling="),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(options, message):
    with pytest.raises(cs.InputError, match=message):
        cs.compare(SAMPLE, LINKED, **options)


def test_a_ranking_says_that_the_noise_label_never_occurs_only_if_no_prediction_has_it():
    runs = {"dbscan": [0, 0, 1, -1], "kmeans": [0, 0, 0, 1]}
    assert "never occurs" not in str(cs.compare_many([0, 0, 1, 1], runs, noise=-1))
    assert "never occurs" in str(cs.compare_many([0, 0, 1, 1], runs, noise=-2))


def test_with_groups_the_verdict_is_about_other_groups():
    reference, groups = [0, 1] * 40, [at // 8 for at in range(80)]
    runs = {"good": [1, *reference[1:]], "lumped": [0] * 80}
    text = " ".join(str(cs.compare_many(reference, runs, groups=groups, interval=True)).split())
    assert "on other groups like these" in text
