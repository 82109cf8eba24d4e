"""The wider audit of scikit-learn's functions, and of ours that take as long."""

import pytest
from sklearn import metrics

from tests.properties.wider import SLOW, check_function, check_index

pytestmark = pytest.mark.peers


@pytest.mark.parametrize(
    "function",
    [
        metrics.rand_score,
        metrics.adjusted_rand_score,
        metrics.fowlkes_mallows_score,
        metrics.mutual_info_score,
        metrics.normalized_mutual_info_score,
        metrics.adjusted_mutual_info_score,
        metrics.homogeneity_score,
        metrics.completeness_score,
        metrics.v_measure_score,
    ],
)
def test_the_verdicts_on_scikit_learn_match_brute_force(function):
    check_function(function)


@pytest.mark.parametrize("key", SLOW)
def test_the_verdicts_on_slow_indices_match_brute_force(key):
    check_index(key)
