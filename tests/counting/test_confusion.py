"""Building, adding and copying tables."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import clustscore as cs
from tests.helpers import noisy_labels

MATRIX = [[2, 0, 1], [0, 0, 0], [0, 0, 4]]


@pytest.mark.parametrize(
    "wrap", [list, np.array, pd.DataFrame, sparse.csc_array, sparse.coo_matrix]
)
def test_a_matrix_keeps_its_empty_rows_and_columns(wrap):
    table = cs.Confusion(wrap(MATRIX))
    assert table.to_numpy().tolist() == table.to_sparse().toarray().tolist() == MATRIX
    assert (table.rows, table.n, table.k_reference, table.k_predicted) == ((0, 1, 2), 7, 2, 2)


def test_sparse_duplicates_add_up_and_stored_zeros_go():
    matrix = sparse.coo_array(([1, 2, 0, 5], ([0, 0, 0, 1], [0, 0, 1, 1])))
    assert cs.Confusion(matrix) == cs.Confusion([[3, 0], [0, 5]])


def test_a_crosstab_equals_its_labels():
    a, b = pd.Series(list("bbaac")), pd.Series([1, 2, 2, 2, 1])
    assert cs.Confusion(pd.crosstab(a, b)) == cs.Confusion.from_labels(a, b)
    with pytest.raises(cs.InputError, match="margins=False"):
        cs.Confusion(pd.crosstab(a, b, margins=True))


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[1, -1]], {}, r"-1\.0 \(at position 0, 1\)"),
        ([[np.nan]], {}, "nan"),
        (sparse.csr_array([[np.inf]]), {}, "inf"),
        ([[0, 0]], {}, "no points"),
        ([1, 2], {}, "from_labels"),
        ([[1], [1, 2]], {}, "real numbers"),
        ([[1, 2]], {"columns": ["a"]}, "2 columns, but 1"),
        ([[1, 2]], {"columns": [1, 1.0]}, "1 is repeated"),
    ],
)
def test_a_bad_matrix_names_its_cause(matrix, options, message):
    with pytest.raises(cs.InputError, match=message):
        cs.Confusion(matrix, **options)


def test_a_table_cannot_be_changed_through_its_input_or_its_copies():
    matrix = np.array(MATRIX)
    table = cs.Confusion(matrix)
    matrix[:] = table.to_numpy()[:] = table.to_sparse().data[:] = 9
    assert table.to_numpy().tolist() == MATRIX
    with pytest.raises(AttributeError):
        table.n = 3


def test_memberships_sum_like_weighted_labels():
    rng = np.random.default_rng(0)
    reference, shares, weights = (
        rng.integers(3, size=40),
        rng.dirichlet([1] * 4, 40),
        rng.random(40),
    )
    expected = np.eye(3)[reference].T @ (shares * weights[:, None])
    for given_as in (shares, sparse.csr_array(shares), pd.DataFrame(shares)):
        table = cs.Confusion.from_memberships(reference, given_as, sample_weight=weights)
        np.testing.assert_allclose(table.to_numpy(), expected)


def test_memberships_follow_the_index_and_the_rules():
    reference = pd.Series(["x", "y", "y"], index=list("abc"))
    shares = pd.DataFrame({"p": [np.nan, 0, 1], "q": [np.nan, 1, 0]}, index=list("cba"))
    with pytest.raises(cs.InputError, match="for 'c'"):
        cs.Confusion.from_memberships(reference, shares)
    table = cs.Confusion.from_memberships(reference, shares, missing="drop")
    assert table == cs.Confusion.from_labels(["x", "y"], ["p", "q"])
    with pytest.raises(cs.InputError, match="row 0 sums to 5"):
        cs.Confusion.from_memberships([0], [[2, 3]])


@given(st.randoms(), st.sampled_from([int, str]), st.integers(1, 30))
def test_batches_in_any_order_sum_to_one_pass(random, kind, batches):
    reference, predicted = ([kind(x) for x in side] for side in noisy_labels(60, 12))
    options = {"noise": kind(3)}
    tables = [
        cs.Confusion.from_labels(reference[at::batches], predicted[at::batches], **options)
        for at in random.sample(range(batches), batches)
    ]
    whole = cs.Confusion.from_labels(reference, predicted, **options)
    assert sum(tables) == whole == pickle.loads(pickle.dumps(sum(tables)))
    assert cs.compare(sum(tables)).notes == cs.compare(whole).notes


def test_a_long_sum_merges_each_cell_only_a_few_times(monkeypatch):
    from clustscore.counting import confusion

    added, handled = confusion.added, []

    def counting(parts):
        handled.extend(len(part.count) for part in parts)
        return added(parts)

    monkeypatch.setattr(confusion, "added", counting)
    points = np.split(np.arange(10**6), 2000)
    assert sum(cs.Confusion.from_labels(batch, batch) for batch in points).k_reference == 10**6
    assert sum(handled) < 4 * 10**6


def test_tables_that_disagree_about_noise_do_not_add():
    flagged = cs.Confusion.from_labels([0, 1], [0, -1], noise=-1)
    assert (flagged + cs.Confusion.from_labels([1], [1])).k_predicted == 2
    with pytest.raises(cs.InputError, match="same options"):
        flagged + cs.Confusion.from_labels([1], [-1])


def test_rules_apply_to_a_counted_table():
    labels, options = noisy_labels(200, 5), {"ignore": [0, 1], "noise": 2}
    assert cs.ari(cs.Confusion.from_labels(*labels), **options) == cs.ari(*labels, **options)


def test_a_huge_dense_copy_is_refused():
    table = cs.Confusion.from_labels(np.arange(10**5), np.arange(10**5))
    assert table.to_sparse().nnz == 10**5
    with pytest.raises(cs.InputError, match="to_sparse"):
        table.to_numpy()
