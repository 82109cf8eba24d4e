"""From a table's parts to the numbers that a formula reads, for one table or a stack of them."""

from functools import partial
from typing import NamedTuple

import numpy as np

from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, group_sums
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.labels import is_among, places_in
from clustscore.table.parts import Parts, merged_cells
from clustscore.table.sides import LocalSide, Side
from clustscore.table.splits import Stacked
from clustscore.table.table import Table

# Which cells are of some kind. Everything is a slice, which costs nothing to apply.
Chosen = Array | slice


def stacked(table: Table, parts: Parts, size: int | None = None, *, scale: float = 1) -> Cells:
    """The parts have the table's rows and columns. They are `size` layers, or else one table.

    Each of the table's points stands for `scale` of theirs.
    """
    height, width = table.shape
    no_reference, no_prediction = table.reference.background_at, table.predicted.background_at
    if no_reference is not None:
        parts = parts.where((parts.row != no_reference) | (parts.column != no_prediction))
    # The layers go one below another.
    tall_row = parts.row
    if size is not None:
        assert parts.layer is not None
        tall_row = parts.layer * height + parts.row
    tall_row, column, count, *_ = merged_cells(tall_row, parts.column, parts.count, width)
    layer = tall_row // height

    unassigned = _in_line(column, table.predicted.unassigned_at)
    missed = _in_line(column, no_prediction)
    spurious = None if no_reference is None else tall_row % height == no_reference
    in_a_row = _none_of(spurious)
    in_a_column = _none_of(unassigned, missed)
    inside = _none_of(unassigned, missed, spurious)
    rows = _lines(tall_row, in_a_row)
    columns = _lines(layer * width + column, in_a_column)

    cells = Cells(
        row=rows.place[inside],
        column=columns.place[inside],
        count=count[inside],
        row_sums=rows.sums(count, in_a_row),
        column_sums=columns.sums(count, in_a_column),
    )
    if unassigned is not None:
        cells.unassigned = rows.sums(count, _but_not(unassigned, spurious))
    if missed is not None:
        cells.missed = rows.sums(count, missed)
    if spurious is not None:
        cells.spurious = columns.sums(count, _but_not(spurious, unassigned))
    if table.pins.pairs:
        cells.allowed = pinned_lines(table).allow(tall_row[inside] % height, column[inside])
    if table.ignored:
        cells.void = partial(_void_at, table.predicted, table.ignored, columns.keys, scale)
    if isinstance(table.reference, LocalSide) and isinstance(table.predicted, LocalSide):
        cells.blocks = partial(_blocks, table.reference, table.predicted, rows.keys, columns.keys)
    if size is not None:
        cells.cells = _split(layer[inside], size)
        cells.rows = _split(rows.keys // height, size)
        cells.columns = _split(columns.keys // width, size)
    return cells


def _void_at(predicted: Side, ignored: Table, columns: Array, scale: float) -> Array:
    parts = ignored.parts
    groups = None if ignored.groups is None else ignored.groups[parts.layer]
    line = predicted.lines_of(ignored.predicted.labels[parts.column], groups)
    by_line = group_sums(line[line >= 0], parts.count[line >= 0], len(predicted))
    return np.asarray(by_line[columns % len(predicted)] * scale)


def _blocks(ours: LocalSide, theirs: LocalSide, rows: Array, columns: Array) -> Array:
    return np.append(ours.group[rows % len(ours)], theirs.group[columns % len(theirs)])


def _in_line(line: Array, at: int | None) -> Array | None:
    return None if at is None else line == at


def _none_of(*kinds: Array | None) -> Chosen:
    given = [kind for kind in kinds if kind is not None]
    return ~np.logical_or.reduce(given) if given else slice(None)


def _but_not(kind: Array, other: Array | None) -> Array:
    return kind if other is None else kind & ~other


def _split(layer: Array, size: int) -> Stacked:
    return Stacked(np.diff(np.searchsorted(layer, np.arange(size + 1))))


class _Lines(NamedTuple):
    """The rows or the columns that are not empty, and each cell's place among them."""

    keys: Array
    place: Array

    def sums(self, count: Array, chosen: Chosen) -> Array:
        return group_sums(self.place[chosen], count[chosen], len(self.keys))


def _lines(key: Array, chosen: Chosen) -> _Lines:
    if isinstance(chosen, slice):
        return _Lines(*numbered(key))
    place = np.zeros(len(key), dtype=np.int64)
    keys, place[chosen] = numbered(key[chosen])
    return _Lines(keys, place)


class PinnedLines(NamedTuple):
    """Which rows and which columns are pinned, and each row's pinned column or -1."""

    rows: Array
    columns: Array
    partner: Array

    def allow(self, row: Array, column: Array) -> Array:
        """Which of these cells a matching may use."""
        return np.where(self.rows[row], self.partner[row] == column, ~self.columns[column])


@once
def pinned_lines(table: Table) -> PinnedLines:
    pairs, ours, theirs = table.pins.pairs, table.reference.labels, table.predicted.labels
    rows, columns = is_among(ours, list(pairs)), is_among(theirs, list(pairs.values()))
    partner = np.full(len(ours), -1)
    partner[rows] = places_in(theirs, [pairs[label] for label in ours[rows].tolist()])
    return PinnedLines(rows, columns, partner)
