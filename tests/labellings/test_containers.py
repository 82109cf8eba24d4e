"""Every container gives the table that plain lists give; bad input names its cause."""

from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clustscore as cs
from tests import oracles
from tests.helpers import close

OTHER = [0, 0, 0, 1, 1, 1]
NUMBERS, WORDS = [9, 9, 2, 2, 5, 9], ["z", "z", "b", "b", "k", "z"]
BIG = 2**62 + 1


class Tensor:
    """What clustscore relies on in a PyTorch tensor, which is too large to install for a test."""

    __module__ = "torch"

    def __init__(self, values):
        self.values = np.asarray(values)
        self.ndim, self.item = self.values.ndim, self.values.item

    def detach(self):
        return self

    def is_floating_point(self):
        return False

    def __array__(self, dtype=None, copy=None):
        return self.values


EITHER = [
    tuple,
    iter,
    np.array,
    lambda x: np.array(x, dtype=object),
    lambda x: np.array(x)[:, None],
    lambda x: [[label] for label in x],
    np.ma.array,
    pd.Series,
    pd.Index,
    pd.array,
    lambda x: pd.DataFrame({"a": x}),
    lambda x: pd.Categorical(x, categories=[0.5, *dict.fromkeys(x)]),
    lambda x: pd.Series(x).convert_dtypes(dtype_backend="pyarrow"),
    pl.Series,
    lambda x: pl.DataFrame({"a": x}),
    pa.array,
    lambda x: pa.chunked_array([pa.array(part).dictionary_encode() for part in (x[:3], x[3:])]),
]
FOR_NUMBERS = [
    *(lambda x, t=t: np.array(x, dtype=t) for t in ("u1", ">i4", ">u8", "f2", ">f8", "g")),
    lambda x: list(map(Decimal, x)),
    Tensor,
    lambda x: list(map(Tensor, x)),
]
FOR_WORDS = [
    lambda x: np.array(x, dtype=">U3"),
    lambda x: np.array(x, dtype=np.dtypes.StringDType()),
    lambda x: pl.Series(x, dtype=pl.Categorical),
    lambda x: pl.Series(x, dtype=pl.Enum(["unused", "z", "k", "b"])),
]


@pytest.mark.parametrize(
    ("labels", "wrap"),
    [(NUMBERS, wrap) for wrap in EITHER + FOR_NUMBERS] + [(WORDS, w) for w in EITHER + FOR_WORDS],
)
def test_every_container_gives_the_same_table(labels, wrap):
    table = cs.Confusion.from_labels(wrap(labels), OTHER)
    assert table.rows == tuple(sorted(set(labels)))
    assert table.to_numpy().tolist() == [[1, 1], [0, 1], [2, 1]]


@pytest.mark.parametrize(
    "labels",
    [
        [1, None, 2, 2],
        ["a", pd.NA, "b", "b"],
        np.array([0.0, np.nan, 1, 1]),
        np.ma.array([1.0, 0.5, 2, 2], mask=[0, 1, 0, 0]),
        np.array(["2020", "NaT", "2021", "2021"], dtype="M8[ns]"),
        pd.Series([BIG, None, BIG + 1, BIG + 1], dtype="Int64"),
        pd.Series([True, None, False, False], dtype="boolean"),
        pd.Series(["a", None, "b", "b"], dtype="category"),
        pl.Series([BIG, None, BIG + 1, BIG + 1]),
        pl.Series(["a", None, "b", "b"]),
        pa.array([BIG, None, BIG + 1, BIG + 1]),
        pa.chunked_array([["a", None], ["b", "b"]]),
    ],
    ids=lambda labels: type(labels).__name__,
)
def test_every_kind_of_gap_is_missing(labels):
    with pytest.raises(cs.InputError, match=r"1 of 4 predicted labels are missing .*position 1"):
        cs.nca([0, 0, 1, 1], labels)
    assert cs.acc([0, 0, 1, 1], labels, missing="drop") == 1
    assert cs.acc([0, 0, 1, 1], labels, missing="noise") == 3 / 4


@pytest.mark.parametrize(
    ("labels", "rows"),
    [
        (np.array([2**64 - 1, 3, 2**63], dtype=np.uint64), (3, 2**63, 2**64 - 1)),
        ([10**30, -1, 10**30 + 1], (-1, 10**30, 10**30 + 1)),
        (np.array([-0.0, 0.0, 2.0**63]), (0, 2**63)),
        ([1, 1.0, np.int8(1)], (1,)),
        (np.array([True, False, True]), (False, True)),
        (["b", 1, (0, 1)], ("b", 1, (0, 1))),
        ([(1, "x"), (0, "y"), (1, "x")], ((0, "y"), (1, "x"))),
    ],
)
def test_labels_keep_their_values_and_order(labels, rows):
    assert cs.Confusion.from_labels(labels, range(3)).rows == rows


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([0, 1], [0, 1, 2]), {}, "reference has 2, predicted has 3"),
        ((np.arange(2), np.arange(3)), {}, "lengths differ"),
        ((np.arange(0), np.arange(0)), {}, "no points"),
        ((np.eye(2), [0, 1]), {}, r"ravel\(\).*from_memberships"),
        (([[0, 1], [1, 0]], [0, 1]), {}, "from_memberships"),
        (([0, 1], np.array([0, np.inf])), {}, "inf, which is not a whole"),
        (("truth.txt", "pred.txt"), {}, "clustscore compare"),
        (({0, 1}, [0, 1]), {}, "no order"),
        (([Tensor([0, 1])] * 2, [0, 1]), {}, "Concatenate"),
        (([[1, 2], [3, 4]],), {}, r"Confusion\(matrix\)"),
        (({"a": 0}, [0]), {}, "predicted has no ids"),
        (([0, 1], [0, 1]), {"sample_weight": [1, -1]}, r"-1\.0 \(at position 1\)"),
        (([0, 1], [0, 1]), {"sample_weight": [1, np.nan]}, "nan"),
        (([0, 1], [0, 1]), {"sample_weight": ["1", "2"]}, "real numbers"),
        (([0, 1], [0, 1]), {"sample_weight": [0, 0]}, "no points"),
        (([0, 1], [0, 1]), {"sample_weight": [1e308, 1e308]}, "too large"),
        (([0, 1], [0, 1]), {"sample_weight": [1]}, "sample_weight has 1"),
        (([0, 1], [0, 1]), {"missing": "dorp"}, "Did you mean 'drop'"),
        (([0, 1], [0, 1]), {"noise": [0]}, "takes a label"),
        (([0, 1], [0, 1]), {"indices": ["nac"]}, "Did you mean"),
        (([0, 1], [0, 1]), {"indices": "ARI"}, "Did you mean 'ari'"),
        (([0, 1], [0, -1]), {"noise": -1, "sample_weight": [1, 0.5], "indices": "nmi"}, "whole"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(cs.InputError, match=message):
        cs.compare(*arguments, **options)


def test_a_misspelt_option_gets_a_suggestion():
    with pytest.raises(TypeError, match="Did you mean 'sample_weight'"):
        cs.nca([0], [0], sample_weights=[1])


def test_series_pair_by_index_unless_that_is_ambiguous():
    reference = pd.Series([0, 0, 1, 1], index=list("abcd"))
    shuffled = reference.iloc[[0, 2, 1, 3]]
    assert cs.nca(reference, shuffled) == cs.nca(reference, shuffled.to_dict()) == 1
    assert cs.nca(reference, shuffled.to_numpy()) == 0
    with pytest.raises(cs.InputError, match=r"ambiguous.*to_numpy.*to_dict"):
        cs.nca(reference, shuffled.reset_index(drop=True))
    with pytest.raises(cs.InputError, match="'a' is repeated in predicted, at positions 0 and 1"):
        cs.nca(reference, shuffled.rename({"c": "a"}))


def test_weights_follow_their_ids():
    reference, predicted = {"a": 0, "b": 0, "c": 1}, {"c": 5, "b": 5, "a": 6}
    assert cs.acc(reference, predicted, sample_weight={"b": 2, "c": 7, "a": 1}) == 8 / 10
    with pytest.raises(cs.InputError, match="no weight for 'c'"):
        cs.acc(reference, predicted, sample_weight={"a": 1, "b": 1})


@pytest.mark.parametrize(
    "find",
    [
        nx.community.greedy_modularity_communities,
        nx.community.label_propagation_communities,
        lambda graph: nx.community.asyn_lpa_communities(graph, seed=0),
    ],
)
def test_networkx_communities_pair_by_member(find):
    graph = nx.karate_club_graph()
    clubs = nx.get_node_attributes(graph, "club")
    found = {node: at for at, members in enumerate(find(graph)) for node in members}
    assert cs.ari(clubs, find(graph)) == cs.ari(list(clubs.values()), [found[n] for n in clubs])


@given(
    st.lists(st.tuples(*[st.sampled_from([None, -1, 0, 1, 2])] * 2), min_size=1, max_size=14),
    st.sampled_from(["drop", "noise"]),
    st.sampled_from(["singletons", "drop"]),
)
def test_rules_match_filtering_the_points_by_hand(points, missing, noise_as):
    kept = [(a, -1 if b is None and missing == "noise" else b) for a, b in points]
    kept = [(a, b) for a, b in kept if a not in (None, 0) and b is not None]
    kept = [(a, b) for a, b in kept if b != -1 or noise_as == "singletons"]
    options = {"ignore": 0, "noise": -1, "noise_as": noise_as, "missing": missing}
    if not kept:
        with pytest.raises(cs.InputError, match="no points"):
            cs.Confusion.from_labels(*zip(*points, strict=True), **options)
        return
    reference = [a for a, _ in kept]
    alone = [100 + at if b == -1 else b for at, (_, b) in enumerate(kept)]
    expected = float(oracles.point_scores(reference, alone)["bcubed_f1"])
    table = cs.Confusion.from_labels(*zip(*points, strict=True), **options)
    assert (table.n, cs.bcubed_f1(table)) == close((len(kept), expected))
    frame = pl.DataFrame(points, schema={"a": pl.Int64, "b": pl.Int64}, orient="row")
    assert cs.Confusion.from_frame(frame, "a", "b", **options) == table


def test_each_rule_reports_the_points_it_touched():
    reference, predicted = [0, 0, 0, None, 1, 1, 2, 2, 2], [None, 1, 1, 1, 1, None, -1, -1, 2]
    notes = cs.compare(reference, predicted, ignore=[0, "7"], noise=-1, missing="noise").notes
    assert notes[:5] == [
        "Left out 3 points with the ignored reference label 0.",
        "The ignore label '7' never occurs, so it changed nothing.",
        "Left out 1 point with no reference label.",
        "Counted 1 point with no predicted label as unassigned.",
        "Counted 2 points with the noise label -1 as unassigned.",
    ]


@pytest.mark.parametrize(
    ("predicted", "noise", "hint"),
    [([1, 2], -1, ""), (["Noise", "a"], "noise", "'Noise'")],
)
def test_an_absent_noise_label_suggests_only_a_likely_slip(predicted, noise, hint):
    note = cs.compare([0, 1], predicted, noise=noise).notes[0]
    assert note.endswith(f"changed nothing. Did you mean {hint}?" if hint else "changed nothing.")


@pytest.mark.parametrize("low", [0, -1, 255, 2**40])
def test_millions_of_shuffled_ids_keep_their_labels(low):
    ids = np.random.default_rng(0).permutation(2**21 + 2)
    table = cs.Confusion.from_labels(
        pd.Series(ids[::-1] % 2, ids[::-1]), pd.Series(low + ids % 2, ids)
    )
    assert list(table.columns) == [low, low + 1]
    assert table.to_numpy().tolist() == [[2**20 + 1, 0], [0, 2**20 + 1]]
