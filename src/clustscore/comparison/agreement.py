"""Every run against every other, with no reference."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.counting.labels import count_points
from clustscore.errors import InputError
from clustscore.indices.base import Index, prepared, score, view_of
from clustscore.indices.stacks import Sight
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array, Floats
from clustscore.support.waiting import progress
from clustscore.table.counts import Counts, Parts
from clustscore.table.labels import Label
from clustscore.table.options import NO_RULES, Rules


class Agreements(NamedTuple):
    measure: Index
    names: list[Label]
    matrix: Floats
    notes: list[str]

    @property
    def column_means(self) -> Floats:
        others = ~np.eye(len(self.names), dtype=bool)
        return np.asarray(self.matrix.mean(axis=0, where=others))

    @property
    def mean(self) -> float:
        return float(self.column_means.mean())

    @property
    def best_first(self) -> Array:
        merit = self.column_means.round(12) * (1 if self.measure.greater_is_better else -1)
        return np.argsort(-merit, kind="stable")


def check_runs(names: Sequence[Label]) -> None:
    if len(names) < 2:
        raise InputError(f"Agreement needs two runs or more, and there is {len(names) or 'none'}.")


def agreements_of(points: Points, names: list[Label], index: Index, rules: Rules) -> Agreements:
    """`points` has a side for each name."""
    sides, codes = list(points.vectors), _plain_codes(points, rules)
    matrix = np.empty((len(sides), len(sides)))

    def scored(a: str, b: str) -> float:
        # Against itself, a run needs a second name.
        pair = points._replace(
            vectors={a: points.vectors[a], b if a != b else "": points.vectors[b]}
        )
        return score(index, prepared(count_points(pair, rules), index)[0])

    with progress("Comparing runs", len(sides)) as report:
        for i, side in enumerate(sides):
            report(i)
            if codes is None or index.family == "user":
                matrix[i] = [scored(side, other) for other in sides]
            else:
                matrix[i, i:], matrix[i:, i] = _both_ways(index, codes[i], codes[i:])
    return Agreements(index, names, matrix, list(points.facts.notes))


def _plain_codes(points: Points, rules: Rules) -> list[Array] | None:
    """Each run's clusters as the narrowest integers, if no rule and no weight applies."""
    extras = points.amounts, points.groups, points.known
    if rules != NO_RULES or any(extra is not None for extra in extras) or not points.size:
        return None
    codes = []
    for side, vector in points.vectors.items():
        labels, place = vector.numbered(side)
        if vector.sets or labels[-1] is None:
            return None
        codes.append(place.astype(np.min_scalar_type(len(labels))))
    return codes


def _both_ways(index: Index, run: Array, others: list[Array]) -> tuple[Floats, Floats]:
    """With the run as the reference, and as the prediction, from one count of each pair."""
    cells = [kernels.count_pairs(run, other)[2:5] for other in others]
    row, column, count = map(np.concatenate, zip(*cells, strict=True))
    layer = np.repeat(np.arange(len(others)), [len(some[0]) for some in cells])
    every, nothing = np.arange(max(row.max(), column.max()) + 1), row[:0]
    frame = Counts(every, every, nothing, nothing, nothing, every + 1, every + 1)
    sight = Sight(frame, view_of(index, frame), [index])
    forth, back = Parts(row, column, count, layer), Parts(column, row, count, layer)
    return sight.scores(forth, len(others))[0], sight.scores(back, len(others))[0]
