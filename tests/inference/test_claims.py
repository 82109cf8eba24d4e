"""A study's claims, against SciPy's tests and Satterthwaite's formula written out."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import clustscore as cs
from benchmarks import claims as simulation
from tests.helpers import close


def rows_of(scores, names="abcdefghij"):
    """From scores by method, data set and seed, with NaN for no run."""
    return [
        {"method": names[method], "dataset": f"d{data_set}", "seed": seed, "nca": score}
        for (method, data_set, seed), score in np.ndenumerate(scores)
        if not np.isnan(score)
    ]


def drawn(seed, *size):
    rng = np.random.default_rng(seed)
    spreads = rng.uniform(0.005, 0.04, (*size[:2], 1))
    return rng.normal(0.6, spreads, size) + rng.normal(0, 0.02, (size[0], 1, 1))


def assert_is_scipys(gap, test, comparisons=1):
    interval = test.confidence_interval(0.95 ** (1 / comparisons))
    assert (gap.low, gap.high) == close(tuple(interval), 1e-9)
    assert gap.pvalue == close(1 - (1 - test.pvalue) ** comparisons, 1e-9)


@given(st.integers(0, 10**6), st.integers(5, 9), st.integers(5, 9))
def test_two_methods_on_one_data_set_get_welchs_test(seed, ours, theirs):
    scores = drawn(seed, 2, 1, 9)
    scores[0, 0, ours:] = scores[1, 0, theirs:] = np.nan
    study = cs.study(scores=rows_of(scores), against="a")
    test = stats.ttest_ind(scores[0, 0, :ours], scores[1, 0, :theirs], equal_var=False)
    assert_is_scipys(study.over_seeds.behind["b"], test)
    assert ("b" in study.over_seeds.tied) == (test.pvalue >= 0.05)
    assert [cell.tied for cell in study.table["nca"]["d0"].values()].count(True) == (
        1 + (test.pvalue >= 0.05)
    )


@given(st.integers(0, 10**6))
def test_paired_runs_are_compared_seed_by_seed_in_any_order(seed):
    scores = drawn(seed, 2, 1, 6)
    rows = np.random.default_rng(seed).permutation(rows_of(scores)).tolist()
    study = cs.study(scores=rows, against="a", paired=True)
    assert_is_scipys(study.over_seeds.behind["b"], stats.ttest_rel(scores[0, 0], scores[1, 0]))


@pytest.mark.parametrize(("against", "comparisons"), [(None, 6), ("c", 3)])
def test_the_claim_over_data_sets_is_a_paired_test_with_sidaks_correction(against, comparisons):
    scores = drawn(1, 4, 7, 3)
    means = dict(zip("abcd", scores.mean(axis=2), strict=True))
    first = against or max(means, key=lambda name: means[name].mean())
    claim = cs.study(scores=rows_of(scores), against=against).over_datasets
    assert claim.tied[0] == first
    assert claim.behind.keys() == means.keys() - {first}
    for name, gap in claim.behind.items():
        assert_is_scipys(gap, stats.ttest_rel(means[first], means[name]), comparisons)
        assert (name in claim.tied) == (gap.low <= 0 <= gap.high)


@pytest.mark.parametrize("paired", [False, True])
def test_several_data_sets_get_satterthwaites_degrees_of_freedom(paired):
    scores = drawn(2, 2, 3, 5)
    samples = scores[0] - scores[1] if paired else scores.reshape(6, 5)
    parts = [np.var(sample, ddof=1) / 5 / 3**2 for sample in samples]
    freedom = sum(parts) ** 2 / sum(part**2 / 4 for part in parts)
    estimate = scores[0].mean() - scores[1].mean()
    gap = cs.study(scores=rows_of(scores), against="a", paired=paired).over_seeds.behind["b"]
    expected = stats.t.interval(0.95, freedom, estimate, sum(parts) ** 0.5)
    assert (gap.low, gap.high) == close(expected, 1e-9)


def test_a_reported_cell_is_tested_only_with_its_runs_and_its_deviation():
    scores = drawn(3, 1, 1, 6)
    paper = {"method": "paper", "dataset": "d0", "nca": 0.55, "nca_sd": 0.03, "runs": 10}
    study = cs.study(scores=[*rows_of(scores), paper], against="a")
    ours = scores.mean(), scores.std(ddof=1), 6
    test = stats.ttest_ind_from_stats(*ours, 0.55, 0.03, 10, equal_var=False)
    assert study.over_seeds.behind["paper"].pvalue == close(test.pvalue, 1e-9)
    for lacking in ("runs", "nca_sd"):
        study = cs.study(scores=[*rows_of(scores), paper | {lacking: None}])
        assert study.over_seeds is None
        assert study.table["nca"]["d0"]["paper"].tied is None


def test_a_method_that_was_run_once_has_no_randomness():
    scores = drawn(4, 3, 1, 5)
    scores[1:, 0, 1:] = np.nan
    scores[1:, 0, 0] = 0.7
    study = cs.study(scores=rows_of(scores), against="b")
    assert study.over_seeds.tied == ["b", "c"]
    expected = stats.ttest_1samp(0.7 - scores[0, 0], 0)
    assert_is_scipys(study.over_seeds.behind["a"], expected, comparisons=2)
    scores[2, 0, 0] += 1e-6
    assert cs.study(scores=rows_of(scores), against="b").over_seeds.tied == ["b"]


def test_the_smallest_distance_is_first():
    scores = drawn(5, 2, 5, 5)
    scores[0] += 0.3
    rows = [row | {"vi": row["nca"]} for row in rows_of(scores)]
    study = cs.study(scores=rows, indices="vi")
    assert study.over_seeds.tied == study.over_datasets.tied == ["b"]
    assert "b is ahead of a" in str(study)


def test_the_tests_are_wilcoxons_with_holms_correction():
    scores = drawn(6, 3, 12, 2)
    means = dict(zip("abc", scores.mean(axis=2), strict=True))
    alone = {
        frozenset(pair): stats.wilcoxon(*map(means.get, pair)).pvalue
        for pair in combinations("abc", 2)
    }
    pairs = sorted(alone, key=alone.get)
    holm = np.maximum.accumulate([alone[pair] * (3 - at) for at, pair in enumerate(pairs)])
    tests = cs.study(scores=rows_of(scores)).tests
    found = {frozenset([test.method_a, test.method_b]): test.pvalue for test in tests}
    assert [found[pair] for pair in pairs] == close(holm.clip(max=1).tolist(), 1e-9)


@pytest.mark.parametrize(
    ("methods", "is_coarse", "data_sets", "runs"),
    [
        *((2, False, *needed) for needed in [(1, 5), (2, 4), (3, 3), (7, 2)]),
        *((7, True, *needed) for needed in [(1, 10), (3, 5), (6, 3), (17, 2)]),
        (6, True, 1, 5),
        (7, False, 1, 5),
    ],
)
def test_a_claim_takes_as_many_runs_as_the_manual_says(methods, is_coarse, data_sets, runs):
    scores = drawn(7, methods, data_sets, runs)
    if is_coarse:
        scores = np.where(scores > 0.6, 0.8, 0.4)
    assert cs.study(scores=rows_of(scores)).over_seeds is not None
    # A single run would be taken to have no randomness.
    fewer = scores[:, :, :-1] if runs > 2 else scores[:, :-1]
    study = cs.study(scores=rows_of(fewer))
    assert study.over_seeds is None
    assert f"that takes {max(runs, 3)} runs" in str(study)


def test_no_claim_is_made_where_none_would_hold():
    rows = rows_of(drawn(8, 2, 5, 5))
    assert cs.study(scores=rows).over_datasets is not None
    assert cs.study(scores=[row for row in rows if row["dataset"] != "d4"]).over_datasets is None
    assert cs.study(scores=rows, tuning="best").over_seeds is None
    swept = [row | {"dataset": None, "mu": row["dataset"][1]} for row in rows]
    assert cs.study(scores=swept, along="mu").over_datasets is None


@pytest.mark.parametrize("design", simulation.DESIGNS)
def test_equally_good_methods_are_seldom_told_apart(design):
    counts = simulation.all_tied(150, "skewed", design, (6, 5, 5))
    assert counts[:, 0].tolist() == [150, 150]
    assert counts[:, 1].min() >= 0.93 * 150


def test_a_lone_run_of_a_method_that_varies_elsewhere_supports_no_claim():
    scores = drawn(9, 2, 2, 10)
    scores[:, 1, 1:] = np.nan
    assert cs.study(scores=rows_of(scores)).over_seeds is None
    scores[:, 0] = 0.5
    assert len(cs.study(scores=rows_of(scores)).over_seeds.tied) == 1


def test_a_cell_that_wins_on_every_shared_seed_is_not_shown_as_behind():
    scores = drawn(10, 2, 1, 10)
    scores[0] = scores[1] + 0.03 + drawn(11, 1, 1, 10)[0] / 100
    scores[0, 0, 6:], scores[1, 0, 6:] = 0.1, np.nan
    study = cs.study(scores=rows_of(scores), paired=True)
    assert study.ranking["nca"][0].method == "b"
    assert study.table["nca"]["d0"]["a"].tied is None
    assert "or Welch's where too few seeds are shared" in study.to_markdown()
    assert any("not all run with the same seeds" in note for note in study.notes)


def test_a_claim_says_that_it_rests_on_an_absent_cell():
    scores = drawn(12, 2, 5, 5)
    scores[1, 4] = np.nan
    claim, *_ = str(cs.study(scores=rows_of(scores))).split("\n\n")
    assert "absent or failed, for b on d4" in " ".join(claim.split())
