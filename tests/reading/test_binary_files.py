"""Valid binary files with something rare in them give the labels that were written."""

import zipfile
from decimal import Decimal

import anndata
import h5py
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse
from scipy.io import savemat

import clustscore as cs
from tests.helpers import refusal, results, write

LABELS = [1, 1, 2, 2, 3, 3]
NAMED = "-r", "t", "-p", "p"
FRAME = pd.DataFrame({"t": LABELS, "p": [5, 5, 2, 2, 7, 7]})


def scored(*arguments):
    (found,) = results(*arguments)
    assert (found["n"], found["scores"]["ari"]) == (6, 1)
    return " ".join(found["notes"])


@pytest.fixture(autouse=True)
def prediction(here):
    np.save("p.npy", LABELS)


def cells(*arrays):
    found = np.empty((1, len(arrays)), object)
    for at, array in enumerate(arrays):
        found[0, at] = array
    return found


VIEWS = {
    "fractions": cells(np.full((6, 3), 0.5), np.full((6, 5), 0.5)),
    "counts": cells(np.ones((3, 6)), np.ones((5, 6))),
    "sparse": cells(sparse.eye(6, format="csc"), np.ones((6, 2))),
}


@pytest.mark.parametrize("views", VIEWS.values(), ids=VIEWS)
def test_a_cell_of_matrices_is_left_out(views):
    savemat("a.mat", {"X": views, "Y": np.c_[LABELS]})
    scored("a.mat", "p.npy", "-r", "Y")
    assert "X of a.mat" in scored("a.mat", "p.npy")


def test_a_cell_of_matrices_in_version_7_3():
    with h5py.File("a.mat", "w", userblock_size=512) as out:
        out["Y"] = np.array([LABELS], float)
        out["#refs#/a"] = np.full((3, 6), 0.5)
        links = [[out["#refs#/a"].ref], [out.create_group("#refs#/b").ref]]
        out.create_dataset("X", data=links, dtype=h5py.ref_dtype).attrs["MATLAB_class"] = b"cell"
    with open("a.mat", "r+b") as out:  # noqa: PTH123
        out.write(b"MATLAB 7.3 MAT-file")
    scored("a.mat", "p.npy")


def test_a_cell_of_vectors_could_be_the_labels():
    savemat("a.mat", {"runs": cells(np.c_[LABELS], np.c_[LABELS]), "Y": LABELS})
    assert "could be the labels" in refusal("compare", "a.mat", "p.npy")
    scored("a.mat", "p.npy", "-r", "Y")


@pytest.mark.parametrize(
    "labels", [np.c_[LABELS] * 1.0, np.uint8(LABELS), np.repeat(["ox", "cat", "hen"], 2)]
)
def test_matlab_of_version_4(labels):
    savemat("a.mat", {"X": np.full((6, 2), 0.5), "Y": labels}, format="4")
    scored("a.mat", "p.npy")


def test_matlab_of_version_4_from_a_big_endian_machine(here):
    header = np.array([1000, 6, 1, 0, 2], ">i4").tobytes()
    scored(write(here / "a.mat", header + b"y\0" + np.array(LABELS, ">f8").tobytes()), "p.npy")


@pytest.mark.parametrize("corner", [0, 2])
def test_merged_cells_share_their_value(corner):
    index = pd.MultiIndex.from_product([["u", "v", "w"], ["a", "b"]], names=["sample", "cell"])
    frame = FRAME.set_axis(index)
    frame.to_excel("a.xlsx", startrow=corner, startcol=corner)
    scored("a.xlsx", "-r", "sample", "-p", "p")
    frame[["p"]][::-1].to_csv("p.csv")
    scored("a.xlsx", "p.csv", *NAMED, "--id", "sample,cell")


def test_an_open_document_workbook_is_read_though_its_merged_cells_cannot_be():
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = ["".join(map(cell.format, row)) for row in [FRAME.columns, *FRAME.to_numpy()]]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile("a.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f'<table:table table:name="s">{body}</table:table>')
    scored("a.ods", *NAMED)


def sheet_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book, book.active


def test_a_merged_title_is_no_header():
    book, sheet = sheet_of([["Results"], ["t", "p"], *FRAME.to_numpy().tolist()])
    sheet.merge_cells("A1:B1")
    sheet.merge_cells("F20:F30")
    book.save("a.xlsx")
    scored("a.xlsx", *NAMED)


def test_a_merged_label_may_end_the_sheet():
    book, sheet = sheet_of([["t"], *zip(LABELS)])
    sheet.merge_cells("A6:A7")
    book.save("a.xlsx")
    scored("a.xlsx", "p.npy", "-r", "t")


def test_only_a_far_cell_with_a_value_counts_towards_the_limit(monkeypatch):
    monkeypatch.setattr("clustscore.reading.formats.workbook._CHUNK", 7)
    book, sheet = sheet_of([["t", "p"], *FRAME.to_numpy().tolist()])
    sheet["XFD100000"].font = openpyxl.styles.Font(bold=True)
    book.save("a.xlsx")
    scored("a.xlsx")
    sheet["XFD100000"] = 1
    book.save("a.xlsx")
    assert "100,000 rows by 16,384 columns" in refusal("compare", "a.xlsx")


def save_arrow(name, table, new=pa.ipc.new_file):
    with new(name, table.schema) as out:
        out.write_table(table, max_chunksize=4)


RARE = {
    "union": pa.UnionArray.from_sparse(
        pa.array([0, 1] * 3, pa.int8()), [pa.array(LABELS), pa.array(list("abcdef"))]
    ),
    "interval": pa.array([(1, 2, 3)] * 6, pa.month_day_nano_interval()),
    "empty struct": pa.array([{}] * 6, pa.struct([])),
    "hundreds": pa.array([Decimal(100)] * 6, pa.decimal128(5, -2)),
}


@pytest.mark.parametrize("column", RARE.values(), ids=RARE)
def test_a_column_of_a_rare_type_is_left_out_of_feather(column):
    save_arrow("a.feather", pa.table({"odd": column, "t": LABELS}))
    assert "odd of a.feather" in scored("a.feather", "p.npy")
    assert "values of the type" in refusal("compare", "a.feather", "p.npy", "-r", "odd")
    save_arrow("b.feather", pa.table({"cluster": column, "t": LABELS}))
    assert "could be the labels" in refusal("compare", "b.feather", "p.npy")


def test_runs_are_labels():
    runs = pa.RunEndEncodedArray.from_arrays([2, 4, 6], ["a", "b", "c"])
    save_arrow("a.feather", pa.table({"t": runs}))
    scored("a.feather", "p.npy")


@pytest.mark.parametrize("name", ["a.arrow", "a.arrows", "a"])
def test_an_arrow_stream(name):
    save_arrow(name, pa.table(FRAME.astype("category")), pa.ipc.new_stream)
    assert scored(name, *NAMED) == ""


def test_an_arrow_stream_without_its_end(here):
    save_arrow("a.arrow", pa.table(FRAME), pa.ipc.new_stream)
    content = (here / "a.arrow").read_bytes()
    assert "may be cut short" in scored(write(here / "b.arrow", content[:-8]), *NAMED)
    assert "cut short" in refusal("compare", write(here / "c.arrow", content[:-20]))


def test_feather_that_is_cut_short(here):
    FRAME.to_feather("a.feather")
    cut = write(here / "b.feather", (here / "a.feather").read_bytes()[:-9])
    assert "is cut short" in refusal("compare", cut)


def save_zip(name):
    with zipfile.ZipFile(name, "w") as out:
        out.writestr("word/document.xml", "<a/>")


def save_odd_obs(name):
    with h5py.File(name, "w") as out:
        out["obs/label"] = LABELS


WHOLE = {
    "a.docx": save_zip,
    "a.zip": save_zip,
    "a.h5": save_odd_obs,
    "a.feather": lambda path: write(path, b"FEA1" + bytes(40) + b"FEA1"),
    "a.parquet": lambda path: write(path, b"PAR1\x15" + bytes(40) + b"PAR1"),
}


@pytest.mark.parametrize("name", WHOLE)
def test_a_whole_file_is_not_called_cut_short(here, name):
    WHOLE[name](here / name)
    assert "cut short" not in refusal("compare", name)


def annotated(ids):
    return anndata.AnnData(obs=FRAME.set_axis(pd.Index(ids, dtype=object)))


@pytest.mark.parametrize("size", [512, 4096, 2**15])
def test_h5ad_with_a_user_block(size):
    annotated(list("abcdef")).write_h5ad("plain.h5ad")
    with h5py.File("plain.h5ad") as plain, h5py.File("a.h5ad", "w", userblock_size=size) as out:
        plain.copy("obs", out)
    assert cs.read("a.h5ad", "t").to_dict() == dict(zip("abcdef", LABELS, strict=True))


@pytest.mark.filterwarnings("ignore")
def test_ids_with_spaces_are_the_same_in_every_format():
    data = annotated([" a", "b ", "c c", " d ", "e", "f"])
    data.write_h5ad("a.h5ad")
    data[::-1].copy().write_zarr("a.zarr")
    data.obs[::-1].to_csv("a.csv")
    scored("a.h5ad", "a.zarr", *NAMED)
    scored("a.h5ad", "a.csv", *NAMED)
    assert cs.ari(cs.read("a.h5ad", "t"), data.obs.p[::-1].to_dict()) == 1
    assert cs.ari(cs.read("a.h5ad", "t"), data.obs.p[::-1]) == 1


def test_ids_that_only_spaces_tell_apart_stay_apart():
    annotated(["a", "a ", "b", "c", "d", "e"]).write_h5ad("a.h5ad")
    assert len(cs.read("a.h5ad", "t").to_dict()) == 6
