"""Whether one prediction beats another on the same points."""

import math
import warnings
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple, Unpack

import numpy as np

from clustscore.errors import CoverageWarning, InputError
from clustscore.indices.base import Index, score
from clustscore.indices.catalogue import find_index
from clustscore.inference.intervals import coverage_doubt
from clustscore.inference.scoring import BIAS_FACTOR, score_redrawn, sensitivity
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling, generator
from clustscore.inference.tables import batches, redrawn
from clustscore.kernels import tally
from clustscore.support.arrays import Array, group_sums
from clustscore.table.amounts import whole_if_possible
from clustscore.table.confusion import refuse_table
from clustscore.table.counting import count_points
from clustscore.table.counts import Counts
from clustscore.table.labels import places_in
from clustscore.table.pairing import Points, pair
from clustscore.table.rules import Options, Rules, rules_from


@dataclass(frozen=True)
class Difference:
    """The score of `a` minus that of `b`, its interval, and a two-sided p-value for a tie."""

    estimate: float
    low: float
    high: float
    pvalue: float
    confidence_level: float


class _Paired(NamedTuple):
    """The cells of the three-way table, and where each lies in either prediction's own table."""

    row: Array
    points: Array
    tables: list[Counts]
    cells: list[Array]


def difference(
    reference: Any,
    a: Any,
    b: Any,
    *,
    index: str | Index = "nca",
    confidence_level: float = 0.95,
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Difference:
    """Compare two predictions point by point. A point dropped for one is dropped for both.

    Examples:
        >>> reference = [0] * 50 + [1] * 50
        >>> found = difference(reference, reference, [0] * 30 + [1] * 70, rng=0)
        >>> round(found.estimate, 3), found.low > 0, found.pvalue
        (0.4, True, 0.001)
    """
    refuse_table("difference", reference, a, b)
    chosen, random = find_index(index), generator(rng)
    points = pair({"reference": reference, "a": a, "b": b}, options.get("sample_weight"))
    paired = _three_way(points, rules_from(options))
    for table in paired.tables:
        check_resampling(table, n_resamples, confidence_level)
    if paired.points.dtype.kind == "f":
        raise InputError("Resampling needs whole counts. Use whole weights.")
    for doubt in set(filter(None, (coverage_doubt(table, chosen) for table in paired.tables))):
        warnings.warn(doubt, CoverageWarning, stacklevel=2)
    estimate = score(chosen, paired.tables[0], 3) - score(chosen, paired.tables[1], 3)

    changes = np.full(n_resamples, -estimate)
    for part in batches(f"Resampling {chosen.key}", n_resamples, len(paired.points)):
        drawn = redrawn(paired.row, paired.points, part.stop - part.start, random)
        for sign, table, cell in zip((1, -1), paired.tables, paired.cells, strict=True):
            counts = np.array([group_sums(cell, count, len(table.count)) for count in drawn])
            changes[part] += sign * score_redrawn(chosen, table, counts)

    # One unseen disagreement for each prediction keeps small clusters from looking certain.
    error = math.hypot(changes.std(ddof=1), *(sensitivity(chosen, t, 1) for t in paired.tables))
    least, most = sorted([estimate, estimate - BIAS_FACTOR * float(changes.mean())])
    reach = NormalDist().inv_cdf((1 + confidence_level) / 2) * error
    gap = max(least, -most, 0)
    pvalue = math.erfc(gap / error / math.sqrt(2)) if error else float(not gap)
    span = chosen.bounds[1] - chosen.bounds[0]
    low, high = max(least - reach, -span), min(most + reach, span)
    return Difference(estimate, low, high, max(pvalue, 1 / (n_resamples + 1)), confidence_level)


def _three_way(points: Points, rules: Rules) -> _Paired:
    def tables_of(weights: Array | None) -> list[Counts]:
        sides = ({name: points.vectors[name] for name in ("reference", side)} for side in "ab")
        return [count_points(Points(both, weights, points.ids), rules) for both in sides]

    def places(tables: list[Counts]) -> list[Array]:
        """Each point's row, and its column in either table; -1 where it is left out."""
        axes = [tables[0].rows, tables[0].columns, tables[1].columns]
        aliases = [None, *(t.noise if rules.missing == "noise" else None for t in tables)]
        return [
            places_in(axis, [alias if label is None else label for label in labels.tolist()])[at]
            for axis, alias, (labels, at) in zip(axes, aliases, numbered, strict=True)
        ]

    tables = tables_of(points.weights)
    numbered = [vector.numbered(name) for name, vector in points.vectors.items()]
    weights = np.ones(len(numbered[0][1])) if points.weights is None else points.weights
    kept = (np.minimum.reduce(places(tables)) >= 0) & (weights > 0)
    if not kept.any():
        raise InputError("No point is left that both predictions label. Check noise and missing.")
    if not kept.all():
        tables = tables_of(weights * kept)
    row, *columns = (place[kept] for place in places(tables))
    keys = [row * len(t.columns) + column for t, column in zip(tables, columns, strict=True)]
    first, second, i, j, count, _, _ = tally.count_pairs(keys[0], keys[1], weights[kept])
    cells = [
        np.searchsorted(table.row * len(table.columns) + table.column, key)
        for table, key in zip(tables, (first[i], second[j]), strict=True)
    ]
    return _Paired(tables[0].row[cells[0]], whole_if_possible(count), tables, cells)
