"""The counted table with its labels: what every source produces and every result is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import Tally
from clustscore.support.arrays import Array, group_sums, object_array
from clustscore.support.caching import cached
from clustscore.table.amounts import whole_if_possible
from clustscore.table.facts import Facts
from clustscore.table.labels import Label, in_order
from clustscore.table.parts import Parts, merged_cells
from clustscore.table.sides import NO_BACKGROUND, Side

_MOST_DENSE_CELLS = 2**28


class Pins(NamedTuple):
    """The predicted label that each of some reference labels must be matched with."""

    pairs: Mapping[Label, Label] = {}
    # Whether they came from pinning every label that both sides have.
    by_name: bool = False
    # The known points, which are left out, and whose own matching is among the pairs.
    known: "Table | None" = None

    @property
    def asked(self) -> Mapping[Label, Label]:
        """The pairs that do not follow from the known points."""
        return self.known.pins.pairs if self.known else self.pairs


NO_PINS, NO_FACTS = Pins(), Facts()


@dataclass(eq=False, repr=False)
class Table:
    """The cells that are not zero, in row-major order. Nothing changes a table once it is built."""

    reference: Side
    predicted: Side
    row: Array
    column: Array
    count: Array
    facts: Facts = NO_FACTS
    pins: Pins = NO_PINS
    # Their labels.
    groups: Array | None = None
    # The cells by group, size or origin, if any of those is kept. Read it as `parts`.
    breakdown: Parts | None = None
    # The points that `ignore` left out. To objects they are a void region.
    ignored: "Table | None" = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.reference), len(self.predicted)

    @cached
    def n(self) -> float:
        total: float = self.reference.sums.sum().item()
        return total

    @property
    def is_whole(self) -> bool:
        return self.count.dtype.kind == "i"

    @property
    def has_background(self) -> bool:
        """Whether a point can be missed or spurious."""
        return self.reference.background is not NO_BACKGROUND

    @property
    def overlap(self) -> Literal["", "crisp", "soft"]:
        """Whether some point is in several clusters, and if so, whether it has shares of them."""
        return ""

    @property
    def as_parts(self) -> Parts:
        """A part for each cell."""
        return Parts(self.row, self.column, self.count)

    @property
    def parts(self) -> Parts:
        """The finest that the table has."""
        return self.breakdown or self.as_parts

    def with_facts(self, **facts: Any) -> Self:
        return replace(self, facts=self.facts._replace(**facts))

    def with_pins(self, pins: Pins) -> Self:
        return replace(self, pins=pins)

    def with_background(self, reference: Label, predicted: Label, *, missing_too: bool) -> Self:
        """These labels mean "in no cluster", and so does a missing one if `missing_too`."""
        table = self
        if missing_too and reference is not None:
            rows = _relabelled(self.reference, self.reference.missing, reference)
            columns = _relabelled(self.predicted, self.predicted.missing, predicted)
            table = self.renamed(rows, columns)
        return table._flagging_background(reference, predicted)

    def _flagging_background(self, reference: Label, predicted: Label) -> Self:
        return replace(
            self,
            reference=replace(self.reference, background=reference),
            predicted=replace(self.predicted, background=predicted),
        )

    def with_noise(self, label: Label) -> Self:
        """This predicted label means "unassigned". Points that already were so get it too."""
        table = self
        if self.predicted.unassigned_at is not None:
            columns = _relabelled(self.predicted, self.predicted.unassigned, label)
            table = self.renamed(self.reference.keys, columns)
        return replace(table, predicted=replace(table.predicted, noise=label))

    def occupied(self) -> Self:
        """Without its empty rows and columns."""
        return self._without_empty_lines or self

    @cached
    def _without_empty_lines(self) -> Self | None:
        if self.reference.sums.all() and self.predicted.sums.all():
            return None
        return self.only(rows=self.reference.sums > 0, columns=self.predicted.sums > 0)

    def only(self, *, rows: Array | None = None, columns: Array | None = None) -> Self:
        """Keep the flagged rows and columns, apart from any that lose all their points by it."""
        if rows is None:
            rows = np.ones(len(self.reference), dtype=bool)
        if columns is None:
            columns = np.ones(len(self.predicted), dtype=bool)
        cells = self.as_parts.where(rows[self.row] & columns[self.column])
        count = whole_if_possible(cells.count)
        reference, row_place = _kept(self.reference, rows, cells.row, count)
        predicted, column_place = _kept(self.predicted, columns, cells.column, count)
        breakdown = self.breakdown
        if breakdown:
            breakdown = breakdown.where(rows[breakdown.row] & columns[breakdown.column])
            breakdown = breakdown.moved(row_place, column_place)
        return replace(
            self,
            reference=reference,
            predicted=predicted,
            row=row_place[cells.row],
            column=column_place[cells.column],
            count=count,
            breakdown=breakdown,
        )

    def holding(
        self, parts: Parts, rows: Array | None = None, columns: Array | None = None
    ) -> Self:
        """A table like this one with other contents, and perhaps other keys for its lines."""
        if rows is None:
            rows = self.reference.keys
        if columns is None:
            columns = self.predicted.keys
        new = from_parts(rows, columns, parts)
        return replace(
            self,
            reference=self.reference.with_lines(rows, new.reference.sums),
            predicted=self.predicted.with_lines(columns, new.predicted.sums),
            row=new.row,
            column=new.column,
            count=new.count,
            groups=None if parts.layer is None else self.groups,
            breakdown=new.breakdown,
        )

    def renamed(self, rows: Array, columns: Array) -> Self:
        """With other keys for its lines, which are sorted, and merge where they are equal."""
        rows, row_place = in_order(rows, "reference")
        columns, column_place = in_order(columns, "predicted")
        return self.holding(self.parts.moved(row_place, column_place), rows, columns)

    def with_distinct_lines(self) -> Self:
        """Lines that have become equal merge."""
        return self.renamed(self.reference.keys, self.predicted.keys)

    def dense(self) -> Array:
        height, width = self.shape
        if height * width > _MOST_DENSE_CELLS:
            raise InputError(
                f"A dense {height:,} by {width:,} table would take "
                f"{height * width * 8 / 2**30:,.1f} GiB, and the limit is 2 GiB. "
                "Use to_sparse(); no index needs a dense copy."
            )
        matrix = np.zeros(self.shape, dtype=self.count.dtype)
        matrix[self.row, self.column] = self.count
        return matrix


def _relabelled(side: Side, lines: Array, label: Label) -> Array:
    if not lines.any():
        return side.keys
    return np.where(lines, object_array([side.key_of(label)]), side.keys)


def _kept(side: Side, wanted: Array, line: Array, count: Array) -> tuple[Side, Array]:
    """The wanted lines with what is left of their cells, and the new place of each."""
    sums = group_sums(line, count, len(side))
    kept = wanted & ((sums > 0) | (side.sums == 0))
    return side.with_lines(side.keys[kept], sums[kept]), np.cumsum(kept) - 1


def from_tally(tally: Tally) -> Table:
    """From a kernel's count, with its integers as the labels."""
    rows, columns, row, column, count, row_sums, column_sums = tally
    return Table(Side(rows, row_sums), Side(columns, column_sums), row, column, count)


def from_dense(matrix: Array) -> Table:
    """From a matrix that is known to be valid, and of int64 if it is whole."""
    height, width = matrix.shape
    reference = Side(np.arange(height), matrix.sum(axis=1))
    predicted = Side(np.arange(width), matrix.sum(axis=0))
    row, column = matrix.nonzero()
    return Table(reference, predicted, row, column, matrix[row, column])


def from_parts(rows: Array, columns: Array, parts: Parts) -> Table:
    """With the labels as given."""
    cells = merged_cells(parts.row, parts.column, parts.count, len(columns))
    count = whole_if_possible(cells.count)
    reference = Side(rows, group_sums(cells.row, count, len(rows)))
    predicted = Side(columns, group_sums(cells.column, count, len(columns)))
    breakdown = None
    if parts.say_more_than_cells:
        breakdown = parts if parts.count.all() else parts.where(parts.count > 0)
    return Table(reference, predicted, cells.row, cells.column, count, breakdown=breakdown)


def empty_table(height: int, width: int) -> Table:
    """Rows and columns for a stack of tables that has no other."""
    nothing = np.empty(0, dtype=np.int64)
    return from_parts(np.arange(height), np.arange(width), Parts(nothing, nothing, nothing))
