"""The wider properties against a brute force over partitions, and as users ask for them."""

import json
import pickle

import numpy as np
import pytest

import clustscore as cs
from tests import oracles
from tests.helpers import command
from tests.properties.wider import SLOW, audited, check_counterexamples, check_index, signs

WIDER = ["PER*", "SU*", "SC*", "B1*", "E0*", "SPL", "MRG", "TRI"]
OF_PARTITIONS = list(cs.compare([0, 0, 1, 1, 2], [0, 0, 1, 1, 1], indices="all").scores)


@pytest.mark.parametrize("key", [key for key in OF_PARTITIONS if key not in SLOW])
def test_verdicts_match_brute_force_and_counterexamples_hold_up(key):
    # Seven points take five times as long, and change only this index's verdicts.
    check_index(key, most_points=7 if key == "ba" else 6)


def test_the_known_verdicts_on_splits_merges_and_triangles():
    words = {(True, True): "strict", (True, False): "holds", (True, None): "holds"}
    keys = "nca", "acc", "rand", "ari", "jaccard", "nmi", "nmi_max", "vi"
    found = {
        name: " ".join(words.get(signs(audited(key))[name], "fails") for key in keys)
        for name in ("SPL", "MRG", "TRI")
    }
    assert found == {
        "SPL": "holds holds strict strict holds strict strict strict",
        "MRG": "holds holds strict strict strict strict holds strict",
        "TRI": "fails holds holds fails holds fails holds holds",
    }


def test_a_function_that_minds_names_only_in_wide_tables_fails_only_the_wider_per():
    def favours_the_first(a, b):
        is_wide = b.max() > a.max()
        return cs.acc(a, b) - 0.01 * is_wide * np.mean(b == 0)

    audit = cs.audit(favours_the_first, properties="all")
    assert (audit["PER"].holds, audit["PER*"].holds) == (True, False)
    example = {"PER*": audit["PER*"]}
    check_counterexamples(example, lambda table: favours_the_first(*oracles.labels_of(table)))


def test_a_users_distance_is_audited_as_one_minus_its_value():
    @cs.index("errors", greater_is_better=False)
    def errors(table):
        return 1 - cs.acc(table)

    assert signs(cs.audit(errors, properties="wider")) == signs(audited("acc"))


def test_a_function_that_refuses_other_shapes_fails_with_that_table():
    def square_only(a, b):
        if a.max() != b.max():
            raise ValueError("not square")
        return 1

    for verdict in cs.audit(square_only, properties="wider").values():
        assert (verdict.holds, verdict.counterexample.values) == (False, [None])
        assert "raised ValueError: not square" in str(verdict)


def test_all_is_the_papers_ten_and_then_the_wider_ones_and_pickles():
    every = cs.audit("fm", properties="all")
    assert list(every.items()) == [*cs.audit("fm").items(), *audited("fm").items()]
    assert list(every)[10:] == WIDER
    restored = pickle.loads(pickle.dumps(every))
    assert (restored.to_dict(), str(restored)) == (every.to_dict(), str(every))


@pytest.mark.parametrize("given", ["wide", "SPL", ["SPL"], None])
def test_an_unknown_set_of_properties_is_refused_with_the_choices(given):
    with pytest.raises(cs.InputError, match="properties must be one of 'paper', 'wider', 'all'"):
        cs.audit("nca", properties=given)


def test_the_command_takes_a_set_of_properties():
    arguments = "audit", "fm", "rand", "--properties=wider"
    assert command(*arguments, "--format=csv").stdout.splitlines() == [
        f"index,{','.join(WIDER)}",
        "fm,1,0,0,1,0,1,1,0",
        "rand,1,0,0,1,0,1,1,1",
    ]
    text = command(*arguments).stdout
    assert "'clustscore audit KEY --properties wider' shows it" in text
    assert "fm meets SPL, but not strictly" in text
    done = command("audit", "fm", "--properties=wider", "--format=json")
    assert json.loads(done.stdout)["results"] == [audited("fm").to_dict()]
    assert "Did you mean 'wider'?" in command("audit", "--properties=wide").stderr


def test_a_gap_that_may_be_rounding_is_called_so():
    audit = cs.audit(lambda a, b: np.float32(cs.acc(a, b)), properties="wider")
    assert "may be rounding" in audit["TRI"].counterexample.message
    assert "may be rounding" not in audit["SC*"].counterexample.message


def test_an_index_that_reads_the_names_of_clusters_has_no_perfect_value():
    verdict = cs.audit(lambda a, b: np.mean(a == b), properties="wider")["TRI"]
    assert not verdict.holds
    assert "score 1 in one table and 0 in another" in verdict.counterexample.message
