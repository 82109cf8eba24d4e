"""from_frame in every engine, against from_labels."""

import os
import shutil
import sys
from importlib.util import find_spec

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import clustscore as cs
from tests.helpers import needs, noisy_labels

REFERENCE, PREDICTED = noisy_labels(600, 6)
COLUMNS = {
    "len": [None if at % 50 == 0 else f"type {x}" for at, x in enumerate(REFERENCE)],
    "count": PREDICTED.tolist(),
    "points": (np.arange(600) % 4 / 2).tolist(),
    'a.b "c" ^.*$': (PREDICTED % 2).tolist(),
    "negative": [1.0] * 599 + [-1.0],
    "gap": [1.0] * 599 + [None],
}
ENGINES = {
    "pandas": pd.DataFrame,
    "pandas categories": lambda c: pd.DataFrame(c).astype({"len": "category"}),
    "polars": pl.DataFrame,
    "polars lazy": pl.LazyFrame,
    "pyarrow": pa.table,
    "duckdb": lambda columns: duckdb.from_arrow(pa.table(columns)),
}


def assert_counts_like_labels(frame):
    for reference, predicted, weight in [
        ("len", "count", None),
        ("count", "len", "points"),
        ("count", "count", None),
        ('a.b "c" ^.*$', "count", "count"),
    ]:
        options = {"missing": "noise", "ignore": 3, "noise": 0}
        expected = cs.Confusion.from_labels(
            COLUMNS[reference], COLUMNS[predicted], sample_weight=COLUMNS.get(weight), **options
        )
        assert (
            cs.Confusion.from_frame(frame, reference, predicted, weight=weight, **options)
            == expected
        )
    with pytest.raises(cs.InputError, match="12 of 600 reference labels are missing"):
        cs.Confusion.from_frame(frame, "len", "count")
    with pytest.raises(cs.InputError, match="Did you mean 'count'"):
        cs.Confusion.from_frame(frame, "len", "cont")
    for weight in ("negative", "gap"):
        with pytest.raises(cs.InputError, match=f"1 in '{weight}'"):
            cs.Confusion.from_frame(frame, "count", "count", weight=weight)


@pytest.mark.parametrize("make", ENGINES.values(), ids=ENGINES)
def test_local_engines(make):
    assert_counts_like_labels(make(COLUMNS))


def test_pandas_keeps_mixed_types_apart_under_any_column_name():
    table = cs.Confusion.from_frame(pd.DataFrame([[1, 0], ["1", 1], [1.0, 0]]), 0, 1)
    with pytest.warns(UserWarning, match="differ only in type"):
        assert (table.rows, cs.nca(table)) == ((1, "1"), 1)


@pytest.mark.system
@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_of_two_processes(dask_client):
    import dask
    import dask.dataframe as dd
    from distributed import get_task_stream

    assert len(set(dask_client.run(os.getpid).values()) - {os.getpid()}) == 2
    with dask.config.set(scheduler=dask_client), get_task_stream(dask_client) as tasks:
        assert_counts_like_labels(dd.from_pandas(pd.DataFrame(COLUMNS), npartitions=8))
    assert len({task["worker"] for task in tasks.data}) == 2


@pytest.mark.system
@pytest.mark.filterwarnings("ignore")
def test_a_local_spark_session(monkeypatch, here):
    needs(find_spec("pyspark") and shutil.which("java"), "PySpark and Java")
    from pyspark.sql import SparkSession

    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    settings = {
        "spark.ui.enabled": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.sql.shuffle.partitions": "2",
    }
    with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as spark:
        rows = list(zip(*COLUMNS.values(), strict=True))
        assert_counts_like_labels(spark.createDataFrame(rows, list(COLUMNS)))
        ours = spark.createDataFrame([(1, 0), (2, 0), (3, 1)], ["id", "t"])
        theirs = spark.createDataFrame([(3, 7), (2, 5), (1, 5)], ["id", "p"])
        joined = ours.join(theirs, ours.id == theirs.id)
        assert cs.ari(cs.Confusion.from_frame(joined, "t", "p")) == 1
