"""Intervals, chance levels and differences, against enumeration and seeded simulation."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import clustscore as cs
from benchmarks import coverage
from clustscore.inference import tables as drawing
from tests import oracles
from tests.helpers import close, noisy_labels, tables


@pytest.mark.parametrize("kind", coverage.KINDS)
@pytest.mark.parametrize("k", [2, 5, 20])
def test_nca_intervals_cover_by_simulation(kind, k):
    # A true 93% shows as 89% or less in one run of 200 in fifty; benchmarks/ runs many more.
    assert coverage.coverage(kind, k, 200, n_resamples=49)[0] > 0.89


def test_the_interval_is_nearly_as_narrow_as_the_bootstraps_in_the_clear_case():
    assert coverage.coverage("clear", 3, 40)[1] <= 1.15 * coverage.bootstrap_width(3, 40)


@pytest.mark.parametrize("key", ["ari", "nmi", "vi"])
def test_other_intervals_cover_by_simulation(key):
    assert coverage.coverage("near perfect", 3, 100, key, n_resamples=49)[0] > 0.89


@pytest.mark.parametrize("index", cs.INDICES.values(), ids=cs.INDICES)
def test_a_perfect_score_on_thirty_points_is_not_certain(index):
    labels = np.arange(30) % 3
    found = cs.interval(labels, labels, index=index, n_resamples=20, rng=0)
    assert index.bounds[0] <= found.low <= found.estimate <= found.high <= index.bounds[1]
    # One misplaced point costs MUC one link only.
    assert found.high - found.low > (0.03 if "muc" in index.key else 0.05)


def test_tiny_clusters_get_a_warning_or_a_note():
    labels = noisy_labels(600, 200)
    with pytest.warns(cs.CoverageWarning):
        cs.interval(*labels, n_resamples=20)
    assert "rough guide" in cs.compare(*labels, indices="nca", interval=True).notes[-1]


def test_redrawn_rows_have_multinomial_moments():
    row, count = np.array([0, 0, 0, 0, 0, 1, 2, 2]), np.array([5, 1, 30, 4, 10, 7, 1, 1])
    drawn = drawing.Bootstrap(row, count).drawn(20_000, np.random.default_rng(0))
    assert np.all(np.add.reduceat(drawn, [0, 5, 6], axis=1) == [50, 7, 2])
    assert drawn.mean(axis=0) == close(count, 0.1)
    assert np.cov(drawn[:, :5].T) == close(stats.multinomial.cov(50, count[:5] / 50), 0.3)


@settings(max_examples=25)
@given(tables(3).filter(lambda matrix: matrix.sum() <= 7))
@pytest.mark.filterwarnings("ignore::clustscore.DegenerateWarning")
@pytest.mark.parametrize(
    ("key", "options"), [("nca", {}), ("npa", {"noise": 0}), ("vi", {"noise": 0})]
)
def test_chance_matches_every_permutation(key, options, matrix):
    index, (reference, predicted) = cs.INDICES[key], oracles.labels_of(matrix)
    scores = np.array([index(reference, p, **options) for p in set(permutations(predicted))])
    found = cs.chance(reference, predicted, index=key, **options)
    lead = (scores - found.estimate) * (1 if index.greater_is_better else -1)
    assert (found.expected, found.pvalue) == close((scores.mean(), np.mean(lead > -1e-9)))
    assert found.standard_error == 0


@pytest.mark.parametrize("matrix", [[[100, 0], [0, 100]], [[251_000, 249_000], [249_000, 251_000]]])
def test_two_by_two_is_exact_and_matches_fishers_test(matrix):
    found = cs.chance(cs.Confusion(matrix))
    assert found.pvalue == pytest.approx(stats.fisher_exact(matrix).pvalue, rel=1e-9, abs=0)


@pytest.mark.parametrize(("n", "k"), [(8, 3), (300, 4), (3000, 4), (200_000, 4), (300, 100)])
@pytest.mark.parametrize(("plain", "adjusted"), [("rand", "ari"), ("fm", "afm"), ("nmi", "ami")])
def test_adjusting_by_each_sampler_gives_the_closed_form(n, k, plain, adjusted):
    labels = noisy_labels(n, k, 0.5)
    found = cs.chance(*labels, index=plain, n_resamples=300, rng=0)
    error = found.standard_error * (1 - found.adjusted) / (1 - found.expected)
    assert found.adjusted == close(cs.INDICES[adjusted](*labels), 3 * error + 1e-12)
    assert found.pvalue > 0


def test_sampled_p_values_are_valid_under_the_null():
    rng, (reference, predicted) = np.random.default_rng(0), noisy_labels(60, 4)
    found = [
        cs.chance(reference, rng.permutation(predicted), n_resamples=99, rng=rng)
        for _ in range(400)
    ]
    assert min(each.standard_error for each in found) > 0
    for level in (0.05, 0.2, 0.5):
        assert sum(each.pvalue <= level for each in found) <= stats.binom.ppf(0.99, 400, level)


@pytest.mark.parametrize("kind", ["clear", "rare class", "at chance"])
def test_equally_good_predictions_seldom_differ(kind):
    assert coverage.false_alarms(kind, 3, 200, n_resamples=49) <= 0.06


def test_pairing_finds_a_small_consistent_gain():
    reference, a = noisy_labels(1000, 4, 0.5)
    a = cs.align(reference, a)
    b = np.where(np.arange(1000) < 60, reference, a)
    found = cs.difference(reference, a, b, rng=0)
    assert found.estimate == close(cs.nca(reference, a) - cs.nca(reference, b))
    assert found.low < found.estimate < found.high < 0 < found.pvalue < 0.01
    assert cs.interval(reference, a, rng=0).high > cs.interval(reference, b, rng=0).low
    assert cs.difference(reference, a, a + 7, rng=0).pvalue == 1


def test_a_point_dropped_for_one_prediction_is_dropped_for_both():
    (reference, a), (_, b) = noisy_labels(300, 3), noisy_labels(300, 3, 0.5)
    gappy = np.ma.array(a, mask=np.arange(300) < 50)
    b[-50:] = -1
    found = cs.difference(reference, gappy, b, missing="drop", noise=-1, noise_as="drop", rng=0)
    assert found == cs.difference(reference[50:-50], a[50:-50], b[50:-50], rng=0)
    as_noise = cs.difference(reference, gappy, b, missing="noise", noise=-1, rng=0)
    assert as_noise == cs.difference(reference, gappy.filled(-1), b, noise=-1, rng=0)


@pytest.mark.parametrize("function", [cs.interval, cs.chance])
def test_the_seed_decides_the_result(function):
    labels = noisy_labels(200, 5, 0.1)
    assert function(*labels, rng=1) == function(*labels, rng=1) != function(*labels, rng=2)


@pytest.mark.parametrize(
    ("function", "matrix", "options", "cause"),
    [
        (cs.interval, [[1.5, 1]], {}, "how many independent points"),
        (cs.chance, [[1.5, 1]], {}, "whole counts"),
        (cs.chance, np.full((10, 10), 10**9), {}, "up to 999,999,999 points"),
        (cs.interval, [[1]], {"confidence_level": 95}, "between 0 and 1"),
        (cs.chance, [[1]], {"n_resamples": 0}, "n_resamples"),
        (cs.chance, [[1]], {"rng": -1}, "rng"),
    ],
)
def test_refusals(function, matrix, options, cause):
    with pytest.raises(cs.InputError, match=cause):
        function(cs.Confusion(matrix), **options)


@pytest.mark.parametrize(
    ("counts", "noise", "cause"),
    [([[60, 0, 40], [0, 60, 40]], 2, "noise")],
)
def test_entropies_warn_where_simulation_shows_them_poor(counts, noise, cause):
    table = cs.Confusion(counts, noise=noise)
    with pytest.warns(cs.CoverageWarning, match=cause):
        cs.interval(table, index="nmi", n_resamples=9)
    assert cs.interval(table, index="ari", n_resamples=9, rng=0).low > 0


def test_points_that_an_index_leaves_out_do_not_make_its_sample_large():
    reference, predicted = [1, 1, 2, 2, 3, 3] + [0] * 100, [1, 1, 2, 3, 3, 3] + [1] * 100
    with pytest.warns(cs.CoverageWarning, match="under 10 points"):
        cs.interval(reference, predicted, index="ari", background=0, rng=0)
