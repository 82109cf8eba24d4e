"""Models of chance, against every partition; and groups and sizes, against every shuffle."""

from itertools import permutations, product

import numpy as np
import pytest

import clustscore as cs
from benchmarks import coverage
from tests.helpers import IRIS, close, command, noisy_labels

pytestmark = pytest.mark.filterwarnings("ignore::clustscore.DegenerateWarning")


def partitions(n):
    found = [[0]]
    for _ in range(n - 1):
        found = [[*labels, x] for labels in found for x in range(max(labels) + 2)]
    return np.array(found)


def allowed(labels, model):
    every = partitions(len(labels))
    return every if model == "any" else every[every.max(axis=1) + 1 == len({*labels})]


@pytest.mark.parametrize("model", ["fixed_k", "any"])
@pytest.mark.parametrize("key", ["rand", "ari", "nca", "nmi"])
@pytest.mark.parametrize(
    "labels", [([0, 0, 1], [0, 1, 1]), ([0, 0, 0, 1, 1, 2, 2, 3], [0, 0, 1, 1, 1, 2, 2, 2])]
)
def test_a_models_mean_is_that_of_all_its_partitions(labels, key, model):
    scores = np.array([cs.INDICES[key](np.array(labels[0]), p) for p in allowed(labels[1], model)])
    found = cs.chance(*labels, index=key, model=model, rng=0)
    assert (found.expected, found.pvalue) == close(
        (scores.mean(), np.mean(scores >= found.estimate - 1e-12)), 1e-9
    )


@pytest.mark.parametrize("model", ["fixed_k", "any"])
@pytest.mark.parametrize("key", ["rand", "nca"])
def test_with_neither_side_fixed(key, model):
    labels = [0, 0, 1, 1, 2], [0, 0, 0, 1, 1]
    scores = [
        cs.INDICES[key](*pair) for pair in product(*(allowed(side, model) for side in labels))
    ]
    assert cs.chance(*labels, index=key, model=model, fixed="neither").expected == close(
        np.mean(scores), 1e-9
    )


@pytest.mark.parametrize(
    ("model", "mean"), [("permutation", 38 / 75), ("fixed_k", 78 / 155), ("any", 557 / 1015)]
)
def test_the_model_matters(model, mean):
    assert cs.chance(
        [0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 1, 1], index="rand", model=model
    ).expected == close(mean)


@pytest.mark.parametrize("fixed", ["reference", "neither"])
@pytest.mark.parametrize("model", ["fixed_k", "any"])
@pytest.mark.parametrize(("n", "k"), [(30, 12), (400, 3), (60, 45)])
def test_draws_agree_with_the_closed_form(n, k, model, fixed):
    labels = np.arange(n) % k, np.random.default_rng(0).permutation(n) % k
    exact = cs.chance(*labels, index="rand", model=model, fixed=fixed, n_resamples=9, rng=0)
    drawn = cs.chance(
        *labels, index=cs.index("drawn")(cs.rand), model=model, fixed=fixed, n_resamples=300, rng=0
    )
    assert exact.standard_error == 0 < drawn.standard_error
    assert drawn.expected == close(exact.expected, 4 * drawn.standard_error)


def test_a_million_points_do_not_overflow():
    found = cs.chance(*noisy_labels(10**6, 10), index="rand", model="fixed_k", rng=0)
    assert found.expected == close(0.1**2 + 0.9**2, 1e-5)


def test_many_clusters_flatter_nmi_but_not_nrmi():
    labels = np.arange(60) % 3, np.arange(60)
    assert (cs.nmi(*labels), cs.nrmi(*labels)) == close((0.423, 0), 1e-3)


def test_labels_are_shuffled_within_groups():
    t, p, g = [0, 0, 1, 1, 1, 2, 2], [0, 0, 1, 1, 2, 2, 2], [0, 0, 0, 1, 1, 1, 1]
    scores = [cs.nca(t, [*a, *b]) for a, b in product(permutations(p[:3]), permutations(p[3:]))]
    found = cs.chance(t, p, groups=g, rng=0)
    assert found.expected == close(np.mean(scores), 4 * found.standard_error + 1e-12)


def test_whole_points_are_shuffled_where_weights_are_sizes():
    t, p, w = [0, 0, 1, 1, 1], [0, 0, 0, 1, 1], [9.5, 1, 2, 1, 30]
    scores = [cs.acc(t, each, sample_weight=w) for each in permutations(p)]
    found = cs.chance(t, p, index="acc", sample_weight=w, weights_as="sizes", rng=0)
    assert found.expected == close(np.mean(scores), 4 * found.standard_error + 1e-12)


@pytest.mark.parametrize("key", ["nca", "nr"])
def test_sizes_give_one_interval_in_bases_or_kilobases(key):
    labels, lengths = (
        noisy_labels(1900, 8, 0.5),
        np.random.default_rng(0).lognormal(8, 1.2, 1900).round(),
    )
    bases, kilobases = (
        cs.interval(
            *labels,
            index=key,
            sample_weight=lengths / unit,
            weights_as="sizes",
            n_resamples=99,
            rng=0,
        )
        for unit in (1, 1000)
    )
    assert vars(bases) == close(vars(kilobases), 1e-6)
    assert bases.high - bases.low > 0.05
    assert (
        'weights_as="sizes"'
        in cs.compare(*labels, indices="nca", sample_weight=lengths, interval=True).notes[-1]
    )


def test_a_p_value_at_its_floor_is_shown_as_a_bound():
    ranking = command("compare", IRIS, "-r", "species", "--chance", "--index", "nca").stdout
    assert (ranking.count("≤0.001"), "e-" in ranking) == (4, False)


def test_intervals_over_five_groups_cover_where_those_over_points_do_not():
    held = [
        coverage.clustered_coverages("5 groups", 100, ["nca"], naive)[0, 0]
        for naive in (False, True)
    ]
    assert held[0] > 0.88 > 0.6 > held[1]


@pytest.mark.parametrize(
    "function", [cs.interval, lambda t, p, **more: cs.difference(t, p, t, **more)]
)
def test_two_groups_are_too_few(function):
    with pytest.raises(cs.InputError, match="at least three"):
        function(*noisy_labels(40, 2), groups=np.arange(40) % 2)


@pytest.mark.parametrize("linked", [0, 1])
def test_with_one_linked_pair_or_none_the_mean_of_rand_is_exact(linked):
    # With a cluster fewer than points, each partition links one pair, and all pairs are as likely.
    reference, predicted = np.arange(60) // 30, np.maximum(np.arange(60), linked)
    pairs, together = 1770, 870
    gain = linked * (together - (pairs - together)) / pairs
    found = cs.chance(reference, predicted, index="rand", model="fixed_k", n_resamples=20, rng=0)
    assert found.expected == close((pairs - together + gain) / pairs, 1e-9)
