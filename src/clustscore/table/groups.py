"""A table with groups: all of them pooled, or each on its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, offsets, run_starts
from clustscore.support.caching import once
from clustscore.table.covers import SetTable
from clustscore.table.labels import Label
from clustscore.table.parts import Parts
from clustscore.table.sides import LocalSide, SetSide, Side
from clustscore.table.table import Pins, Table

_PARTS_AT_ONCE = 2**17


def layers_of(table: Table) -> tuple[Array, Array]:
    """The groups' labels, and each part's group as a position among those."""
    assert table.groups is not None
    assert table.parts.layer is not None
    return table.groups, table.parts.layer


def pooled(table: Table) -> Table:
    """The table that is scored. Local labels become pairs of group and label."""
    return _with_pairs_for_labels(table) if table.facts.scope == "local" else table


@once
def _with_pairs_for_labels(table: Table) -> Table:
    parts, ours, theirs = table.parts, table.reference, table.predicted
    reference, row = _by_group(table, ours, parts.row, [ours.background_at])
    shared = [theirs.background_at, theirs.unassigned_at]
    predicted, column = _by_group(table, theirs, parts.column, shared)
    table = replace(table, reference=reference, predicted=predicted)
    return table.holding(parts._replace(row=row, column=column)).with_facts(scope="pooled")


def _by_group(
    table: Table, side: Side, line: Array, shared: list[int | None]
) -> tuple[Side, Array]:
    """The side with a line for each group that has the old line, and each part's new line.

    The `shared` lines, of background and noise, mean the same in every group and stay whole.
    """
    groups, layer = layers_of(table)
    for at in {*shared} - {None}:
        layer = np.where(line == at, len(groups), layer)
    pairs, place = numbered(layer * len(side) + line)
    if isinstance(side, SetSide):
        layer, line = np.divmod(pairs, len(side))
        sets = side.sets_of(line).within(groups, layer)
        return replace(side, keys=np.arange(len(pairs)), sets=sets), place
    local = LocalSide(pairs, side.sums, side.background, side.noise, groups=groups, own=side.keys)
    return local, place


def flat(table: Table) -> Table:
    """The pooled table, with a cluster to a row and to a column unless clusters overlap."""
    table = pooled(table)
    if isinstance(table, SetTable) and not table.overlap:
        return table.first_only
    return table


@once
def _by_layer(table: Table) -> tuple[Parts, Array]:
    groups, layer = layers_of(table)
    bounds = offsets(np.bincount(layer, minlength=len(groups)))
    if np.all(layer[1:] >= layer[:-1]):
        return table.parts, bounds
    return table.parts.where(np.argsort(layer, kind="stable")), bounds


def batches_of_groups(table: Table) -> Iterator[tuple[Parts, int]]:
    """The parts of a run of groups as layers from 0, and how many those are. It bounds memory."""
    groups, _ = layers_of(table)
    if len(table.parts.row) <= _PARTS_AT_ONCE:
        yield table.parts, len(groups)
        return
    parts, bounds = _by_layer(table)
    firsts = run_starts(bounds[1:] // _PARTS_AT_ONCE).tolist()
    for first, stop in pairwise([*firsts, len(groups)]):
        some = parts.where(slice(bounds[first], bounds[stop]))
        assert some.layer is not None
        yield some._replace(layer=some.layer - first), stop - first


def parts_of_group(table: Table, at: int) -> Parts:
    parts, bounds = _by_layer(table)
    return parts.where(slice(bounds[at], bounds[at + 1]))


def table_of_group(table: Table, at: int) -> Table:
    parts = parts_of_group(table, at)
    rows, row = numbered(parts.row)
    columns, column = numbered(parts.column)
    own = table.holding(
        parts._replace(row=row, column=column, layer=None),
        rows=table.reference.keys[rows],
        columns=table.predicted.keys[columns],
    )
    pairs, group = table.pins.pairs, layers_of(table)[0][at]
    if table.facts.scope == "local":
        pairs = {ours: theirs for (of, ours), (_, theirs) in pairs.items() if of == group}
    ignored = None
    if table.ignored and group in group_places(table.ignored):
        ignored = table_of_group(table.ignored, group_places(table.ignored)[group])
    facts = table.facts._replace(scope="global", touched={}, notes=())
    return replace(own, facts=facts, pins=Pins(pairs), ignored=ignored)


@once
def group_places(table: Table) -> dict[Label, int]:
    """The position of each group that has points."""
    if table.groups is None:
        return {}
    groups, layer = layers_of(table)
    filled = np.flatnonzero(np.bincount(layer))
    return dict(zip(groups[filled].tolist(), filled.tolist(), strict=True))
