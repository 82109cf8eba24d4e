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


def measured(size=300):
    rng = np.random.default_rng(0)
    labels = rng.integers(4, size=size)
    x, age = rng.normal(size=size), rng.integers(18, 90, size=size)
    return pd.DataFrame({"x": x, "age": age, "label": labels, "cluster": labels})


ROUNDINGS = {
    "in the last bit": lambda x: np.nextafter(x, np.inf),
    "as float32": lambda x: x.astype(np.float32),
    "to three decimals": lambda x: x.round(3),
    "to two figures": lambda x: x.map(lambda value: float(f"{value:.2g}")),
    "to six figures": lambda x: x.map(lambda value: float(f"{value:g}")),
}


@pytest.mark.parametrize("size", [50, 5000])
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_a_measurement_shows_another_order_however_it_was_rounded(here, rounding, size):
    frame = measured(size)
    frame[["x", "label"]].to_csv("a.csv", index=False)
    predicted = frame[["x", "cluster"]].assign(x=ROUNDINGS[rounding](frame.x))
    predicted.to_csv("b.csv", index=False)
    assert ari("a.csv", "b.csv") == 1
    predicted.sort_values("cluster").to_csv("b.csv", index=False)
    assert "Column 'x' shows" in refusal("compare", "a.csv", "b.csv", *FLAGS)


@pytest.mark.parametrize("is_reset", [False, True])
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_a_rounded_measurement_shows_that_an_index_was_reset(here, rounding, is_reset):
    frame = measured(5000)
    frame[["x", "label"]].to_csv("a.csv")
    predicted = frame[["x", "cluster"]].assign(x=ROUNDINGS[rounding](frame.x))
    predicted[frame.age > 20].sort_values("x", ignore_index=is_reset).to_csv("b.csv")
    (found,) = results("a.csv", "b.csv", *FLAGS, "--missing", "drop")
    assert (found["scores"]["ari"] < 1) == is_reset
    assert any("differ in column 'x'" in note for note in found["notes"]) == is_reset


@pytest.mark.parametrize("shared", ["x", "age"])
def test_files_that_each_lost_another_row_are_not_paired_by_position(here, shared):
    frame = measured()
    frame.drop(10)[[shared, "label"]].to_csv("a.csv", index=False)
    frame.drop(200)[[shared, "cluster"]].to_csv("b.csv", index=False)
    assert f"Column '{shared}' shows" in refusal("compare", "a.csv", "b.csv", *FLAGS)


OWN_VALUES = {
    "other draws": lambda column, rng: rng.choice(column, len(column)),
    "a few edits": lambda column, rng: column + (rng.random(len(column)) < 0.02),
    "jitter": lambda column, rng: column + rng.normal(0, 1e-3, len(column)),
}


@pytest.mark.parametrize("size", [300, 50_000])
@pytest.mark.parametrize("change", OWN_VALUES)
@pytest.mark.parametrize("shared", ["x", "age"])
def test_a_column_with_values_of_its_own_says_nothing_of_the_order(here, shared, change, size):
    frame = measured(size)
    frame[[shared, "label"]].to_csv("a.csv", index=False)
    frame[shared] = OWN_VALUES[change](frame[shared], np.random.default_rng(1))
    frame[[shared, "cluster"]].to_csv("b.csv", index=False)
    assert ari("a.csv", "b.csv") == 1


@pytest.mark.parametrize("names", [("PassengerId", "id"), ("cell_id", "id"), ("subject", "person")])
@pytest.mark.parametrize("ids", [np.arange(1, 301), np.random.default_rng(0).permutation(300)])
def test_ids_under_two_names_go_before_an_index(here, names, ids):
    frame = measured()
    pd.DataFrame({names[0]: ids, "label": frame.label}).to_csv("a.csv")
    predicted = pd.DataFrame({names[1]: ids, "cluster": frame.cluster})
    predicted[frame.x > -1].to_csv("b.csv", index=False)
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


def test_a_new_frame_of_predictions_is_not_paired_by_its_index_in_silence(here):
    def save(reference):
        reference[["label"]].to_csv("a.csv")
        pd.DataFrame({"cluster": reference.cluster.to_numpy()}).to_csv("b.csv")

    save(measured().sample(90, random_state=0))
    assert "--id none" in refusal("compare", "a.csv", "b.csv", *FLAGS, "--missing", "drop")
    assert ari("a.csv", "b.csv", "--id", "none") == 1
    save(measured().sample(300, random_state=0))
    (found,) = results("a.csv", "b.csv", *FLAGS)
    assert any("--id none" in note for note in found["notes"])


def test_an_index_that_loses_a_row_only_far_down_is_no_new_one(here):
    frame = measured(5000)
    frame.drop(10)[["label"]].to_csv("a.csv")
    frame.drop(4000)[["cluster"]].to_csv("b.csv")
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


@pytest.mark.parametrize("ending", ["parquet", "feather"])
def test_the_advice_on_a_default_index_works(here, ending):
    frame = measured()[["label"]]
    files = saved(frame, frame.sort_values("label"), ending)
    assert "reset_index()" in refusal("compare", *files, *FLAGS)
    assert ari(*saved(frame.reset_index(), frame.sort_values("label"), ending)) == 1


@pytest.mark.filterwarnings("ignore:Transforming to str index")
def test_numbered_obs_names_are_an_index(here):
    anndata = pytest.importorskip("anndata")

    def save(name, frame):
        frame = frame.set_axis(frame.index.astype(str).astype(object))
        anndata.AnnData(obs=frame).write_h5ad(name)

    frame = measured().assign(barcode=np.arange(300) * 7 + 1000)
    predicted = frame.sort_values("cluster", ignore_index=True)
    save("a.h5ad", frame[["x", "barcode", "label"]])
    save("b.h5ad", predicted[["barcode", "cluster"]])
    assert ari("a.h5ad", "b.h5ad") == 1
    save("b.h5ad", predicted[["x", "cluster"]])
    (found,) = results("a.h5ad", "b.h5ad", *FLAGS)
    assert any("differ in column 'x'" in note for note in found["notes"])
    save("b.h5ad", predicted[["cluster", "barcode"]].rename(columns={"barcode": "spot"}))
    assert ari("a.h5ad", "b.h5ad") == 1
    rng = np.random.default_rng(0)
    save("a.h5ad", frame[["label"]].assign(patient_id=rng.permutation(300)))
    save("b.h5ad", frame[["cluster"]].assign(order=rng.permutation(300)))
    assert ari("a.h5ad", "b.h5ad") == 1
    save("a.h5ad", frame[["label"]])
    save("b.h5ad", frame[["cluster"]].sort_values("cluster").reset_index(names="id"))
    assert ari("a.h5ad", "b.h5ad") == 1
    split = frame.sample(90, random_state=0)
    save("a.h5ad", split[["label"]])
    save("b.h5ad", split[["cluster"]].reset_index(drop=True))
    assert "--id none" in refusal("compare", "a.h5ad", "b.h5ad", *FLAGS)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.99])
@pytest.mark.parametrize("change", ["other draws", "as float32"])
def test_a_kept_index_is_not_doubted_for_a_score_of_its_own_or_a_rounded_one(here, change, share):
    frame = measured(50_000)
    frame[["x", "label"]].to_csv("a.csv")
    own = np.random.default_rng(1).normal(size=len(frame))
    frame["x"] = own if change == "other draws" else frame.x.astype(np.float32)
    frame[["x", "cluster"]].sample(frac=share, random_state=0).to_csv("b.csv")
    (found,) = results("a.csv", "b.csv", *FLAGS, "--missing", "drop")
    assert found["scores"]["ari"] == 1
    assert not any("differ in column" in note for note in found["notes"])


@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}])
@pytest.mark.parametrize("decimals", [0, 2])
@pytest.mark.parametrize("infinite", [0, 30])
def test_rounding_is_seen_through_however_numbers_are_written(here, style, decimals, infinite):
    frame = measured()
    frame["x"] = np.where(frame.index < infinite, -np.inf, 20 * frame.x)
    frame[["x", "label"]].to_csv("a.csv", index=False, **style)
    predicted = frame[["x", "cluster"]].round(decimals)
    predicted.to_csv("b.csv", index=False, **style)
    assert ari("a.csv", "b.csv") == 1
    predicted.sort_values("cluster").to_csv("b.csv", index=False, **style)
    assert "Column 'x' shows" in refusal("compare", "a.csv", "b.csv", *FLAGS)


@pytest.mark.parametrize(
    ("names", "is_doubted"),
    [
        (("id", "ordering"), True),
        (("rank", "rank"), True),
        (("id", "cell_id"), False),
        (("user", "user"), False),
    ],
)
def test_numbers_that_could_be_ranks_pair_the_rows_with_a_doubt(here, names, is_doubted):
    frame, rng = measured(), np.random.default_rng(0)
    frame[["label"]].assign(**{names[0]: rng.permutation(300)}).to_csv("a.csv", index=False)
    frame[["cluster"]].assign(**{names[1]: rng.permutation(300)}).to_csv("b.csv", index=False)
    (found,) = results("a.csv", "b.csv", *FLAGS)
    assert any("a rank would" in note for note in found["notes"]) == is_doubted


def test_a_reference_whose_index_was_reset_is_not_paired_with_the_old_one(here):
    frame = measured().query("age > 25")
    frame[["label"]].reset_index(drop=True).to_csv("a.csv")
    frame[["cluster"]].to_csv("b.csv")
    assert "--id none" in refusal("compare", "a.csv", "b.csv", *FLAGS, "--missing", "drop")


@pytest.mark.parametrize("is_sorted", [False, True])
def test_ids_that_only_count_the_rows_are_checked_as_an_index_is(here, is_sorted):
    frame, ids = measured(), np.arange(1, 301)
    frame[["x", "label"]].assign(id=ids).to_csv("a.csv", index=False)
    predicted = frame.sort_values("cluster") if is_sorted else frame
    predicted[["x", "cluster"]].assign(id=ids).to_csv("b.csv", index=False)
    (found,) = results("a.csv", "b.csv", *FLAGS)
    assert any("differ in column 'x'" in note for note in found["notes"]) == is_sorted


def notes_of(*arguments):
    (found,) = results(*arguments, *FLAGS)
    return " ".join(found["notes"])


@pytest.mark.parametrize("gaps", [0.3, 0.6, 0.85])
@pytest.mark.parametrize("is_reset", [False, True])
def test_a_measurement_with_gaps_shows_that_an_index_was_reset(here, gaps, is_reset):
    frame = measured(1000)
    frame["x"] = frame.x.mask(np.random.default_rng(1).random(1000) < gaps)
    frame[["x", "label"]].to_csv("a.csv")
    kept = frame[["x", "cluster"]].sample(frac=0.9, random_state=0)
    kept.sort_index(ignore_index=is_reset).to_csv("b.csv")
    assert ("differ in column 'x'" in notes_of("a.csv", "b.csv", "--missing", "drop")) == is_reset


def with_blank_pixels(frame, count):
    blank = pd.DataFrame(0, frame.index, [f"pixel{at}" for at in range(count)])
    return pd.concat([blank, frame], axis=1)


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_last_columns_of_a_wide_table_can_hold_ids_or_show_another_order(here, ending):
    users = shuffled_users(100, "u{}").reset_index(drop=True)
    reference = with_blank_pixels(users, 260)
    assert ari(*saved(reference, users.sort_values("label", ignore_index=True), ending)) == 1
    reference["user"] = np.arange(100) // 7
    names = saved(reference, reference.sort_values("label", ignore_index=True), ending)
    assert "different orders" in refusal("compare", *names, *FLAGS)


def test_constant_columns_neither_hide_a_new_index_nor_bear_one_out(here):
    frame = with_blank_pixels(measured().drop(columns="x"), 10)
    frame.drop(columns="cluster").to_csv("a.csv")
    kept = frame.drop(columns="label").sample(frac=0.9, random_state=0)
    kept.sort_index(ignore_index=True).to_csv("b.csv")
    assert "differ in column 'age'" in notes_of("a.csv", "b.csv", "--missing", "drop")
    split = frame.drop(columns="age").sample(90, random_state=0)
    split.drop(columns="cluster").to_csv("a.csv")
    split.drop(columns="label").reset_index(drop=True).to_csv("b.csv")
    assert "--id none" in refusal("compare", "a.csv", "b.csv", *FLAGS)


@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_the_advice_after_a_split_works_beside_a_shared_measurement(here, ending):
    split = measured(1000)[["x", "label"]].sample(250, random_state=0)
    names = saved(split, split.reset_index(drop=True), ending)
    assert "pass --id none" in refusal("compare", *names, *FLAGS)
    assert ari(*names, "--id", "none") == 1


def test_the_advice_for_two_people_with_one_name_works(here):
    people = shuffled_users(100, "Ann Lee {}").rename(columns={"user": "name"})
    people.iloc[5, 1] = people.iloc[6, 1]
    people = people.reset_index(drop=True)
    names = saved(people, people, "parquet")
    assert "pass --id none" in refusal("compare", *names, *FLAGS)
    assert ari(*names, "--id", "none") == 1


@pytest.mark.parametrize("ending", ["parquet", "feather"])
@pytest.mark.parametrize("others", [[], ["x"]])
def test_a_shared_column_of_lists_is_named_if_nothing_else_shows_the_order(here, others, ending):
    frame = measured().assign(embedding=list(np.eye(300)))[["embedding", "label", *others]]
    assert ("'embedding'" in notes_of(*saved(frame, frame, ending))) == (not others)


def passengers(gaps, seed=0):
    rng = np.random.default_rng(seed)
    ports = pd.Series(rng.choice(list("SCQ"), 891, p=[0.7, 0.2, 0.1]))
    return pd.DataFrame({"port": ports.mask(ports.index < gaps), "label": np.arange(891) % 4})


@pytest.mark.parametrize("filling", ["S", "unknown"])
@pytest.mark.parametrize("gaps", [2, 10])
def test_a_column_of_few_values_shows_another_order_though_its_gaps_were_filled(
    here, gaps, filling
):
    reference = passengers(gaps)
    predicted = reference.fillna(filling)
    assert ari(*saved(reference, predicted, "parquet")) == 1
    names = saved(reference, predicted.sort_values("label", ignore_index=True), "parquet")
    assert "different orders" in refusal("compare", *names, *FLAGS)


def test_a_column_of_its_own_with_many_gaps_says_nothing_of_the_order(here):
    assert ari(*saved(passengers(300), passengers(0, seed=1), "parquet")) == 1
