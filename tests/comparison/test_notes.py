"""Notes and names, against what can be counted or read off in the labels."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import clustscore as cs


def notes(*labels, **options):
    return " ".join(cs.compare(*labels, indices="nca", **options).notes)


@given(arrays(int, (3, 3), elements=st.integers(1, 4), fill=st.nothing()))
def test_known_points_are_tied_if_brute_force_finds_several_best_matchings(counts):
    totals = [counts[range(3), order].sum() for order in permutations(range(3))]
    is_tied = totals.count(max(totals)) > 1
    reference, predicted = np.divmod(np.repeat(range(9), counts.ravel()), 3)
    known = [True] * len(reference) + [False]
    found = notes([*reference, 0], [*predicted, 0], known=known)
    assert ("equally well" in found) == is_tied


@pytest.mark.parametrize(("labels", "are_alike"), [(["a", "a?"], True), (["!", "?"], False)])
def test_labels_of_punctuation_alone_are_not_spellings_of_each_other(labels, are_alike):
    assert ("differ only" in notes(labels, [0, 1])) == are_alike


def test_the_points_that_were_singletons_are_counted_where_clusters_overlap():
    reference = cs.Clustering.from_memberships({0: [1], 1: [1, 2], 2: [2], 3: [3]})
    predicted = cs.Clustering.from_memberships({0: [7], 1: [7], 2: [8], 3: [9]})
    found = notes(reference, predicted, singletons="drop")
    assert "reference's singletons are background: 1 point" in found
    assert "prediction's singletons are background: 2 points" in found


@pytest.mark.parametrize(("name", "shown"), [("kind", "kind"), ("", "reference")])
def test_a_series_lends_its_name_if_it_has_one(name, shown):
    result = cs.compare(pd.Series([0, 0, 1], name=name), [0, 1, 1])
    assert result.to_dict()["reference"] == shown
