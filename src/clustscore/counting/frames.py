"""Count two columns of any data frame inside the frame's own engine."""

import sys
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.labellings.runs import Runs, is_array, runs_in_array, runs_in_list
from clustscore.labellings.vectors import encode
from clustscore.pairing.labellings import with_known
from clustscore.pairing.points import Points
from clustscore.rules.options import Rules
from clustscore.support.containers import column_names, library_of
from clustscore.support.waiting import interruptibly
from clustscore.support.wording import no_such, quoted
from clustscore.table.table import Table

_FRAMES = "a pandas, Polars, PyArrow, DuckDB, Dask or PySpark frame"


def _as_frame(native: Any, expected: str) -> Any:
    import narwhals as nw

    try:
        return nw.from_native(native)
    except TypeError as error:
        raise InputError(f"Expected {expected}, not a {type(native).__name__}.") from error
    except ValueError as error:
        raise InputError(f"This frame cannot be read: {error}") from error


def runs_of(given: Any, n_points: int | None = None) -> Runs:
    """Several labellings by name. In a list or an array, the names are 0, 1, 2 and so on."""
    if isinstance(given, Mapping):
        return Runs(dict(given))
    if isinstance(given, list | tuple | Iterator):
        return runs_in_list(list(given), n_points)
    if is_array(given):
        return runs_in_array(given, n_points)
    return Runs(_columns_of(given))


def _columns_of(native: Any) -> dict[Hashable, Any]:
    expected = "a mapping from name to labels, a list of labellings, an array or a data frame"
    frame: Any = None if library_of(native) == "dask" else _as_frame(native, expected)
    if not hasattr(frame, "get_column"):
        raise InputError("A lazy frame has no row order. Collect it, or use Confusion.from_frame.")
    return {name: frame.get_column(name).to_native() for name in frame.columns}


def count_frame(native: Any, wanted: dict[str, Hashable], rules: Rules) -> Table:
    """`wanted` names the "reference", "predicted" and any "weight", "groups", "known"."""
    # Narwhals is giving Dask up, so Dask runs its own group-by.
    is_dask = library_of(native) == "dask" and hasattr(native, "columns")
    weight = wanted.get("weight")
    keys = [role for role in wanted if role != "weight"]
    if rules.weights_as == "sizes" and weight is not None:
        keys, wanted = [*keys, "size"], {**wanted, "size": weight}
    frame = _by_role(native.head(0, compute=False).compute() if is_dask else native, wanted)
    if weight is not None:
        kind = frame.select("weight").collect_schema()["weight"]
        if not (kind.is_numeric() or str(kind) == "Boolean"):
            raise InputError(f"The weights in {quoted(weight)} are {kind}, not numbers.")
    if is_dask:
        cells = _as_frame(_grouped_by_dask(native, wanted, keys), _FRAMES)
    else:
        cells = _grouped(frame, keys)
    if weight is not None and (invalid := int(cells["invalid"].sum() or 0)):
        raise InputError(
            f"The weights must be finite and not negative, but {invalid:,} in {quoted(weight)} "
            "are negative, infinite or missing."
        )
    vectors = {role: encode(cells[role].to_native(), role) for role in keys if role != "size"}
    known, groups = vectors.pop("known", None), vectors.pop("groups", None)
    weights = None if weight is None else cells["weight"].to_numpy().astype(np.float64)
    points = Points(vectors, weights, groups, times=cells["times"].to_numpy().astype(np.int64))
    return count_points(with_known(known, points) if known else points, rules)


def _grouped(frame: Any, keys: list[str]) -> Any:
    import narwhals as nw

    totals = [nw.len().alias("times")]
    if "weight" in frame.collect_schema():
        amounts = nw.col("weight").cast(nw.Float64)
        valid = ((amounts >= 0) & (amounts < np.inf)).fill_null(False)
        frame = frame.with_columns(amounts, invalid=(~valid).cast(nw.Int64))
        totals += [nw.col("weight").sum(), nw.col("invalid").sum()]

    def grouped() -> Any:
        return frame.group_by(*keys, drop_null_keys=False).agg(*totals)

    # The lazy engines answer Ctrl-C themselves, and some are bound to the calling thread.
    if isinstance(frame, nw.LazyFrame):
        return grouped().collect()
    try:
        return interruptibly(grouped)
    except (NotImplementedError, TypeError, ValueError):
        # pandas and Arrow cannot group by every type that they hold.
        return frame.with_columns(times=nw.lit(1))


def _grouped_by_dask(native: Any, wanted: dict[str, Hashable], keys: list[str]) -> Any:
    names = list(dict.fromkeys(wanted.values()))
    frame = native[names].reset_index(drop=True)
    frame.columns = [f"c{at}" for at in range(len(names))]
    frame = frame.assign(**{role: frame[f"c{names.index(n)}"] for role, n in wanted.items()})
    frame = frame[list(wanted)].assign(times=1)
    if "weight" in wanted:
        amounts = frame["weight"].astype("float64")
        valid = (amounts >= 0) & (amounts < np.inf)
        frame = frame.assign(weight=amounts, invalid=(~valid).astype("int64"))
    return frame.groupby(keys, dropna=False, observed=True).sum().compute().reset_index()


def _by_role(native: Any, wanted: dict[str, Hashable]) -> Any:
    """The wanted columns under their roles' names, so none can clash with the engine's or ours.

    They are taken by position. A join leaves two columns of one name, and SQL engines read a dot
    in a name as a path.
    """
    import narwhals as nw

    engine = type(native).__module__.partition(".")[0].lstrip("_")
    is_sql = engine in ("duckdb", "pyspark") and hasattr(type(native), "columns")
    is_arrow = engine == "pyarrow" and hasattr(native, "column_names")
    if is_sql or is_arrow:
        names = list(column_names(native))
    else:
        names = _as_frame(native, _FRAMES).collect_schema().names()
    places = [_place(name, names) for name in wanted.values()]
    numbered = [f"c{at}" for at in range(len(names))]
    if is_arrow:
        columns = [_groupable(native.column(at)) for at in places]
        return _as_frame(sys.modules["pyarrow"].table(columns, names=list(wanted)), _FRAMES)
    if engine == "duckdb" and is_sql:
        native = native.project(", ".join(f"#{at + 1} AS {c}" for at, c in enumerate(numbered)))
    elif is_sql:
        native = native.toDF(*numbered)
    chosen = (nw.nth(at).alias(role) for role, at in zip(wanted, places, strict=True))
    return _as_frame(native, _FRAMES).select(chosen)


def _place(name: Hashable, names: list[Any]) -> int:
    if not isinstance(name, Hashable):
        raise InputError(f"from_frame takes the names of columns, not a {type(name).__name__}.")
    if name not in names:
        raise no_such("The frame", "column", name, names)
    if names.count(name) > 1:
        raise InputError(f"The frame has several columns named {quoted(name)}. Rename the others.")
    return names.index(name)


def _groupable(column: Any) -> Any:
    """Arrow cannot group by the intervals of `pandas.cut`, so they become their text."""
    pyarrow = sys.modules["pyarrow"]
    kind = getattr(column.type, "value_type", column.type)
    if not isinstance(kind, pyarrow.BaseExtensionType):
        return column
    vector = encode(column, "frame's")
    texts = [None if label is None else str(label) for label in vector.decode(vector.codes)]
    return pyarrow.array(texts, pyarrow.string())
