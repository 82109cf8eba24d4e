"""What pairs the rows of two files, and of two folders."""

import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import clustscore as cs
from tests.helpers import close, command, refusal, results
from tests.reading.test_cases import file

SPOTS = pd.DataFrame({"x": [0, 0, 1, 1], "y": [0, 1, 0, 1], "layer": list("AABB")})
NAMED = "t.csv", "p.csv", "-r", "layer", "-p", "layer"


def test_a_key_of_two_columns(here):
    SPOTS.assign(score=[0.1, 0.2, 0.3, 0.4]).to_csv("t.csv", index=False)
    SPOTS.assign(score=0.5).iloc[[0, 2, 1, 3]].to_csv("p.csv", index=False)
    (found,) = results(*NAMED)
    assert (found["scores"]["ari"], found["notes"]) == (
        1,
        ["Paired the rows by their ids, in columns 'x' and 'y'."],
    )
    assert [results(*NAMED, "--id", key)[0]["scores"]["ari"] for key in ("x,y", "none")] == [
        1,
        -0.5,
    ]
    assert cs.read("t.csv", "layer", id=["x", "y"]).ids == [(0, 0), (0, 1), (1, 0), (1, 1)]
    SPOTS[1:].to_csv("p.csv", index=False)
    assert "p.csv lacks 1 id of t.csv (('0', '0'))" in refusal("compare", *NAMED)


def test_a_column_really_named_with_a_comma_wins(here):
    SPOTS.assign(**{"x,y": list("abcd")}).to_csv("t.csv", index=False)
    SPOTS.assign(**{"x,y": list("acbd")}).to_csv("p.csv", index=False)
    assert results(*NAMED, "--id", "x,y")[0]["scores"]["ari"] == -0.5


def test_a_shuffle_far_down_the_files_is_seen(here):
    frame = pd.DataFrame({"batch": np.arange(9000) // 1000, "layer": np.arange(9000) % 7})
    frame.to_csv("t.csv", index=False)
    pd.concat([frame[:7000], frame[:6999:-1]]).to_csv("p.csv", index=False)
    assert "different orders" in refusal("compare", *NAMED)


def test_the_header_of_an_unnamed_series_gets_a_note(here):
    files = (
        file(here, "t.csv", "0 / 0 / 0 / 0 / 1 / 1 / 2"),
        file(here, "p.csv", "0 / 0 / 0 / 1 / 1 / 1 / 2"),
    )
    assert "--header" in results(*files)[0]["notes"][0]
    assert "header=True" in cs.read("t.csv").notes[0]


TRUTH = "id,t / s1,a / s2,a / s3,b / s4,b"


def test_a_column_of_remarks_is_left_out(here):
    (found,) = results(
        file(here, "t.csv", TRUTH),
        file(here, "p.csv", "id,c,Remarks / s1,0, / s2,0,check / s3,1, / s4,1,"),
    )
    assert (found["predicted"], "Remarks" in "".join(found["notes"])) == ("c", True)


def test_the_other_files_ids_show_where_the_data_start(here):
    files = (
        file(here, "t.csv", "id,t / s1,a / s2,b"),
        file(here, "p.csv", "Sample,Result / id,c / s1,0 / s2,1"),
    )
    assert [results(*files)[0][key] for key in ("predicted", "n")] == ["c", 2]


@pytest.mark.parametrize(
    ("labels", "note"),
    [
        (["Monocyte"] * 5 + ["Monocyte."], "by punctuation"),
        ([1, 1, 1, 1, 1, "#VALUE!"], "'#VALUE!'"),
        ([1, 2, 1, 2, 3, "inf"], "'inf'"),
    ],
)
def test_a_stray_label_gets_a_note(here, labels, note):
    pd.DataFrame({"t": labels, "p": 1}).to_csv("a.csv", index=False)
    assert note in "".join(results("a.csv", "-r", "t", "-p", "p")[0]["notes"])


def test_spaces_in_json_get_a_note(here):
    path = file(here, "a.json", '[" a", "a", "a"]')
    assert "differ only by spaces" in results(path, path)[0]["notes"][0]


def test_messages_say_what_is_lacking_and_count_rows(here):
    files = file(here, "t.csv", TRUTH), file(here, "p.csv", TRUTH + " / s5,b")
    assert refusal("compare", *files).startswith("Error: t.csv lacks 1 id of p.csv ('s5').")
    weighted = file(here, "w.csv", "t,p,w / a,1,78.87 / a,,78.87")
    assert "1 of 2 predicted labels" in refusal("compare", weighted, "--weight", "w")


def test_a_file_beside_labels_in_memory(here):
    truth = cs.read(file(here, "t.csv", TRUTH), "t", id="id")
    assert cs.ari(truth, {"s4": 0, "s1": 1, "s3": 0, "s2": 1}) == 1
    assert cs.ari(truth, pd.Series([0, 1, 0, 1], index=["s4", "s1", "s3", "s2"])) == 1
    assert "by position" in cs.compare(truth, [1, 1, 0, 0]).notes[0]
    with pytest.raises(cs.InputError, match="has no ids"):
        cs.ari(cs.read(file(here, "a.cnl", "0 2 / 1 3")), [1, 1, 0, 0])
    with pytest.raises(cs.InputError, match=r"cs.read\(path, column\)"):
        cs.read(file(here, "b.csv", "a,b / 1,1 / 1,1"))


def save_folders(here, **images):
    for side, folder in enumerate(("t", "p")):
        (here / folder).mkdir(exist_ok=True)
        for name, pair in images.items():
            Image.fromarray(np.array(pair[side], np.uint8).reshape(2, -1)).save(
                here / folder / f"{name}.png"
            )


def test_folders_pair_by_name_with_local_labels(here):
    a, b = ([1, 1, 0, 0, 0, 0], [1, 1, 0, 2, 2, 0]), ([1, 1, 2, 2], [2, 2, 1, 1])
    flags = "t", "p", "--background", "0", "--index", "objects"
    save_folders(here, a=a, b=b)
    (found,) = results(*flags)
    assert found["scores"]["object_f1"] == close(6 / 7)
    assert {g["group"]: g["scores"]["pq"] for g in found["groups"]} == close(
        {"a.png": 2 / 3, "b.png": 1}
    )
    assert cs.match_objects(cs.read("t"), cs.read("p"))[0].matched == 3
    save_folders(here, empty=([0] * 4, [0] * 4))
    assert results(*flags)[0]["scores"] == found["scores"]
    (here / "p" / "b.png").unlink()
    assert "only t has 'b.png'" in refusal("compare", *flags)


def test_agreement_from_columns_and_from_shuffled_files(here):
    runs = pd.DataFrame(
        {"a": [0, 0, 1, 1, 2], "b": [1, 1, 0, 0, 0], "c": [0, 1, 1, 2, 2]},
        index=pd.Index(list("vwxyz"), name="id"),
    )
    runs.to_csv("all.csv")
    for at, name in enumerate(runs):
        runs[[name]].sample(frac=1, random_state=at).to_csv(f"{name}.csv")
    expected = cs.agreement(runs, index="nca").to_dict()
    for files in (
        ["all.csv"],
        ["a.csv", "b.csv", "c.csv"],
        ["all.csv", "-p", "a", "-p", "b", "-p", "c"],
    ):
        found = json.loads(
            command("agreement", *files, "--index", "nca", "--format", "json").stdout
        )
        assert found | {"notes": []} == {"schema": 1, **expected}
    assert command("agreement", "all.csv", "--format", "csv").stdout.startswith(
        "reference,predicted,ari\na,a,1.0"
    )


def test_groups_from_another_file_pair_by_id_with_two_columns_of_one(here):
    both = file(here, "a.csv", "id,t,p / s1,a,0 / s2,b,1 / s3,a,0 / s4,b,0")
    groups = cs.read(file(here, "g.csv", "id,g / s4,y / s3,y / s2,x / s1,x"), "g")
    result = cs.compare(cs.read(both, "t"), cs.read(both, "p"), groups=groups)
    assert result.group_accuracy == {"x": 1, "y": 0.5}
