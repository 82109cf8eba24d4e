"""What the tests of the wider properties ask of any audit."""

import warnings
from collections import Counter
from functools import cache
from itertools import permutations

import numpy as np

import clustscore as cs
from tests import oracles
from tests.helpers import close
from tests.oracles import properties
from tests.oracles.properties import same

# These take seconds each, like scikit-learn's functions, so they run with the tests against peers.
SLOW = "rmi", "nrmi"
# Past the brute force's few points. The counterexample is computed again like any other.
_FAIL_LATER = {"ami_geometric": {"SPL": (False, None)}}
counted = cache(cs.Confusion.from_labels)


@cache
def audited(key):
    return cs.audit(key, properties="wider")


def signs(audit):
    """As the brute force gives them. An index that refused a table has no verdict to compare."""
    assert not [v for v in audit.values() if not v.holds and None in v.counterexample.values]
    return {key: (verdict.holds, verdict.strict) for key, verdict in audit.items()}


def check_index(key, most_points=6):
    """The audit of a built-in index, against the brute force."""
    index = cs.INDICES[key]

    def similarity(table):
        return index(table) if index.greater_is_better else 1 - index(table)

    with warnings.catch_warnings(action="ignore", category=cs.DegenerateWarning):
        expected = properties.verdicts(lambda a, b: similarity(counted(a, b)), most_points)
        assert signs(audited(key)) == expected | _FAIL_LATER.get(key, {})
        check_counterexamples(audited(key), lambda table: similarity(cs.Confusion(table)))


def check_function(function):
    """The audit of a function of labels, against the brute force."""
    audit = cs.audit(function, properties="wider")
    assert signs(audit) == properties.verdicts(lambda a, b: function(np.array(a), np.array(b)))
    check_counterexamples(audit, lambda table: function(*oracles.labels_of(table)))


def check_counterexamples(audit, score):
    """Score each one's tables again, and see that they break the property."""
    for key, verdict in audit.items():
        if example := verdict.counterexample:
            tables = list(map(np.array, example.tables))
            values = list(map(score, tables))
            assert example.values == close(values)
            assert BREAKS[key](score, tables, values), (key, example)


def columns(table):
    return Counter(map(tuple, table.T.tolist()))


def is_identical(table):
    return np.count_nonzero(table) == len(table) == table.any(axis=0).sum()


def parts(coarse, fine):
    """The two columns of one table that are one column of the other, if that is all."""
    (whole,) = (columns(coarse) - columns(fine)).elements()
    one, other = map(np.array, (columns(fine) - columns(coarse)).elements())
    assert np.array_equal(one + other, whole)
    return one, other


def breaks_per(score, tables, values):
    reordered = (columns(np.array(rows)) for rows in permutations(tables[0]))
    return columns(tables[1]) in reordered and not same(*values)


def breaks_su(score, tables, values):
    return np.allclose(*(table / table.sum() for table in tables)) and not same(*values)


def breaks_sc(score, tables, values):
    shares = (table / table.sum(axis=1, keepdims=True) for table in tables)
    return np.allclose(*shares) and not same(*values)


def breaks_b1(score, tables, values):
    return not same(values[0], 1) if is_identical(tables[0]) else values[0] > 1 - 1e-9


def breaks_e0(score, tables, values):
    reference, predicted = oracles.labels_of(tables[0])
    shuffles = [oracles.table_of(reference, each) for each in set(permutations(predicted))]
    return not same(np.mean([score(np.array(table)) for table in shuffles]), 0)


def breaks_spl(score, tables, values):
    one, other = parts(*tables)
    return not (one * other).any() and values[1] < values[0] - 1e-9


def breaks_mrg(score, tables, values):
    one, other = parts(*reversed(tables))
    return np.count_nonzero(one + other) == 1 and values[1] < values[0] - 1e-9


def breaks_tri(score, tables, values):
    if len(tables) == 2:
        should_tie = np.array_equal(tables[0].T, tables[1]) or all(map(is_identical, tables))
        return should_tie and not same(*values)
    ab, bc, ac = np.abs(score(np.eye(2, dtype=int)) - np.array(values))
    return are_of_three_labellings(*tables) and ac > ab + bc + 1e-9


def are_of_three_labellings(ab, bc, ac):
    a, b = oracles.labels_of(ab)
    _, c = oracles.labels_of(bc)
    return any(
        np.array_equal(oracles.table_of(b, each), bc)
        and np.array_equal(oracles.table_of(a, each), ac)
        for each in set(permutations(c))
    )


BREAKS = {
    "PER*": breaks_per,
    "SU*": breaks_su,
    "SC*": breaks_sc,
    "B1*": breaks_b1,
    "E0*": breaks_e0,
    "SPL": breaks_spl,
    "MRG": breaks_mrg,
    "TRI": breaks_tri,
}
