"""Paired points as a table, before any rule."""

from dataclasses import replace

import numpy as np

from clustscore import kernels
from clustscore.kernels.tally import numbered
from clustscore.labellings.vectors import Vector
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array
from clustscore.table.amounts import check_amounts, whole_if_possible
from clustscore.table.covers import SetTable, all_but_sides
from clustscore.table.labels import in_order, label_array
from clustscore.table.meetings import spread_out
from clustscore.table.parts import Parts
from clustscore.table.sets import NO_SET, one_each
from clustscore.table.sides import SetSide, Side
from clustscore.table.table import Table, from_parts, from_tally

# Up to these, it is quicker to look up each point's label than to sort the table afterwards.
_FEW_POINTS = 2**14
_FEW_LABELS = 2**8


def tallied(points: Points) -> Table:
    reference, predicted = points.vectors.values()
    groups = points.groups and points.groups.codes
    if not points.size:
        nothing = np.zeros(0, np.int64)
        return _labelled(points, Parts(reference.codes, predicted.codes, nothing, groups))
    if points.amounts is not None:
        return _labelled(points, _weighed(reference.codes, predicted.codes, points.amounts, groups))
    if groups is not None:
        layer, row, column, count = kernels.count_layers(groups, reference.codes, predicted.codes)
        return _labelled(points, Parts(row, column, count, layer))

    if points.size <= _FEW_POINTS:
        vectors = {name: _as_integers(vector) for name, vector in points.vectors.items()}
        points = points._replace(vectors=vectors)
        reference, predicted = vectors.values()
    table = from_tally(kernels.count_pairs(reference.codes, predicted.codes))
    rows, columns = table.reference.keys, table.predicted.keys
    if _are_labels(reference, rows) and _are_labels(predicted, columns):
        return replace(table, facts=points.facts)
    return _labelled(points, table.as_parts.moved(rows, columns))


def _as_integers(vector: Vector) -> Vector:
    """With its labels in place of codes, if they all are integers."""
    labels = vector.labels
    if (
        labels is None
        or labels.dtype != object
        or vector.sets is not None
        or len(labels) > _FEW_LABELS
    ):
        return vector
    integers = label_array(labels.tolist())
    return Vector(integers[vector.codes]) if integers.dtype == np.int64 else vector


def _are_labels(vector: Vector, codes: Array) -> bool:
    return vector.sets is None and vector.labels is None and vector.decode(codes) is codes


def _weighed(reference: Array, predicted: Array, amounts: Array, groups: Array | None) -> Parts:
    if groups is not None:
        # A group and a reference label count as one label, and are told apart afterwards.
        both, first = kernels.distinct_rows([groups, reference])
        parts = _weighed(both, predicted, amounts, None)
        point = first[parts.row]
        return parts._replace(row=reference[point], layer=groups[point])
    found = kernels.weigh_pairs(reference, predicted, amounts.astype(np.float64, copy=False))
    if found is None:
        check_amounts(amounts, "weights")
    assert found is not None
    return Parts(*found)


def traced(entries: Points, *, by_size: bool) -> Table:
    """With a part for each entry, which says which one it is."""
    reference, predicted = entries.vectors.values()
    amounts = entries.amounts
    assert amounts is not None
    parts = Parts(
        row=reference.codes,
        column=predicted.codes,
        count=amounts,
        layer=entries.groups and entries.groups.codes,
        size=amounts / entries.times if by_size else None,
        origin=np.arange(entries.size),
    )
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
    facts = points.facts
    if points.weights is not None:
        facts = facts._replace(weights_as="repeats" if parts.size is None else "sizes")
    table = replace(from_parts(rows, columns, parts), facts=facts, groups=groups)
    if reference.sets is None and predicted.sets is None:
        return table

    sides = _as_sets(table.reference, reference), _as_sets(table.predicted, predicted)
    cover = SetTable(*sides, **all_but_sides(table))
    if reference.sets is None and parts.origin is None and _shares_every_point(cover.predicted):
        return spread_out(cover)
    return cover


def _shares_every_point(side: SetSide) -> bool:
    return side.sets.soft is not None and bool(side.set_sizes[~side.missing].all())


def _axis(vector: Vector, codes: Array, side: str) -> tuple[Array, Array]:
    """The labels of these codes in order, and each code's place among them."""
    found, place = numbered(codes)
    labels = vector.decode(found)
    if labels is found:
        return found, place
    labels, rank = in_order(labels, side)
    return labels, rank[place]


def _as_sets(side: Side, vector: Vector) -> SetSide:
    if vector.sets:
        return side.with_sets(side.keys, vector.sets)
    keys, labels = np.arange(len(side)), side.labels
    # The missing label comes last.
    if side.missing.any():
        keys[-1] = NO_SET
        labels, _ = in_order(labels[:-1], "table")
    return side.with_sets(keys, one_each(labels))
