"""A frame's index pairs two files only where their other columns bear it out.

Every prediction here is the reference itself, so the right pairing has an ARI of 1.
"""

import numpy as np
import pandas as pd
import pytest

import clustscore as cs
from tests.helpers import refusal, results

ENDINGS = ["csv", "parquet", "feather"]
FLAGS = "-r", "label", "-p", "cluster"


def saved(reference, predicted, ending):
    names = f"a.{ending}", f"b.{ending}"
    frames = reference, predicted.rename(columns={"label": "cluster"})
    for frame, name in zip(frames, names, strict=True):
        getattr(frame, f"to_{ending}")(name)
    return names


def ari(*arguments):
    (found,) = results(*arguments, *FLAGS)
    return found["scores"]["ari"]


def shuffled_users(size, spelling):
    users = [spelling.format(number) for number in range(size)]
    return pd.DataFrame({"label": np.arange(size) % 4, "user": users}).sample(size, random_state=0)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("spelling", ["1{}", "u{}"])
@pytest.mark.parametrize("size", [100, 5000])
def test_an_index_that_was_reset_does_not_overrule_ids(here, size, spelling, ending):
    reference = shuffled_users(size, spelling)
    predicted = reference.reset_index(drop=True).sort_values("label")
    a, b = saved(reference, predicted, ending)
    assert "'user'" in refusal("compare", a, b, *FLAGS)
    assert ari(a, b, "--id", "user") == 1
    with pytest.raises(cs.InputError, match="'user'"):
        cs.ari(cs.read(a, "label"), cs.read(b, "cluster"))


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_index_that_was_kept_pairs_the_rows(here, ending):
    reference = shuffled_users(100, "1{}")
    predicted = reference.sort_values("label")
    assert ari(*saved(reference, predicted, ending)) == 1
    predicted.iloc[:5, 1] = list("vwxyz")
    assert ari(*saved(reference, predicted, ending)) == 1


def test_an_index_that_is_shuffled_only_far_down_pairs_the_rows(here):
    reference = pd.DataFrame({"label": np.r_[np.zeros(50_000, int), np.arange(100) % 4]})
    assert ari(*saved(reference, reference.sort_values("label", kind="stable"), "csv")) == 1


def batches(*sizes):
    index = np.concatenate([np.arange(size) for size in sizes])
    return pd.DataFrame({"label": np.arange(len(index)) % 4}, index)


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_index_with_repeats_shows_another_order(here, ending):
    reference = batches(50, 50)
    files = saved(reference, reference.sort_values("label"), ending)
    assert "different orders" in refusal("compare", *files, *FLAGS)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("sizes", [(50, 50), (32, 32, 32, 4), (100,)])
def test_an_index_of_other_batches_says_nothing_of_the_order(here, sizes, ending):
    assert ari(*saved(batches(50, 50), batches(*sizes), ending)) == 1


def customers(first_id=1):
    rng = np.random.default_rng(0)
    columns = {
        "customer_id": np.arange(300) + first_id,
        "label": rng.integers(4, size=300),
        "age": rng.integers(20, 70, size=300),
        "length": rng.uniform(4, 8, size=300).round(1),
        "day": pd.to_datetime(rng.integers(999, size=300), unit="D"),
        "is_new": rng.random(300) < 0.5,
    }
    return pd.DataFrame(columns).assign(cluster=columns["label"])


@pytest.mark.parametrize("first_id", [1, 101])
def test_ids_pair_with_their_namesake_and_not_with_an_index(here, first_id):
    frame = customers(first_id)
    frame[["customer_id", "label"]].to_csv("a.csv", index=False)
    frame.loc[frame.index % 7 > 0, ["customer_id", "cluster"]].to_csv("b.csv")
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("shared", ["label", "length", "day", "is_new"])
def test_any_shared_column_shows_another_order(here, shared, ending):
    frame = customers()
    frame[list({"label", shared})].to_csv("a.csv", index=False)
    predicted = frame[[shared, "cluster"]]
    getattr(predicted, f"to_{ending}")(f"b.{ending}")
    assert ari("a.csv", f"b.{ending}") == 1
    getattr(predicted.sort_values("cluster", ignore_index=True), f"to_{ending}")(f"b.{ending}")
    assert f"Column '{shared}' shows" in refusal("compare", "a.csv", f"b.{ending}", *FLAGS)


CHANGES = {
    "sorted": lambda frame: frame.sort_values("cluster"),
    "filtered": lambda frame: frame[frame.index % 7 > 0],
    "as it is": lambda frame: frame,
}


@pytest.mark.parametrize("is_reset", [False, True])
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("shared", ["label", "age"])
def test_a_shared_column_shows_that_an_index_was_reset(here, shared, change, is_reset):
    frame = customers().sort_values("length")
    frame[list({"label", shared})].to_csv("a.csv")
    predicted = CHANGES[change](frame[[shared, "cluster"]])
    (predicted.reset_index(drop=True) if is_reset else predicted).to_csv("b.csv")
    (found,) = results("a.csv", "b.csv", *FLAGS, "--missing", "drop")
    assert (found["scores"]["ari"] < 1) == is_reset
    assert any(f"differ in column '{shared}'" in note for note in found["notes"]) == is_reset


def test_the_column_of_a_second_reset_is_an_index_too(here):
    frame = customers()[["age", "label"]]
    reference = frame.reset_index().reset_index()
    kept = frame.sort_values("label").reset_index().reset_index()
    assert ari(*saved(reference, kept, "parquet")) == 1
    lost = frame.sort_values("label", ignore_index=True).reset_index().reset_index()
    assert "different orders" in refusal("compare", *saved(reference, lost, "parquet"), *FLAGS)


@pytest.mark.parametrize("shared", ["length", "day", "is_new"])
def test_a_reset_index_is_doubted_however_the_shared_column_is_spelt(here, shared):
    frame = customers()
    frame[[shared, "label"]].reset_index().to_csv("a.csv", index=False)
    fewer = frame.loc[frame.age > 25, [shared, "cluster"]].reset_index(drop=True)
    fewer.reset_index().to_parquet("b.parquet")
    (found,) = results("a.csv", "b.parquet", *FLAGS, "--missing", "drop")
    assert any(f"differ in column '{shared}'" in note for note in found["notes"])
