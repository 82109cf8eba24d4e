"""Ids, fractions, matrices and titles that stand beside the labels. The oracle is scikit-learn."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from sklearn.metrics import adjusted_rand_score

import clustscore as cs
from tests.helpers import after_advice, close, command, refusal, results

pytestmark = pytest.mark.usefixtures("here")

RNG = np.random.default_rng(0)
ROWS, SHUFFLED, TRUTH = np.arange(60), RNG.permutation(60), RNG.integers(4, size=60)
A, B = (np.where(RNG.random(60) < 0.7, TRUTH, RNG.integers(4, size=60)) for _ in "ab")
SCORES = [adjusted_rand_score(TRUTH, run) for run in (A, B)]
NAMES = [f"c{row}" for row in ROWS]


def aris(*arguments):
    return [each["scores"]["ari"] for each in results(*arguments)]


def notes(*arguments):
    return " ".join(results(*arguments)[0]["notes"])


def lines(name, *rows):
    Path(name).write_text("".join(f"{row}\n" for row in rows))


def write_runs(key="cell_id", ids=NAMES):
    pd.DataFrame({key: ids, "truth": TRUTH}).to_csv("t.csv", index=False)
    runs = pd.DataFrame({key: ids, "cell_a": A, "cell_b": B, "cell_score": ROWS / 7})
    runs.iloc[SHUFFLED].to_csv("p.csv", index=False)


@pytest.mark.parametrize("wildcard", ["cell_*", "*"])
@pytest.mark.parametrize(("key", "ids"), [("cell_id", NAMES), ("cell_no", 3 * ROWS)])
def test_a_wildcard_passes_over_ids_and_fractions(wildcard, key, ids):
    write_runs(key, ids)
    assert sorted(aris("t.csv", "p.csv", "-p", wildcard)) == close(sorted(SCORES))
    assert sorted(aris("t.csv", "p.csv", "-p", wildcard, "--id", key)) == close(sorted(SCORES))
    assert "measurements: cell_score of p.csv" in notes("t.csv", "p.csv", "-p", wildcard)


def test_a_wildcard_takes_only_runs_for_an_agreement():
    write_runs()
    found = json.loads(command("agreement", "p.csv", "-p", "*", "--format=json").stdout)
    assert found["names"] == ["cell_a", "cell_b"]
    assert found["mean"] == close(adjusted_rand_score(A, B))
    assert "cell_id, cell_score of p.csv" in found["notes"][0]


def test_a_wildcard_that_fits_only_ids_is_refused():
    write_runs()
    assert "fits only cell_id" in refusal("compare", "t.csv", "p.csv", "-p", "*id")
    found = aris("t.csv", "p.csv", "-r", "truth", "-p", "cell_id", "--id", "none")
    assert found == close([adjusted_rand_score(TRUTH, ROWS)])


@pytest.mark.parametrize("name", ["p.npz", "p.mat"])
@pytest.mark.parametrize("shape", [(4, 4), (200, 2)])
def test_a_vector_is_scored_beside_an_unrelated_matrix(name, shape):
    np.save("t.npy", TRUTH)
    arrays = {"labels": A, "other": np.full(shape, 3)}
    np.savez(name, **arrays) if name.endswith("npz") else savemat(name, arrays)
    assert aris("t.npy", name) == aris(name, "t.npy") == close(SCORES[:1])
    with pytest.warns(UserWarning, match="and not other"):
        assert cs.ari(TRUTH, cs.read(name)) == close(SCORES[0])


@pytest.mark.parametrize("vector", [[6, 6], [0, 1, 2, 3, 4]])
def test_a_vector_that_describes_an_image_is_not_scored_in_its_place(vector):
    np.savez("t.npz", mask=TRUTH.reshape(6, 10), about=vector)
    np.savez("p.npz", mask=A.reshape(6, 10), about=vector)
    assert "several columns" in refusal("compare", "t.npz", "p.npz")
    assert aris("t.npz", "p.npz", "-r", "mask", "-p", "mask") == close(SCORES[:1])


@pytest.mark.parametrize(
    ("name", "separator"), [("t.csv", " "), ("t.tsv", " "), ("t.csv", ";"), ("t.tsv", ", ")]
)
def test_addresses_are_one_label_each(name, separator):
    lines(name, "label", *(f"{100 + 7 * at}{separator}{'MO'[at % 2]}" for at in ROWS))
    np.save("p.npy", ROWS)
    assert aris(name, "p.npy") == [1]


def test_row_names_that_are_guessed_from_their_looks_are_doubted():
    rows = [f"{name} {'abcd'[label]}" for name, label in zip(NAMES, TRUTH, strict=True)]
    lines("t.txt", "label", *rows)
    np.save("p.npy", A)
    assert aris("t.txt", "p.npy") == close(SCORES[:1])
    assert "put the labels in double quotes" in notes("t.txt", "p.npy")
    pd.DataFrame({"id": NAMES, "a": A}).to_csv("p.csv", index=False)
    assert "row names" not in notes("t.txt", "p.csv")
    lines("t.txt", "label", *(f'"{row}"' for row in rows))
    assert aris("t.txt", "p.npy") == close([adjusted_rand_score(rows, A)])


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_the_ids_of_a_named_matrix_are_no_run(turn):
    np.savez("a.npz", y=TRUTH, pred=turn(np.c_[ROWS, A]))
    assert aris("a.npz", "-r", "y", "-p", "pred") == close(SCORES[:1])
    np.savez("a.npz", y=TRUTH, pred=turn(np.c_[ROWS, A][SHUFFLED]))
    assert "Sort the matrix by them" in refusal("compare", "a.npz", "-r", "y", "-p", "pred")
    np.save("t.npy", np.c_[ROWS, TRUTH])
    np.save("p.npy", np.c_[ROWS, A][SHUFFLED])
    assert aris("t.npy", "p.npy") == close(SCORES[:1])


def test_a_list_of_more_runs_than_points_gets_a_note():
    runs = np.c_[TRUTH, A].tolist()
    assert "60 runs of 2 points" in cs.agreement(runs).notes[0]
    turned = cs.agreement(list(zip(*runs, strict=True)))
    assert (turned.mean, turned.notes) == (close(SCORES[0]), [])


def write_parts(pattern):
    np.save("t.npy", TRUTH)
    Path("p").mkdir()
    for at, part in enumerate(np.split(A, 3)):
        pd.DataFrame({"c": part}).to_parquet(f"p/{pattern.format(at, 'fca'[at])}.parquet")


@pytest.mark.parametrize("pattern", ["train-{:05}-of-00003", "train-{:05}-of-00003-{}1b2"])
def test_shards_are_one_table(pattern):
    write_parts(pattern)
    (found,) = results("t.npy", "p")
    assert (found["scores"]["ari"], found["notes"]) == (close(SCORES[0]), [])


def test_a_missing_shard_is_noted():
    write_parts("train-{:05}-of-00004")
    assert "p has 3 parts, but their names speak of 4" in notes("t.npy", "p")


def test_parts_with_other_names_are_one_table_in_a_folder_named_so():
    write_parts("rows_{}")
    assert "end its name with .parquet" in refusal("compare", "t.npy", "p")
    Path("p").rename("p.parquet")
    assert aris("t.npy", "p.parquet") == close(SCORES[:1])


def test_a_matrix_of_text_is_not_taken_for_memberships():
    np.save("t.npy", TRUTH)
    np.save("p.npy", np.c_[NAMES, A])
    assert after_advice("t.npy", "p.npy")["scores"]["ari"] == close(SCORES[0])
    np.savez("a.npz", y=TRUTH, pred=np.c_[NAMES, A])
    assert "an array of its own" in refusal("compare", "a.npz", "-r", "y", "-p", "pred")
    np.savez("a.npz", y=TRUTH, pred=A.astype(str))
    assert aris("a.npz", "-r", "y", "-p", "pred") == close(SCORES[:1])


@pytest.mark.parametrize("title", ["Results", "My results", "Results of the third run"])
def test_named_columns_are_found_between_spaces_below_a_title(title):
    lines("a.txt", title, "truth pred", *(f"{t} {a}" for t, a in zip(TRUTH, A, strict=True)))
    assert aris("a.txt", "-r", "truth", "-p", "pred") == close(SCORES[:1])


@pytest.mark.parametrize("about", [{"sizes": np.bincount(2 * A)}, {"names": ["a", "b", "c", "d"]}])
def test_an_array_with_a_value_for_each_cluster_is_left_out(about):
    np.savez("t.npz", labels=2 * TRUTH, **about)
    savemat("p.mat", {"labels": 2 * A, **about})
    assert aris("t.npz", "p.mat") == close(SCORES[:1])
    assert "a value for each cluster" in notes("t.npz", "p.mat")


def test_a_wildcard_passes_over_features_and_does_not_mention_the_reference():
    np.savez("a.npz", y=TRUTH, x=np.c_[A, B, A], pred=A)
    done = command("compare", "a.npz", "-r", "1", "-p", "*", "--format=json")
    (found,) = json.loads(done.stdout)["results"]
    assert found["scores"]["ari"] == close(SCORES[0])
    assert "measurements: x of a.npz" in found["notes"][0]


def test_the_advice_on_pandas_split_layout_keeps_the_ids():
    write_runs()
    frame = pd.DataFrame({"a": A}, index=NAMES).iloc[SHUFFLED]
    frame.to_json("p.json", orient="split")
    assert "reset_index().to_json(path, orient='records')" in refusal("compare", "t.csv", "p.json")
    frame.reset_index().to_json("p.json", orient="records")
    assert aris("t.csv", "p.json") == close(SCORES[:1])


def test_labels_in_a_matlab_struct_are_read_once_they_are_saved_plainly():
    np.save("t.npy", TRUTH)
    savemat("p.mat", {"result": {"idx": A}})
    assert "Save them as a plain column" in refusal("compare", "t.npy", "p.mat")
    savemat("p.mat", {"idx": A})
    assert aris("t.npy", "p.mat") == close(SCORES[:1])


@pytest.mark.parametrize("size", [60, 5000])
def test_of_columns_that_look_like_ids_those_with_most_in_common_pair(size):
    rng = np.random.default_rng(1)
    ids, order = 2 * np.arange(size) + 1, rng.permutation(size)
    truth, found = np.resize(TRUTH, size), np.resize(A, size)
    pd.DataFrame({"node": ids, "label": truth}).to_csv("t.csv")
    pd.DataFrame({"vertex": ids[order], "cluster": found[order]}).to_csv("p.csv")
    assert aris("t.csv", "p.csv") == close([adjusted_rand_score(truth, found)])


def test_labels_are_no_summary_of_a_list_of_edges():
    np.savez("t.npz", labels=TRUTH, indices=np.tile(ROWS, 3))
    np.savez("p.npz", labels=A, indices=np.tile(ROWS, 3))
    assert "several columns" in refusal("compare", "p.npz", "t.npz")
    assert aris("t.npz", "p.npz", "-r", "labels", "-p", "labels") == close(SCORES[:1])


def test_a_name_that_two_columns_have_is_asked_about():
    lines("a.csv", "truth,k,k", *(f"{t},{a},{b}" for t, a, b in zip(TRUTH, A, B, strict=True)))
    assert "2 columns named 'k'" in refusal("compare", "a.csv", "-r", "truth", "-p", "k")
