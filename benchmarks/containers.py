"""What users really pass, beside their own library's quickest way to the same counts."""

import json
import sys
import tempfile
from functools import partial
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from genieclust import compare_partitions as genie

import clustscore as cs
from benchmarks.harness import (
    COMMAND,
    agree,
    growth,
    labels,
    memory,
    peak_memory,
    race,
    run,
    timed,
    within,
)

N, K = 2 * 10**6, 40
NAMES = np.array([f"cell type {i}" for i in range(K)], dtype=object)
FORMS = {}


def form(work, peer, must, n=N):
    """Declare a function from labels to our call, the peer's, and NCA of the peer's result."""
    return lambda make: FORMS.setdefault(work, (make, peer, must, n))


def of_rows(a, b, counts):
    return cs.nca(list(a), list(b), sample_weight=np.asarray(counts))


@form("Fractional weights", "`np.bincount`", 0.7)
def weights(a, b):
    w = np.random.default_rng(1).random(len(a))
    return (
        lambda: cs.nca(a, b, sample_weight=w),
        lambda: np.bincount(a * K + b, w),
        lambda sums: cs.nca(cs.Confusion(sums.reshape(K, K))),
    )


@form("Whole numbers as floats", "ours on integers", 2.5)
def floats(a, b):
    x, y = a.astype(float), b.astype(float)
    return lambda: cs.nca(x, y), lambda: cs.nca(a, b), None


@form("pandas object strings", "`pd.factorize` of both", 1)
def objects(a, b):
    x, y = (pd.Series(NAMES[side], dtype=object) for side in (a, b))
    return (
        lambda: cs.nca(x, y),
        lambda: (pd.factorize(x)[0], pd.factorize(y)[0]),
        lambda codes: cs.nca(*codes),
    )


@form("pandas categoricals", "ours on integers", 1.5)
def categoricals(a, b):
    x, y = (pd.Series(pd.Categorical.from_codes(side, NAMES)) for side in (a, b))
    return lambda: cs.nca(x, y), lambda: cs.nca(a, b), None


@form("Polars strings", "its group-by", 1.2)
def polars_strings(a, b):
    frame = pl.DataFrame({"a": NAMES[a].tolist(), "b": NAMES[b].tolist()})
    return (
        lambda: cs.nca(frame["a"], frame["b"]),
        lambda: frame.group_by("a", "b").len(),
        lambda rows: of_rows(*rows),
    )


@form("Arrow strings", "its group-by", 1.2)
def arrow_strings(a, b):
    table = pa.table({"a": NAMES[a], "b": NAMES[b]})
    return (
        lambda: cs.nca(table["a"], table["b"]),
        lambda: table.group_by(["a", "b"]).aggregate([([], "count_all")]),
        lambda rows: of_rows(*rows.to_pydict().values()),
    )


def _series(a, b, ids):
    first, second = (np.random.default_rng(seed).permutation(len(a)) for seed in (1, 2))

    def series(side, order):
        # A new index each time, as pandas keeps the hash table that it builds.
        return lambda x=side[order], keys=ids[order]: pd.Series(
            x, index=pd.Index(keys, copy=False), copy=False
        )

    x, y = series(a, first), series(b, second)
    return (
        lambda: cs.nca(x(), y()),
        lambda: y().reindex(x().index),
        lambda found: cs.nca(a[first], found.to_numpy()),
    )


def _texts(n):
    return np.array([f"cell{at}" for at in range(n)], dtype=object)


@form("Two Series with shuffled integer indexes, n = 10⁶", "`reindex`", 1.3, 10**6)
def integer_indexes(a, b):
    return _series(a, b, np.arange(len(a)))


@form("Two Series with shuffled text indexes, n = 10⁶", "`reindex`", 1.3, 10**6)
def text_indexes(a, b):
    return _series(a, b, _texts(len(a)))


@form("Two dicts, n = 10⁶", "one lookup for each key", 1.3, 10**6)
def dicts(a, b):
    ids, order = _texts(len(a)), np.random.default_rng(1).permutation(len(a))
    x, y = (
        dict(zip(ids, a.tolist(), strict=True)),
        dict(zip(ids[order], b[order].tolist(), strict=True)),
    )
    return lambda: cs.nca(x, y), lambda: [y[key] for key in x], lambda found: cs.nca(a, found)


@form("Two lists of sets, n = 10⁶", "building id-to-cluster dicts", 1.3, 10**6)
def sets(a, b):
    x, y = ([set(np.flatnonzero(side == at).tolist()) for at in range(K)] for side in (a, b))

    def peer():
        return [{key: at for at, members in enumerate(side) for key in members} for side in (x, y)]

    return lambda: cs.nca(x, y), peer, lambda found: cs.nca(*found)


def containers():
    for work, (make, peer, must, n) in FORMS.items():
        ours, theirs, score = make(*labels(n, K))
        times = race(ours, theirs, score=score)
        yield within(f"`nca`: {work}", peer, *times, must)


def containers_tenfold():
    rows = {}
    for work, (make, _, _, n) in FORMS.items():
        sizes = [make(*labels(size, K))[:2] for size in (n, 10 * n)]
        # In turns, so that a slow spell of the machine does not fall on one size alone.
        turns = [[[timed(call, 0.3)[0] for call in both] for both in sizes] for _ in range(3)]
        (small, peer_small), (large, peer_large) = np.min(turns, axis=0)
        title = f"The worst of those at ten times the size: {work.removesuffix(', n = 10⁶')}"
        row = growth(title, "ours", large, small, peer_large / peer_small)
        rows[not row.met, large / small] = row
    yield rows[max(rows)]


def sizes():
    for n, k, size, must in (
        (1000, 10, "n = 1,000, k = 10", 2),
        (10**7, 900, "n = 10⁷, k = 900", 0.4),
    ):
        times = race(cs.nca, genie.normalized_clustering_accuracy, *labels(n, k))
        yield within(f"`nca`, {size}", "genieclust", *times, must)
    large, _ = timed(partial(cs.nca, *labels(10**8, 900)))
    yield growth("The same at n = 10⁸", "ours at 10⁷", large, times[0])
    inputs = labels(2 * 10**5, 12_000, 0.15)
    plain, _ = timed(lambda: cs.nca(*inputs))
    for index in (cs.psi, cs.ba):
        ours, _ = timed(lambda index=index: index(*inputs))
        yield within(
            f"`{index.key}`, n = 2·10⁵, k = 12,000, 15% agreement", "our `nca`", ours, plain, 3
        )


def _copy(query, path, settings="", **columns):
    with duckdb.connect() as session:
        session.register("points", columns)
        session.execute(
            f"SET enable_progress_bar = false; COPY ({query}) TO '{path}' ({settings or 'HEADER'})"
        )
    return str(path)


def _shuffled_files(folder, n):
    (a, b), rng = labels(n, K), np.random.default_rng(1)
    files = [
        _copy(
            f"SELECT 'cell' || i AS id, x AS {name} FROM points",
            Path(folder, f"{name}.csv"),
            i=order,
            x=side[order],
        )
        for name, side, order in (
            ("truth", a, rng.permutation(n)),
            ("found", b, rng.permutation(n)),
        )
    ]
    return (COMMAND, "compare", *files, "--format=json"), cs.nca(a, b)


def _nca_of(command):
    return json.loads(run(*command))["results"][0]["scores"]["nca"]


def joined_files():
    with tempfile.TemporaryDirectory() as folder:
        command, expected = _shuffled_files(folder, 5 * 10**6)
        sql = "SELECT truth, found, count(*) FROM '{}' JOIN '{}' USING (id) GROUP BY ALL".format(
            *command[2:4]
        )
        script = "import duckdb, json; duckdb.sql('SET enable_progress_bar = false');"
        script += f"print(json.dumps(duckdb.sql({sql!r}).fetchall()))"
        times = np.min(
            [
                race(
                    lambda: _nca_of(command),
                    lambda: run(sys.executable, "-c", script),
                    score=lambda rows: of_rows(*zip(*json.loads(rows), strict=True)),
                )
                for _ in range(3)
            ],
            axis=0,
        )
        yield within(
            "The command on two shuffled CSVs of 5·10⁶ rows with text ids",
            "one DuckDB statement",
            *times,
            1.5,
        )
        command, expected = _shuffled_files(folder, 5 * 10**7)
        large, found = timed(lambda: _nca_of(command))
        agree(found, expected)
        yield growth("The same at ten times the size", "ours", large, times[0])
        yield memory("The same, peak memory", peak_memory(*command), 2000)


def sequences():
    n = 10**7
    (a, b), ids = labels(n, n // 10), np.arange(n)
    bare = "HEADER false, QUOTE '', ESCAPE '', DELIMITER '\x1f'"
    with tempfile.TemporaryDirectory() as folder:
        lines = """SELECT if(place = 0, '>Cluster ' || x || chr(10), '') || place || chr(9)
                || '120aa, >seq' || i || if(place = 0, '... *', '... at 97.46%')
            FROM (SELECT *, row_number() OVER (PARTITION BY x ORDER BY i) - 1 AS place
                FROM points) ORDER BY x, place"""
        clstr = _copy(lines, Path(folder, "a.clstr"), bare, i=ids, x=a)
        rows = """SELECT 'seq' || min(i) OVER (PARTITION BY x) || chr(9) || 'seq' || i
            FROM points ORDER BY x, i"""
        table = _copy(rows, Path(folder, "b_cluster.tsv"), bare, i=ids, x=b)
        command = COMMAND, "compare", clstr, table, "--format=csv"
        peer, _ = timed(lambda: pd.read_csv(table, sep="\t", header=None), least=2)
        ours, output = timed(lambda: run(*command), least=3)
        agree(float(output.splitlines()[1].split(",")[5]), cs.nca(a, b))
        work = "A `.clstr` file against an MMseqs2 table, 10⁷ sequences in 10⁶ clusters"
        yield within(work, "`pandas.read_csv` of the table", ours, peer, 3)
        yield memory("The same, peak memory", peak_memory(*command), 2000)


CASES = containers, containers_tenfold, sizes, joined_files, sequences
