"""Files that invite a wrong pairing or a wrong header. In each, the clustering is perfect."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.helpers import refusal, results, write

N = 5000  # more than is sampled
TRUTH = np.random.default_rng(0).choice(["a", "b", "c"], N)
NAMES = [f"P{at}" for at in range(N)]
NAMED = "-r", "truth", "-p", "pred"


def assert_perfect(*arguments, n=N):
    (result,) = results(*arguments)
    assert (result["n"], result["scores"]["ari"]) == (n, 1)
    return " ".join(result["notes"])


def save_both(ours, theirs, *, index=False):
    pd.DataFrame({**ours, "truth": TRUTH}).to_csv("t.csv", index=index)
    backwards = pd.DataFrame({"pred": TRUTH, **theirs})[::-1]
    backwards.reset_index(drop=True).to_csv("p.csv", index=index)
    return "t.csv", "p.csv"


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("titles", [("entity_id",) * 2, ("genotype",) * 2, ("protein", "member")])
def test_ids_are_joined_whatever_their_name(here, titles, index):
    files = save_both({titles[0]: NAMES}, {titles[1]: NAMES}, index=index)
    assert "by their ids" in assert_perfect(*files, *NAMED)


def test_ids_in_two_spellings_are_not_passed_over_for_row_numbers(here):
    files = save_both({"image": NAMES}, {"path": [f"data/{name}" for name in NAMES]}, index=True)
    assert "No id is in both" in refusal("compare", *files, *NAMED)


@pytest.mark.parametrize("index", [False, True])
def test_a_key_of_two_columns_is_not_paired_by_position(here, index):
    key = {"source": np.arange(N) // 100, "unique_id": np.arange(N) % 100}
    assert "'source' and 'unique_id'" in assert_perfect(*save_both(key, key, index=index), *NAMED)
    del key["source"]
    assert "different orders" in refusal("compare", *save_both(key, key, index=index), *NAMED)


@pytest.mark.parametrize(
    ("truth", "found"),
    [({"y": [0, 0, 1, 1]}, {"y": [1, 1, 0, 0]}), ({"who": list("abcd")}, {"y": list("efgh")})],
)
def test_labels_beside_row_numbers_are_not_taken_for_ids(here, truth, found):
    pd.DataFrame(truth).to_csv("t.csv")
    pd.DataFrame(found).to_csv("p.csv")
    assert_perfect("t.csv", "p.csv", n=4)


def test_ids_from_0_against_ids_from_1(here):
    files = save_both({"node": range(N)}, {"node": range(1, N + 1)})
    assert "from 0 and the other from 1" in refusal("compare", *files, "--missing", "drop")


def test_a_range_index_in_parquet_is_an_id(here):
    pd.DataFrame({"truth": TRUTH}).to_csv("t.csv")
    pd.DataFrame({"truth": TRUTH}).to_parquet("t.parquet")
    pd.DataFrame({"pred": TRUTH})[::-1].to_parquet("p.parquet")
    assert_perfect("t.csv", "p.parquet")
    assert "no fixed order" in refusal("compare", "t.parquet", "p.parquet")


def test_the_header_of_an_unnamed_series(here):
    codes = np.unique(TRUTH, return_inverse=True)[1] + 1
    pd.Series(TRUTH).to_csv("words.csv", index=False)
    pd.Series(codes).to_csv("codes.csv", index=False)
    pd.DataFrame(np.c_[codes, codes] - 1).to_csv("both.csv", index=False)
    assert_perfect("words.csv", "words.csv")
    assert "--header both" in refusal("compare", "words.csv", "codes.csv")
    assert_perfect("words.csv", "codes.csv", "--header", "both")
    for files in (["codes.csv"] * 2, ["both.csv"]):
        assert "If it is a header" in results(*files)[0]["notes"][0]
    assert "--header both" in refusal("compare", "both.csv", "-r", "0")


def test_the_single_cell_portals_line_of_types(here):
    rows = "NAME truth pred\nTYPE group group\nc1 a x\nc2 a x\nc3 b y\n".replace(" ", "\t")
    assert "column types" in assert_perfect(write(here / "a.txt", rows), *NAMED, n=3)


def test_infomaps_comments_and_spaces(here):
    modules = "# v2.6.1\n# node_id module flow\n3 2 0.25\n1 1 0.3\n4 2 0.2\n2 1 0.25\n"
    files = write(here / "t.txt", "1 a\n2 a\n3 b\n4 b\n"), write(here / "a.clu", modules)
    assert_perfect(*files, n=4)
    assert_perfect(*files, "-p", "module", n=4)


@pytest.mark.parametrize("flags", [NAMED, ()])
@pytest.mark.parametrize("orient", ["list", "index", "records"])
def test_other_shapes_of_json(here, orient, flags):
    frame = pd.DataFrame({"truth": TRUTH, "pred": TRUTH, "vector": [[0.5]] * N}, index=NAMES)
    path = write(here / "a.json", json.dumps(frame.to_dict(orient)))
    assert "hold lists or objects: vector" in assert_perfect(path, *flags)


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("0 1 2\n3 1\n5 6 7 8\n", [], "--read-as clusters"),
        ('{"a": [1, 2], "b": [3, 4]}', [], "Pass a file of predicted labels"),
        ('{"columns": [], "index": [], "data": []}', [], "orient='records'"),
        ("0 1 1 2 2\n", [], "one row of labels"),
        ("t;p;w\na;1;1.200\na;2;350\n", ["--weight", "w"], "'1.200'"),
        ("t,p,q\na,1,1\na,1,\n", ["-r", "t"], "in column 'q' of"),
        ("t,p\na,1\na,1\n", ["--html", ""], "is a folder"),
    ],
)
def test_the_refusal_names_the_way_out(here, content, flags, cause):
    assert cause in refusal("compare", write(here / "a.txt", content), *flags)


def test_an_id_that_one_file_lacks_suggests_naming_two(here):
    files = save_both({"protein": NAMES}, {"member": NAMES})
    assert "--id twice" in refusal("compare", *files, "--id", "member")
