"""The ways to look at one table: pooled, as two partitions, as mentions, or group by group."""

from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, group_sums, object_array
from clustscore.support.caching import once
from clustscore.support.terms import option
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable, as_cover
from clustscore.table.groups import flat, pooled
from clustscore.table.labels import concatenate, is_among, places_in
from clustscore.table.meetings import in_common, shared_points
from clustscore.table.parts import Parts, merged_cells
from clustscore.table.sides import Side
from clustscore.table.splits import Stacked
from clustscore.table.table import Table, from_parts

_MOST_SINGLETONS = 10**7


def partitions(table: Table) -> Table:
    """As most indices see it: nothing empty, no reference background, and the prediction's
    background unassigned. For overlapping clusters, what they have in common."""
    table = flat(table).occupied()
    if isinstance(table, SetTable):
        return in_common(table)
    return _without_background(table) if table.has_background else table


@once
def _without_background(table: Table) -> Table:
    table = table.only(rows=~table.reference.having([table.reference.background]))
    predicted = table.predicted
    noise = predicted.background if predicted.unassigned_at is None else predicted.noise
    table = replace(
        table,
        reference=Side(table.reference.keys, table.reference.sums),
        predicted=Side(predicted.keys, predicted.sums, noise=predicted.background),
    )
    return table if predicted.unassigned_at is None else table.with_noise(noise)


def clusters(table: Table) -> tuple[Array, Array]:
    """The labels of the rows and of the columns of `cells_of`."""
    table = partitions(table)
    flagged = table.predicted.unassigned_at
    return table.reference.keys, table.predicted.keys if flagged is None else np.delete(
        table.predicted.keys, flagged
    )


@once
def cells_of(table: Table) -> Cells:
    seen = partitions(table)
    if seen.predicted.unassigned_at is None:
        cells = Cells(seen.row, seen.column, seen.count, seen.reference.sums, seen.predicted.sums)
        cells.allowed = _allowed(seen, seen.row, seen.column)
        return cells
    return stacked(seen, seen.as_parts)


@once
def mentions_of(table: Table) -> Cells:
    """As the indices that charge for missed and spurious points see it."""
    table = flat(table)
    return stacked(table, table.as_parts, charged=True)


def stacked(table: Table, parts: Parts, size: int | None = None, charged: bool = False) -> Cells:
    """Cells with a flat table's rows and columns as a stack of `size` layers, or else as one."""
    height, width = len(table.reference.keys), len(table.predicted.keys)
    spare_row, spare_column = table.reference.background_at, table.predicted.background_at
    if spare_row is not None:
        outside = (parts.row == spare_row) & ((parts.column == spare_column) | (not charged))
        parts, spare_row = parts.where(~outside), spare_row if charged else None
    key = parts.row if size is None else parts.layer * height + parts.row  # type: ignore[operator]
    key, column, count, *_ = merged_cells(key, parts.column, parts.count, width)
    layer = key // height

    def apart(flags: list[int | None], of: Array) -> Array | None:
        wanted = [flag for flag in flags if flag is not None]
        return np.isin(of, wanted) if wanted else None

    lost = apart([table.predicted.unassigned_at, None if charged else spare_column], column)
    missed = apart([spare_column if charged else None], column)
    spurious = None if spare_row is None else key - layer * height == spare_row
    in_a_row = _none_of(spurious)
    in_a_column, inside = _none_of(lost, missed), _none_of(lost, missed, spurious)
    row_keys, row = _ranks(key, in_a_row)
    column_keys, place = _ranks(layer * width + column, in_a_column)

    def sums(at: Array, kept: Array | slice, length: int) -> Array:
        return group_sums(at[kept], count[kept], length)

    cells = Cells(
        *(row[inside], place[inside], count[inside]),
        *(sums(row, in_a_row, len(row_keys)), sums(place, in_a_column, len(column_keys))),
    )
    if lost is not None:
        cells.unassigned = sums(row, lost if spurious is None else lost & ~spurious, len(row_keys))
    if missed is not None:
        cells.missed = sums(row, missed, len(row_keys))
    if spurious is not None:
        strays = spurious if lost is None else spurious & ~lost
        cells.spurious = sums(place, strays, len(column_keys))
    if table.pins.pairs:
        cells.allowed = _allowed(table, key[inside] % height, column[inside])
    if table.facts.scope == "pooled" and charged:
        rows, columns = _blocks(table)
        cells.blocks = rows[row_keys % height], columns[column_keys % width]
    if size is not None:
        cells.cells, cells.rows, cells.columns = (
            Stacked(np.diff(np.searchsorted(of, np.arange(size + 1))))
            for of in (layer[inside], row_keys // height, column_keys // width)
        )
    return cells


def _none_of(*masks: Array | None) -> Array | slice:
    given = [mask for mask in masks if mask is not None]
    return ~np.logical_or.reduce(given) if given else slice(None)


def _ranks(keys: Array, kept: Array | slice) -> tuple[Array, Array]:
    """The distinct keys among those kept, and each kept key's place among them."""
    if isinstance(kept, slice):
        return numbered(keys)
    place = np.zeros(len(keys), dtype=np.int64)
    distinct, place[kept] = numbered(keys[kept])
    return distinct, place


@once
def _blocks(table: Table) -> tuple[Array, Array]:
    """The group of each row and of each column of a table whose labels were local."""
    assert table.groups is not None
    rows, columns = (
        places_in(table.groups, [pair[0] if isinstance(pair, tuple) else None for pair in axis])
        for axis in (table.reference.keys, table.predicted.keys)
    )
    return rows, columns


@once
def pinned_columns(table: Table) -> tuple[Array, Array, Array]:
    """Which rows and which columns are pinned, and each row's pinned column or -1."""
    pins, partner = table.pins.pairs, np.full(len(table.reference.keys), -1)
    rows, columns = (
        is_among(table.reference.keys, list(pins)),
        is_among(table.predicted.keys, list(pins.values())),
    )
    partner[rows] = places_in(
        table.predicted.keys, [pins[label] for label in table.reference.keys[rows].tolist()]
    )
    return rows, columns, partner


def _allowed(table: Table, row: Array, column: Array) -> Array | None:
    if not table.pins.pairs:
        return None
    rows, columns, partner = pinned_columns(table)
    allowed: Array = np.where(rows[row], partner[row] == column, ~columns[column])
    return allowed


def expanded(table: Table) -> Table:
    """The two partitions, with a column ``(noise, i)`` for each unassigned point."""
    cells, (rows, columns) = cells_of(table), clusters(table)
    if cells.unassigned is None:
        return replace(partitions(table), groups=None, breakdown=None)
    alone, noise = int(cells.n_unassigned), partitions(table).predicted.noise
    if alone > _MOST_SINGLETONS:
        raise InputError(
            f"A user's index gets a column for each unassigned point, and {alone:,} is past "
            f"the limit of {_MOST_SINGLETONS:,}. Pass {option('noise_as', 'drop')}."
        )
    return from_parts(
        rows,
        concatenate([columns, object_array([(noise, i) for i in range(alone)])]),
        Parts(
            np.append(cells.row, np.repeat(np.arange(len(rows)), cells.unassigned)),
            np.append(cells.column, len(columns) + np.arange(alone)),
            np.append(cells.count, np.ones(alone, dtype=np.int64)),
        ),
    )


def cluster_counts(table: Table) -> tuple[int, int]:
    """k and k′, with the predicted clusters that lie wholly outside the reference's."""
    if table.overlap:
        return shared_points(as_cover(pooled(table))).shape
    return (mentions_of(table) if table.has_background else cells_of(table)).shape
