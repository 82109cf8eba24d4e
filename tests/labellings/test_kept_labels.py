"""Labels that differ stay apart, and stay as they were given. The oracle is what was passed."""

import pickle
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import clustscore as cs
from clustscore.sklearn import rand_score

T = [0, 0, 1, 1]
CLUSTERINGS = {
    "array": lambda a, ids: cs.Clustering.from_labels(a),
    "image": lambda a, ids: cs.Clustering.from_labels(a.reshape(2, 2)),
    "ids": lambda a, ids: cs.Clustering.from_labels(a, ids),
    "series": lambda a, ids: cs.Clustering.from_labels(pd.Series(a, ids, copy=False)),
    "polars": lambda a, ids: cs.Clustering.from_labels(pl.Series(a)),
    "arrow": lambda a, ids: cs.Clustering.from_labels(pa.array(a)),
    "pairs": lambda a, ids: cs.Clustering.from_pairs(ids, a),
    "clusters": lambda a, ids: cs.Clustering.from_clusters([ids[:2], ids[2:]], ids),
    "memberships": lambda a, ids: cs.Clustering.from_memberships(a.reshape(4, 1), ids),
}


@pytest.mark.parametrize("kind", [np.int64, object])
@pytest.mark.parametrize("make", CLUSTERINGS.values(), ids=CLUSTERINGS)
def test_a_clustering_outlives_the_callers_arrays(make, kind):
    labels, ids = np.array(T), np.array([5, 6, 7, 8] if kind is np.int64 else list("abcd"), kind)
    expected = make(labels.copy(), ids.copy()).to_dict()
    clustering = make(labels, ids)
    labels[:], ids[:] = 9, ids[::-1].copy()
    assert clustering.to_dict() == expected


TABLES = {
    "matrix": lambda a, w: cs.Confusion(w.reshape(2, 2), rows=a[1:3], columns=a[1:3]),
    "labels": lambda a, w: cs.Confusion.from_labels(a, a),
    "marks": lambda a, w: cs.Confusion.from_labels(
        a, a, sample_weight=w, groups=a, weights_as="sizes"
    ),
    "memberships": lambda a, w: cs.Confusion.from_memberships(a, w.reshape(4, 1)),
    "frame": lambda a, w: cs.Confusion.from_frame(
        pd.DataFrame({"t": a, "w": w}, copy=False), "t", "t", weight="w"
    ),
}


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_a_table_outlives_the_callers_arrays(make):
    labels, weights = np.array(T), np.ones(4)
    expected = pickle.loads(pickle.dumps(make(labels, weights)))
    table = make(labels, weights)
    labels[:], weights[:] = 9, 0.5
    assert table == expected


TICKS = np.array(T)
ZONE = "Europe/Berlin"
# Both are 02:30 in Berlin.
INSTANTS = [datetime(2021, 10, 31, 0, 30, tzinfo=UTC) + timedelta(hours=hours) for hours in T]
REPEATED = [instant.astimezone(ZoneInfo(ZONE)) for instant in INSTANTS]
IN_BERLIN = {
    "list": REPEATED,
    "objects": pd.Series(REPEATED, dtype=object),
    "pandas": pd.Series(INSTANTS).dt.tz_convert(ZONE),
    "pandas with zoneinfo": pd.Series(INSTANTS).dt.tz_convert(ZoneInfo(ZONE)),
    "polars": pl.Series(INSTANTS).dt.convert_time_zone(ZONE),
    "arrow": pa.array(INSTANTS).cast(pa.timestamp("us", ZONE)),
}
CLOSE_TOGETHER = IN_BERLIN | {
    "polars ns": pl.Series(TICKS.astype("M8[ns]")),
    "polars ns in a zone": pl.Series(TICKS.astype("M8[ns]")).dt.replace_time_zone(ZONE),
    "polars durations": pl.Series(TICKS.astype("m8[ns]")),
    "polars times": pl.Series(TICKS).cast(pl.Time),
    "polars dates": pl.Series(TICKS).cast(pl.Date),
    "arrow ns": pa.array(TICKS.astype("M8[ns]")),
    "arrow times": pa.array(TICKS).cast(pa.time64("ns")),
}


@pytest.mark.parametrize("times", CLOSE_TOGETHER.values(), ids=CLOSE_TOGETHER)
def test_times_that_differ_are_two_clusters(times):
    assert cs.Confusion.from_labels(times, T).to_numpy().tolist() == [[2, 0], [0, 2]]


def test_the_repeated_hour_is_the_same_two_labels_in_every_library():
    total = sum(cs.Confusion.from_labels(times, T) for times in IN_BERLIN.values())
    assert list(total.rows) == INSTANTS[1:3]
    assert cs.Confusion.from_labels(REPEATED, T, ignore=REPEATED[-1]).rows == (INSTANTS[0],)


def test_polars_times_in_a_frame_and_with_gaps():
    times = pl.Series([*T, None]).cast(pl.Datetime("ns"))
    frame = pl.DataFrame({"t": times, "p": [*T, 0]})
    assert cs.ari(cs.Confusion.from_frame(frame, "t", "p", missing="drop")) == 1
    assert cs.Confusion.from_labels(times, frame["p"], missing="drop").n == 4


@pytest.mark.parametrize("kind", ["Int128", "UInt128"])
def test_integers_of_128_bits(kind):
    if not hasattr(pl, kind):
        pytest.skip(f"this Polars has no {kind}")
    large = [2**100 + at for at in range(4)]
    ids = pl.Series(large, dtype=getattr(pl, kind))
    labels = ids.gather(T)
    assert cs.Confusion.from_labels(labels, T).rows == tuple(large[:2])
    assert cs.ari(cs.Confusion.from_frame(pl.DataFrame({"t": labels, "p": T}), "t", "p")) == 1
    assert cs.Clustering.from_labels(T, ids).ids == large
    assert rand_score(labels, T) == 1
    assert cs.Confusion.from_labels(T, T, sample_weight=pl.Series(T, dtype=ids.dtype)).n == 2
