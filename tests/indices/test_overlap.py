"""Overlapping and soft clusters, against brute force and the values that papers give."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import sparse

import clustscore as cs
from clustscore.indices import neighbours
from tests.helpers import close, covers, noisy_labels
from tests.oracles import covers as oracle

MATCHING = ["nca", "ca", "acc"]
KEYS = [*MATCHING, "onmi", "onmi_lfk", "omega", "average_f1", "bcubed_f1", "element_centric"]
SHARED_POINT = [{0, 1, 2}, {2, 3, 4}], [{0, 1}, {2, 3, 4}]


def scores(t, p, keys, points=None, **options):
    sides = (cs.Clustering.from_clusters(cover, points) for cover in (t, p))
    return cs.compare(*sides, indices=list(keys), **options).scores


@given(covers(), covers())
@example([{0, 1, 2, 3, 4, 5}, {0}], [{6}, {1, 6}])  # the best partner is one that it does not meet
@example([{0}], [{0, 1}])  # equal on the points that a matching scores
@example([{0}], [{0, 1}, {1}])
def test_every_index_matches_its_paper_with_points_in_no_cluster(t, p):
    expected = oracle.all_scores(t, p, range(8))
    assert scores(t, p, expected, range(8)) == close(expected)


@given(covers(whole=True), covers(whole=True))
def test_every_index_matches_its_paper_where_all_points_are_covered(t, p):
    expected = oracle.all_scores(t, p, range(7))
    assert scores(t, p, expected) == close(expected, 1e-9)


@given(covers(), covers())
def test_work_in_many_batches_matches_the_papers_too(t, p):
    expected = oracle.all_scores(t, p, range(8))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("clustscore.indices.neighbours._ENTRIES_AT_ONCE", 3)
        patch.setattr("clustscore.indices.overlap._CELLS_AT_ONCE", 2)
        patch.setattr("clustscore.table.meetings._MEETINGS_AT_ONCE", 3)
        assert scores(t, p, expected, range(8)) == close(expected)


def test_points_in_very_many_clusters_are_exact_too():
    rng = np.random.default_rng(0)
    t, p = ([{0, 1, *rng.choice(30, 8).tolist()} for _ in range(15)] + [{*range(30)}] for _ in "tp")
    expected = oracle.bcubed_scores(t, p, range(30)) | {"omega": oracle.omega(t, p, range(30))}
    assert scores(t, p, expected) == close({key: float(x) for key, x in expected.items()})


@given(covers(whole=True), covers(whole=True))
def test_only_equal_clusterings_score_one_and_the_range_holds(t, p):
    found = scores(t, p, MATCHING)
    equal = sorted(map(sorted, t)) == sorted(map(sorted, p))
    assert all((value > 1 - 1e-12) == equal for value in found.values())
    if len(t) == len(p) > 1:
        # Unclipped, from the oracle, as the bounds of the index would hide a fault.
        shares = ([oracle.shares(cover, x) for x in range(7)] for cover in (t, p))
        assert 0 <= oracle.matching_scores(*shares)["nca"] <= 1


def test_a_partition_gets_the_same_values_in_any_form():
    reference, predicted = noisy_labels(60, 4)
    one_hot = (
        cs.Clustering.from_memberships(sparse.csr_array(np.eye(4)[x]))
        for x in (reference, predicted)
    )
    assert (
        cs.compare(*one_hot, indices=KEYS).scores
        == cs.compare(reference, predicted, indices=KEYS).scores
    )
    assert cs.omega(reference, predicted) == cs.ari(reference, predicted)
    soft = np.random.default_rng(0).dirichlet(np.ones(3), 60)
    today = cs.compare(cs.Confusion.from_memberships(reference, soft), indices=MATCHING).scores
    assert cs.compare(
        reference, cs.Clustering.from_memberships(soft), indices=MATCHING
    ).scores == close(today)


shares = st.lists(
    st.lists(st.integers(0, 3), min_size=3, max_size=3).filter(any), min_size=5, max_size=5
)


@given(shares, shares)
def test_soft_shares_on_both_sides_match_exact_fractions_and_the_account_adds_up(u, v):
    u, v = ([[Fraction(x, sum(row)) for x in row] for row in side] for side in (u, v))
    expected = {key: float(x) for key, x in oracle.matching_scores(u, v).items() if x is not None}
    sides = (cs.Clustering.from_memberships(np.array(side, dtype=float)) for side in (u, v))
    result = cs.compare(*sides, indices=list(expected))
    assert result.scores == close(expected)
    assert [sum(c.loss.values()) + c.recall for c in result.clusters] == close(
        [1] * len(result.clusters)
    )
    assert np.mean([c.recall for c in result.clusters]) == close(expected["ca"])


@pytest.mark.parametrize(
    ("t", "p", "expected"),
    [
        (*[[{1, 2, 3, 4, 5}, {1, 6, 7, 8, 9}]] * 2, dict.fromkeys(KEYS, 1)),
        (
            *SHARED_POINT,
            {"nca": 4 / 5, "acc": 9 / 10, "omega": 8 / 13, "average_f1": 9 / 10, "onmi": 0.716269},
        ),
        (
            [{0, 1, 2}, {3, 4, 5}],
            [{0, 1, 2, 3}, {2, 3, 4, 5}],
            {"nca": 2 / 3, "omega": 18 / 43, "onmi": 0.459148, "onmi_lfk": 0.479574},
        ),
        ([{0, 1, 2}, {3, 4, 5}], [{*range(6)}] * 2, {"nca": 0}),
        ([{0, 1, 2}, {0, 1, 3}, {4, 5}], [{0, 1, 2, 3}, {4, 5}], {"omega": 44 / 59}),
        (
            [{0, 1, 2}, {3, 4, 5}],
            [{0, 1}, {3, 4}],
            {"nca": 1 / 3, "omega": 3 / 8, "onmi": 0.459148},
        ),
    ],
)
def test_known_values(t, p, expected):
    assert cs.compare(t, p, indices=list(expected), missing="noise").scores == close(expected, 1e-6)


def test_a_soft_reference():
    soft = cs.Clustering.from_memberships([[1, 0], [0.5, 0.5], [0, 1]])
    assert (cs.nca(soft, soft), cs.nca(soft, [0, 0, 1])) == close((1, 2 / 3))
    uneven = cs.Clustering.from_memberships([[1, 0], [0.3, 0.7], [0, 1]])
    assert list(cs.compare(uneven, [0, 0, 1]).scores) == ["nca", "acc"]


def test_a_partner_on_the_edge_of_onmis_test_counts():
    # Shares of 2/8 and of 4/8 have the same entropy term.
    x, y = {0, 1}, {0, 2, 3, 4, 5}  # one in both, two in neither; one and four in one only
    tied = scores([x], [y], ["onmi"], range(8))["onmi"]
    assert tied == close(oracle.onmi_scores([x], [y], 8)["onmi"])
    assert tied > 0


def test_the_report_counts_overlap_and_defaults_suit_it():
    result = cs.compare(*SHARED_POINT)
    assert list(result.scores) == ["nca", "acc", "onmi", "omega", "average_f1", "bcubed_f1"]
    assert "In the reference, 1 of 5 points is in several clusters, and 0 in none." in result.notes
    assert (result.clusters[0].size, result.clusters[0].recall) == (2.5, 0.8)
    every = cs.compare(*SHARED_POINT, indices="all")
    assert {*every.scores} == {*KEYS, "bcubed_precision", "bcubed_recall"}
    assert any(note.startswith("Left out nca_onto") for note in every.notes)


@pytest.mark.parametrize(("key", "other"), [("ari", "omega"), ("nmi", "onmi"), ("psi", "nca")])
def test_an_index_without_meaning_names_one_that_has(key, other):
    with pytest.raises(cs.InputError, match=f"{key} has no meaning.*Use {other}"):
        cs.INDICES[key](*SHARED_POINT)


@given(covers(whole=True), covers(whole=True), st.integers(1, 6))
def test_tables_add_up_and_whole_weights_are_repeats(t, p, cut):
    def table(points, **options):
        sides = (
            {x: [at for at, c in enumerate(cover) if x in c] for x in points} for cover in (t, p)
        )
        return cs.Confusion.from_labels(*map(cs.Clustering.from_memberships, sides), **options)

    twice = table(range(7), sample_weight={x: 1 + (x < cut) for x in range(7)})
    added = table(range(7)) + table(range(cut))
    assert cs.compare(added, indices=KEYS).scores == close(
        cs.compare(twice, indices=KEYS).scores, 1e-9
    )


def test_faulty_memberships_are_noted_or_refused():
    notes = cs.Clustering.from_clusters({"a": [1, 1, 2], "b": [], "c": [2]}).notes
    assert notes == [
        "Counted once what is listed twice in a cluster: 1.",
        "Dropped 1 empty cluster: 'b'.",
    ]
    for bad in (-0.5, np.nan):
        with pytest.raises(cs.InputError, match="row 1 has"):
            cs.Clustering.from_memberships([[1, 0], [bad, 1]])


def test_work_past_the_limit_is_refused_with_its_figure(monkeypatch):
    monkeypatch.setattr(neighbours, "MOST_STEPS", 5)
    with pytest.raises(cs.InputError, match=r"take \d+ steps, and the limit is 5"):
        cs.omega(*SHARED_POINT)


def test_intervals_and_chance_take_overlap():
    t = [{*range(60)}, {*range(40, 100)}]
    p = [{*range(50)}, {*range(35, 100)}]
    for key in ("nca", "omega"):
        found = cs.interval(t, p, index=key, n_resamples=40, rng=0)
        assert found.low < found.estimate < found.high
    assert cs.chance(t, p, index="omega", n_resamples=40, rng=0).expected == close(0, 0.02)
    assert cs.difference(t, t, p, n_resamples=50, rng=0).low > 0


@pytest.mark.parametrize("weights", [[0.57, 3.67, 0.4], [13.44, 7.0, 6.58], [0.1, 0.2, 0.7]])
def test_one_cluster_explains_nothing_however_its_weights_round(weights):
    assert cs.onmi_lfk(cs.Confusion([[weight] for weight in weights])) == close(0)
    assert cs.onmi_lfk(cs.Confusion([weights])) == close(0)
