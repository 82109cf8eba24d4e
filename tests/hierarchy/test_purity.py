"""Dendrogram purity, against every pair's smallest subtree."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster import hierarchy

import clustscore as cs
from tests.helpers import close


@given(
    st.lists(st.integers(0, 3), max_size=10),
    st.integers(0, 99),
    st.sampled_from(["single", "ward"]),
)
def test_purity_matches_brute_force(labels, seed, method):
    labels, rng = np.array([1, 1, *labels]), np.random.default_rng(seed)
    tree, w = (
        hierarchy.linkage(rng.random((len(labels), 2)), method),
        rng.integers(1, 4, len(labels)),
    )
    subtrees = [node.pre_order() for node in hierarchy.to_tree(tree, rd=True)[1]]
    for weights, options in ((w**0, {}), (w * (labels != 0), {"ignore": 0, "sample_weight": w})):
        pairs = [
            (i, j)
            for i, j in combinations(range(len(w)), 2)
            if labels[i] == labels[j] and weights[i]
        ]
        smallest = [min((s for s in subtrees if i in s and j in s), key=len) for i, j in pairs]
        purities = [
            np.average(labels[s] == labels[i], weights=weights[s])
            for s, (i, _) in zip(smallest, pairs, strict=True)
        ]
        expected = np.average(purities, weights=[weights[i] * weights[j] for i, j in pairs])
        assert cs.dendrogram_purity(labels, tree, **options) == close(expected)


def test_without_a_pair_there_is_no_purity():
    with pytest.raises(cs.InputError, match="No two points"):
        cs.dendrogram_purity([0, 1], hierarchy.single([[0], [1]]))
