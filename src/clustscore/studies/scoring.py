"""From one run's table to what its row keeps."""

import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from clustscore.counting.doubts import doubts_on
from clustscore.errors import InputError
from clustscore.findings.groups import is_led_by_means
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.indices.scoring import points_for, prepared, scores_of
from clustscore.pairing.points import Points
from clustscore.table.table import Table
from clustscore.views.choosing import cluster_counts


class Measures(NamedTuple):
    scores: dict[str, float]
    k_reference: int
    k_predicted: int
    unassigned: float
    # For the notes: the points that were scored, and what could mislead.
    n: float
    has_minus_one: bool
    is_degenerate: bool
    is_image: bool
    # It has groups, whose labels are shared; or local, so that their means would say more.
    pools_groups: bool
    is_led_by_means: bool
    # The share of the points that were left out for lack of a predicted label or cluster.
    dropped: float
    doubts: tuple[str, ...]
    # Equal for equal references, where each run has its own.
    reference: int | None = None


class Run(NamedTuple):
    fields: Mapping[str, Any]
    # For messages: its file and column, or its place among the runs.
    where: str
    # None if it failed.
    measures: Measures | None
    reason: str = ""
    # False if it failed only for want of one.
    has_reference: bool = True


def measures_of(table: Table, indices: IndexChoice | None) -> Measures:
    wanted = find_indices(indices, table)
    table, _ = prepared(table, *wanted)
    values = scores_of(table, wanted)
    if not values:
        first, *_ = wanted
        raise InputError(first.views.of(table).obstacle(first))
    predicted = table.predicted
    k_reference, k_predicted = cluster_counts(table)
    is_minus_one_a_cluster = predicted.noise is None and not table.has_background
    return Measures(
        scores={index.key: value or 0.0 for index, value in values.items()},
        k_reference=k_reference,
        k_predicted=k_predicted,
        unassigned=_unassigned(table),
        n=_in_reference(table),
        has_minus_one=is_minus_one_a_cluster and bool(predicted.having([-1, "-1"]).any()),
        is_degenerate=None in values.values(),
        is_image=table.facts.points == "pixels" and points_for(*values) != "pixels",
        pools_groups=_has_shared_labels_in_groups(table),
        is_led_by_means=any(is_led_by_means(table, index) for index in values),
        dropped=_dropped(table),
        doubts=tuple(map(str, doubts_on(table))),
    )


def _has_shared_labels_in_groups(table: Table) -> bool:
    return table.groups is not None and len(table.groups) > 1 and table.facts.scope != "local"


def _touched(table: Table, *rules: str) -> float:
    return sum(points for (rule, _), points in table.facts.touched.items() if rule in rules)


def _dropped(table: Table) -> float:
    dropped = _touched(table, "drop noise", "missing predicted")
    return float(dropped / (table.n + dropped))


def _unassigned(table: Table) -> float:
    """Also where such points were dropped."""
    dropped = _touched(table, "drop noise")
    at = table.predicted.unassigned_at
    kept = 0 if at is None else table.predicted.sums[at]
    return float((kept + dropped) / (table.n + dropped))


def _in_reference(table: Table) -> float:
    """Spurious points differ from one run to the next, and are charged for."""
    at = table.reference.background_at
    return float(table.n - (0 if at is None else table.reference.sums[at]))


def fingerprint(points: Points) -> int:
    """Of the reference's partition, in the order of its points."""
    _, place = points.vectors["reference"].numbered("reference")
    # Gathered entries are split by the prediction too, so only the clusters' sizes compare.
    marks = place if points.times is None else np.bincount(place, points.times)
    return zlib.crc32(np.ascontiguousarray(marks, dtype=np.int64).tobytes())
