"""Files that other tools write, and what their libraries do with them."""

import gzip
import json
from decimal import Decimal

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import clustscore as cs
from clustscore.reading import pairs as reading
from clustscore.reading.formats.known import FORMATS
from tests.helpers import close, command, refusal, results, write
from tests.reading.test_tables import save_workbook, saved


def file(folder, name, text):
    """In the text, / ends a line and ⇥ is a tab."""
    return write(folder / name, text.replace(" / ", "\n").replace("⇥", "\t") + "\n").name


def test_several_communities_on_a_line(here):
    for name in ("community.dat", "a.txt"):
        found = cs.read(file(here, name, "1⇥1 / 2⇥1 / 3⇥1 2 / 4⇥2"))
        assert found.to_dict() == {1: {1}, 2: {1}, 3: {1, 2}, 4: {2}}


OVERLAPPING = {
    "a.cnl": ("0 1 2 / 2 3 4", []),
    "a.json": ("[[0, 1, 2], [2, 3, 4]]", []),
    "b.json": ('{"x": [0, 1, 2], "y": [2, 3, 4]}', []),
    "c.json": (
        '{"0": ["x"], "1": ["x"], "2": ["x", "y"], "3": ["y"], "4": ["y"]}',
        ["--read-as", "memberships", "--read-as", "clusters"],
    ),
    "a.txt": ("0 1 2 / 2 3 4", ["--read-as", "clusters"]),
    "a.csv": ("id,c / 0,x / 1,x / 2,x / 2,y / 3,y / 4,y", ["--overlap"]),
    "states.clu": (
        "# state_id module flow node_id / "
        "1 1 .1 0 / 2 1 .1 1 / 3 1 .1 2 / 4 2 .1 2 / 5 2 .1 3 / 6 2 .1 4",
        [],
    ),
}


@pytest.mark.parametrize("name", OVERLAPPING)
def test_overlap_is_read_from_every_format_that_has_it(here, name):
    content, flags = OVERLAPPING[name]
    files = file(here, name, content), file(here, "p.cnl", "0 1 / 2 3 4")
    scores = results(*files, *flags)[0]["scores"]
    assert (scores["nca"], scores["omega"]) == close((4 / 5, 8 / 13))
    if name in ("a.csv", "c.json"):
        assert flags[0] in refusal("compare", *files)


def test_member_lists_that_look_like_a_table(here):
    files = file(here, "a.cmty.txt", "1⇥2 / 3⇥4 / 5⇥6"), file(here, "b.cmty.txt", "1⇥4 / 3⇥6 / 5⇥2")
    (found,) = results(*files)
    assert (found["n"], found["scores"]["ari"]) == (6, -1 / 4)
    assert results(*files, "--read-as", "table")[0]["n"] == 3


def test_ragged_lines_are_members_with_a_note(here):
    found = cs.read(file(here, "mcl.txt", "T 1⇥T 2⇥T 3 / U 1⇥U 2 / V 1"))
    assert (found.ids[:2], found.k, len(found.notes)) == (["T 1", "T 2"], 3, 1)


def test_sequence_names_may_hold_anything(here):
    ids = ["s1", 'sp|P1.2...a,b>"c"']
    clstr = file(
        here, "a.clstr", f">Cluster 0 / 0⇥120aa, >s1... * / 1⇥118aa, >{ids[1]}... at 97.46%"
    )
    assert cs.read(clstr).to_dict() == dict.fromkeys(ids, 0)
    mmseqs = file(here, "m.tsv", "s1⇥s1 / s1⇥s2 / s3⇥s3")
    assert cs.read(mmseqs).to_dict() == {"s1": "s1", "s2": "s1", "s3": "s3"}
    assert cs.read(file(here, "b.txt", "7 1 / 7 2 / 8 3"), format="cluster-member").to_dict() == {
        1: 7,
        2: 7,
        3: 8,
    }


def test_cami_samples_and_lengths_are_columns(here):
    sample = "@SampleID:{} / @@SEQUENCEID⇥BINID⇥_LENGTH / c1⇥a⇥100 / c2⇥a⇥300 / c3⇥{}⇥600"
    gold = file(here, "gold", " / ".join(sample.format(s, "b") for s in "xy"))
    found = file(here, "run", " / ".join(sample.format(*pair) for pair in ("ya", "xb")))
    (result,) = results(gold, found, "--weight", "_LENGTH", "--group", "SampleID", "--local-labels")
    assert [group["scores"]["acc"] for group in result["groups"]] == [1, 0.6]
    assert "--group SampleID" in "".join(results(gold, found)[0]["notes"])
    assert "a weight of 2,000" in command("compare", gold, found, "--weight", "_LENGTH").stdout


def conll(*tags, name="d"):
    tokens = " / ".join(f"{name} 0 {at} word {tag}" for at, tag in enumerate(tags))
    return f"#begin document ({name}); part 000 / {tokens} /  / #end document"


def test_conll_needs_no_flag_and_meets_json_lines(here):
    key = file(
        here,
        "key.conll",
        conll(*["(1)"] * 4, "(2)", "(2)", "(3)", "-", "-") + " / " + conll("-", name="e"),
    )
    spans = [[[at, at] for at in entity] for entity in ([0, 1, 7], [2, 3, 4], [6], [8])]
    records = [{"doc_key": "d_0", "clusters": [], "predicted_clusters": spans}]
    records.append({"doc_key": "e_0", "clusters": [], "predicted_clusters": []})
    response = file(here, "response.jsonl", " / ".join(map(json.dumps, records)))
    assert results(key, response)[0]["scores"]["conll"] == close(0.521088, 1e-6)
    report = command("compare", key, response).stdout
    assert "MUC 50.00 50.00 50.00" in " ".join(report.split())
    assert "d_0: 2 at 4-4" in report


def test_nested_and_repeated_mentions(here):
    found = cs.read(file(here, "a.conll", conll("(1(2", "(1)|2)", "1)", "(3)|(1)")))
    assert {key[1:]: label[1][0] for key, label in found.to_dict().items()} == {
        (1, 1): "1",
        (0, 2): "1",
        (3, 3): "1",
        (0, 1): "2",
    }
    assert "1 repeated mention (d_0 3-3)" in found.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.conll", conll("(1", "-"), "Line 2 of a.conll opens entity 1"),
        ("a.conll", conll("-", "1)"), "Line 3 of a.conll closes entity 1"),
        ("a.conll", conll("(1)", "-", name="other"), "only a.conll has 'other_0'"),
        ("a.conll", conll("(1)"), "1 tokens in a.conll and 2"),
        (
            "a.clstr",
            ">Cluster 0 / 0⇥120aa, >s1... * / 1⇥118aa, >s",
            "Line 3 of a.clstr is not a cluster or a sequence as CD-HIT",
        ),
        ("a.uc", "S⇥0⇥250", "Line 1 of a.uc is not a record of a .uc"),
        ("a.clu", "*Vertices 3 / 1 / 2", "declares 3 vertices, but lists 2"),
        ("a.pa", "VQ PARTITIONING 2.0 / 2 / 3 / ---- / 1 / 2", "declares 3 points"),
        ("a.arff", "@relation a / @attribute c {a,b} / @data / a,b", "Line 4 of a.arff"),
        ("a.txt", "4 5 6 7", "--read-as row"),
        ("a.png", "1 / 2", "named as a PNG image"),
    ],
)
def test_a_known_format_gets_a_message_of_its_own(here, name, content, cause):
    assert cause in refusal(
        "compare", file(here, name, content), file(here, "b.conll", conll("(1)", "-"))
    )


def test_a_mask_and_a_pickle_are_refused_in_the_callers_terms(here):
    np.save("mask.npy", np.eye(3, dtype=int))
    with pytest.raises(cs.InputError, match='format="image"'):
        cs.read("mask.npy")
    assert "--read-as image" in refusal("compare", "mask.npy", "mask.npy")
    assert cs.read("mask.npy", format="image").k == 2
    np.savez("a.npz", y=np.array([{}, {}]))
    with pytest.raises(cs.InputError, match="never loaded"):
        cs.read("a.npz")


def test_a_file_past_its_limit_is_refused_before_it_is_unpacked(here, monkeypatch):
    monkeypatch.setitem(FORMATS, "json", FORMATS["json"]._replace(limit=2 * 10**6))
    # The end is damaged, so only a reader that stops early can give this message.
    path = write(here / "a.json.gz", gzip.compress(b"[" + b"1," * 10**7)[:-20])
    assert "limit is 2 MB" in (message := refusal("compare", path, path))
    assert "CSV or Parquet" in message


def test_running_out_of_memory_is_one_line(here, monkeypatch):
    monkeypatch.setattr(reading, "find", lambda *_: bytearray(2**60))
    assert "not enough memory" in refusal("compare", file(here, "a.csv", "t,p / 1,1"))


BROKEN_HEADER = 'r,p,w,"free\ntext" / a,1,1,x / a,0,1,x / a,0,1,x / b,1,1,x / b,1,1,x'


@pytest.mark.parametrize("flags", [[], ["--weight", "w"], ["a.csv"]])
def test_a_header_cell_of_two_lines_loses_no_row(here, flags):
    (found,) = results(file(here, "a.csv", BROKEN_HEADER), *flags, "-r", "r", "-p", "p")
    assert (found["n"], found["scores"]["acc"]) == (5, 4 / 5)


@pytest.mark.parametrize("chunk", [1, 5, 9, 30])
def test_cells_of_several_lines_may_straddle_chunks(here, monkeypatch, chunk):
    monkeypatch.setattr("clustscore.reading.sources.scanning._CHUNK", chunk)
    rows = 'r,p,text / a,1,"x / b,2,y / z" / a,1,y / b,2,"say ""b,3,""" /  / b,2,z'
    (found,) = results(file(here, "a.csv", rows), "-r", "r", "-p", "p")
    assert (found["n"], found["scores"]["ari"]) == (4, 1)


def test_skipped_lines_may_end_in_their_own_way(here):
    write(here / "a.csv", "# note\nr,p,w\r\na,1,1\r\na,1,1\r\nb,2,1\r\n")
    save_workbook("a.xlsx", {"S": [["r", "p", "w", "free\ntext"], *[["a", 1, 1, "x"]] * 3]})
    for name in ("a.csv", "a.xlsx"):
        assert results(name, "-r", "r", "-p", "p", "--weight", "w")[0]["n"] == 3


def test_parquet_columns_that_differ_only_in_case(here):
    columns = {
        "v": [{"a": [1]}] * 4,
        "truth": list("aabb"),
        "Cluster": [0, 0, 1, 1],
        "cluster": [0, 1, 0, 1],
    }
    pq.write_table(pa.table(columns), "a.parquet")
    assert results("a.parquet", "-r", "truth", "-p", "cluster")[0]["scores"]["ari"] == -1 / 2


def test_very_wide_decimals_are_refused(here):
    labels = pa.array([Decimal(10**20 + 1), Decimal(10**20 + 2)], pa.decimal256(50, 0))
    pq.write_table(pa.table({"t": labels, "p": [0, 1]}), "a.parquet")
    assert "Save it as text" in refusal("compare", "a.parquet", "-r", "t", "-p", "p")


@pytest.mark.parametrize(
    "ids",
    [
        pd.date_range("2020-01-01", periods=4),
        pd.date_range("2020-01-01", periods=4, freq="500ms"),
        pd.date_range("2020-01-01", periods=4, freq="h", tz="Europe/Oslo"),
        [" a", "b ", "c", "d"],
    ],
)
def test_ids_join_however_each_format_spells_them(here, ids):
    frame = pd.DataFrame({"id": ids, "c": [0, 0, 1, 1]})
    frame.to_parquet("a.parquet"), frame.iloc[[1, 2, 3, 0]].to_csv("b.csv", index=False)
    assert results("a.parquet", "b.csv")[0]["scores"]["ari"] == 1


def test_h5ad_with_fixed_length_names(here):
    with h5py.File("a.h5ad", "w") as out:
        obs = out.create_group("obs")
        obs.update(_index=np.array([b"a", b"b", b"c"]), r=[0, 0, 1], p=[5, 5, 6])
        obs.attrs.update({"_index": np.bytes_("_index"), "column-order": np.array([b"r", b"p"])})
    assert results("a.h5ad", "-r", "r", "-p", "p")[0]["scores"]["ari"] == 1


def test_error_cells_and_a_blank_first_cell_are_missing_labels(here):
    write(
        here / "a.xlsx",
        saved(save_workbook, {"S": [["r", "p"], ["a", 1], ["#N/A", "#N/A"], ["b", 2]]}),
    )
    assert "1 of 3 reference labels are missing" in refusal(
        "compare", "a.xlsx", "-r", "r", "-p", "p"
    )
    write(here / "b.xlsx", saved(save_workbook, {"S": [[None], [0], [1], [1]]}))
    assert "1 of 4 reference labels are missing" in refusal(
        "compare", "b.xlsx", file(here, "p.txt", "0 / 0 / 1 / 1")
    )
