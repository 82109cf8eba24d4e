"""The labels and ids of each type in Parquet and Feather, as release 0.3 read them with DuckDB."""

import os
import time
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import clustscore as cs
from tests.helpers import python, refusal, results

NAMED = "-r", "x", "-p", "p"


def save(name, column):
    table = pa.table({"x": column, "p": np.arange(len(column)) % 2})
    if name.endswith("parquet"):
        pq.write_table(table, name, row_group_size=3)
        return
    new = pa.ipc.new_file if name.endswith("feather") else pa.ipc.new_stream
    with new(name, table.schema) as out:
        out.write_table(table, max_chunksize=3)


def labels(name):
    return list(cs.read(name, "x", id="none").to_dict().values())


@pytest.fixture(params=["a.parquet", "a.feather", "a.arrows"])
def name(request, here, monkeypatch):
    """Its batches and ours end at different rows."""
    monkeypatch.setattr("clustscore.reading.sources.arrow.table._ROWS_AT_ONCE", 2)
    return request.param


LABELS = {
    "int8": (pa.array([-128, 127, None, 0], pa.int8()), [-128, 127, None, 0]),
    "close integers": (pa.array([-1, 0, 256, 255]), [-1, 0, 256, 255]),
    "uint64": (
        pa.array([2**64 - 1, 2**64 - 2, 1, 2**63], pa.uint64()),
        [2**64 - 1, 2**64 - 2, 1, 2**63],
    ),
    "float16": (pa.array(np.float16([1, -0.0, np.nan, 2048])), [1, 0, None, 2048]),
    "booleans": (pa.array([None, None, False, True]), [None, None, False, True]),
    "views": (pa.array(["b ", "NA", None, "1"], pa.string_view()), ["b ", "NA", None, "1"]),
    "unused categories": (pa.DictionaryArray.from_arrays([2, None, 1], [0.5, 3, 2]), [2, None, 3]),
    "bytes": (pa.array([b"a b", b"\xff\0", b"'\\"]), ["a b", r"\xFF\x00", r"\x27\x5C"]),
    "UUIDs": (
        pa.array([None, None, None, bytes(range(16))], pa.uuid()),
        [None, None, None, "00010203-0405-0607-0809-0a0b0c0d0e0f"],
    ),
    "dates": (
        pa.array([19000, -719163, 3000000, 2**31 - 1], pa.date32()),
        ["2022-01-08", "0001-12-31 (BC)", "10183-09-21", "infinity"],
    ),
    "date64": (pa.array([-86_400_000], pa.date64()), ["1969-12-31"]),
    "times": (pa.array([0, 3_600_500], pa.time32("ms")), ["00:00:00", "01:00:00.5"]),
    "seconds": (pa.array([86_410], pa.timestamp("s")), ["1970-01-02 00:00:10"]),
    "nanoseconds": (pa.array([-1], pa.timestamp("ns")), ["1969-12-31 23:59:59.999999999"]),
    "durations": (pa.array([1500, None], pa.duration("ms")), [1500, None]),
    "whole decimals": (pa.array([Decimal("1.00"), Decimal(-20)]), [1, -20]),
    "decimals": (pa.array([Decimal("1.50"), Decimal(3)]), ["1.50", "3"]),
    "intervals": (
        pa.array([{"left": -np.inf, "right": 1.0}, None]),
        ["{'left': -inf, 'right': 1.0}", None],
    ),
}


@pytest.mark.parametrize(("column", "expected"), LABELS.values(), ids=LABELS)
def test_labels(name, column, expected):
    save(name, column)
    assert list(map(repr, labels(name))) == list(map(repr, expected))


IDS = {
    "spaces": (pa.array([" a", "b\t", "\u00a0c", "d e"]), ["a", "b", "c", "d e"]),
    "long": (pa.array(["x" * 300, "b"]), ["x" * 300, "b"]),
    "whole floats": (pa.array([1.0, -2.0, 1e22]), [1, -2, 10**22]),
    "float32": (pa.array([0.1, 1e-5, 2], pa.float32()), ["0.1", "1e-05", "2"]),
    "UUIDs": (pa.array([b"A" * 16], pa.uuid()), ["41414141-4141-4141-4141-414141414141"]),
    "moments": (
        pa.array([0, 1500], pa.timestamp("ms", "Asia/Tokyo")),
        ["1970-01-01", "1970-01-01 00:00:01.5"],
    ),
}


@pytest.mark.parametrize(("column", "expected"), IDS.values(), ids=IDS)
def test_ids(name, column, expected):
    save(name, column)
    assert cs.read(name, "p", id="x").ids == expected


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="needs POSIX time zones")
def test_a_moment_with_a_zone_is_told_in_the_machines(here):
    save("a.parquet", pa.array([0], pa.timestamp("s", "Asia/Tokyo")))
    script = "import clustscore as cs; print(*cs.read('a.parquet', 'x').to_dict().values())"
    assert (
        python(script, env=os.environ | {"TZ": "America/St_Johns"}) == "1969-12-31 20:30:00-03:30\n"
    )


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("INTERVAL '14 months 1 day 1.5 seconds'", "1 year 2 months 1 day 00:00:01.5"),
        ("TIMETZ '01:02:03+00'", "01:02:03+00"),
    ],
)
def test_types_that_only_parquet_has(here, value, expected):
    duckdb.sql(f"SELECT {value} AS x").write_parquet("a.parquet")
    assert labels("a.parquet") == [expected]


def test_a_type_that_pyarrow_lacks_does_not_spoil_the_file(here):
    wide = pl.Series([1, 2], dtype=pl.Int128)
    pl.DataFrame({"hash": wide, "x": ["a", "b"]}).write_parquet("a.parquet")
    assert labels("a.parquet") == ["a", "b"]


def test_columns_after_a_nested_one(name):
    save(name, pa.array([{"a": 1, "b": ["u"]}] * 4))
    assert list(cs.read(name, "p").to_dict().values()) == [0, 1, 0, 1]
    assert "STRUCT(a BIGINT, b VARCHAR[]), not single" in refusal("compare", name, *NAMED)


def test_texts_stored_as_differences(here):
    encoding = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    pq.write_table(pa.table({"x": ["ab", "ac", "ab"]}), "a.parquet", **encoding)
    assert labels("a.parquet") == ["ab", "ac", "ab"]


def test_a_word_among_numbers_in_a_column_of_text_is_no_doubt(name):
    save(name, pa.array(["1", "2", "3", "other"]))
    assert not any("also 'other'" in note for note in results(name, *NAMED)[0]["notes"])


def test_ids_that_are_not_utf_8_are_refused(here):
    ids = [*(b"c%d" % at for at in range(2100)), b"\xff"]
    save("a.parquet", pa.array(ids).view(pa.string()))
    assert "Cannot read a.parquet" in refusal(
        "compare", "a.parquet", "a.parquet", "-rp", "-pp", "--id=x"
    )


def test_feather_whose_offsets_lead_out_of_the_file_is_refused(here):
    save("a.feather", pa.array(["abc", "de", "f"]))
    sound, damaged = (np.int32([0, 3, end, 6]).tobytes() for end in (5, 2**30))
    Path("a.feather").write_bytes(Path("a.feather").read_bytes().replace(sound, damaged))
    assert "Cannot read a.feather" in refusal("compare", "a.feather", *NAMED)


def test_usual_labels_in_parquet_need_no_slow_import(here):
    save("a.parquet", pa.array(["a", "b", "a", None]))
    script = """
        import sys
        from clustscore.cli.commands import run

        run(["compare", "a.parquet", "-rx", "-pp", "--missing=drop", "--format=csv"])
        print(*sys.modules)
    """
    slow = {"duckdb", "numpy.ma", "pandas", "pyarrow.compute", "pyarrow.fs"}
    assert not slow & {*python(script).split()}


def test_what_lies_under_a_null_is_no_label(name):
    buffers = [pa.py_buffer(b"\x01"), pa.py_buffer(np.array([1, 0.5]))]
    save(name, pa.Array.from_buffers(pa.float64(), 2, buffers))
    assert labels(name) == [1, None]
