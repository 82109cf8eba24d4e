"""The counted table with its labels: what every source produces and every result is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels import tally
from clustscore.support.arrays import Array, group_sums
from clustscore.support.caching import cached
from clustscore.support.waiting import interruptibly
from clustscore.table.amounts import whole_if_possible
from clustscore.table.labels import Label, in_order, is_among
from clustscore.table.sets import NO_SET, Sets

_MOST_DENSE_CELLS = 2**28


class Parts(NamedTuple):
    """The cells broken down further. They may repeat, and they add up to the table."""

    row: Array
    column: Array
    count: Array  # type: ignore[assignment]
    # The group, as a position in the table's `groups`.
    layer: Array | None = None
    # Where weights are sizes, that of each of the part's points.
    size: Array | None = None
    # Which of the paired points this is.
    origin: Array | None = None

    def where(self, kept: Array | slice) -> "Parts":
        return Parts._make(None if field is None else field[kept] for field in self)


class Facts(NamedTuple):
    """What a table knows besides its numbers."""

    # The column with this label holds the unassigned points. Where no label was declared that is
    # None, the label that missing="noise" leaves them with.
    noise: Label = None
    # The labels of the row and of the column that mean "in no cluster".
    background: tuple[Label, Label] | None = None
    # The predicted label that each of some reference labels must be matched with.
    pins: Mapping[Label, Label] = {}
    # Whether they came from pinning every label that both sides have.
    pins_names: bool = False
    # The known points, which are left out. Their own pins are those that were asked for.
    taught: "Table | None" = None
    # Whether a label means something only within its group.
    local: bool = False
    # Whether the labels were local, and are now pairs of group and label.
    blocked: bool = False
    # What the weights are, if there were any: "repeats" or "sizes".
    weighing: str = ""
    # What the points are, if that is known: "mentions" or "pixels".
    kind: str = ""
    # How many points each rule touched, by the rule and its label.
    touched: Mapping[tuple[str, Label], float] = {}
    # How the labels were read and paired.
    notes: tuple[str, ...] = ()


@dataclass(eq=False, repr=False)
class Table:
    """Non-zero cells in row-major order. Nothing changes one once it is built.

    With ``sets``, a row's label is the number of a set of reference clusters, and a column's that
    of a set of predicted ones.
    """

    rows: Array
    columns: Array
    row: Array
    column: Array
    count: Array
    row_sums: Array
    column_sums: Array
    has_empty: bool = False
    facts: Facts = Facts()  # noqa: RUF009 (it is immutable)
    groups: Array | None = None
    parts: Parts | None = None
    sets: tuple[Sets, Sets] | None = None

    def knowing(self, **facts: Any) -> "Table":
        return replace(self, facts=self.facts._replace(**facts))

    def labels(self, side: int) -> Array:
        """The labels of the reference's clusters (0) or of the prediction's (1)."""
        return self.sets[side].labels if self.sets else (self.rows, self.columns)[side]

    def having(self, side: int, wanted: list[Label]) -> Array:
        """Which rows (0) or columns (1) have one of these labels. None is the missing one."""
        axis = (self.rows, self.columns)[side]
        if self.sets is None:
            return is_among(axis, wanted)
        found: Array = np.where(axis == NO_SET, None in wanted, False)
        return np.asarray(found | np.append(self.sets[side].holding(wanted), False)[axis])

    def _flagged(self, side: int, label: Label) -> int | None:
        axis, sums = ((self.rows, self.row_sums), (self.columns, self.column_sums))[side]
        if self.sets or (label is None and axis.dtype != object):
            return None
        found = np.flatnonzero(is_among(axis, [label]) & (sums > 0))
        return int(found[0]) if len(found) else None

    @cached
    def background_row(self) -> int | None:
        return self.facts.background and self._flagged(0, self.facts.background[0])

    @cached
    def background_column(self) -> int | None:
        return self.facts.background and self._flagged(1, self.facts.background[1])

    @cached
    def unassigned_column(self) -> int | None:
        found = self._flagged(1, self.facts.noise)
        return None if found == self.background_column else found

    @cached
    def n(self) -> float:
        total: float = self.row_sums.sum().item()
        return total

    @cached
    def pieces(self) -> Parts:
        """The parts, or the cells where there are none."""
        return self.parts or Parts(self.row, self.column, self.count)

    def occupied(self) -> "Table":
        """The table without its empty rows and columns."""
        if not self.has_empty:
            return self
        return replace(self.only(self.row_sums > 0, self.column_sums > 0), has_empty=False)

    def only(self, rows: Array, columns: Array) -> "Table":
        """Keep the flagged rows and columns, apart from any that lose all their points by it."""
        kept = rows[self.row] & columns[self.column]
        row, column, count = self.row[kept], self.column[kept], whole_if_possible(self.count[kept])
        row_sums = group_sums(row, count, len(rows))
        column_sums = group_sums(column, count, len(columns))
        parts = self.parts and self.parts.where(rows[self.parts.row] & columns[self.parts.column])
        rows = rows & ((row_sums > 0) | (self.row_sums == 0))
        columns = columns & ((column_sums > 0) | (self.column_sums == 0))
        row_place, column_place = np.cumsum(rows) - 1, np.cumsum(columns) - 1
        if parts:
            parts = parts._replace(row=row_place[parts.row], column=column_place[parts.column])
        cells = row_place[row], column_place[column], count, row_sums[rows], column_sums[columns]
        labels = self.rows[rows], self.columns[columns]
        return Table(*labels, *cells, self.has_empty, self.facts, self.groups, parts, self.sets)

    def holding(
        self, parts: Parts, rows: Array | None = None, columns: Array | None = None
    ) -> "Table":
        """A table like this one with other contents, and perhaps other labels."""
        rows, columns = (self.rows, self.columns) if rows is None else (rows, columns)
        assert columns is not None
        table = from_cells(rows, columns, *parts[:3])
        detailed = any(field is not None for field in parts[3:])
        groups = None if parts.layer is None else self.groups
        kept = (parts if parts.count.all() else parts.where(parts.count > 0)) if detailed else None
        return replace(table, facts=self.facts, groups=groups, parts=kept, sets=self.sets)

    def renamed(self, rows: Array, columns: Array) -> "Table":
        """The table under other labels, which are sorted, and merge where they are equal."""
        rows, row_place = in_order(rows, "reference")
        columns, column_place = in_order(columns, "predicted")
        parts = self.pieces
        parts = parts._replace(row=row_place[parts.row], column=column_place[parts.column])
        return self.holding(parts, rows, columns)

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


def from_dense(matrix: Array) -> Table:
    """A table from a matrix that is known to be valid, and of int64 if it is whole."""
    row, column = matrix.nonzero()
    row_sums, column_sums = matrix.sum(axis=1), matrix.sum(axis=0)
    has_empty = np.count_nonzero(row_sums) + np.count_nonzero(column_sums) < sum(matrix.shape)
    cells = row, column, matrix[row, column], row_sums, column_sums
    return Table(np.arange(len(row_sums)), np.arange(len(column_sums)), *cells, bool(has_empty))


def from_cells(rows: Array, columns: Array, row: Array, column: Array, count: Array) -> Table:
    """A table with the labels as given, from cells in any order, which may repeat or be zero."""
    row, column, count = in_row_major_order(row, column, count, len(columns))
    count = whole_if_possible(count)
    sums = group_sums(row, count, len(rows)), group_sums(column, count, len(columns))
    return Table(rows, columns, row, column, count, *sums, not (sums[0].all() and sums[1].all()))


def in_row_major_order(
    row: Array, column: Array, count: Array, width: int
) -> tuple[Array, Array, Array]:
    """Cells that may repeat or be zero, as cells that do not."""
    if not count.all():
        row, column, count = row[count > 0], column[count > 0], count[count > 0]
    row, column = row.astype(np.int64, copy=False), column.astype(np.int64, copy=False)
    key = row * width + column
    if np.all(key[1:] > key[:-1]):
        return row, column, count
    merge = partial(tally.sum_by_key, key, count)
    key, count = interruptibly(merge) if len(key) > 2**22 else merge()
    return *np.divmod(key, width), count
