"""Stronger evidence wins, advice reads the files right, and the reading can be seen."""

import json

import numpy as np
import pytest

import clustscore as cs
from tests.helpers import advice_in, after_advice, close, command, refusal, results, write
from tests.reading.test_cases import file

UC = (
    "S⇥0⇥9⇥*⇥*⇥*⇥*⇥*⇥a;size=9⇥* / S⇥1⇥9⇥*⇥*⇥*⇥*⇥*⇥c;size=5⇥* / "
    "H⇥0⇥9⇥99⇥+⇥0⇥0⇥9M⇥b;size=2⇥a;size=9 / H⇥1⇥9⇥99⇥+⇥0⇥0⇥9M⇥d;size=1⇥c;size=5"
)


def ari(*arguments):
    (found,) = results(*arguments)
    return found["scores"]["ari"]


@pytest.mark.parametrize("flags", [[], ["--read-as", "clusters"], ["--header", "none"]])
def test_member_lists_with_names(here, flags):
    files = (
        file(here, "t", "OG1: a b c / OG2: d e / OG3: f"),
        file(here, "p", "OG1: a d / OG2: b e f / OG3: c"),
    )
    assert ari(*files, *flags) == close(-4 / 11)
    assert cs.read("t").to_dict()["e"] == "OG2"


def test_infomaps_tree_gives_the_top_modules(here):
    leaves = '1:1:1 0.2 "c d" 3 / 1:2 0.2 "a" 1 / 2:1 0.2 "b" 2'
    for text in (f"# path flow name node_id / {leaves}", f"{leaves} / *Links directed / 1 2 0.1"):
        assert cs.read(file(here, "a.tree", text)).to_dict() == {3: 1, 1: 1, 2: 2}


def test_osloms_modules_need_no_flag(here):
    text = "#module 0 size: 3 bs: 0.01 / 1 2 3 / #module 1 size: 2 bs: 0.02 / 3 4"
    assert cs.read(file(here, "tp", text)).to_dict() == {1: {0}, 2: {0}, 3: {0, 1}, 4: {1}}


def test_advice_leaves_a_recognised_file_alone(here):
    lfr = file(here, "community.dat", "1⇥1 / 2⇥1 / 3⇥1 2 / 4⇥2 / 5⇥2 / 6⇥2 / 7⇥3 / 8⇥3")
    lists = file(here, "found.txt", "1 2 3 / 3 4 5 6 / 7 8")
    assert advice_in(refusal("compare", lfr, lists)) == [
        ["--read-as", "auto", "--read-as", "clusters"]
    ]
    for files in ((lfr, lists), (lists, lfr)):
        assert after_advice(*files)["scores"]["onmi"] == 1
    assert (
        "looks like ids with their clusters"
        in results(lfr, lists, "--read-as", "clusters")[0]["notes"][0]
    )


def test_advice_covers_member_lists_that_pass_for_a_table(here):
    files = file(here, "t", "1 2 3 / 4 5 6"), file(here, "p", "1 2 3 4 / 4 5 6")
    expected = cs.onmi([{1, 2, 3}, {4, 5, 6}], [{1, 2, 3, 4}, {4, 5, 6}])
    assert after_advice(*files)["scores"]["onmi"] == close(expected)


def test_advice_on_json_lists_leaves_the_other_file_alone(here):
    own = {"0": ["x"], "1": ["x"], "2": ["x", "y"], "3": ["y"], "4": ["y"]}
    files = write(here / "t.json", json.dumps(own)), file(here, "p.cnl", "0 1 2 / 2 3 4")
    assert after_advice(*files)["scores"]["onmi"] == 1


def test_a_sorted_file_is_offered_a_pattern_and_never_position(here):
    files = file(here, "t.tsv", "a⇥X / b⇥X / c⇥Y / d⇥Y"), file(here, "p.uc", UC)
    assert after_advice(*files)["scores"]["ari"] == 1
    other = file(here, "other.tsv", "w⇥X / x⇥X / y⇥Y / z⇥Y")
    assert advice_in(refusal("compare", other, "p.uc")) == []
    assert "means nothing" in results(*files, "--id", "none")[0]["notes"][0]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("sp|P{}|NAME_{}", "P{}"),
        ("AAAC{}-1", "AAAC{}.1"),
        ("AAAC{}", "donor_A_AAAC{}"),
        ("img_{}.png", "data/train/img_{}.png"),
        ("cell_{}_a", "cell_{}_b"),
    ],
)
def test_ids_that_pair_once_cut_are_offered_the_pattern(here, ours, theirs):
    rows = [f"{ours.format(at, at)},{at // 2}" for at in range(6)]
    others = [f"{theirs.format(at)},{at // 2}" for at in (3, 0, 4, 1, 5, 2)]
    files = (
        file(here, "t.csv", " / ".join(["id,t", *rows])),
        file(here, "p.csv", " / ".join(["id,p", *others])),
    )
    assert after_advice(*files)["scores"]["ari"] == 1


def test_unrelated_ids_in_one_order_are_offered_position(here):
    files = (
        file(here, "t.csv", "id,t / a,0 / b,0 / c,1"),
        file(here, "p.csv", "id,p / x,1 / y,1 / z,0"),
    )
    assert after_advice(*files)["scores"]["ari"] == 1


def test_a_pattern_cuts_to_its_group_and_may_not_merge_ids(here):
    path = file(here, "t.csv", "id,t / x-a1,0 / x-b1,0 / c,1")
    assert cs.read(path, id_pattern=r"-(\w)").ids == ["a", "b", "c"]
    assert cs.read(path, id_pattern=r"(?<=-)\w+").ids == ["a1", "b1", "c"]
    assert "cuts both 'x-a1' and 'x-b1' of t.csv to 'x'" in refusal(
        "compare", path, path, "--id-pattern", "x"
    )
    assert "regular expression" in refusal("compare", path, path, "--id-pattern", "(")


@pytest.mark.parametrize("names", [["a", "b"], ["well_1", "well_2"], ["a", "a_b"]])
def test_folders_whose_names_differ_are_offered_the_pattern(here, names):
    for folder, ending in (("t", "masks"), ("p", "cp_masks")):
        (here / folder).mkdir()
        write(here / folder / "Thumbs.db", b"\0"), write(here / folder / "desktop.ini", "[x]")
        for at, name in enumerate(names):
            np.save(here / folder / f"{name}_{ending}.npy", np.roll([1, 1, 2, 3], at))
    found = after_advice("t", "p")
    assert (found["scores"]["ari"], len(found["groups"])) == (1, 2)


STATES = "# state_id module flow node_id layer_id / "


def test_a_guess_never_overrides_the_formats_own_ids(here):
    states = file(here, "s.clu", STATES + "1 1 .1 4 1 / 2 1 .1 2 1 / 3 2 .1 3 1 / 4 2 .1 1 1")
    assert ari(file(here, "t.csv", "node,truth / 1,a / 2,b / 3,a / 4,b"), states) == 1


def test_two_state_files_pair_by_node_and_layer(here):
    ours = file(here, "t.clu", STATES + "1 1 .1 1 1 / 2 1 .1 2 1 / 3 2 .1 1 2 / 4 2 .1 2 2")
    theirs = file(here, "p.clu", STATES + "1 1 .1 1 1 / 2 2 .1 1 2 / 3 2 .1 2 1 / 4 1 .1 2 2")
    (found,) = results(ours, theirs)
    assert (found["n"], found["scores"]["ari"]) == (4, -1 / 2)


KEY, RESPONSE = [[[0, 0], [1, 1], [2, 2]]], [[[0, 0], [1, 1]]]


def muc_recall(*arguments):
    return results(*arguments)[0]["scores"]["muc_recall"]


@pytest.mark.parametrize("name", ["predict_clusters", "system_chains", "output"])
def test_the_keys_copy_is_never_scored_as_the_response(here, name):
    key = write(here / "key.jsonl", json.dumps({"doc_key": "d", "clusters": KEY}))
    out = write(here / "o.jsonl", json.dumps({"doc_key": "d", "clusters": KEY, name: RESPONSE}))
    assert muc_recall(key, out) == muc_recall(key, out, "-p", name) == 0.5


def test_mentions_under_names_that_say_nothing_are_asked_about(here):
    key = write(here / "key.jsonl", json.dumps({"doc_key": "d", "clusters": KEY}))
    out = write(here / "o.jsonl", json.dumps({"doc_key": "d", "clusters": KEY, "mine": RESPONSE}))
    assert "clusters, mine. Name the prediction with -p" in refusal("compare", key, out)
    assert muc_recall(key, out, "-p", "mine") == 0.5
    write(out, json.dumps({"doc_key": "d", "clusters": KEY, "pred_clusters": [["he", "him"]]}))
    assert "could be the labels" in refusal("compare", key, out)


def test_documents_names_are_never_scored(here):
    for name, entities in (("t.jsonl", KEY), ("p.jsonl", RESPONSE)):
        records = ({"document_id": d, "span_clusters": entities} for d in "ab")
        write(here / name, "\n".join(map(json.dumps, records)))
    assert muc_recall("t.jsonl", "p.jsonl") == 0.5


def test_a_bin_is_local_to_its_sample(here):
    sample = "@SampleID:{} / @@SEQUENCEID⇥⇥BINID / {}⇥{} / {}⇥{}"
    gold = (
        f"{sample.format('x', 'a', 'g1', 'b', 'g1')} / {sample.format('y', 'c', 'g2', 'd', 'g2')}"
    )
    run = gold.replace("g1", "bin1").replace("g2", "bin1")
    assert ari(file(here, "gold", gold), file(here, "run", run)) == 1
    assert cs.read("run").k == 2


def test_variants_of_known_formats(here):
    clstr = ">Cluster 0 chimeric_parent1=1 / 0⇥9nt, >a... * / >Cluster 1 / 0⇥9nt, >b... *"
    assert cs.read(file(here, "dup.txt", clstr)).to_dict() == {"a": 0, "b": 1}
    arff = "@relation r / @attribute class {a,b} / @data / a,{2} / a / {0 b}, {3}"
    files = file(here, "a.arff", arff), file(here, "p.txt", "1 / 2 / 2")
    assert "--weight row_weight" in results(*files)[0]["notes"][0]
    assert results(*files, "--weight", "row_weight")[0]["scores"]["acc"] == close(5 / 6)


def explained(*arguments):
    done = command(*arguments, "--explain")
    return done, [" ".join(line.split()) for line in done.stderr.splitlines()]


def test_explain_gives_each_choice_and_goes_on(here):
    files = file(here, "t.csv", "id;kind / a;X / b;X / c;Y / d;Y"), file(here, "p.uc", UC)
    done, lines = explained("compare", *files, "--id-pattern", "^[^;]+")
    assert done.stdout == command("compare", *files, "--id-pattern", "^[^;]+").stdout
    assert [line.partition(", as ")[0] for line in lines] == [
        "t.csv",
        "format table (a text table)",
        "separator ';'",
        "header line 1",
        "labels column 'kind'",
        "ids column 'id'",
        "points 'a' in 'X'; 'b' in 'X'; 'c' in 'Y'",
        "p.uc",
        "format uc (a .uc file)",
        "header as the format defines it",
        "labels column 'cluster'",
        "ids column 'id'",
        "points 'a' in '0'; 'c' in '1'; 'b' in '0'",
    ]


@pytest.mark.parametrize("name", ["compare", "agreement"])
def test_explain_comes_before_an_error(here, name):
    files = file(here, "t", "fox / cow / cow / horse"), file(here, "p", "red / blue / blue / grey")
    done, lines = explained(name, *files)
    assert (done.exit_code, lines[-1].split()[0]) == (2, "Error:")
    assert lines.count("header not decided") == 2
    done, lines = explained(name, "t", file(here, "r", "1 2 3 / 3 4 / 4 5 6 7"))
    assert lines[3].startswith("format none: it is in no format that is read, as its lines hold")


def keyed(path, form):
    path.parent.mkdir(exist_ok=True)
    rows = "".join(f"{form.format(id)},{at // 2}\n" for at, id in enumerate(["AAC", "AAG", "ATT"]))
    return write(path, f"id,label\n{rows}")


def test_the_pattern_that_is_offered_fits_every_file(here):
    files = [keyed(here / f"{at}.csv", form) for at, form in enumerate(["{}", "{}-1", "{}.1"])]
    (flags,) = advice_in(refusal("compare", *files))
    assert [each["scores"]["ari"] for each in results(*files, *flags)] == [1, 1]
    other = keyed(here / "other.csv", "x{}")
    assert "No one pattern" in refusal("compare", *files, other)


def test_the_pattern_that_is_offered_fits_the_ids_in_every_pair_of_a_folder(here):
    for name, form in (("s-1.csv", "{}-1"), ("s-2.csv", "{}.2"), ("s-3.csv", "{}")):
        keyed(here / "t" / name, "{}")
        keyed(here / "p" / name, form)
    found = after_advice("t", "p")
    assert (found["scores"]["ari"], found["n"]) == (1, 9)


def test_the_pattern_that_is_offered_fits_the_names_in_every_folder(here):
    for folder, ending in (("t", "_truth"), ("p", "_cp"), ("q", "-sd")):
        for name in "ab":
            keyed(here / folder / f"{name}{ending}.csv", "{}")
    (flags,) = advice_in(refusal("compare", "t", "p", "q"))
    assert [each["scores"]["ari"] for each in results("t", "p", "q", *flags)] == [1, 1]
