"""Clusters of one point, as background."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, group_sums
from clustscore.support.terms import option
from clustscore.table.amounts import whole_if_possible
from clustscore.table.labels import concatenate, label_array
from clustscore.table.sides import SetSide, Side
from clustscore.table.table import Table


class Emptied(NamedTuple):
    """A side without its singletons: its new lines, of which some may be equal, and each part's."""

    side: Side
    line: Array
    # The parts that were singletons.
    were_alone: Array


def without_singletons(table: Table, side: Side, line: Array) -> Emptied:
    """`line` is each part's on this side of a table that has a background."""
    times = _times(table)
    group = table.parts.layer if table.facts.scope == "local" else None
    if group is None:
        group = np.zeros_like(line)
    if isinstance(side, SetSide):
        sets = side.sets_of(line)
        cluster = group[sets.owner] * len(sets.labels) + sets.cluster
        is_alone = _are_alone(cluster, times[sets.owner])
        were_alone = np.bincount(sets.owner[is_alone], minlength=len(line)) > 0
        own_lines = np.arange(len(line))
        return Emptied(
            replace(side, keys=own_lines, sets=sets.where(~is_alone)), own_lines, were_alone
        )

    is_alone = _are_alone(group * len(side) + line, times) & (line != side.background_at)
    if side is table.predicted:
        # An unassigned point is a cluster of its own.
        is_alone |= side.unassigned[line]
    keys = concatenate([side.keys, label_array([side.background])])
    return Emptied(replace(side, keys=keys), np.where(is_alone, len(side), line), is_alone)


def _times(table: Table) -> Array:
    parts = table.parts
    times = parts.count if parts.size is None else np.rint(parts.count / parts.size)
    times = whole_if_possible(times)
    if times.dtype.kind == "f" or table.overlap == "soft":
        raise InputError(
            f"{option('singletons', 'drop')} counts each cluster's points, which fractional "
            "weights and soft shares do not say. If the weights are sizes, pass "
            f"{option('weights_as', 'sizes')}."
        )
    return times


def _are_alone(cluster: Array, times: Array) -> Array:
    clusters, place = numbered(cluster)
    return np.asarray(group_sums(place, times, len(clusters))[place] == 1)
