"""Each point's outcome, from the function and in the command's file."""

import csv
import json
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import clustscore as cs
from tests.helpers import close, command, in_small_parts, refusal

POINTS = st.lists(
    st.tuples(st.integers(0, 3), st.integers(-1, 3), st.integers(0, 1), st.integers(0, 3)),
    min_size=1,
    max_size=30,
).map(np.transpose)
RULES = st.fixed_dictionaries(
    {},
    optional={
        "noise": st.just(-1),
        "noise_as": st.just("drop"),
        "ignore": st.just(3),
        "background": st.just(0),
        "singletons": st.just("drop"),
        "pinned": st.just("names"),
        "local_labels": st.just(True),
    },
)


@given(POINTS, RULES, st.booleans())
def test_outcomes_add_up_to_each_clusters_recall_and_loss(points, rules, has_known):
    truth, found, groups, weights = points
    options = {"groups": groups, "sample_weight": weights, **rules}
    if has_known:
        options["known"] = np.arange(len(truth)) == 0
    try:
        result = cs.compare(truth, found, indices="acc", **options)
    except cs.InputError:
        assume(False)
    words = cs.outcomes(truth, found, **options)
    labels = truth.tolist()
    if "local_labels" in rules:
        labels = list(zip(groups.tolist(), labels, strict=True))
    counted = Counter()
    for label, word, weight in zip(labels, words, weights, strict=True):
        if word != "left out":
            assert weight > 0
            counted[label, word] += weight
    expected = {
        (cluster.label, word): share * cluster.size
        for cluster in result.clusters
        for word, share in {"right": cluster.recall, **cluster.loss}.items()
        if share
    }
    assert dict(counted) == close(expected)


def test_each_cause_in_a_case_worked_by_hand():
    truth = list("aaaaaabbbbcc?")
    found = [1, 1, 1, 5, -1, 2, 2, 2, 2, 2, 2, 2, 1]
    words = cs.outcomes(truth, found, noise=-1, ignore="?", pinned={"b": 2})
    lost = ["split", "unassigned", "confused"]
    assert words.tolist() == ["right"] * 3 + lost + ["right"] * 4 + ["merged"] * 2 + ["left out"]


def test_outcomes_come_in_the_order_and_shape_of_align():
    frame = pd.DataFrame(
        {"type": list("aaabb"), "leiden": list("00122")}, list("vwxyz"), dtype="category"
    )
    frame["outcome"] = cs.outcomes(frame["type"], frame["leiden"][::-1])
    assert frame["outcome"].tolist() == ["right", "right", "split", "right", "right"]
    image = np.array([[1, 1, 1], [2, 2, 0]])
    assert cs.outcomes(image, image, background=0)[1].tolist() == ["right", "right", "left out"]
    members = [{"z", "y", "x"}, {"b"}], [{"z", "y"}, {"x"}, {"b"}]
    assert cs.outcomes(*members).tolist() == ["right", "split", "right", "right"]


def test_overlap_is_refused():
    with pytest.raises(cs.InputError, match=r"no one outcome.*clusters"):
        cs.outcomes([{1, 2}, {2, 3}], [{1, 2, 3}])


def written(*arguments):
    done = command("compare", *arguments, "--outcomes", "out.csv")
    assert done.exit_code == 0, done.output
    with Path("out.csv").open(encoding="utf-8", newline="") as file:
        return pd.DataFrame(csv.DictReader(file))


def cells(size=200):
    rng = np.random.default_rng(0)
    truth = rng.integers(5, size=size)
    columns = {"t": truth, "g": rng.integers(3, size=size), "w": rng.integers(3, size=size)}
    for name in "pq":
        columns[name] = np.where(rng.random(size) < 0.6, truth, rng.integers(-1, 7, size=size))
    return pd.DataFrame(columns, pd.Index([f"cell{at}" for at in range(size)], name="barcode"))


@pytest.mark.parametrize("how", [nullcontext, in_small_parts])
@pytest.mark.parametrize("layout", ["one file", "by id", "by position"])
@pytest.mark.parametrize("has_extras", [False, True])
def test_the_file_equals_the_functions_result(here, how, layout, has_extras):
    frame, files = cells(), ["a.csv", "b.csv"]
    if layout == "one file":
        frame.to_csv("a.csv")
        files = ["a.csv"]
    elif layout == "by id":
        frame[["t", "g", "w"]].to_csv("a.csv")
        frame[["p", "q"]][::-1].to_csv("b.csv")
    else:
        frame[["t", "g", "w"]].to_csv("a.csv", index=False)
        frame[["p", "q"]].to_csv("b.csv", index=False)
        frame.index = np.arange(1, len(frame) + 1).astype(str)
    flags, options = [], {}
    if has_extras:
        flags = ["--group", "g", "--weight", "w", "--local-labels"]
        options = {"groups": frame.g, "sample_weight": frame.w, "local_labels": True}
    with how():
        table = written(*files, "-r", "t", "-p", "p", "-p", "q", "--noise", -1, *flags)
    header = ["prediction", "id", "reference", "predicted", "outcome"]
    assert list(table) == header + ["group"] * has_extras
    for name in "pq":
        own = table[table.prediction == name].set_index("id")
        assert len(own) == len(frame)
        if how is nullcontext:
            assert own.index.tolist() == frame.index.tolist()
        own = own.loc[frame.index]
        expected = cs.outcomes(frame.t, frame[name], noise=-1, **options)
        assert own.outcome.tolist() == expected.tolist()
        assert own.reference.tolist() == frame.t.astype(str).tolist()
        assert own.predicted.tolist() == frame[name].astype(str).tolist()


@pytest.mark.parametrize("how", [nullcontext, in_small_parts])
def test_lacking_ids_have_a_line_too(here, how):
    frame = cells()
    frame.t[:-5].to_csv("a.csv")
    frame.p[5:].to_csv("b.csv")
    with how():
        table = written("a.csv", "b.csv", "--missing", "noise").set_index("id").loc[frame.index]
    assert (
        table.outcome.tolist() == cs.outcomes(frame.t[:-5], frame.p[5:], missing="noise").tolist()
    )
    assert table.loc["cell0", ["predicted", "outcome"]].tolist() == ["", "unassigned"]
    assert table.loc["cell199", ["reference", "outcome"]].tolist() == ["", "left out"]


def test_folders_and_mentions_have_their_groups(here):
    frame = cells(24)
    for side in "tp":
        (here / side).mkdir()
        for at, image in enumerate(frame[side].to_numpy().reshape(2, 3, 4)):
            np.save(f"{side}/{at}.npy", image)
    table = written("t", "p", "--background", 0)
    groups = np.repeat(["0.npy", "1.npy"], 12)
    expected = cs.outcomes(frame.t, frame.p, background=0, groups=groups, local_labels=True)
    assert table.outcome.tolist() == expected.tolist()
    assert table.group.tolist() == groups.tolist()
    assert table.id.tolist() == [str(at) for at in range(1, 13)] * 2
    assert cs.outcomes(cs.read("t"), cs.read("p"), background=0).tolist() == expected.tolist()

    for name, spans in (("key", [[0, 0], [2, 3]]), ("response", [[0, 0]])):
        (here / f"{name}.jsonl").write_text(json.dumps({"doc_key": "d", "clusters": [spans]}))
    table = written("key.jsonl", "response.jsonl")
    assert table[["id", "outcome", "group"]].to_numpy().tolist() == [
        ["d 0 0", "right", "d"],
        ["d 2 3", "unassigned", "d"],
    ]


def test_member_lists_have_their_clusters_numbers(here):
    (here / "a.cmty").write_text("x y z\nb c\n")
    (here / "b.cmty").write_text("b c\nx y\nz\n")
    table = written("a.cmty", "b.cmty", "--read-as", "clusters")
    assert table.id.tolist() == list("bcxyz")
    assert table.outcome.tolist() == ["right"] * 4 + ["split"]
    assert table.groupby("predicted").id.sum().tolist() == ["bc", "xy", "z"]


def test_users_text_stays_text_in_a_spreadsheet(here):
    ids = ["=1+1", 'a,"b"', "-5", "β", "@x"]
    labels = ["=cmd()", "=cmd()", "T, naive", "T, naive", "+"]
    pd.DataFrame({"id": ids, "t": labels, "-p": labels}).to_csv("a.csv", index=False)
    table = written("a.csv", "-r", "t", "-p", 3, "--id", "id")
    assert table.id.tolist() == ["'=1+1", 'a,"b"', "-5", "β", "'@x"]
    assert table.reference.tolist() == ["'=cmd()", "'=cmd()", "T, naive", "T, naive", "'+"]
    assert {*table.prediction} == {"'-p"}


def test_no_input_is_overwritten_and_a_failure_leaves_the_old_file(here):
    cells().to_csv("a.csv")
    call = "compare", "a.csv", "-r", "t", "-p", "p"
    assert "overwrite the input" in refusal(*call, "--outcomes", here / "a.csv")
    assert "both write" in refusal(*call, "--outcomes", "x", "--html", "x")
    (here / "masks").mkdir()
    cells().to_csv("masks/o.csv")
    assert "overwrite" in refusal("compare", "masks", "masks", "--outcomes", "masks/o.csv")
    (here / "out.csv").write_text("old")
    refusal(*call, "--outcomes", "out.csv", "--pin", "1=99")
    assert (here / "out.csv").read_text() == "old"
    assert {path.name for path in here.iterdir()} == {"a.csv", "masks", "out.csv"}
