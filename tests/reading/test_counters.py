"""A column that counts the rows pairs two files only if no column beside it does better.

Every prediction here is the reference itself, so the right pairing has an ARI of 1.
"""

import numpy as np
import pandas as pd
import pytest

from tests.reading.test_indexes import ari, notes_of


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
