"""Which points count where clusters overlap and there is a background. Counted by hand."""

import pytest

import clustscore as cs

OPTIONS = {"background": 0, "noise": -1, "noise_as": "drop"}


def sets(*clusters):
    return cs.Clustering.from_memberships(dict(enumerate(clusters)))


REFERENCE = sets([1], [1], [2], [2])


@pytest.mark.parametrize("last", [[2], [2, 3]])
@pytest.mark.parametrize(
    ("second", "n"), [([0], 4), ([-1], 3), ([], 3), ([-1, 0], 3), ([-1, 1], 4)]
)
def test_dropping_noise_keeps_what_is_predicted_as_background(second, last, n):
    table = cs.Confusion.from_labels(REFERENCE, sets([1], second, [2], last), **OPTIONS)
    assert table.n == cs.compare(table, **OPTIONS).table.n == n


def test_a_counted_table_cannot_drop_noise_that_it_holds_with_the_background():
    predicted = sets([-1], [0], [2], [2, 3])
    table = cs.Confusion.from_labels(REFERENCE, predicted, background=0, noise=-1)
    with pytest.raises(cs.InputError, match='again with noise_as="drop"'):
        cs.acc(table, noise_as="drop")
    assert cs.acc(REFERENCE, predicted, **OPTIONS) == 0.5


@pytest.mark.parametrize(("last", "n"), [([0], 2), ([], 3)])
def test_only_the_background_label_leaves_a_point_out(last, n):
    both = sets([1], [1, 2], last)
    assert cs.Confusion.from_labels(both, both, background=0).n == n
