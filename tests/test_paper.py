"""The paper's own figures as the oracle."""

from math import sqrt

import numpy as np
import pytest
from scipy.linalg import block_diag

import clustscore as cs
from tests.helpers import close, expected_rows

EQUATION_14 = np.array([[50, 25, 25], [21, 40, 39], [39, 39, 22]])
NORMALISED = ["mi", "nr", "nfm", "nmi", "ncr", "ncfm", "ncmi", "nba", "nca"]
sizes = pytest.mark.parametrize("s", [[6, 6], [6, 6, 6], [3, 12, 30], [8, 4, 4, 40]])


def scores(matrix, keys):
    return cs.compare(cs.Confusion(matrix), indices=list(keys)).scores


@sizes
def test_table_1_uniform_columns(s):
    k, n, s2 = len(s), sum(s), sum(x * x for x in s)
    uniform = np.repeat(np.array(s)[:, None] // k, k, axis=1)
    expected = dict.fromkeys([*NORMALISED, "npa"], 0) | {
        "rand": 1 - (n * n + (k - 2) * s2) / (k * n * (n - 1)),
        "rand_limit": 1 - (n * n + (k - 2) * s2) / (k * n * n),
        "fm": (s2 - k * n) / sqrt(k * n * (n - k) * (s2 - n)),
        "fm_limit": sqrt(s2 / (k * n * n)),
        "acc": 1 / k,
        "ca": 1 / k,
        "ba": sum(x / max(k * x, n) for x in s) / k,
    }
    if len(set(s)) == 1:
        expected["ari"] = expected["afm"] = (2 - k - 1 / k) / (n * (1 - 1 / k) - (k - 1))
    assert scores(uniform, expected) == close(expected)
    assert max(scores(uniform, ["ari", "afm", "ami"]).values()) < 0


@sizes
def test_table_1_one_cluster_columns(s):
    k, n, s2 = len(s), sum(s), sum(x * x for x in s)
    expected = dict.fromkeys([*NORMALISED, "ari", "afm", "ami"], 0) | {
        "rand": (s2 - n) / (n * (n - 1)),
        "rand_limit": s2 / n**2,
        "fm": sqrt((s2 - n) / (n * (n - 1))),
        "fm_limit": sqrt(s2) / n,
        "acc": max(s) / n,
        "ba": max(s) / (k * n),
        "ca": 1 / k,
        "npa": (k * max(s) - n) / (n * (k - 1)),
    }
    assert scores(np.outer(s, np.arange(k) == 0), expected) == close(expected)


def test_remark_3_optimal_matching_beats_greedy():
    result = cs.compare(cs.Confusion(EQUATION_14))
    assert result.matching == {0: 0, 1: 2, 2: 1}
    assert result.scores["acc"] == close(128 / 300)


def test_example_1_counting_pairs_depends_on_scale():
    assert scores(EQUATION_14, ["fm", "rand"]) == close({"fm": 0.35297, "rand": 0.56928}, 5e-6)
    assert scores(3 * EQUATION_14, ["fm", "rand"]) == close({"fm": 0.35727, "rand": 0.57023}, 5e-6)
    for index in (cs.fm, cs.rand):
        with pytest.raises(cs.InputError, match=f"{index.key}_limit"):
            index(cs.Confusion(EQUATION_14 / 900))


def test_example_5_adjusted_rand_goes_negative():
    assert cs.ari(cs.Confusion([[16, 15, 11], [9, 14, 7], [11, 10, 15]])) == 0
    assert cs.ari(cs.Confusion([[14] * 3, [10] * 3, [12] * 3])) == close(-0.019, 5e-4)


def test_example_6_and_remark_4_on_omega():
    expected = {"nr": -1 / 15, "nfm": -1 / 15, "nba": -1 / 3, "psi": 0}
    assert scores([[50, 25], [25, 0]], expected) == close(expected)


def test_example_13_blocks():
    blocks = block_diag(np.full((3, 3), 100), [[300]], np.full((2, 2), 150))
    plain = dict.fromkeys(["acc", "ba", "ca", "fm_limit"], 3 / 6)
    normalised = dict.fromkeys(["npa", "nba", "nca", "nr", "ncr", "nfm", "ncfm"], 2 / 5)
    assert scores(blocks, plain | normalised) == close(plain | normalised)
    assert scores(blocks, ["fm", "ari", "afm"]) == close({"fm": 0.5, "ari": 0.4, "afm": 0.4}, 3e-3)


def paper_benchmark(paper_data, **options):
    folders = {"suite": paper_data / "suite", "results": paper_data / "results"}
    return cs.benchmark(preset="paper", **folders, **options)


def test_all_740_readings_match_exact_arithmetic(paper_data):
    rows = expected_rows(paper_data, "readings.csv")
    keys = list(rows[0])[5:]
    readings = paper_benchmark(paper_data, indices=keys).readings
    found = {tuple(map(str, vars(reading).values()))[:-1]: reading.value for reading in readings}
    expected = {(*list(row.values())[:5], key): float(row[key]) for row in rows for key in keys}
    assert len(expected) == 740 * 23
    assert found == close(expected)


def test_table_3_ranks_and_medians(paper_data):
    ranking = paper_benchmark(paper_data).ranking
    found = {(s.method, s.index, str(s.rank), f"{s.value:.2f}") for s in ranking}
    assert found == {tuple(row.values()) for row in expected_rows(paper_data, "table3.csv")}


def test_the_nine_spearman_coefficients_of_section_4(paper_data):
    expected = {
        ("fm_limit", "ncmi"): 0.751,
        ("fm_limit", "nca"): 0.766,
        ("ba", "ncmi"): 0.766,
        ("fm_limit", "rand_limit"): 0.772,
        ("rand_limit", "ca"): 0.777,
        ("rand_limit", "nr"): 0.970,
        ("rand_limit", "nmi"): 0.963,
        ("ca", "nca"): 0.960,
        ("acc", "npa"): 0.951,
    }
    keys = sorted({key for pair in expected for key in pair})
    found = {
        frozenset([c.index_a, c.index_b]): round(c.spearman, 3)
        for c in paper_benchmark(paper_data, indices=keys).correlations
    }
    assert {pair: found[frozenset(pair)] for pair in expected} == expected
