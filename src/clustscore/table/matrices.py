"""Tables that arrive as numbers: a matrix of counts, or soft memberships."""

import sys
from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import quoted
from clustscore.table.amounts import as_floats, check_amounts
from clustscore.table.counting import locate_missing
from clustscore.table.counts import Counts, from_cells
from clustscore.table.labels import canonical, label_array
from clustscore.table.pairing import pair
from clustscore.table.rules import Options, apply_rules, rules_from
from clustscore.table.vectors import Vector, is_sparse, library_of

# Loose enough for half precision and for rounded exports, and tight enough to catch logits.
_ROW_SUM_TOLERANCE = 0.02
_TOTALS = ("All", "Total", "TOTAL", "total", "Totals", "Sum")


def count_matrix(matrix: Any, rows: Any, columns: Any) -> Counts:
    if library_of(matrix) == "pandas" and matrix.ndim == 2:
        _refuse_extras(matrix)
        rows = matrix.index if rows is None else rows
        columns = matrix.columns if columns is None else columns
    elif _column_names(matrix) is not None:
        raise InputError(
            "This frame has no index, so one of its columns may hold the rows' labels. Pass the "
            "counts' to_numpy() with rows= and columns=, or the points to Confusion.from_frame."
        )
    shape, row, column, count = _cells(matrix, "counts")
    return from_cells(
        _axis(rows, shape[0], "row"), _axis(columns, shape[1], "column"), row, column, count
    )


def _column_names(frame: Any) -> Any:
    """None for anything but a data frame."""
    return getattr(frame, "column_names" if library_of(frame) == "pyarrow" else "columns", None)


def _refuse_extras(frame: Any) -> None:
    """A crosstab's totals and labels are not points."""
    way_out = "or, if that is a cluster, pass the frame's to_numpy() with rows= and columns=."
    for axis in frame.axes:
        if len(axis) > 1 and isinstance(last := axis[-1], str) and last in _TOTALS:
            raise InputError(f"{quoted(last)} looks like a total. Pass margins=False, {way_out}")
    if frame.columns.name and not frame.index.name and type(frame.index).__name__ == "RangeIndex":
        raise InputError(
            f"The column {quoted(frame.columns[0])} looks like the rows' labels. Make it the "
            f"index, {way_out}"
        )


def _cells(matrix: Any, what: str) -> tuple[tuple[int, ...], Array, Array, Array]:
    matrix = _numbers(matrix, what)
    if is_sparse(matrix):
        return matrix.shape, matrix.row, matrix.col, matrix.data
    row, column = matrix.nonzero()
    check_amounts(matrix, what)
    return matrix.shape, row, column, matrix[row, column]


def _numbers(matrix: Any, what: str) -> Any:
    if is_sparse(matrix):
        matrix = matrix.tocoo(copy=True)
        matrix.data = as_floats(matrix.data, what)
        check_amounts(matrix.data, what)
    else:
        matrix = as_floats(matrix, what)
    if matrix.ndim != 2:
        raise InputError(
            f"The {what} must be a two-dimensional matrix, but their shape is {matrix.shape}. "
            "For vectors of labels, use Confusion.from_labels(reference, predicted)."
        )
    return matrix


def _axis(given: Any, size: int, side: str) -> Array:
    if given is None:
        return np.arange(size)
    try:
        labels = [canonical(label, side) for label in given]
        repeated = [label for label, times in Counter(labels).items() if times > 1]
    except TypeError as error:
        raise InputError(f"{side}s must be a sequence of hashable labels: {error}.") from error
    if len(labels) != size:
        raise InputError(f"The matrix has {size:,} {side}s, but {len(labels):,} labels for them.")
    if repeated:
        raise InputError(f"The {side} label {quoted(repeated[0])} is repeated. Make each distinct.")
    return label_array(labels)


def count_memberships(reference: Any, memberships: Any, options: Options) -> Counts:
    from scipy.sparse import coo_array

    rules, shares = rules_from(options), _numbers(memberships, "memberships")
    positions: Any = np.arange(shares.shape[0])
    names = _column_names(memberships)
    if library_of(memberships) == "pandas":
        positions = sys.modules["pandas"].Series(positions, index=memberships.index)
    columns = object_array([*_axis(names, shares.shape[1], "column").tolist(), None])
    points = pair({"reference": reference, "memberships": positions}, options.get("sample_weight"))
    rows, row = points.vectors["reference"].numbered("reference")

    # The row of memberships that each point has, or -1 if it has none or that is all NaN.
    found, place = points.vectors["memberships"].numbered("memberships")
    source = np.array([-1 if at is None else at for at in found.tolist()], dtype=np.int64)[place]
    if not is_sparse(shares):
        blank = np.isnan(shares).all(axis=1) & (shares.shape[1] > 0)
        source[np.append(blank, True)[source]] = -1
        shares = np.where(blank[:, None], 1 / max(shares.shape[1], 1), shares)
        check_amounts(shares, "memberships")
    _check_row_sums(np.asarray(shares.sum(axis=1)).ravel())

    weights = np.ones(len(row)) if points.weights is None else points.weights
    known = source >= 0
    size = len(rows), shares.shape[0]
    sums = coo_array(coo_array((weights[known], (row[known], source[known])), size) @ shares)
    table = from_cells(
        rows,
        columns,
        np.append(sums.row, row[~known]),
        np.append(sums.col, np.full(np.count_nonzero(~known), len(columns) - 1)),
        np.append(sums.data, weights[~known]),
    )
    table = table.only(table.row_sums > 0, np.append(np.ones(len(columns) - 1, bool), ~known.all()))
    gaps = Vector(known.astype(np.uint8), object_array([None, True]))
    points.vectors["memberships"] = gaps
    return apply_rules(table, rules, partial(locate_missing, points, rules))


def _check_row_sums(sums: Array) -> None:
    off = np.flatnonzero(np.abs(sums - 1) > _ROW_SUM_TOLERANCE)
    if len(off):
        raise InputError(
            f"Each point's memberships must sum to 1, but row {off[0]:,} sums to "
            f"{sums[off[0]]:.6g}. Divide each row by its sum, or put what is left in one more "
            "column and name that with noise=."
        )
