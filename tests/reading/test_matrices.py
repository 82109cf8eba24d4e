"""An array's shape is not its meaning. The oracle is the vectors that were saved."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import close, command, refusal, results

TRUTH = np.repeat([0, 1, 2], 4)
RUNS = np.array([TRUTH, np.roll(TRUTH, 1), np.arange(12) % 3])
SCORES = [adjusted_rand_score(TRUTH, run) for run in RUNS]


def aris(*arguments):
    return [each["scores"]["ari"] for each in results(*arguments)]


def test_spike_times_with_their_units_are_a_table(here):
    times = np.arange(10, 70, 10)
    np.save("t.npy", np.c_[times, [0, 0, 0, 1, 1, 1]])
    np.save("p.npy", np.c_[times, [0, 0, 1, 1, 1, 1]][::-1])
    (found,) = results("t.npy", "p.npy")
    assert (found["n"], found["scores"]["nca"]) == (6, close(2 / 3))
    assert results("t.npy", "p.npy", "--read-as", "image")[0]["n"] == 12


def test_a_narrow_array_stays_an_image_with_a_note_on_how_to_take_its_columns(here):
    coarse, fine = np.repeat([0, 1], 6), np.repeat([0, 1, 2, 3], 3)
    np.save("t.npy", np.c_[coarse, fine])
    np.save("p.npy", np.c_[1 - coarse, fine])
    (found,) = results("t.npy", "p.npy")
    assert found["n"] == 24
    assert "pass --read-as table and name one by its number" in found["notes"][0]
    for column in "12":
        assert aris("t.npy", "p.npy", "--read-as", "table", "-r", column, "-p", column) == [1]
    assert results("t.npy", "p.npy", "--background", "0")[0]["notes"][0].startswith("Left out")


@pytest.mark.parametrize("runs", [RUNS, RUNS.T, RUNS.astype(float)])
def test_a_matrix_beside_a_vector_is_several_runs(here, runs):
    np.savetxt("t.txt", TRUTH, fmt="%d")
    np.save("runs.npy", runs)
    np.savez("fit.npz", y_pred=runs, loss=[0.5, 0.2])
    assert aris("t.txt", "runs.npy") == close(SCORES)
    assert aris("t.txt", "fit.npz", "-p", "y_pred") == close(SCORES)
    for files in (["runs.npy"], ["fit.npz", "-p", "y_pred"]):
        done = command("agreement", *files, "--format", "json")
        assert json.loads(done.stdout)["matrix"][0] == close(SCORES)


def test_an_archive_may_hold_the_truth_and_a_matrix_of_runs(here):
    np.savez("fit.npz", y_true=TRUTH, y_pred=RUNS)
    assert aris("fit.npz", "-r", "y_true", "-p", "y_pred") == close(SCORES)


@pytest.mark.parametrize("shares", [np.eye(3)[RUNS[1]] * 0.7 + 0.1, np.eye(3, dtype=int)[RUNS[1]]])
def test_probabilities_are_advised_their_argmax(here, shares):
    np.save("t.npy", TRUTH)
    np.save("p.npy", shares)
    assert "save its argmax(axis=1)" in refusal("compare", "t.npy", "p.npy")
    np.save("p.npy", shares.argmax(axis=1))
    assert aris("t.npy", "p.npy") == close([SCORES[1]])


def test_sixteen_bit_labels_without_a_zero_are_not_utf16(here):
    labels = (np.arange(5000) % 7 + 1).astype(np.uint16)
    np.save("a.npy", labels)
    assert list(cs.read("a.npy").to_dict().values()) == labels.tolist()


@pytest.mark.parametrize("name", ["a.csv", "a.parquet"])
def test_a_wildcard_takes_columns_in_natural_order(here, name):
    frame = pd.DataFrame({"res.10": RUNS[0], "res.2": RUNS[0], "res.0.5": RUNS[0], "rest": TRUTH})
    frame.to_csv(name, index=False) if name.endswith("csv") else frame.to_parquet(name)
    in_order = ["res.0.5", "res.2", "res.10"]
    for wildcard in ("res.*", "*"):
        assert [
            each["predicted"] for each in results(name, "-r", "rest", "-p", wildcard)
        ] == in_order
    done = command("agreement", name, "-p", "res.*", "--format", "json")
    assert json.loads(done.stdout)["names"] == in_order
    assert "has no column 'leiden*'" in refusal("compare", name, "-r", "rest", "-p", "leiden*")


def test_a_column_that_has_the_very_name_is_no_wildcard(here):
    pd.DataFrame({"t": TRUTH, "k*": RUNS[1], "k2": RUNS[2]}).to_csv("a.csv", index=False)
    assert aris("a.csv", "-r", "t", "-p", "k*") == close([SCORES[1]])


def test_of_two_references_the_last_is_scored_and_the_other_is_named(here):
    pd.DataFrame({"coarse": TRUTH // 2, "fine": TRUTH, "p": RUNS[1]}).to_csv("a.csv", index=False)
    done = command("compare", "a.csv", "-r", "coarse", "-r", "fine", "-p", "p", "--format=json")
    (found,) = json.loads(done.stdout)["results"]
    assert found["scores"]["ari"] == close(SCORES[1])
    assert "used fine, and left out coarse" in found["notes"][0]


def test_advice_on_folders_fits_them(here):
    for side in "tp":
        (here / side / "inner").mkdir(parents=True)
        for name in "ab":
            np.save(here / side / "inner" / name, TRUTH)
    inner = str(here.joinpath("t", "inner").relative_to(here))
    assert f"Compare inner folders, such as {inner}," in refusal("compare", "t", "p")
    assert aris("t/inner", "p/inner") == [1]
    assert "If each file in it is a run, pass" in refusal("agreement", inner)
    assert "Mean 1.000" in command("agreement", *sorted(here.glob("t/inner/*"))).stdout
