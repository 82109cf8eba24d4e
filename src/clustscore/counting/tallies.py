"""Paired points as a table, before any rule."""

from dataclasses import replace

import numpy as np

from clustscore import kernels
from clustscore.kernels.tally import numbered
from clustscore.labellings.vectors import Vector
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array
from clustscore.table.amounts import check_amounts, whole_if_possible
from clustscore.table.covers import spread_out
from clustscore.table.labels import in_order
from clustscore.table.sets import NO_SET, Sets, one_each
from clustscore.table.table import Parts, Table, from_cells


def tallied(points: Points) -> Table:
    reference, predicted = points.vectors.values()
    a, b, groups, amounts = reference.codes, predicted.codes, points.groups, points.amounts
    if not points.size:
        return _labelled(points, Parts(a, b, np.zeros(0, np.int64), groups and groups.codes))
    if amounts is None and groups is not None:
        layer, *cells = kernels.count_layers(groups.codes, a, b)
        return _labelled(points, Parts(cells[0], cells[1], cells[2], layer))
    if amounts is None:
        counted = kernels.count_pairs(a, b)
        rows, columns = reference.decode(counted[0]), predicted.decode(counted[1])
        if rows is counted[0] and columns is counted[1] and not (reference.sets or predicted.sets):
            return Table(*counted, facts=points.facts)
        return _labelled(points, Parts(counted[0][counted[2]], counted[1][counted[3]], counted[4]))
    both, first = (a, a) if groups is None else kernels.distinct_rows([groups.codes, a])
    found = kernels.weigh_pairs(both, b, amounts.astype(np.float64, copy=False))
    if found is None:
        check_amounts(amounts, "weights")
    assert found is not None
    row, column, count = found
    if groups is None:
        return _labelled(points, Parts(row, column, count))
    return _labelled(points, Parts(a[first[row]], column, count, groups.codes[first[row]]))


def traced(entries: Points, *, by_size: bool) -> Table:
    """With a part for each entry, which says which one it is."""
    (reference, predicted), amounts = entries.vectors.values(), entries.amounts
    assert amounts is not None
    layer = entries.groups and entries.groups.codes
    size = amounts / entries.times if by_size else None
    parts = Parts(reference.codes, predicted.codes, amounts, layer, size, np.arange(entries.size))
    return _labelled(entries, parts.where(amounts > 0))


def _labelled(points: Points, parts: Parts) -> Table:
    """From parts that hold the vectors' codes."""
    reference, predicted = points.vectors.values()
    rows, row = _axis(reference, parts.row, "reference")
    columns, column = _axis(predicted, parts.column, "predicted")
    parts = parts._replace(row=row, column=column, count=whole_if_possible(parts.count))
    groups = None
    if points.groups is not None and parts.layer is not None:
        groups, layer = _axis(points.groups, parts.layer, "group")
        parts = parts._replace(layer=layer)
    weighing = "" if points.weights is None else "repeats" if parts.size is None else "sizes"
    table = replace(
        from_cells(rows, columns, *parts[:3]),
        facts=points.facts._replace(weighing=weighing),
        groups=groups,
        parts=parts if any(field is not None for field in parts[3:]) else None,
    )
    if not (reference.sets or predicted.sets):
        return table
    (table.rows, ours), (table.columns, theirs) = _sets(reference, rows), _sets(predicted, columns)
    table.sets = ours, theirs
    is_plain = not reference.sets and theirs.soft is not None and parts.origin is None
    has_all_shares = theirs.sizes[table.columns[table.columns != NO_SET]].all()
    return spread_out(table) if is_plain and has_all_shares else table


def _axis(vector: Vector, codes: Array, side: str) -> tuple[Array, Array]:
    found, place = numbered(codes)
    labels = vector.decode(found)
    if labels is found:
        return found, place
    labels, rank = in_order(labels, side)
    return labels, rank[place]


def _sets(vector: Vector, axis: Array) -> tuple[Array, Sets]:
    if vector.sets:
        return axis, vector.sets
    numbers = np.arange(len(axis))
    if len(axis) and axis[-1] is None:
        numbers[-1], axis = NO_SET, in_order(axis[:-1], "table")[0]
    return numbers, one_each(axis)
