"""Tables whose rows and columns are sets of clusters, and what their clusters have in common."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, Ints, group_sums, object_array, pieces, ranges
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.labels import concatenate, is_among
from clustscore.table.sets import NO_SET, Sets, local_labels, one_each
from clustscore.table.table import Parts, Table, from_cells, in_row_major_order

MOST_MEETINGS = 10**9
_MEETINGS_AT_ONCE = 2**19


def sides(table: Table) -> tuple[Sets, Sets]:
    assert table.sets is not None
    return table.sets


@once
def overlap_of(table: Table) -> str:
    """Whether some point has "soft" shares, is in several clusters ("crisp"), or neither ("")."""
    if table.sets is None:
        return ""
    if any(sets.soft is not None for sets in table.sets):
        return "soft"
    axes = table.rows[table.row_sums > 0], table.columns[table.column_sums > 0]
    several = (np.any(s.sizes[axis] > 1) for s, axis in zip(table.sets, axes, strict=True))
    return "crisp" if any(several) else ""


def as_cover(table: Table) -> Table:
    """Any table with a set for each row and column. Unassigned points have an empty one."""
    return table if table.sets else _with_sets(table)


@once
def _with_sets(table: Table) -> Table:
    rows, columns = np.arange(len(table.rows)), np.arange(len(table.columns))
    outside = [table.background_column, table.unassigned_column]
    sets = (
        one_each(table.rows).where(rows != table.background_row),
        one_each(table.columns).where((columns != outside[0]) & (columns != outside[1])),
    )
    return replace(table, rows=rows, columns=columns, sets=sets)


def with_distinct_sets(table: Table) -> Table:
    """The table after its sets changed, with the rows and the columns that became equal merged."""
    axes, distinct = [], []
    for sets, axis in zip(sides(table), (table.rows, table.columns), strict=True):
        place, sets = (sets.with_an_empty_set() if NO_SET in axis else sets).take(axis).distinct()
        axes.append(place)
        distinct.append(sets)
    return replace(table.renamed(*axes), sets=(distinct[0], distinct[1]))


def first_only(table: Table) -> Table:
    """The plain table in which a point is in the first of its clusters, or else has no label."""
    axes = []
    for sets, axis in zip(sides(table), (table.rows, table.columns), strict=True):
        first = np.append(sets.cluster, 0)[sets.starts[axis]]
        labels = concatenate([sets.labels, object_array([None])])
        axes.append(labels[np.where(sets.sizes[axis] > 0, first, -1)])
    return replace(table, sets=None).renamed(*axes).knowing(noise=None, background=(None, None))


def local_sets(sets: Sets, chosen: Array, layer: Array, groups: Array) -> Sets:
    """The chosen sets, each with the clusters of its own group."""
    some = sets.take(chosen)
    keys, cluster = numbered(layer[some.owner] * len(sets.labels) + some.cluster)
    group, label = np.divmod(keys, len(sets.labels))
    return replace(some, labels=local_labels(groups[group], sets.labels[label]), cluster=cluster)


def meetings(table: Table, parts: Parts) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Each part with each entry of its row's set and each of its column's, some at a time."""
    reference, predicted = sides(table)
    a, b = table.rows[parts.row], table.columns[parts.column]
    width = predicted.sizes[b]
    sizes = reference.sizes[a] * width
    if (total := int(sizes.sum())) > MOST_MEETINGS:
        raise InputError(
            f"The points' clusters meet {total:,} times, and the limit is {MOST_MEETINGS:,}. "
            "Drop the smallest memberships, or score a sample of the points."
        )
    for some in pieces(sizes, _MEETINGS_AT_ONCE):
        step, part = ranges(0 * sizes[some], sizes[some])
        part += some.start
        down, across = np.divmod(step, width[part])
        yield part, reference.starts[a[part]] + down, predicted.starts[b[part]] + across


def _summed(table: Table, found: Iterator[tuple[Array, Array, Array]]) -> tuple[Array, ...]:
    width = len(table.labels(1)) + 1
    nothing = np.empty(0, dtype=np.int64)
    cells = [in_row_major_order(*some, width) for some in found] or [(nothing,) * 3]
    # They merge in bands of rows, each of which fits the cache.
    size = 1 + sum(len(some[0]) for some in cells) // _MEETINGS_AT_ONCE
    bounds = np.arange(size + 1) * len(table.labels(0)) // size
    cuts = [np.searchsorted(some[0], bounds[1:-1]) for some in cells]
    axes = (zip(*map(np.split, axis, cuts), strict=True) for axis in zip(*cells, strict=True))
    bands = [
        in_row_major_order(np.concatenate(row), np.concatenate(column), np.concatenate(n), width)
        for row, column, n in zip(*axes, strict=True)
    ]
    return tuple(map(np.concatenate, zip(*bands, strict=True)))


@once
def shared_points(table: Table) -> Cells:
    """Clusters by clusters: how many points they share, beside their whole sizes."""
    found = _by_cluster(table, shared=False)
    cells = Cells(found.row, found.column, found.count, found.row_sums, found.column_sums)
    cells.n, cells.overlapping = table.n, True
    return cells


@once
def are_equal(table: Table) -> bool:
    """Whether both sides have the same crisp clusters, and as many copies of each."""
    if overlap_of(table) == "soft":
        return False
    reference, predicted = sides(table)
    if np.any(
        reference.sizes[table.rows[table.row]] != predicted.sizes[table.columns[table.column]]
    ):
        return False
    cells = shared_points(table)
    same = (cells.count == cells.row_sums[cells.row]) & (
        cells.count == cells.column_sums[cells.column]
    )
    ours = np.bincount(cells.row[same], minlength=cells.k_reference)
    theirs = np.bincount(cells.column[same], minlength=cells.k_predicted)
    copies_agree = np.array_equal(ours[cells.row[same]], theirs[cells.column[same]])
    return bool(ours.all() and theirs.all() and copies_agree)


def by_set(table: Table, side: int) -> Array:
    """How many points have each set of one side."""
    axis, sums = ((table.rows, table.row_sums), (table.columns, table.column_sums))[side]
    return group_sums(axis, sums, len(sides(table)[side].sizes))


def in_reference(table: Table) -> Table:
    """Without the points that are in no reference cluster."""
    return table if sides(table)[0].sizes[table.rows].all() else _in_reference(table)


@once
def _in_reference(table: Table) -> Table:
    kept = sides(table)[0].sizes[table.rows] > 0
    return table.only(kept, np.ones(len(table.columns), dtype=bool))


def in_common(table: Table) -> Table:
    """Clusters by clusters: the sum over points of the smaller share. The sums are the clusters'
    own, so the cells need not add up to them."""
    return _by_cluster(in_reference(table), shared=True)


def _by_cluster(table: Table, *, shared: bool) -> Table:
    (reference, predicted), cells = sides(table), Parts(table.row, table.column, table.count)

    def amounts(at: Ints, i: Ints, j: Ints) -> tuple[Array, Array, Array]:
        share = np.minimum(reference.share[i], predicted.share[j]) if shared else 1
        return reference.cluster[i], predicted.cluster[j], cells.count[at] * share

    row, column, count = _summed(table, (amounts(*some) for some in meetings(table, cells)))
    a, b = (s.cluster_sums(by_set(table, at), shared=shared) for at, s in enumerate(sides(table)))
    return Table(
        *(reference.labels[a > 0], predicted.labels[b > 0]),
        *((np.cumsum(a > 0) - 1)[row], (np.cumsum(b > 0) - 1)[column], count, a[a > 0], b[b > 0]),
        facts=table.facts._replace(noise=None, background=None),
    )


def spread_out(table: Table) -> Table:
    """A partition against soft shares as a plain table: each cell holds its points' shares."""
    (reference, predicted), parts = sides(table), table.pieces
    rows = concatenate([reference.labels, object_array([None])])
    columns = concatenate([predicted.labels, object_array([None])])
    row = np.append(reference.cluster, len(reference.labels))[table.rows[parts.row]]
    # A missing prediction is wholly in one last cluster, which is labelled None.
    padded = Sets(
        columns,
        np.append(predicted.sizes, 1),
        np.append(predicted.cluster, len(predicted.labels)),
        np.append(predicted.share, 1),
    )
    found = []
    for some in pieces(padded.sizes[table.columns[parts.column]], _MEETINGS_AT_ONCE):
        entry, at = padded.entries(table.columns[parts.column[some]])
        at += some.start
        layer = 0 if parts.layer is None else parts.layer[at]
        amounts = parts.count[at] * padded.share[entry]
        cells = layer * len(rows) + row[at], padded.cluster[entry], amounts
        found.append(in_row_major_order(*cells, len(columns)))
    key, column, count = map(np.concatenate, zip(*found, strict=True))
    layer, row = np.divmod(key, len(rows))
    spread = Parts(row, column, count, None if parts.layer is None else layer)
    plain = replace(table, sets=None).holding(spread, rows, columns)
    return plain.only(plain.row_sums > 0, (plain.column_sums > 0) | ~is_among(columns, [None]))


def flows(table: Table, rows: Array, columns: Array, match: Array) -> Table:
    """Where each reference cluster's shares go, once clusters are matched: a plain table.

    A point's share stays in the match as far as it can, which is what the two have in common. The
    rest goes to the point's other predicted clusters, in proportion to what they have left.
    `rows` and `columns` are the labels of `in_common`, and `match` each row's column there or -1.
    """
    table = in_reference(table)
    (reference, predicted), cells = sides(table), Parts(table.row, table.column, table.count)
    row_of, column_of = (
        np.cumsum(is_among(sets.labels, labels.tolist())) - 1
        for sets, labels in ((reference, rows), (predicted, columns))
    )

    def outflow(at: Ints, i: Ints, j: Ints) -> tuple[Array, Array, Array]:
        row, column = row_of[reference.cluster[i]], column_of[predicted.cluster[j]]
        kept = np.minimum(reference.share[i], predicted.share[j]) * (match[row] == column)
        lost, spare = _left(reference, at, i, kept), _left(predicted, at, j, kept)
        loose = np.maximum(1 - np.bincount(at, kept)[at], 1e-300)
        return row, column, cells.count[at] * (kept + lost * np.minimum(spare / loose, 1))

    row, column, count = _summed(table, (outflow(*some) for some in meetings(table, cells)))
    # What no predicted cluster takes is unassigned.
    taken = group_sums(predicted.owner, predicted.share, len(predicted.sizes))
    short = taken[table.columns[cells.column]] < 1 - 1e-9
    entry, _ = reference.entries(table.rows[cells.row[short]])
    sizes = reference.cluster_sums(by_set(table, 0), shared=True)
    left = np.unique(row_of[reference.cluster[entry]])
    rest = np.maximum(sizes[sizes > 0] - group_sums(row, count, len(rows)), 0)[left]
    return from_cells(
        rows,
        concatenate([columns, object_array([None])]),
        np.append(row, left),
        np.append(column, np.full(len(left), len(columns))),
        np.append(count, rest),
    )


def _left(sets: Sets, at: Ints, entry: Ints, kept: Array) -> Array:
    """What remains of each entry's share, in each cell, once the kept amounts are taken."""
    _, own = numbered(at * len(sets.cluster) + entry)
    return np.asarray(sets.share[entry] - np.bincount(own, kept)[own])
