"""Every form of file gives the scores of the labels that were written to it."""

import csv
import gzip
import io
import json
import os
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import clustscore as cs
from clustscore.reading.formats import json_lists
from tests.helpers import close, command, noisy_labels, refusal, results, write

_codes, CLUSTERS = noisy_labels(40, 3, 0.6)
TYPES = np.array(["B cell", "T cell", "naïve"])[_codes]
IDS = [f"cell{at}" for at in range(40)]
FRAME = pd.DataFrame({"barcode": IDS, "kind": TYPES, "found": CLUSTERS})
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
SCORES = cs.compare(TYPES, CLUSTERS).scores
NAMED = "-r", "kind", "-p", "found"
SHUFFLED = FRAME.sample(frac=1, random_state=0)


def lines(*values):
    return "".join(f"{value}\n" for value in values)


def assert_clean(*arguments, stdin=None):
    (result,) = results(*arguments, stdin=stdin)
    assert (result["n"], result["scores"]) == (40, close(SCORES))
    return result


DIALECTS = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 7),
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "sep line, not ASCII": "sep=§\n" + CLEAN.replace(",", "§"),
    "title": "Cells, run 3\n\n" + CLEAN,
    "padded title": "Cells,,\n,,\n" + CLEAN,
    "comments": "# made today\n# by a script\n" + CLEAN,
    "empty rows": CLEAN.replace("cell9,", "\n,,\n  \ncell9,") + "\n,,\n",
    "spaces": CLEAN.replace(",", " ,  ").replace("\n", " \n"),
    "spaces before quotes": FRAME.to_csv(index=False, quoting=csv.QUOTE_ALL).replace(",", ",  "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "letter case": CLEAN.replace("kind,found", "Kind,FOUND"),
    "pandas index": FRAME.to_csv(),
    "R short header": CLEAN.removeprefix("barcode,"),
    "R write.table": FRAME.to_csv(sep=" ", index=False, quoting=csv.QUOTE_NONNUMERIC)[10:],
    "floats": FRAME.astype({"found": float}).to_csv(index=False, float_format="%.18e"),
}


@pytest.mark.parametrize("content", DIALECTS.values(), ids=DIALECTS)
@pytest.mark.parametrize("flags", [NAMED, ()], ids=["named", "unaided"])
def test_a_table_as_it_is_really_saved(here, content, flags):
    result = assert_clean(write(here / "cells.txt", content), *flags)
    assert {cluster["label"] for cluster in result["clusters"]} == set(TYPES)
    assert {cluster["match"] for cluster in result["clusters"]} == {"0", "1", "2"}


@pytest.mark.parametrize("chunk", [1, 17, 64])
def test_lines_that_straddle_chunks_count_once(here, monkeypatch, chunk):
    monkeypatch.setattr("clustscore.reading.sources.scanning._CHUNK", chunk)
    assert_clean(write(here / "a.csv", ("Títle\n\n" + CLEAN.strip()).encode("utf-8-sig")), *NAMED)


def test_standard_input():
    assert_clean("-", *NAMED, stdin=CLEAN)


@pytest.mark.parametrize(("page", "word"), [("cp1251", "нейрон коры"), ("cp932", "神経細胞です")])
def test_other_code_pages_are_guessed_aloud_or_named(here, page, word):
    path = write(here / "a.csv", CLEAN.replace("naïve", word).encode(page))
    assert "--encoding" in assert_clean(path, *NAMED)["notes"][0]
    assert word in json.dumps(assert_clean(path, *NAMED, "--encoding", page), ensure_ascii=False)


def save_workbook(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


def save_h5ad(path):
    import anndata

    obs = FRAME.set_index("barcode").astype({"kind": "category", "found": "Int64"})
    anndata.AnnData(sparse.csr_matrix((40, 5)), obs=obs.assign(depth=0.5)).write_h5ad(path)


TABLES = {
    "a.parquet": FRAME.to_parquet,
    "floats.parquet": FRAME.astype({"found": float}).to_parquet,
    "a.xlsx": lambda path: FRAME.to_excel(path, startrow=2, startcol=1),
    "sheets.xlsx": lambda path: save_workbook(
        path, {"About": [["notes"]], "Data": [list(FRAME), *FRAME.to_numpy().tolist()]}
    ),
    "records.json": lambda path: FRAME.to_json(path, orient="records"),
    "columns.json": FRAME.to_json,
    "a.jsonl.gz": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "a.h5ad": save_h5ad,
}


@pytest.mark.parametrize("name", TABLES)
def test_other_table_formats_alone_and_joined(here, name):
    TABLES[name](here / name)
    assert_clean(name, *NAMED)
    SHUFFLED[["barcode", "found"]].to_csv("p.csv", index=False)
    assert "by their ids" in "".join(assert_clean(name, "p.csv", "-r", "kind")["notes"])


VECTORS = {
    "plain.txt": lambda path: write(path, lines(*CLUSTERS)),
    "header.csv": lambda path: write(path, lines('"my method"', *CLUSTERS)),
    "titled.txt": lambda path: write(path, lines("Run 3", "", "found", *CLUSTERS, "", "")),
    "gap.txt": lambda path: write(path, lines(*CLUSTERS[:9], "", *CLUSTERS[9:])),
    "savetxt.gz": lambda path: np.savetxt(path, CLUSTERS, header="labels"),
    "series.csv": lambda path: pd.Series(CLUSTERS).to_csv(path),
    "a.npy": lambda path: np.save(path, CLUSTERS.astype(">i2")[:, None]),
    "text.npy": lambda path: np.save(path, CLUSTERS.astype("S1")),
    "list.json": lambda path: write(path, json.dumps(CLUSTERS.tolist())),
}


@pytest.mark.parametrize("name", VECTORS)
@pytest.mark.parametrize("header", [[], ["phenotype"]])
def test_one_label_a_point_pairs_by_position(here, name, header):
    VECTORS[name](here / name)
    assert_clean(write(here / "truth.txt", lines(*header, *TYPES)), name)


KEYED = {
    "a.csv": SHUFFLED[["barcode", "found"]].to_csv(index=False),
    "renamed.csv": SHUFFLED[["found", "barcode"]].to_csv(index=False, header=["c", "who"]),
    "reindexed.csv": SHUFFLED[["barcode", "found"]].reset_index(drop=True).to_csv(),
    "bare.txt": SHUFFLED[["barcode", "found"]].to_csv(index=False, header=False, sep=" "),
    "a.json": json.dumps(dict(SHUFFLED[["barcode", "found"]].to_numpy().tolist())),
    "a.cnl": "# clusters\n" + lines(*SHUFFLED.groupby("found")["barcode"].agg(" ".join)),
}


@pytest.mark.parametrize("name", KEYED)
def test_shuffled_rows_pair_by_id(here, name):
    FRAME[["barcode", "kind"]].to_csv("truth.csv")
    assert_clean("truth.csv", write(here / name, KEYED[name]))


def test_numeric_ids_join_across_notations_and_names(here):
    FRAME[["kind"]].to_csv("t.csv", index_label="node")
    SHUFFLED[["found"]].set_axis(SHUFFLED.index * 1.0).to_csv("p.csv", index_label="v")
    assert_clean("t.csv", "p.csv", "--id", "node", "--id", "v")
    assert "no fixed order" in refusal("compare", write(here / "t.txt", lines(*TYPES)), "p.csv")


def test_ids_that_one_side_lacks_are_counted_and_named(here):
    FRAME[["barcode", "kind"]][1:].to_csv("t.csv", index=False)
    FRAME[["barcode", "found"]][:-2].to_csv("p.csv", index=False)
    assert "'cell0'" in refusal("compare", "t.csv", "p.csv")
    for missing in ("drop", "noise"):
        (result,) = results("t.csv", "p.csv", "--missing", missing)
        labels = (
            dict(zip(IDS[1:], TYPES[1:], strict=True)),
            dict(zip(IDS[:-2], CLUSTERS, strict=False)),
        )
        assert result["scores"] == close(cs.compare(*labels, missing=missing).scores)
        assert "p.csv lacks 2 ids of t.csv ('cell38', 'cell39')." in result["notes"]


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.jsonl"])
def test_rules_and_weights_give_what_arrays_give(here, name):
    frame = pd.DataFrame(
        {"t": [0, 1, 1, 2, 2, None, 3, 3], "p": [5, 5, -1, 6, None, 6, -1, 7], "w": range(1, 9)}
    )
    save = {"csv": frame.to_csv, "parquet": frame.to_parquet}
    save.get(name[2:], lambda path: frame.to_json(path, orient="records", lines=True))(name)
    flags = "-r t -p p --weight w --ignore 0 --noise -1 --missing noise --index all"
    options = {"ignore": 0, "noise": -1, "missing": "noise", "sample_weight": frame.w}
    expected = cs.compare(frame.t, frame.p, indices="all", **options).to_dict()
    assert results(name, *flags.split()) == [expected]


def test_decimal_commas_in_weights(here):
    path = write(here / "a.csv", "t;p;w\na;1;1,5\na;2;0,5\nb;2;1,5\n")
    assert results(path, "--weight", "w")[0]["scores"]["nca"] == 3 / 4


def test_missing_tokens_are_named_and_can_be_changed(here):
    path = write(here / "a.csv", "t,p\nEU,1\nNA,2\nNA,2\n?,1\n")
    assert "first at row 2), counting 'NA' as missing" in refusal("compare", path)
    (result,) = results(path, "--na", "?", "--missing", "drop")
    assert [cluster["label"] for cluster in result["clusters"]] == ["NA", "EU"]


def test_a_blank_line_in_a_lone_column_is_a_missing_label(here):
    files = write(here / "t", lines(1, 1, 2, 2)), write(here / "p", lines("", 5, "", 6))
    assert "2 of 4 predicted labels are missing" in refusal("compare", *files)


def test_json_keeps_a_number_apart_from_its_text(here):
    files = write(here / "t.json", '[1, 1.0, "1", "1"]'), write(here / "p.json", "[0, 0, 1, 1]")
    assert results(*files)[0]["scores"]["ari"] == 1


def test_an_unclear_first_line_is_asked_about(here):
    files = (
        write(here / "t", lines("fox", "cow", "cow", "horse")),
        write(here / "p", lines("red", "blue", "blue", "grey")),
    )
    assert "--header" in refusal("compare", *files)
    assert [results(*files, "--header", flag)[0]["n"] for flag in ("none", "both")] == [4, 3]


def test_odd_names_of_files_and_columns_stay_text(here):
    write(here / "it's a1.csv", "decoy\n")
    names = ['x"); DROP TABLE t; --', "=[bold]*"]
    path = here / ("it's a[1].csv" if os.name == "nt" else "it's a[1]*.csv")
    FRAME[["kind", "found"]].to_csv(path, index=False, header=names)
    flags = path, "-r", names[0], "-p", names[1]
    assert assert_clean(*flags)["predicted"] == names[1]
    (row,) = csv.DictReader(io.StringIO(command("compare", *flags, "--format", "csv").stdout))
    assert (row["reference"], row["predicted"]) == (names[0], "'" + names[1])


@given(
    st.lists(
        st.tuples(*[st.text('ab1 ,;"\t|é中-', min_size=1).map("x{}y".format)] * 2), min_size=1
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([bytes, gzip.compress]),
)
def test_random_labels_in_random_dialects_read_back(
    here, rows, separator, end, quoting, encoding, pack
):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows(
        [("t", "p"), *rows]
    )
    (found,) = results(
        write(here / "a.csv", pack(text.getvalue().encode(encoding))), "-r", "t", "-p", "p"
    )
    expected = cs.compare(*zip(*rows, strict=True)).to_dict()
    assert (found["scores"], found["clusters"]) == (expected["scores"], expected["clusters"])


def saved(save, *arguments):
    buffer = io.BytesIO()
    save(buffer, *arguments)
    return buffer.getvalue()


def archive(buffer, content):
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as parts:
        parts.writestr("xl/worksheets/sheet1.xml", content)


LONG = "t,p\n" + "a,1\nb,2\n" * 5000
REFUSED = {
    "empty.csv": (b"", "empty"),
    "mark.csv": ("".encode("utf-8-sig"), "empty"),
    "wide mark.csv": ("".encode("utf-16"), "empty"),
    "header.csv": ("label,cluster\n", "no points"),
    "binary.csv": (np.random.default_rng(0).bytes(999), "binary"),
    "page.csv": ("<!DOCTYPE html><p>404", "web page"),
    "cut.csv": (LONG + "a", "Line 10,002"),
    "wide row.csv": (LONG + "a,1,2\nb,2\n", "3 fields"),
    "quote.csv": (LONG + 'a,"1\nb,2\n', "quote on line 10,002"),
    "cut.csv.gz": (gzip.compress(LONG.encode())[:-9], "cut short"),
    "stray.csv": ("t,p\né,1\né,2\n".encode() + b"\xe9,1\n", "line 4"),
    "line.csv": (LONG + "a" * 1_000_001 + ",1\n", "longer than the limit"),
    "columns.csv": ("1," * 10_001 + "1\n", "limit is 10,000"),
    "cut.parquet": (FRAME.to_parquet()[:-20], "cut short"),
    "text.parquet": (LONG, "named as Parquet"),
    "parquet.csv": (FRAME.to_parquet(), "it is Parquet"),
    "nested.parquet": (
        pd.DataFrame({"label": [1], "cluster": [[1]]}).to_parquet(),
        "single values",
    ),
    "pickle.npy": (saved(np.save, np.array([{}], dtype=object)), "pickled"),
    "cut.npy": (saved(np.save, np.arange(99))[:-9], "cut short"),
    "image.npy": (saved(np.save, np.eye(3)), "argmax"),
    "cut.json": ("[1, 2, ", "not valid JSON"),
    "deep.json": ("[" * 10**5, "deeper than the limit"),
    "cut.xlsx": (saved(FRAME.to_excel)[:-99], "cut short"),
    "sparse.xlsx": (saved(archive, '<c r="A1"/><c r="XFD1048576"/>'), "limit is 50,000,000"),
    "sheets.xlsx": (saved(save_workbook, {"A": [[1]], "B": [[2]]}), "--sheet"),
    "cut.h5ad": (b"\x89HDF\r\n\x1a\n", "cut short"),
    "three.csv": ("a,b,c\n1,1,1\n1,2,1\n", "Name the reference with -r"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_faulty_file_is_refused_with_its_cause(here, name):
    content, cause = REFUSED[name]
    assert cause in refusal("compare", write(here / name, content).name)


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (lines("barcode", *IDS), [], "no column left for labels"),
        ("barcode,kind\n", ["--id", "barcode"], "t.csv has a header and no rows"),
        ("barcode,kind,w\ncell0,a,n/a\n", ["--weight", "w"], "1 row whose weight is missing"),
        ("barcode;kind;w\ncell0;a;1,5\ncell1;a;1.200,5\n", ["--weight", "w"], "'1.200,5'"),
    ],
)
def test_a_faulty_reference_beside_a_sound_prediction(here, content, flags, cause):
    FRAME[["barcode", "found"]].to_csv("p.csv", index=False)
    assert cause in refusal("compare", write(here / "t.csv", content).name, "p.csv", *flags)


def test_a_named_column_of_fractions_is_refused(here):
    FRAME.assign(found=0.5).to_parquet("a.parquet")
    assert "not a whole" in refusal("compare", "a.parquet", *NAMED)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(here, monkeypatch):
    monkeypatch.setattr("clustscore.reading.formats.workbook.MOST_UNPACKED", 10**6)
    assert "unpacks to 2 MB" in refusal(
        "compare", write(here / "a.xlsx", saved(archive, " " * 2 * 10**6))
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.cvs", "Did you mean 'a.csv'"),
        (".", "folder"),
        ("http://127.0.0.1:9/a.csv", "only local files"),
        ("a.csv -r kin", "Did you mean 'kind'"),
        ("a.csv -r kind --weight barcode", "a.csv has 40 rows whose weight is missing"),
        ("a.csv -r kind --index nac", "no index 'nac'"),
        ("a.csv --encoding utf-99", "no text encoding"),
        ("a.csv short.txt -r kind", "40 rows and short.txt has 3"),
        ("short.txt", "Pass a file of predicted labels"),
        ("a.csv -r kind --html a.csv", "overwrite"),
    ],
)
def test_bad_arguments_get_one_message(here, arguments, cause):
    write(here / "a.csv", CLEAN), write(here / "short.txt", lines(1, 1, 2))
    assert cause in refusal("compare", *arguments.split())


def test_a_last_row_of_totals_gets_a_note(here):
    (found,) = results(write(here / "a.csv", CLEAN + "all,Total,41\n"), *NAMED)
    assert "row of totals" in " ".join(found["notes"])


_VALUES = st.sampled_from(
    [0, 1, -7, 2**40, 2**70, 1.5, None, True, "1", "é", 'a"b', "a,b", " ", [1]]
)


@given(st.lists(_VALUES, max_size=12), st.sampled_from([None, 1]), st.integers(0, 60))
def test_a_json_list_is_split_into_what_the_parser_reads(monkeypatch, values, indent, lost):
    monkeypatch.setattr(json_lists, "_CHUNK", 9)
    content = json.dumps(values, indent=indent, ensure_ascii=False).encode()
    whole = json_lists.plain_list(content)
    assert (whole is None) == (not values or "a,b" in values or [1] in values)
    damaged = content[:lost] + content[lost + 1 :]
    for text, found in ((content, whole), (damaged, json_lists.plain_list(damaged))):
        if found is not None:
            assert repr(found.tolist()) == repr(json.loads(text))
