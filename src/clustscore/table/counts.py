"""The counted table with its labels: what every source produces and every result is made from."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels import tally
from clustscore.support.arrays import Array, group_sums, object_array
from clustscore.support.caching import cached
from clustscore.table.amounts import whole_if_possible
from clustscore.table.cells import Cells
from clustscore.table.labels import Label, concatenate, in_order, is_among

_MOST_DENSE_CELLS = 2**28
_MOST_SINGLETONS = 10**7


@dataclass(eq=False, repr=False)
class Counts:
    """Non-zero cells in row-major order. Nothing changes one once it is built.

    The column labelled ``noise``, if there is one, holds the unassigned points. Where no label
    was declared that is None, the label that ``missing="noise"`` leaves them with.
    """

    rows: Array
    columns: Array
    row: Array
    column: Array
    count: Array
    row_sums: Array
    column_sums: Array
    has_empty: bool = False
    noise: Label = None
    # How many points each rule touched, by the rule and its label.
    touched: Mapping[tuple[str, Label], float] = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        return Counts, tuple(getattr(self, part.name) for part in fields(self))

    @cached
    def unassigned_column(self) -> int | None:
        if self.noise is None and self.columns.dtype != object:
            return None
        found = np.flatnonzero(is_among(self.columns, [self.noise]) & (self.column_sums > 0))
        return int(found[0]) if len(found) else None

    def occupied(self) -> "Counts":
        """The table without its empty rows and columns."""
        if not self.has_empty:
            return self
        return replace(self.only(self.row_sums > 0, self.column_sums > 0), has_empty=False)

    def only(self, rows: Array, columns: Array) -> "Counts":
        """Keep the flagged rows and columns, apart from any that lose all their points by it."""
        kept = rows[self.row] & columns[self.column]
        row, column, count = self.row[kept], self.column[kept], whole_if_possible(self.count[kept])
        row_sums = group_sums(row, count, len(rows))
        column_sums = group_sums(column, count, len(columns))
        rows = rows & ((row_sums > 0) | (self.row_sums == 0))
        columns = columns & ((column_sums > 0) | (self.column_sums == 0))
        row, column = (np.cumsum(rows) - 1)[row], (np.cumsum(columns) - 1)[column]
        cells = row, column, count, row_sums[rows], column_sums[columns]
        labels = self.rows[rows], self.columns[columns]
        return Counts(*labels, *cells, self.has_empty, self.noise, self.touched)

    @cached
    def cells(self) -> Cells:
        if self.has_empty:
            return self.occupied().cells
        flagged = self.unassigned_column
        if flagged is None:
            return Cells(self.row, self.column, self.count, self.row_sums, self.column_sums)
        lost = self.column == flagged
        unassigned = group_sums(self.row[lost], self.count[lost], len(self.rows))
        row, column, count = self.row[~lost], self.column[~lost], self.count[~lost]
        column_sums = np.delete(self.column_sums, flagged)
        return Cells(
            row, column - (column > flagged), count, self.row_sums, column_sums, unassigned
        )

    @cached
    def clusters(self) -> tuple[Array, Array]:
        """The labels of the rows and of the columns of `cells`."""
        real = self.column_sums > 0
        if self.unassigned_column is not None:
            real[self.unassigned_column] = False
        return self.rows[self.row_sums > 0], self.columns[real]

    def column_of_each_row(self, row: Array, column: Array) -> Array:
        """Pairs of positions in `cells` as a column here for each row, or -1. None is empty."""
        found = np.full(len(self.rows), -1)
        flagged = self.unassigned_column
        found[row] = column if flagged is None else column + (column >= flagged)
        return found

    def expanded(self) -> "Counts":
        """The table with nothing empty, and a column ``(noise, i)`` for each unassigned point."""
        cells, (rows, columns) = self.cells, self.clusters
        if cells.unassigned is None:
            return self.occupied()
        alone = int(cells.n_unassigned)
        if alone > _MOST_SINGLETONS:
            raise InputError(
                f"A user's index gets a column for each unassigned point, and {alone:,} is past "
                f'the limit of {_MOST_SINGLETONS:,}. Pass noise_as="drop".'
            )
        return from_cells(
            rows,
            concatenate([columns, object_array([(self.noise, i) for i in range(alone)])]),
            np.append(cells.row, np.repeat(np.arange(len(rows)), cells.unassigned)),
            np.append(cells.column, len(columns) + np.arange(alone)),
            np.append(cells.count, np.ones(alone, dtype=np.int64)),
        )

    def dense(self) -> Array:
        shape = len(self.rows), len(self.columns)
        if shape[0] * shape[1] > _MOST_DENSE_CELLS:
            raise InputError(
                f"A dense {shape[0]:,} by {shape[1]:,} table would take "
                f"{shape[0] * shape[1] * 8 / 2**30:,.1f} GiB, and the limit is 2 GiB. "
                "Use to_sparse(); no index needs a dense copy."
            )
        matrix = np.zeros(shape, dtype=self.count.dtype)
        matrix[self.row, self.column] = self.count
        return matrix

    def refilled(self, matrix: Array) -> "Counts":
        """The same labels over another dense table of counts."""
        return from_dense(matrix, self.rows, self.columns, self.noise)


def from_dense(
    matrix: Array, rows: Array | None = None, columns: Array | None = None, noise: Label = None
) -> Counts:
    """A table from a matrix that is known to be valid, and of int64 if it is whole."""
    row, column = matrix.nonzero()
    row_sums, column_sums = matrix.sum(axis=1), matrix.sum(axis=0)
    rows = np.arange(len(row_sums)) if rows is None else rows
    columns = np.arange(len(column_sums)) if columns is None else columns
    has_empty = np.count_nonzero(row_sums) + np.count_nonzero(column_sums) < sum(matrix.shape)
    cells = row, column, matrix[row, column], row_sums, column_sums
    return Counts(rows, columns, *cells, bool(has_empty), noise)


def from_cells(rows: Array, columns: Array, row: Array, column: Array, count: Array) -> Counts:
    """A table with the labels as given, from cells in any order, which may repeat or be zero."""
    if not count.all():
        row, column, count = row[count > 0], column[count > 0], count[count > 0]
    used_rows, used_columns, row, column, count, _, _ = tally.merge_cells(row, column, count)
    row, column, count = used_rows[row], used_columns[column], whole_if_possible(count)
    sums = group_sums(row, count, len(rows)), group_sums(column, count, len(columns))
    has_empty = len(used_rows) < len(rows) or len(used_columns) < len(columns)
    return Counts(rows, columns, row, column, count, *sums, has_empty)


def from_found(rows: Array, columns: Array, row: Array, column: Array, count: Array) -> Counts:
    """As `from_cells`, for labels as they were found: equal ones merge, and they are sorted."""
    rows, row_place = in_order(rows, "reference")
    columns, column_place = in_order(columns, "predicted")
    return from_cells(rows, columns, row_place[row], column_place[column], count)


def merged(parts: list[Counts]) -> Counts:
    """The sum of tables that agree on their noise label."""
    rows, row = _merged_axis([(part.rows, part.row) for part in parts])
    columns, column = _merged_axis([(part.columns, part.column) for part in parts])
    count = whole_if_possible(np.concatenate([part.count for part in parts]))
    touched: Counter[tuple[str, Label]] = Counter()
    for part in parts:
        touched.update(part.touched)
    total = from_cells(rows, columns, row, column, count)
    return replace(total, noise=parts[0].noise, touched=dict(touched))


def _merged_axis(parts: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    first = parts[0][0]
    if all(np.array_equal(labels, first) for labels, _ in parts):
        return first, np.concatenate([position for _, position in parts])
    labels, place = in_order(concatenate([labels for labels, _ in parts]), "table")
    offsets = np.cumsum([0] + [len(labels) for labels, _ in parts[:-1]])
    shifted = [position + offset for (_, position), offset in zip(parts, offsets, strict=True)]
    return labels, place[np.concatenate(shifted)]
