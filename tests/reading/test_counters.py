"""A column that counts the rows pairs two files only if no column beside it does better.

Every prediction here is the reference itself, so the right pairing has an ARI of 1.
"""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import refusal
from tests.reading.test_indexes import FLAGS, ari, notes_of


def vertex_table(counter, size=300, kept=300):
    """As igraph saves it: a count of the rows, then each node's own number."""
    nodes = np.random.default_rng(0).permutation(size)[:kept]
    frame = pd.DataFrame({"name": nodes, "cluster": nodes % 4})
    frame.rename_axis(counter).to_csv("b.csv")


@pytest.mark.parametrize("counter", ["vertex ID", "id"])
@pytest.mark.parametrize(("labelled", "kept"), [(300, 300), (300, 290), (150, 290)])
@pytest.mark.parametrize("seed", range(3))
def test_a_nodes_own_number_goes_before_a_count_of_the_rows(here, counter, labelled, kept, seed):
    vertex_table(counter, kept=kept)
    nodes = np.random.default_rng(seed).permutation(300)[:labelled]
    pd.DataFrame({"node": nodes, "label": nodes % 4}).to_csv("a.csv", index=False)
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


@pytest.mark.parametrize(("step", "rival"), [(1, "id"), (-1, "name")])
def test_a_second_column_with_the_same_ids_is_named(here, step, rival):
    vertex_table("id")
    nodes = np.arange(300)[::step]
    pd.DataFrame({"id": nodes, "label": nodes % 4}).to_csv("a.csv", index=False)
    assert f"Column '{rival}' of b.csv has those ids too" in notes_of("a.csv", "b.csv")
    assert ari("a.csv", "b.csv", "--id", "id", "--id", "name") == 1


@pytest.mark.parametrize("offset", [0, 10_000])
def test_a_copy_of_the_ids_or_a_column_of_other_ids_gets_no_note(here, offset):
    frame = pd.DataFrame({"id": range(300), "label": np.arange(300) % 4})
    frame.to_csv("a.csv", index=False)
    frame = frame.assign(name=frame.id + offset).rename(columns={"label": "cluster"})
    frame.sample(frac=1, random_state=0).to_csv("b.csv", index=False)
    assert "too" not in notes_of("a.csv", "b.csv")


@pytest.mark.parametrize(
    ("ours", "counter", "theirs"),
    [
        ("student_no", "id", "student_no"),
        ("node", "vertex ID", "_nx_name"),
        ("id", "Id", "paper"),
        ("id", "id", "record_id"),
    ],
)
@pytest.mark.parametrize("spread", [1.03, 2, 1000])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_numbers_with_gaps_go_before_a_count_of_the_rows(
    here, ours, counter, theirs, spread, is_shuffled
):
    rng = np.random.default_rng(0)
    numbers = np.sort(rng.choice(int(300 * spread), 300, replace=False))
    frame = pd.DataFrame({ours: numbers, "label": numbers % 4})
    frame.to_csv("a.csv", index=False)
    order = rng.permutation(numbers) if is_shuffled else numbers
    predicted = pd.DataFrame({theirs: order, "cluster": order % 4})
    predicted.rename_axis(counter).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


def test_numbers_under_one_name_go_before_a_count_that_has_them_too(here):
    rng = np.random.default_rng(0)
    ours, theirs = rng.permutation(300), rng.permutation(300)
    pd.DataFrame({"paper": ours, "label": ours % 4}).to_csv("a.csv", index=False)
    pd.DataFrame({"paper": theirs, "cluster": theirs % 4}).rename_axis("id").to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


@pytest.mark.parametrize(("counter", "own"), [("vertex ID", "_nx_name"), ("id", "label")])
@pytest.mark.parametrize("labelled", [300, 297])
def test_a_nodes_name_goes_before_a_count_that_pairs_as_many(here, counter, own, labelled):
    rng = np.random.default_rng(0)
    ours, theirs = rng.permutation(300)[:labelled], rng.permutation(300)
    pd.DataFrame({"node": ours, "label": ours % 4}).to_csv("a.csv", index=False)
    pd.DataFrame({own: theirs, "cluster": theirs % 4}).rename_axis(counter).to_csv("b.csv")
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


@pytest.mark.parametrize("ours", ["node", "id"])
@pytest.mark.parametrize("last", [298, 300])
def test_names_from_one_beside_a_count_from_zero_are_used_or_named(here, ours, last):
    nodes, labelled = np.arange(1, 301), np.arange(2, last + 1, 2)
    pd.DataFrame({ours: labelled, "label": labelled // 4 % 3}).to_csv("a.csv", index=False)
    pd.DataFrame({"name": nodes, "cluster": nodes // 4 % 3}).rename_axis("id").to_csv("b.csv")
    arguments = "a.csv", "b.csv", "--missing", "drop"
    if (ours, last) == ("id", 298):
        assert "Column 'name' of b.csv has those ids too" in notes_of(*arguments)
    else:
        assert ari(*arguments) == 1


@pytest.mark.parametrize(("ours", "theirs"), [("id", "id"), ("record_id", "id"), ("", "")])
@pytest.mark.parametrize("other", ["customer_id", "population"])
@pytest.mark.parametrize("is_swapped", [False, True])
def test_numbers_that_fall_among_a_count_by_chance_are_no_ids(
    here, ours, theirs, other, is_swapped
):
    numbers = np.random.default_rng(0).choice(5000, 500, replace=False)
    frame = pd.DataFrame({"label": np.arange(500) % 4, "cluster": np.arange(500) % 4})
    frame.assign(**{other: numbers}).rename_axis(ours).to_csv("a.csv")
    frame.rename_axis(theirs).to_csv("b.csv")
    assert ari(*["a.csv", "b.csv"][:: -1 if is_swapped else 1]) == 1


@pytest.mark.parametrize(
    ("other", "numbers"),
    [("rank", range(500)), ("rank", range(1, 501)), ("customer_id", range(20, 520))],
)
def test_counts_under_one_name_go_before_a_rank_or_ids_that_pair_fewer(here, other, numbers):
    frame = pd.DataFrame({"id": range(1, 501), "label": np.arange(500) % 4})
    frame.assign(**{other: np.random.default_rng(0).permutation(numbers)}).to_csv(
        "a.csv", index=False
    )
    frame.rename(columns={"label": "cluster"}).to_csv("b.csv", index=False)
    assert ari("a.csv", "b.csv") == 1


def towns(size=400):
    rng = np.random.default_rng(0)
    population = rng.choice(20 * size, size, replace=False)
    frame = pd.DataFrame({"population": population, "label": rng.integers(4, size=size)})
    return frame.assign(cluster=frame.label, number=np.arange(1, size + 1))


def by_cluster(frame):
    return frame.sort_values("cluster", ignore_index=True)


def test_ids_are_found_beside_numbers_that_fall_among_a_count_by_chance(here):
    frame = towns()
    frame[["number", "label"]].rename(columns={"number": "id"}).to_csv("a.csv")
    by_cluster(frame[["population", "cluster", "number"]]).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1
    frame[["population", "label"]].to_csv("a.csv")
    by_cluster(frame[["cluster"]].assign(origin=frame.index)).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


def test_row_numbers_get_a_note_if_only_one_file_has_ids(here):
    frame = towns().rename(columns={"population": "customer_id"})
    frame[["label"]].to_csv("a.csv")
    by_cluster(frame[["customer_id", "cluster"]]).to_csv("b.csv")
    assert "b.csv has ids in column 'customer_id'" in notes_of("a.csv", "b.csv")
    frame[["cluster"]].to_csv("b.csv")
    assert "has ids" not in notes_of("a.csv", "b.csv")


@pytest.mark.parametrize(("counter", "own"), [("index", "original_order"), ("id", "order_id")])
def test_order_in_a_columns_name_does_not_make_it_a_rank(here, counter, own):
    frame = towns().assign(**{own: range(400)})
    frame[["label"]].rename_axis(counter).to_csv("a.csv")
    by_cluster(frame[[own, "cluster"]]).rename_axis(counter).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


def test_a_first_column_that_holds_no_ids_gets_advice_that_works(here):
    frame = towns().assign(id=range(1, 401))
    frame[["id", "label"]].to_csv("a.csv", index=False)
    frame[["population", "cluster"]].to_csv("b.csv", index=False)
    assert "--id none" in refusal("compare", "a.csv", "b.csv", *FLAGS, "--missing", "drop")
    assert ari("a.csv", "b.csv", "--id", "none") == 1
    frame.assign(rank=frame.population.rank().astype(int))[["rank", "cluster"]].to_csv(
        "b.csv", index=False
    )
    assert "Column 'rank' of b.csv was taken for ids" in notes_of("a.csv", "b.csv")


def test_a_count_that_lost_to_a_name_is_named(here):
    names = np.random.default_rng(0).permutation(400)
    towns()[["label"]].assign(name=names).rename_axis("id").to_csv("a.csv")
    towns()[["cluster"]].rename_axis("node").to_csv("b.csv")
    assert "Column 'id' of a.csv has those ids too" in notes_of("a.csv", "b.csv")


def test_amounts_pair_with_no_count_though_the_files_differ_in_length(here):
    frame = towns()
    frame[["label"]].to_csv("a.csv")
    kept = frame.assign(origin=frame.index).sample(320, random_state=0)
    by_cluster(kept[["population", "cluster", "origin"]]).to_csv("b.csv")
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


def test_a_rank_pairs_with_no_index_beside_counts_under_one_name(here):
    frame = towns().assign(id=range(1, 401), rank=np.random.default_rng(1).permutation(400) + 1)
    frame[["id", "rank", "label"]].to_csv("a.csv")
    frame[["id", "cluster"]].to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


def test_numbered_obs_names_get_a_note_if_only_one_file_has_ids(here):
    anndata = pytest.importorskip("anndata")
    frame = towns().rename(columns={"population": "customer_id"})
    anndata.AnnData(obs=frame[["label"]].rename(index=str)).write_h5ad("a.h5ad")
    predicted = by_cluster(frame[["customer_id", "cluster"]])
    anndata.AnnData(obs=predicted.rename(index=str)).write_h5ad("b.h5ad")
    assert "b.h5ad has ids in column 'customer_id'" in notes_of("a.h5ad", "b.h5ad")


def test_a_files_name_does_not_go_before_a_count(here):
    rng = np.random.default_rng(0)
    frame = towns().assign(filename=rng.permutation(400))
    frame[["filename", "label"]].rename_axis("id").to_csv("a.csv")
    frame[["cluster"]].rename_axis("image_id").sample(400, random_state=0).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


@pytest.mark.parametrize(
    ("other", "note"), [("population", "may not be the same ids"), ("rank", "a rank would")]
)
def test_a_guess_at_ids_is_doubted_though_the_files_differ_in_length(here, other, note):
    frame = towns().assign(rank=np.random.default_rng(1).permutation(400) + 1)
    frame[[other, "label"]].to_csv("a.csv", index=False)
    frame[["cluster", "number"]].sample(320, random_state=0).to_csv("b.csv", index=False)
    assert note in notes_of("a.csv", "b.csv", "--missing", "drop")


@pytest.mark.parametrize("first_dropped", [0, 5])
@pytest.mark.parametrize("start", [0, 1])
def test_an_index_from_zero_is_doubted_beside_ids_from_one(here, start, first_dropped):
    frame = towns().set_axis(np.arange(400) + start).rename(columns={"number": "Id"})
    frame[["Id", "label"]].to_csv("a.csv", index=False)
    frame[["cluster"]].drop(frame.index[first_dropped::17]).to_csv("b.csv")
    assert ("off by one" in notes_of("a.csv", "b.csv", "--missing", "drop")) == (start == 0)


def test_a_new_count_is_checked_against_a_kept_index_whatever_its_name(here):
    def save(frame):
        frame[["label"]].to_csv("a.csv")
        frame[["cluster"]].reset_index(drop=True).rename_axis("id").to_csv("b.csv")

    save(towns().sample(400, random_state=0))
    assert "pass --id none" in notes_of("a.csv", "b.csv")
    save(towns().drop(range(5, 400, 17)))
    assert "pass --id none" in refusal("compare", "a.csv", "b.csv", *FLAGS, "--missing", "drop")


def test_ids_from_one_beside_an_index_get_no_needless_note(here):
    frame = towns().rename(columns={"number": "Id"})
    frame[["Id", "label"]].to_csv("a.csv")
    frame[["cluster"]].to_csv("b.csv")
    assert "--id" not in notes_of("a.csv", "b.csv")


def test_numbers_that_go_past_the_rows_only_far_down_are_no_rank(here):
    frame = towns(5000).assign(number=range(1001, 6001))
    frame[["number", "label"]].to_csv("a.csv")
    by_cluster(frame[["number", "cluster"]]).rename(columns={"number": "id"}).to_csv("b.csv")
    assert "rank" not in notes_of("a.csv", "b.csv")


def test_the_old_index_of_a_few_rows_goes_before_their_new_one(here):
    frame = towns(150)
    frame[["label"]].to_csv("a.csv")
    few = frame[["cluster"]].sample(15, random_state=0)
    few.reset_index(names="test_idx").to_csv("b.csv")
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


def test_ids_under_any_name_go_before_an_index_that_pairs_as_many(here):
    frame = towns().assign(subject=range(400)).sample(400, random_state=0, ignore_index=True)
    frame[["label", "subject"]].to_csv("a.csv")
    frame[["subject", "cluster"]].rename(columns={"subject": "id"}).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


@pytest.mark.parametrize("seed", range(5))
def test_names_that_differ_by_an_ending_go_before_an_index(here, seed):
    frame = towns().assign(patient=range(1, 401), patient_id=range(1, 401))
    ours, theirs = frame.sample(320, random_state=seed), frame.sample(360, random_state=seed + 9)
    ours[["label", "patient"]].sort_index(ignore_index=True).to_csv("a.csv")
    theirs[["cluster", "patient_id"]].sort_index(ignore_index=True).to_csv("b.csv")
    assert ari("a.csv", "b.csv", "--missing", "drop") == 1


@pytest.mark.parametrize("has_last", [False, True])
def test_numbers_from_one_beside_an_index_are_used_or_named(here, has_last):
    frame = towns()
    frame[["label", "number"]].to_csv("a.csv")
    kept = frame.iloc[1::2] if has_last else frame.iloc[1:-1:2]
    kept[["number", "cluster"]].rename(columns={"number": "id"}).to_csv("b.csv", index=False)
    arguments = "a.csv", "b.csv", "--missing", "drop"
    if has_last:
        assert ari(*arguments) == 1
    else:
        assert "Column 'number' of a.csv has those ids too" in notes_of(*arguments)


@pytest.mark.parametrize("shift", [-1, 1])
def test_an_index_that_is_off_by_one_from_ids_with_gaps_is_refused(here, shift):
    frame = towns().set_axis(np.arange(2, 402)).drop(range(5, 400, 17))
    frame[["label"]].assign(Id=frame.index + shift).to_csv("a.csv", index=False)
    frame[["cluster"]].to_csv("b.csv")
    assert "off by one" in refusal("compare", "a.csv", "b.csv", *FLAGS, "--missing", "drop")
    assert ari("a.csv", "b.csv", "--id", "none") == 1


def test_a_sorted_index_from_zero_is_told_from_ids_from_one(here):
    frame = towns().rename(columns={"number": "Id"})
    frame[["cluster"]].sort_values("cluster").to_csv("b.csv")
    frame[["Id", "label"]].to_csv("a.csv", index=False)
    assert "from 0 and the other from 1" in refusal("compare", "a.csv", "b.csv", *FLAGS)
    frame[["Id", "label"]].to_csv("a.csv")
    assert ari("a.csv", "b.csv") == 1
    assert "'Id'" not in notes_of("a.csv", "b.csv")


def test_names_that_differ_by_an_ending_go_before_a_first_column_of_amounts(here):
    frame = towns().assign(event=range(400), event_id=range(400))
    frame[["population", "event", "label"]].to_csv("a.csv")
    by_cluster(frame[["event_id", "cluster"]]).to_csv("b.csv")
    assert ari("a.csv", "b.csv") == 1


@pytest.mark.parametrize("shift", [0, 1])
def test_an_index_and_ids_that_each_lack_some_of_the_other_are_doubted(here, shift):
    frame = towns().drop(range(5, 400, 17))
    frame[["label"]].assign(Id=frame.index + shift).to_csv("a.csv", index=False)
    frame[["cluster"]].sample(300, random_state=0).to_csv("b.csv")
    assert ("may not be the same ids" in notes_of("a.csv", "b.csv", "--missing", "drop")) == shift
