"""The audit against the paper's Table 2, and against indices that are broken on purpose."""

import json
from functools import cache
from itertools import permutations

import numpy as np
import pytest

import clustscore as cs
from clustscore.findings.properties.audits import TABLE_2
from tests import oracles
from tests.helpers import close, command, expected_rows, refusal

audited = cache(cs.audit)


def failing(index):
    return {name for name, verdict in cs.audit(index).items() if not verdict.holds}


def test_all_200_cells_of_table_2(paper_data):
    expected = {row.pop("index"): row for row in expected_rows(paper_data, "table2.csv")}
    assert tuple(expected) == TABLE_2
    assert {
        key: {p: str(int(v.holds)) for p, v in audited(key).items()} for key in TABLE_2
    } == expected


def by_definition(key, table):
    if np.count_nonzero(table) == len(table) and np.any(table, axis=0).all() and key != "mi":
        return 1
    for family in (oracles.pair_scores, oracles.matching_scores, oracles.information_scores):
        if key in (scores := family(table)):
            return float(scores[key])
    raise KeyError(key)


def is_violation(name, key, tables, values):
    """Whether the tables stand in the relation that the property is about, and break it."""
    a, b = tables[0], tables[-1]
    differ = abs(values[0] - values[-1]) > 1e-9
    if name == "E0":
        reference, predicted = oracles.labels_of(a)
        shuffles = [oracles.table_of(reference, p) for p in set(permutations(predicted))]
        return abs(np.mean([by_definition(key, table) for table in shuffles])) > 1e-9
    if name == "B0" and values[0] > 0:
        first, second = a.sum(axis=1)
        every = ([[i, first - i], [j, second - j]] for i, j in np.ndindex(first + 1, second + 1))
        return min(by_definition(key, table) for table in every) == close(values[0])
    identical = np.count_nonzero(a) == len(a) and a.any(axis=0).all()
    shares = [table / table.sum(axis=1, keepdims=True) for table in (a, b)]
    dominant = all(np.all(table.diagonal() == table.max(axis=1)) for table in (a, b))
    improved = np.all(a.sum(axis=1) == b.sum(axis=1)) and np.all(a.diagonal() <= b.diagonal())
    return {
        "SYM": differ and np.array_equal(a.T, b),
        "SU": differ and np.allclose(a / a.sum(), b / b.sum()),
        "SC": differ and np.allclose(*shares),
        "B1": abs(values[0] - 1) > 1e-9 if identical else values[0] >= 1,
        "U0": values[0] != 0 and np.all(a == a[:, :1]),
        "O0": values[0] != 0 and not a[:, 1:].any(),
        "B0": values[0] < 0,
        "MON": dominant and improved and values[-1] < values[0],
    }[name]


@pytest.mark.parametrize("key", TABLE_2)
def test_every_counterexample_is_small_and_holds_up_under_exact_arithmetic(key):
    found = {name: v.counterexample for name, v in audited(key).items() if not v.holds}
    assert found
    for name, example in found.items():
        tables = list(map(np.array, example.tables))
        assert max(map(len, tables)) <= 3
        assert example.values == close([by_definition(key, table) for table in tables])
        assert is_violation(name, key, tables, example.values), example


def test_plain_accuracy_of_equation_7_fails_per():
    assert "PER" in failing(lambda reference, predicted: np.mean(reference == predicted))


def test_z_of_equation_39_fails_only_e0_and_is_not_strictly_monotone():
    @cs.index("z")
    def z(table):
        matrix = table.to_numpy()
        return np.count_nonzero(matrix) == matrix.shape[0] == matrix.shape[1]

    assert failing(z) == {"E0"}
    assert (cs.audit(z)["MON"].strict, audited("nca")["MON"].strict) == (False, True)


def bent(score):
    """An index that is NCA but for a change in the middle of its range."""
    return lambda a, b: cs.nca(a, b) * (score(a, b) if 1e-9 < cs.nca(a, b) < 1 else 1)


BROKEN = {
    "PER": ("nca", bent(lambda a, b: 1 - 0.01 * (b[0] == 0))),
    "SYM": ("acc", lambda a, b: (cs.acc(a, b) + cs.purity(a, b)) / 2),
    "SU": ("nca", bent(lambda a, b: 1 - 0.01 * (len(a) > 500))),
    "SC": ("nca", lambda a, b: 0.99 * cs.nca(a, b) + 0.01 * cs.npa(a, b)),
    "B1": ("nca", lambda a, b: min(1, 1.02 * cs.nca(a, b))),
    "E0": ("ari", lambda a, b: cs.ari(a, b) + 1e-4 * (a.max() == 2)),
    "U0": ("nca", lambda a, b: max(cs.nca(a, b), 1e-3 * (b.max() == 4))),
    "O0": ("nca", lambda a, b: max(cs.nca(a, b), 1e-3 * (b.max() == 0))),
    "B0": ("nca", lambda a, b: 0.01 + 0.99 * cs.nca(a, b)),
    "MON": ("nca", bent(lambda a, b: 0.8 if 0.6 < cs.nca(a, b) < 0.7 else 1)),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_property_broken_on_purpose_is_caught(name):
    sound, broken = BROKEN[name]
    assert audited(sound)[name].holds
    assert name in failing(broken)


@pytest.mark.parametrize(
    ("fault", "said"), [(lambda: 1 / 0, "ZeroDivision"), (lambda: np.nan, "nan")]
)
def test_an_index_that_breaks_down_is_reported_with_the_table(fault, said):
    verdict = cs.audit(lambda a, b: fault() if a.max() == 2 else cs.nca(a, b))["PER"]
    assert not verdict.holds
    assert (len(verdict.counterexample.tables[0]), verdict.counterexample.values) == (3, [None])
    assert said in str(verdict)


def test_a_distance_is_audited_as_one_minus_its_value():
    assert failing("nid") == failing("nmi_max")
    assert "1 minus it" in str(cs.audit("nid"))


def test_the_command_in_every_format():
    assert "no counterexample in " in command("audit", "nca").stdout
    assert command("audit", "nca", "ari", "--format=csv").stdout.splitlines() == [
        "index,PER,SYM,SU,SC,B1,E0,U0,O0,B0,MON",
        "nca,1,0,1,1,1,0,1,1,1,1",
        "ari,1,1,0,0,1,1,0,1,0,0",
    ]
    done = command("audit", "clustscore.sklearn:v_measure_score", "--format=json")
    properties = json.loads(done.stdout)["results"][0]["properties"]
    assert [name for name, verdict in properties.items() if verdict["counterexample"]] == [
        "SC",
        "E0",
        "MON",
    ]
    assert "Did you mean 'rand_score'" in refusal("audit", "clustscore.sklearn:rand_scor")
