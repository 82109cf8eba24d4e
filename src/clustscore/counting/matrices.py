"""Tables that arrive as a matrix of counts."""

from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.members import matrix_cells
from clustscore.support.containers import column_names, library_of
from clustscore.support.wording import quoted
from clustscore.table.amounts import check_amounts
from clustscore.table.labels import axis_labels
from clustscore.table.parts import Parts
from clustscore.table.table import Table, from_parts

_TOTALS = ("All", "Total", "TOTAL", "total", "Totals", "Sum")


def count_matrix(matrix: Any, rows: Any, columns: Any) -> Table:
    if library_of(matrix) == "pandas" and matrix.ndim == 2:
        _refuse_extras(matrix)
        rows = matrix.index if rows is None else rows
        columns = matrix.columns if columns is None else columns
    elif column_names(matrix) is not None:
        raise InputError(
            "This frame has no index, so one of its columns may hold the rows' labels. Pass the "
            "counts' to_numpy() with rows= and columns=, or the points to Confusion.from_frame."
        )
    shape, row, column, count = matrix_cells(matrix, "counts")
    check_amounts(count, "counts", np.column_stack([row, column]))
    labels = axis_labels(rows, shape[0], "row"), axis_labels(columns, shape[1], "column")
    return from_parts(*labels, Parts(row, column, count))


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
