"""Every index against its definition, and the conventions that they all share."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import clustscore as cs
from tests import oracles
from tests.helpers import close, noisy_labels, tables
from tests.oracles import covers, mentions, reduced

# The indices of coreference and objects have their own limit cases, and their own tests.
FUNCTIONS = {key: index for key, index in cs.INDICES.items() if key in cs.__all__}
every_function = pytest.mark.parametrize("index", FUNCTIONS.values(), ids=FUNCTIONS)
every_index = pytest.mark.parametrize("index", cs.INDICES.values(), ids=cs.INDICES)


def scores_of(*table, keys="all", **options):
    return cs.compare(*table, indices=keys, **options).scores


def assert_agrees(table, expected, tolerance=1e-12):
    expected = {key: float(value) for key, value in expected.items()}
    assert scores_of(table, keys=list(expected)) == close(expected, tolerance)


@given(tables())
@example(np.array([[1]]))
@example(np.array([[1, 1, 1]]))
@example(np.array([[2, 1], [0, 0], [0, 0]]))
@example(np.array([[1, 0], [1, 0], [0, 1]]))
def test_every_index_matches_its_definition(matrix):
    expected = oracles.all_scores(matrix)
    t, p = (mentions.objects_in(side, None) for side in oracles.labels_of(matrix))
    if len(t) * len(p) * matrix.sum() < 200:
        expected = covers.all_scores(t, p, range(matrix.sum())) | expected
        assert set(expected) == set(FUNCTIONS) - {"rmi", "nrmi"}
    assert_agrees(cs.Confusion(matrix), expected)
    assert_agrees(cs.Confusion(matrix), reduced.reduced_scores(matrix), 1e-6)


@given(tables(5, st.integers(0, 30)).filter(lambda m: np.count_nonzero(m) > min(m.shape)))
def test_matching_indices_match_brute_force_on_square_and_oblong_tables(matrix):
    assert_agrees(cs.Confusion(matrix), oracles.matching_scores(matrix))


@given(tables(cells=st.sampled_from([1, 2, 7, 10**11 + 3, 10**12, 5 * 10**14])))
def test_scores_are_exact_on_tables_of_a_trillion_points(matrix):
    if matrix.size > 1:
        expected = oracles.pair_scores(matrix) | oracles.information_scores(matrix, adjusted=False)
        assert_agrees(cs.Confusion(matrix), expected | oracles.matching_scores(matrix))


@given(tables(cells=st.sampled_from([1e-7, 0.1, 0.3, 1.5, 1e12 + 0.5]), dtype=float))
@pytest.mark.parametrize("scale", [1, 1e-250, 1e250])
def test_fractional_tables_are_exact_with_a_dominant_cell_at_any_scale(scale, matrix):
    if matrix.size > 1:
        expected = oracles.pair_scores(matrix) | oracles.information_scores(matrix, adjusted=False)
        assert_agrees(cs.Confusion(matrix * scale), expected | oracles.matching_scores(matrix))


@pytest.mark.parametrize(
    "matrix",
    [
        [[500, 30], [70, 450]],  # mean overlaps on both sides of the switch to moments
        [[900, 400, 1], [300, 800, 0], [2, 0, 1]],
        [[3000, 1], [1, 1]],
        [[260, 250], [255, 262]],
    ],
)
def test_ami_matches_fifty_digit_sums(matrix):
    assert_agrees(cs.Confusion(matrix), oracles.information_scores(matrix), 1e-11)


def test_ami_is_exact_when_nearly_every_point_is_alone():
    n = 10**6
    reference, predicted = np.arange(n), np.arange(n)
    reference[1] = predicted[1] = 0
    reference[3] = 2
    # With clusters of two at most, every entropy is linear in the number of pairs.
    chance = Fraction(2 * 1, n * (n - 1) // 2)
    assert cs.ami(reference, predicted) == close(float((1 - chance) / (Fraction(3, 2) - chance)))


def test_ami_of_a_huge_table_tends_to_nmi():
    table = cs.Confusion(np.array([[4, 1], [2, 3]]) * 10**14)
    assert cs.ami(table) == close(cs.nmi(table))


@given(tables(), st.randoms())
def test_only_the_partition_matters(matrix, random):
    padded = np.pad(matrix, 1)
    rows, columns = (random.sample(range(size), size) for size in padded.shape)
    reference, predicted = oracles.labels_of(padded[rows][:, columns])
    renamed = scores_of(reference * 10**15 - 7, [f"c{label}" for label in predicted])
    assert renamed == close(scores_of(cs.Confusion(padded)))


@given(tables())
def test_whole_weights_equal_repeated_points(matrix):
    row, column = np.indices(matrix.shape).reshape(2, -1)
    weighted = scores_of(row, column, sample_weight=matrix.ravel() * 1.0)
    assert weighted == scores_of(*oracles.labels_of(matrix))


@given(tables(), st.lists(st.integers(0, 2), min_size=4, max_size=4))
def test_unassigned_points_are_errors_when_matching_and_singletons_otherwise(matrix, lost):
    matrix = np.array(oracles.occupied(matrix), dtype=int)
    lost = lost[: len(matrix)]
    reference, predicted = oracles.labels_of(np.column_stack([lost, matrix]))
    alone = np.where(predicted == 0, 100 + np.arange(len(predicted)), predicted)
    expected = scores_of(reference, alone)
    if any(lost):
        expected |= oracles.matching_scores(matrix.tolist(), lost)
    assert scores_of(reference, predicted, noise=0) == close(expected)


def test_a_prediction_of_nothing_but_noise_has_finite_scores():
    scores = scores_of([0, 0, 1, 1, 2], [-1] * 5, noise=-1)
    assert (scores["nca"], scores["acc"], scores["ari"], scores["purity"]) == (-0.5, 0, 0, 0)
    assert np.isfinite(list(scores.values())).all()


@every_function
@pytest.mark.parametrize("labels", [[3], [5] * 6, list(range(6)), [0, 0, 1, 2, 2]])
def test_identical_partitions_get_the_perfect_value(index, labels):
    expected = index.perfect
    if index is cs.rmi:
        expected = reduced.reduced_scores(np.array(oracles.table_of(labels, labels)))["rmi"]
    elif expected is None:
        expected = float(oracles.information_scores(oracles.table_of(labels, labels))["mi"])
    assert index(labels, [-label for label in labels]) == close(
        expected, 1e-8 if index is cs.rmi else 1e-12
    )


@pytest.mark.parametrize(
    ("key", "reference", "predicted"),
    [
        ("nca", [0, 0, 0], [0, 0, 1]),
        ("fm", [0, 0, 1], [0, 1, 2]),
        ("nmi_min", [0, 0, 1], [0, 0, 0]),
        ("ami_min", [0, 0, 1, 1], [0, 1, 2, 3]),
        ("ami_geometric", [0, 0, 0], [0, 0, 1]),
        ("pair_precision", [0, 0, 1], [0, 1, 2]),
        ("pair_correlation", [0, 0, 1], [0, 0, 0]),
    ],
)
def test_a_zero_denominator_gives_zero_and_says_so(key, reference, predicted):
    with pytest.warns(cs.DegenerateWarning, match=key) as caught:
        assert cs.INDICES[key](reference, predicted) == 0
    assert caught[0].filename == __file__
    assert any(key in note for note in cs.compare(reference, predicted, indices=key).notes)


def test_homogeneity_and_completeness_declare_their_limit():
    assert cs.homogeneity([0, 0, 0], [0, 0, 1]) == cs.completeness([0, 0, 1], [0, 0, 0]) == 1


@every_index
def test_an_index_is_a_named_documented_picklable_function_of_floats(index):
    assert getattr(cs, index.key, index) is index is pickle.loads(pickle.dumps(index))
    assert index.__name__ == index.key
    assert hasattr(cs, index.key) == (index.family not in ("coreference", "objects"))
    assert index.__doc__.split("\n\n")[0].endswith(".")
    assert type(index(*noisy_labels(50, 3))) is float


@every_index
def test_a_fractional_table_is_scored_at_any_scale_or_refused_with_the_twin(index):
    matrix = np.array([[1.5, 0.5], [0, 1.5]])
    if index.needs_counts:
        with pytest.raises(cs.InputError, match=index.twin or "whole weights"):
            index(cs.Confusion(matrix))
    else:
        assert index(cs.Confusion(matrix)) == close(index(cs.Confusion(matrix * 2)))


def test_weights_are_summed_without_drift():
    reference, predicted = noisy_labels(10**6, 2)
    weighted = cs.Confusion.from_labels(reference, predicted, sample_weight=np.full(10**6, 0.1))
    counted = cs.Confusion.from_labels(reference, predicted)
    np.testing.assert_allclose(weighted.to_numpy(), counted.to_numpy() * 0.1, rtol=1e-15)


@cs.index("largest_cell", bounds=(0, 1))
def largest_cell(table):
    """The largest overlap."""
    return table.to_numpy().max() / table.n


def test_a_users_index_works_wherever_a_built_in_one_does():
    labels = [0, 0, 0, 1] * 10, [0, 0, 1, 1] * 10
    assert pickle.loads(pickle.dumps(largest_cell))(*labels) == 0.5
    assert scores_of(*labels, keys=["largest_cell", cs.acc]) == {"largest_cell": 0.5, "acc": 0.75}
    assert cs.interval(*labels, index=largest_cell, rng=0).low < 0.5
    assert cs.chance(*labels, index=largest_cell).adjusted is None
    assert "largest_cell" not in scores_of(*labels)


def test_a_users_index_sees_each_unassigned_point_as_a_cluster():
    assert largest_cell([0, 0, 0, 1, 1], [-1, -1, -1, 1, 1], noise=-1) == 2 / 5


def test_a_users_index_may_not_return_nan_or_take_a_built_in_key():
    with pytest.raises(cs.InputError, match="returned nan"):
        cs.index("broken")(lambda table: np.nan)([0, 1], [0, 1])
    with pytest.raises(cs.InputError, match="'nca' is taken"):
        cs.index("nca")
