"""Parquet, Feather and AnnData as their own libraries write them."""

import shutil

import anndata
import dask.dataframe as dd
import duckdb
import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import clustscore as cs
from tests.helpers import close, python, refusal, results

FRAME = pd.DataFrame({"id": list("abcd"), "t": [0, 0, 1, 1], "p": [5, 5, 2, 2]})
NAMED = "-r", "t", "-p", "p"


def ari(*arguments):
    (found,) = results(*arguments)
    return found["scores"]["ari"]


def test_a_join_may_leave_two_columns_of_one_name():
    with duckdb.connect() as session:
        session.register("a", FRAME[["id", "t"]]).register("b", FRAME[["id", "p"]])
        joined = session.sql("from a join b on a.id = b.id")
        assert cs.ari(cs.Confusion.from_frame(joined, "t", "p")) == 1
        with pytest.raises(cs.InputError, match="several columns named 'id'"):
            cs.Confusion.from_frame(joined, "id", "p")


def test_a_stale_range_index_gives_no_ids(here):
    frame = pd.DataFrame({"t": [9, 0, 0, 1, 1, 2]}, index=pd.RangeIndex(1, 7, name="id"))
    pq.write_table(pa.Table.from_pandas(frame).slice(1), "a.parquet")
    assert cs.read("a.parquet").ids is None
    pq.write_table(pa.Table.from_pandas(frame), "a.parquet")
    assert cs.read("a.parquet").ids == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("restarts", [False, True])
def test_a_data_set_in_parts_is_one_table(here, restarts):
    for name, labels in (("t", "00110011"), ("p", "00111100")):
        frame = dd.from_pandas(pd.DataFrame({name: list(map(int, labels))}), npartitions=2)
        (frame.reset_index(drop=True) if restarts else frame).to_parquet(f"{name}.parquet")
    assert ari("t.parquet", "p.parquet") == close(-1 / 6)


def test_parts_come_in_the_order_of_their_numbers(here):
    labels = np.arange(24) // 3
    dd.from_pandas(pd.DataFrame({"t": labels}), npartitions=12).to_parquet("t", write_index=False)
    np.save("p.npy", labels)
    assert ari("t", "p.npy") == 1


def test_folders_names_are_columns_and_leave_no_order(here):
    pq.write_to_dataset(pa.Table.from_pandas(FRAME[::-1], preserve_index=False), "a", ["p"])
    assert ari("a", *NAMED) == 1
    assert cs.read("a", "p").to_dict() == {"a": 5, "b": 5, "c": 2, "d": 2}
    np.save("t.npy", FRAME.t)
    assert "no fixed order" in refusal("compare", "t.npy", "a", "-p", "p")


def test_parquet_files_that_people_named_are_groups(here):
    for folder in "tp":
        (here / folder).mkdir()
        for donor in ("ann", "bo"):
            FRAME[[folder]].to_parquet(here / folder / f"{donor}.parquet")
    assert len(results("t", "p")[0]["groups"]) == 2


@pytest.mark.parametrize("ending", ["parquet", "feather"])
def test_lists_beside_the_labels(here, ending):
    frame = pd.DataFrame({"vector": [[at, 0.5] for at in range(4)], "t": FRAME.t})
    getattr(frame, f"to_{ending}")(f"a.{ending}")
    assert cs.read(f"a.{ending}").ids is None
    assert ari(f"a.{ending}", f"a.{ending}") == 1


def test_feather_with_intervals(here):
    FRAME.assign(bin=pd.cut([1, 2, 8, 9], 2)).to_feather("a.feather")
    # PyArrow cannot read such a file back in the process that wrote it.
    script = (
        "import clustscore as cs; print(cs.ari(*(cs.read('a.feather', c) for c in ('t', 'bin'))))"
    )
    assert python(script).strip() == "1.0"


def test_an_arrow_table_with_intervals():
    table = pa.Table.from_pandas(FRAME.assign(bin=pd.cut([1, 2, 8, 9], 2)))
    for name in ("p", "bin"):
        assert (
            cs.ari(cs.Confusion.from_frame(table, "t", name))
            == cs.ari(table["t"], table[name])
            == 1
        )
    assert len(cs.compare_many(FRAME.t, table.select(["p", "bin"]))) == 2


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("version", [2, 3])
def test_anndata_as_zarr_in_a_folder_or_a_zip(here, version):
    obs = FRAME.set_index("id").astype({"t": "category", "p": "Int64"}).assign(x=list("uuvv"))
    has_a_choice = hasattr(anndata.settings, "zarr_write_format")
    if version == 2 and not has_a_choice:
        pytest.skip("this anndata writes Zarr 3 only")
    with anndata.settings.override(**({"zarr_write_format": version} if has_a_choice else {})):
        anndata.AnnData(np.ones((4, 2)), obs=obs).write_zarr("a.zarr")
    shutil.make_archive("inside", "zip", "a.zarr")
    shutil.make_archive("whole", "zip", ".", "a.zarr")
    for name in ("a.zarr", "inside.zip", "whole.zip"):
        assert ari(name, *NAMED) == 1
        assert cs.read(name, "x").to_dict() == {"a": "u", "b": "u", "c": "v", "d": "v"}


def test_h5ad_from_before_anndata_0_7(here):
    rows = [(b"a", 0, 5), (b"b", 0, 5), (b"c", 1, 2), (b"d", -1, 2)]
    with h5py.File("a.h5ad", "w") as out:
        out["obs"] = np.array(rows, dtype=[("index", "S2"), ("t", "i1"), ("p", "i8")])
        out["uns/t_categories"] = np.array([b"B cell", b"T cell"])
    assert cs.read("a.h5ad", "t").to_dict() == {
        "a": "B cell",
        "b": "B cell",
        "c": "T cell",
        "d": None,
    }


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.h5ad"])
def test_what_was_read_scores_after_its_file_is_rewritten(here, name):
    obs = FRAME.set_index("id")
    save = {"a.csv": obs.to_csv, "a.parquet": obs.to_parquet}
    save.get(name, anndata.AnnData(obs=obs).write_h5ad)(name)
    FRAME[["id", "p"]][::-1].to_csv("p.csv", index=False)
    t, p, other = cs.read(name, "t"), cs.read(name, "p"), cs.read("p.csv")
    for path in (name, "p.csv"):
        (here / path).write_text("gone")
    assert cs.ari(t, p) == cs.ari(t, other) == cs.ari(t, {"d": 0, "a": 1, "c": 0, "b": 1}) == 1


@pytest.mark.parametrize("compression", [None, "gzip", "lzf"])
def test_an_atlas_keeps_its_ids_after_its_file_is_gone(here, compression):
    ids = [f"cell-{at}" for at in range(3000)]
    obs = pd.DataFrame({"t": np.arange(3000) % 3}, index=pd.Index(ids, dtype=object))
    anndata.AnnData(obs=obs).write_h5ad("a.h5ad", compression=compression)
    found = cs.read("a.h5ad", "t")
    (here / "a.h5ad").write_bytes(b"gone")
    assert found.to_dict() == obs.t.to_dict()
