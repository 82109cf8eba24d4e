"""Count two columns of any data frame inside the frame's own engine."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.support.waiting import interruptibly
from clustscore.support.wording import no_such, quoted
from clustscore.table.counting import count_points
from clustscore.table.counts import Counts
from clustscore.table.pairing import pair
from clustscore.table.rules import Rules


def _as_frame(native: Any, expected: str) -> Any:
    import narwhals as nw

    try:
        return nw.from_native(native)
    except TypeError as error:
        raise InputError(f"Expected {expected}, not a {type(native).__name__}.") from error
    except ValueError as error:
        raise InputError(f"This frame cannot be read: {error}") from error


def columns_of(native: Any) -> dict[Hashable, Any]:
    frame = _as_frame(native, "a mapping from name to labels, or a data frame")
    if not hasattr(frame, "get_column"):
        raise InputError("A lazy frame has no row order. Collect it, or use Confusion.from_frame.")
    return {name: frame.get_column(name).to_native() for name in frame.columns}


def count_frame(
    native: Any, reference: Hashable, predicted: Hashable, weight: Hashable | None, rules: Rules
) -> Counts:
    import narwhals as nw

    frame = _as_frame(native, "a pandas, Polars, PyArrow, DuckDB, Dask or PySpark frame")
    schema = frame.collect_schema()
    # The user's names are replaced at once, so none can clash with the engine's or with ours.
    wanted = {"reference": reference, "predicted": predicted}
    if weight is not None:
        wanted["weight"] = weight
    for name in wanted.values():
        if not isinstance(name, Hashable):
            raise InputError(f"from_frame takes the names of columns, not a {type(name).__name__}.")
        if name not in schema:
            raise no_such("The frame", "column", name, schema.names())
    frame = _renamed(frame, schema.names(), wanted)

    totals = [nw.len().alias("points")]
    if weight is not None:
        if not (schema[weight].is_numeric() or schema[weight] == nw.Boolean):
            raise InputError(f"The weights in {quoted(weight)} are {schema[weight]}, not numbers.")
        amounts = nw.col("weight").cast(nw.Float64)
        valid = ((amounts >= 0) & (amounts < np.inf)).fill_null(False)
        frame = frame.with_columns(amounts, invalid=(~valid).cast(nw.Int64))
        totals = [nw.col("weight").sum().alias("points"), nw.col("invalid").sum()]
    try:
        cells = _collected(frame, totals)
    except (NotImplementedError, TypeError, ValueError):
        if isinstance(frame, nw.LazyFrame):
            raise
        # pandas and Arrow cannot group by every type that they hold.
        weights = None if weight is None else frame["weight"].to_numpy()
        return count_points(pair(_sides(frame), weights), rules)
    if weight is not None and (invalid := int(cells["invalid"].sum() or 0)):
        raise InputError(
            f"The weights must be finite and not negative, but {invalid:,} in {quoted(weight)} "
            "are negative, infinite or missing."
        )
    return count_points(pair(_sides(cells), cells["points"].to_numpy()), rules, locate=False)


def _sides(frame: Any) -> dict[str, Any]:
    return {side: frame[side].to_native() for side in ("reference", "predicted")}


def _renamed(frame: Any, names: list[Any], wanted: dict[str, Hashable]) -> Any:
    import narwhals as nw

    # SQL engines read a dot in a name as a path, so go by position.
    if frame.implementation.is_spark_like():
        frame = nw.from_native(frame.to_native().toDF(*(f"c{at}" for at in range(len(names)))))
    elif frame.implementation.is_duckdb():
        every = ", ".join(f"#{at + 1} AS c{at}" for at in range(len(names)))
        frame = nw.from_native(frame.to_native().project(every))
    return frame.select(nw.nth(names.index(name)).alias(role) for role, name in wanted.items())


def _collected(frame: Any, totals: list[Any]) -> Any:
    import narwhals as nw

    def collect() -> Any:
        cells = frame.group_by("reference", "predicted", drop_null_keys=False).agg(*totals)
        return cells.collect() if isinstance(cells, nw.LazyFrame) else cells

    # The lazy engines answer Ctrl-C themselves, and some are bound to the calling thread.
    return collect() if isinstance(frame, nw.LazyFrame) else interruptibly(collect)
