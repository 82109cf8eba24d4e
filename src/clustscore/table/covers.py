"""A table whose points can be in several clusters, or in none."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

import numpy as np

from clustscore.support.arrays import Array, object_array
from clustscore.support.caching import cached, once
from clustscore.table.labels import Label, concatenate
from clustscore.table.sides import SetSide, Side
from clustscore.table.table import Table


@dataclass(eq=False, repr=False)
class SetTable(Table):
    """A row is a set of reference clusters that some point has, and a column one of predicted."""

    reference: SetSide
    predicted: SetSide

    @cached
    def overlap(self) -> Literal["", "crisp", "soft"]:
        sides = self.reference, self.predicted
        if any(side.sets.soft is not None for side in sides):
            return "soft"
        if any(np.any(side.set_sizes[side.sums > 0] > 1) for side in sides):
            return "crisp"
        return ""

    def with_background(self, reference: Label, predicted: Label, *, missing_too: bool) -> Self:
        table = replace(
            self,
            reference=self.reference.without_cluster(reference),
            predicted=self.predicted.without_cluster(predicted),
        )
        return table.with_distinct_lines()._flagging_background(reference, predicted)

    def with_noise(self, label: Label) -> Self:
        predicted = replace(self.predicted.without_cluster(label), noise=label)
        return replace(self, predicted=predicted).with_distinct_lines()

    def with_distinct_lines(self) -> Self:
        """After the sets have changed: equal lines merge, and a missing set becomes empty."""
        rows, reference = _distinct(self.reference)
        columns, predicted = _distinct(self.predicted)
        return replace(self, reference=reference, predicted=predicted).renamed(rows, columns)

    def in_reference(self) -> Self:
        """Without the points that are in no reference cluster."""
        return self._without_outsiders or self

    @cached
    def _without_outsiders(self) -> Self | None:
        inside = self.reference.set_sizes > 0
        return None if inside.all() else self.only(rows=inside)

    @cached
    def first_only(self) -> Table:
        """The plain table in which a point is in the first of its clusters, or is background."""
        reference = Side(self.reference.keys, self.reference.sums, background=None)
        predicted = Side(self.predicted.keys, self.predicted.sums, background=None)
        plain = Table(reference, predicted, **all_but_sides(self))
        return plain.renamed(_first_labels(self.reference), _first_labels(self.predicted))


def _distinct(side: SetSide) -> tuple[Array, SetSide]:
    """Each line's new key, and the side with the sets that those keys are of."""
    sets = side.sets.with_an_empty_set() if side.missing.any() else side.sets
    keys, sets = sets.take(side.keys).distinct()
    return keys, replace(side, sets=sets)


def _first_labels(side: SetSide) -> Array:
    first = np.append(side.sets.cluster, 0)[side.sets.starts[side.keys]]
    labels = concatenate([side.labels, object_array([None])])
    return np.asarray(labels[np.where(side.set_sizes > 0, first, -1)])


def all_but_sides(table: Table) -> dict[str, Any]:
    return {field.name: getattr(table, field.name) for field in fields(table)[2:]}


def as_cover(table: Table) -> SetTable:
    """Any table with a set for each line. Background and unassigned points have an empty one."""
    return table if isinstance(table, SetTable) else _with_sets(table)


@once
def _with_sets(table: Table) -> SetTable:
    reference = table.reference.as_sets([table.reference.background_at])
    outside = [table.predicted.background_at, table.predicted.unassigned_at]
    return SetTable(reference, table.predicted.as_sets(outside), **all_but_sides(table))
