"""Pinned pairs and known points, against every matching."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clustscore as cs
from tests import oracles
from tests.helpers import close, results, tables, write

T, P = list("aaabbb"), [0, 1, 1, 0, 0, 1]


@given(tables(), st.randoms(), st.integers(1, 4))
def test_a_pinned_matching_is_the_best_that_holds_the_pins(matrix, random, most):
    matrix = np.array(oracles.occupied(matrix), dtype=int)
    rows, columns = (random.sample(range(size), size)[:most] for size in matrix.shape)
    pins, size = dict(zip(rows, columns, strict=False)), max(matrix.shape)
    holding = [m for m in permutations(range(size)) if all(m[i] == j for i, j in pins.items())]

    def best(weights):
        padded = np.pad(weights, [(0, size - side) for side in weights.shape])
        return max(padded[range(size), each].sum() for each in holding)

    a, b = matrix.sum(axis=1)[:, None], matrix.sum(axis=0)
    expected = {"acc": best(matrix) / a.sum(), "ca": best(matrix / a) / len(a)}
    expected |= {"ba": best(matrix / np.maximum(a, b)) / size}
    result = cs.compare(cs.Confusion(matrix), indices=[*expected, "ari"], pinned=pins)
    assert result.scores == close(expected | cs.compare(cs.Confusion(matrix), indices="ari").scores)
    assert pins.items() <= result.matching.items()
    assert np.mean([cluster.recall for cluster in result.clusters]) == close(expected["ca"])


def test_a_pin_binds_scores_alignment_and_the_command(here):
    assert (cs.acc(T, P), cs.acc(T, P, pinned={"a": 0})) == close((2 / 3, 1 / 3))
    assert cs.align(T, P, pinned={"a": 0}).tolist() == list("abbaab")
    assert cs.acc([0, 0, 1], [1, 1, 0], pinned="names") == 0
    path = write(
        here / "a.csv", "t,p\n" + "".join(f"{t} cell,{p}\n" for t, p in zip(T, P, strict=True))
    )
    assert results(path, "--pin", "a cell=0")[0]["scores"]["acc"] == close(1 / 3)


def test_known_points_are_left_out_and_their_matching_is_pinned():
    known = [True, False, False, False, False, True]
    result = cs.compare(T, P, known=known)
    assert (result.table.n, result.scores["acc"], result.scores["ari"]) == (4, 0, 1)
    assert result.matching == {"a": 0, "b": 1}


batches = st.lists(st.tuples(*[st.integers(0, 3)] * 2, st.booleans()), max_size=8).map(
    lambda points: np.transpose([(0, 0, False), *points])
)


@given(batches, batches, st.sampled_from([None, "names", {0: 0}]))
def test_batches_add_up_to_the_pins_of_all_their_points(first, second, pinned):
    def table(t, p, known):
        return cs.Confusion.from_labels(t, p, known=known, pinned=pinned)

    assert table(*first) + table(*second) == table(*np.hstack([first, second]))


@pytest.mark.parametrize(
    ("known", "is_tied"), [([1, 1, 0, 0, 0, 0], True), ([1] * 3 + [0] * 3, False)]
)
def test_a_tie_among_the_known_points_is_noted(known, is_tied):
    assert ("equally well" in "".join(cs.compare(T, P, known=known).notes)) == is_tied


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pinned": {"c": 0}}, "'c' is not a reference cluster"),
        ({"pinned": {"a": 7}}, "7 is not a predicted cluster"),
        ({"pinned": {"a": 0, "b": 0}}, "0 is pinned twice"),
        ({"pinned": "names"}, "no label is on both sides"),
        ({"known": [True] * 6}, "none is left"),
        ({"known": range(6)}, "true or false"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(cs.InputError, match=cause):
        cs.nca(T, P, **options)


@pytest.mark.parametrize("rule", [{"noise": -1}, {"background": -1}])
def test_known_points_in_no_predicted_cluster_pin_nothing(rule):
    result = cs.compare([0, 0, 1], [-1, 0, 1], known=[True, False, False], **rule)
    assert result.scores["acc"] == 1
    assert "pinned pair" not in " ".join(result.notes)
