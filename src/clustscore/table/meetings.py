"""Where overlapping clusters meet: from a table of sets to a table of clusters."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, Floats, Ints, group_sums, object_array, pieces, ranges
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable, all_but_sides
from clustscore.table.labels import concatenate, is_among
from clustscore.table.parts import Parts, end_to_end, merged_cells
from clustscore.table.sets import Sets
from clustscore.table.sides import Side
from clustscore.table.table import Table, from_parts

MOST_MEETINGS = 10**9
_MEETINGS_AT_ONCE = 2**19


class Meetings(NamedTuple):
    """Each is a part of a table, with an entry of its row's set and one of its column's."""

    part: Ints
    ours: Ints
    theirs: Ints

    def common_share(self, table: SetTable) -> Floats:
        ours, theirs = table.reference.sets.share, table.predicted.sets.share
        return np.minimum(ours[self.ours], theirs[self.theirs])


def meetings(table: SetTable, parts: Parts) -> Iterator[Meetings]:
    """Some at a time."""
    ours, theirs = table.reference.sets, table.predicted.sets
    our_set = table.reference.keys[parts.row]
    their_set = table.predicted.keys[parts.column]
    width = theirs.sizes[their_set]
    sizes = ours.sizes[our_set] * width
    total = int(sizes.sum())
    if total > MOST_MEETINGS:
        raise InputError(
            f"The points' clusters meet {total:,} times, and the limit is {MOST_MEETINGS:,}. "
            "Drop the smallest memberships, or score a sample of the points."
        )
    for some in pieces(sizes, _MEETINGS_AT_ONCE):
        step, part = ranges(np.zeros_like(sizes[some]), sizes[some])
        part += some.start
        down, across = np.divmod(step, width[part])
        yield Meetings(
            part=part,
            ours=ours.starts[our_set[part]] + down,
            theirs=theirs.starts[their_set[part]] + across,
        )


def _summed(table: SetTable, several: Iterable[Parts]) -> Parts:
    """Cells of clusters by clusters, merged in bands of rows, each of which fits the cache."""
    height, width = len(table.reference.labels), len(table.predicted.labels) + 1
    merged = [merged_cells(some.row, some.column, some.count, width) for some in several]
    if not merged:
        nothing = np.empty(0, dtype=np.int64)
        return Parts(nothing, nothing, nothing)
    n_bands = 1 + sum(len(some.row) for some in merged) // _MEETINGS_AT_ONCE
    first_rows = np.arange(n_bands + 1) * height // n_bands
    cuts = [np.searchsorted(some.row, first_rows) for some in merged]
    bands = []
    for at in range(n_bands):
        slices = (slice(cut[at], cut[at + 1]) for cut in cuts)
        band = end_to_end(list(map(Parts.where, merged, slices)))
        bands.append(merged_cells(band.row, band.column, band.count, width))
    return end_to_end(bands)


def _by_cluster(table: SetTable, *, by_share: bool) -> Table:
    ours, theirs = table.reference.sets, table.predicted.sets

    def cells_of(met: Meetings) -> Parts:
        count = table.count[met.part]
        if by_share:
            count = count * met.common_share(table)
        return Parts(ours.cluster[met.ours], theirs.cluster[met.theirs], count)

    cells = _summed(table, map(cells_of, meetings(table, table.as_parts)))
    row_sums = table.reference.cluster_sums(by_share=by_share)
    column_sums = table.predicted.cluster_sums(by_share=by_share)
    rows, columns = row_sums > 0, column_sums > 0
    cells = cells.moved(np.cumsum(rows) - 1, np.cumsum(columns) - 1)
    return Table(
        reference=Side(ours.labels[rows], row_sums[rows]),
        predicted=Side(theirs.labels[columns], column_sums[columns]),
        row=cells.row,
        column=cells.column,
        count=cells.count,
        facts=table.facts,
        pins=table.pins,
    )


@once
def in_common(table: SetTable) -> Table:
    """Clusters by clusters: the sum over points of the smaller share. The sums are the clusters'
    own, so the cells need not add up to them."""
    return _by_cluster(table.in_reference(), by_share=True)


@once
def shared_points(table: SetTable) -> Cells:
    """Clusters by clusters: how many points they share, beside their whole sizes."""
    found = _by_cluster(table, by_share=False)
    cells = Cells(found.row, found.column, found.count, found.reference.sums, found.predicted.sums)
    cells.n = table.n
    return cells


@once
def are_equal(table: SetTable) -> bool:
    """Whether both sides have the same crisp clusters, and as many copies of each."""
    if table.overlap == "soft":
        return False
    if np.any(table.reference.set_sizes[table.row] != table.predicted.set_sizes[table.column]):
        return False
    cells = shared_points(table)
    is_whole_row = cells.count == cells.row_sums[cells.row]
    is_whole_column = cells.count == cells.column_sums[cells.column]
    same = is_whole_row & is_whole_column
    ours = np.bincount(cells.row[same], minlength=cells.k_reference)
    theirs = np.bincount(cells.column[same], minlength=cells.k_predicted)
    copies_agree = np.array_equal(ours[cells.row[same]], theirs[cells.column[same]])
    return bool(ours.all() and theirs.all() and copies_agree)


def spread_out(table: SetTable) -> Table:
    """A partition against soft shares as a plain table: each cell holds its points' shares."""
    ours, theirs, parts = table.reference.sets, table.predicted.sets, table.parts
    rows = concatenate([ours.labels, object_array([None])])
    columns = concatenate([theirs.labels, object_array([None])])
    # A missing label is wholly in one last cluster, which is labelled None.
    row = np.append(ours.cluster, len(ours.labels))[table.reference.keys[parts.row]]
    padded = Sets(
        labels=columns,
        sizes=np.append(theirs.sizes, 1),
        cluster=np.append(theirs.cluster, len(theirs.labels)),
        soft=np.append(theirs.share, 1),
    )
    if parts.layer is not None:
        row = row + parts.layer * len(rows)
    their_set = table.predicted.keys[parts.column]
    found = []
    for some in pieces(padded.sizes[their_set], _MEETINGS_AT_ONCE):
        entry, part = padded.entries(their_set[some])
        part += some.start
        amounts = parts.count[part] * padded.share[entry]
        found.append(merged_cells(row[part], padded.cluster[entry], amounts, len(columns)))
    spread = end_to_end(found)
    if parts.layer is not None:
        layer, row = np.divmod(spread.row, len(rows))
        spread = spread._replace(row=row, layer=layer)
    sides = table.reference.without_sets(), table.predicted.without_sets()
    plain = Table(*sides, **all_but_sides(table)).holding(spread, rows, columns)
    has_points = plain.predicted.sums > 0
    return plain.only(rows=plain.reference.sums > 0, columns=has_points | ~plain.predicted.missing)


def flows(table: SetTable, match: Array) -> Table:
    """Where each reference cluster's shares go, once clusters are matched: a plain table.

    A point's share stays in the match as far as it can, which is what the two have in common. The
    rest goes to the point's other predicted clusters, in proportion to what they have left.
    `match` is each row's column in `in_common`, or -1.
    """
    common, table = in_common(table), table.in_reference()
    rows, columns = common.reference.labels, common.predicted.labels
    ours, theirs = table.reference.sets, table.predicted.sets
    row_of = np.cumsum(is_among(ours.labels, rows.tolist())) - 1
    column_of = np.cumsum(is_among(theirs.labels, columns.tolist())) - 1

    def outflow(met: Meetings) -> Parts:
        row = row_of[ours.cluster[met.ours]]
        column = column_of[theirs.cluster[met.theirs]]
        kept = met.common_share(table) * (match[row] == column)
        lost = _left(ours, met.part, met.ours, kept)
        spare = _left(theirs, met.part, met.theirs, kept)
        loose = np.maximum(1 - np.bincount(met.part, kept)[met.part], 1e-300)
        share = kept + lost * np.minimum(spare / loose, 1)
        return Parts(row, column, table.count[met.part] * share)

    cells = _summed(table, map(outflow, meetings(table, table.as_parts)))
    # What no predicted cluster takes is unassigned.
    taken = group_sums(theirs.owner, theirs.share, len(theirs.sizes))
    is_short = taken[table.predicted.keys[table.column]] < 1 - 1e-9
    entry, _ = ours.entries(table.reference.keys[table.row[is_short]])
    short_rows = np.unique(row_of[ours.cluster[entry]])
    rest = np.maximum(common.reference.sums - group_sums(cells.row, cells.count, len(rows)), 0)
    unassigned = Parts(short_rows, np.full(len(short_rows), len(columns)), rest[short_rows])
    columns = concatenate([columns, object_array([None])])
    return from_parts(rows, columns, end_to_end([cells, unassigned]))


def _left(sets: Sets, part: Ints, entry: Ints, kept: Array) -> Array:
    """What remains of each entry's share, in each part, once the kept amounts are taken."""
    _, own = numbered(part * len(sets.cluster) + entry)
    return np.asarray(sets.share[entry] - np.bincount(own, kept)[own])
