"""The ways to look at one table: pooled, as two partitions, as mentions, or group by group."""

from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, group_sums, object_array, offsets
from clustscore.support.caching import once
from clustscore.support.terms import option
from clustscore.table.cells import Cells
from clustscore.table.covers import first_only, in_common, local_sets, overlap_of, shared_points
from clustscore.table.labels import Label, concatenate, is_among, places_in
from clustscore.table.sets import local_labels
from clustscore.table.splits import Stacked
from clustscore.table.table import Parts, Table, from_cells, in_row_major_order

_MOST_SINGLETONS = 10**7


def pooled(table: Table) -> Table:
    """The table that is scored. Local labels become pairs of group and label."""
    return _localised(table) if table.facts.local else table


@once
def _localised(table: Table) -> Table:
    parts, groups = table.pieces, table.groups
    assert parts.layer is not None
    assert groups is not None
    shared = [table.background_row], [table.background_column, table.unassigned_column]
    labels, places, sets = [], [], []
    for side, (axis, at) in enumerate(((table.rows, parts.row), (table.columns, parts.column))):
        # Background and noise mean the same in every group, so they stay one row or column.
        is_shared = np.isin(at, [flagged for flagged in shared[side] if flagged is not None])
        keys, place = numbered(np.where(is_shared, len(groups), parts.layer) * len(axis) + at)
        layer, own = np.divmod(keys, len(axis))
        if table.sets:
            sets.append(local_sets(table.sets[side], axis[own], layer, groups))
            labels.append(np.arange(len(keys)))
        else:
            local = layer < len(groups)
            named = local_labels(groups[layer[local]], axis[own[local]])
            labels.append(concatenate([named, axis[own[~local]]]))
        places.append(place)
    whole = table.holding(parts._replace(row=places[0], column=places[1]), *labels)
    whole = replace(whole, sets=(sets[0], sets[1]) if sets else None)
    return whole.knowing(local=False, blocked=True)


def flat(table: Table) -> Table:
    """The pooled table, with a cluster to a row and to a column unless clusters overlap."""
    table = pooled(table)
    return _without_sets(table) if table.sets and not overlap_of(table) else table


_without_sets = once(first_only)


def partitions(table: Table) -> Table:
    """As most indices see it: nothing empty, no reference background, and the prediction's
    background unassigned. For overlapping clusters, what they have in common."""
    if table.sets or table.facts.local or table.facts.background or table.has_empty:
        return _partitions(table)
    return table


@once
def _partitions(table: Table) -> Table:
    table = flat(table)
    if table.sets:
        return in_common(table)
    if (background := table.facts.background) is None:
        return table.occupied()
    table = table.only(~table.having(0, [background[0]]), np.ones(len(table.columns), dtype=bool))
    noise = background[1] if table.unassigned_column is None else table.facts.noise
    if table.unassigned_column is not None and table.background_column is not None:
        columns = table.columns.copy()
        columns[table.background_column] = noise
        table = table.renamed(table.rows, columns)
    return table.knowing(noise=noise, background=None).occupied()


def clusters(table: Table) -> tuple[Array, Array]:
    """The labels of the rows and of the columns of `cells_of`."""
    table = partitions(table)
    flagged = table.unassigned_column
    return table.rows, table.columns if flagged is None else np.delete(table.columns, flagged)


@once
def cells_of(table: Table) -> Cells:
    seen = partitions(table)
    if seen.unassigned_column is None:
        cells = Cells(seen.row, seen.column, seen.count, seen.row_sums, seen.column_sums)
        cells.allowed = _allowed(seen, seen.row, seen.column)
        cells.overlapping = bool(table.sets and overlap_of(table))
        return cells
    return stacked(seen, Parts(seen.row, seen.column, seen.count))


def is_charged(table: Table) -> bool:
    """Whether a point can be missed or spurious."""
    return table.facts.background is not None


@once
def mentions_of(table: Table) -> Cells:
    """As the indices that charge for missed and spurious points see it."""
    table = flat(table)
    return stacked(table, Parts(table.row, table.column, table.count), charged=True)


def stacked(table: Table, parts: Parts, size: int | None = None, charged: bool = False) -> Cells:
    """Cells with a flat table's rows and columns as a stack of `size` layers, or else as one."""
    height, width = len(table.rows), len(table.columns)
    spare_row, spare_column = table.background_row, table.background_column
    if spare_row is not None:
        outside = (parts.row == spare_row) & ((parts.column == spare_column) | (not charged))
        parts, spare_row = parts.where(~outside), spare_row if charged else None
    key = parts.row if size is None else parts.layer * height + parts.row  # type: ignore[operator]
    key, column, count = in_row_major_order(key, parts.column, parts.count, width)
    layer = key // height

    def apart(flags: list[int | None], of: Array) -> Array | None:
        wanted = [flag for flag in flags if flag is not None]
        return np.isin(of, wanted) if wanted else None

    lost = apart([table.unassigned_column, None if charged else spare_column], column)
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
    if table.facts.pins:
        cells.allowed = _allowed(table, key[inside] % height, column[inside])
    if table.facts.blocked and charged:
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
        for axis in (table.rows, table.columns)
    )
    return rows, columns


@once
def pinned_columns(table: Table) -> tuple[Array, Array, Array]:
    """Which rows and which columns are pinned, and each row's pinned column or -1."""
    pins, partner = table.facts.pins, np.full(len(table.rows), -1)
    rows, columns = is_among(table.rows, list(pins)), is_among(table.columns, list(pins.values()))
    partner[rows] = places_in(table.columns, [pins[label] for label in table.rows[rows].tolist()])
    return rows, columns, partner


def _allowed(table: Table, row: Array, column: Array) -> Array | None:
    if not table.facts.pins:
        return None
    rows, columns, partner = pinned_columns(table)
    allowed: Array = np.where(rows[row], partner[row] == column, ~columns[column])
    return allowed


def expanded(table: Table) -> Table:
    """The two partitions, with a column ``(noise, i)`` for each unassigned point."""
    cells, (rows, columns) = cells_of(table), clusters(table)
    if cells.unassigned is None:
        return replace(partitions(table), groups=None, parts=None)
    alone, noise = int(cells.n_unassigned), partitions(table).facts.noise
    if alone > _MOST_SINGLETONS:
        raise InputError(
            f"A user's index gets a column for each unassigned point, and {alone:,} is past "
            f"the limit of {_MOST_SINGLETONS:,}. Pass {option('noise_as', 'drop')}."
        )
    return from_cells(
        rows,
        concatenate([columns, object_array([(noise, i) for i in range(alone)])]),
        np.append(cells.row, np.repeat(np.arange(len(rows)), cells.unassigned)),
        np.append(cells.column, len(columns) + np.arange(alone)),
        np.append(cells.count, np.ones(alone, dtype=np.int64)),
    )


@once
def _by_layer(table: Table) -> tuple[Parts, Array]:
    parts = table.pieces
    assert parts.layer is not None
    assert table.groups is not None
    bounds = offsets(np.bincount(parts.layer, minlength=len(table.groups)))
    return parts.where(np.argsort(parts.layer, kind="stable")), bounds


def layer_parts(table: Table, at: int) -> Parts:
    parts, bounds = _by_layer(table)
    return parts.where(slice(bounds[at], bounds[at + 1]))


def layer_of(table: Table, at: int) -> Table:
    """One group's own table."""
    parts = layer_parts(table, at)
    (rows, row), (columns, column) = numbered(parts.row), numbered(parts.column)
    parts = parts._replace(row=row, column=column, layer=None)
    pins = table.facts.pins
    if table.facts.local and table.groups is not None:
        pins = {a[1]: b[1] for a, b in pins.items() if a[0] == table.groups[at]}
    layer = table.holding(parts, table.rows[rows], table.columns[columns])
    return layer.knowing(
        local=False, pins=pins, pins_names=False, taught=None, touched={}, notes=()
    )


@once
def group_places(table: Table) -> dict[Label, int]:
    """The position of each group that has points."""
    if table.groups is None or table.pieces.layer is None:
        return {}
    filled = np.flatnonzero(np.bincount(table.pieces.layer))
    return dict(zip(table.groups[filled].tolist(), filled.tolist(), strict=True))


def cluster_counts(table: Table) -> tuple[int, int]:
    """k and k′, with the predicted clusters that lie wholly outside the reference's."""
    if overlap_of(table):
        return shared_points(pooled(table)).shape
    return (mentions_of(table) if is_charged(table) else cells_of(table)).shape
