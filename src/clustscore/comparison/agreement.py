"""Every run against every other, with no reference."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.counting.labels import count_points
from clustscore.errors import InputError
from clustscore.indices.base import Index, prepared, score, view_of
from clustscore.indices.stacks import Sight
from clustscore.inference.tables import unstacked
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
        if codes is None or index.family == "user":
            for i, side in enumerate(sides):
                matrix[i] = [scored(side, other) for other in sides]
                report(i + 1)
        else:
            for i, parts in enumerate(_against_later_runs(codes)):
                matrix[i, i:], matrix[i:, i] = _both_ways(index, parts, len(sides) - i)
                report(i + 1)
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


def _against_later_runs(codes: list[Array]) -> Iterator[Parts]:
    """For each run, a layer of cells for itself and for each run after it."""
    k = 1 + max(int(run.max()) for run in codes)
    if k**4 > min(len(codes[0]) // 2, 2**18):
        for i, run in enumerate(codes):
            cells = [kernels.count_pairs(run, other)[2:5] for other in codes[i:]]
            row, column, count = map(np.concatenate, zip(*cells, strict=True))
            sizes = [len(some[0]) for some in cells]
            yield Parts(row, column, count, np.repeat(np.arange(len(cells)), sizes))
        return
    # With few clusters, two runs fit one code, and one pass over the points counts four pairs.
    twos = [
        a.astype(np.uint16) * k + b
        for a, b in zip(codes[::2], [*codes[1::2], codes[0]], strict=False)
    ]
    for at, two in enumerate(twos):
        high = two.astype(np.intp) * k * k
        grids = np.array([np.bincount(high + other, minlength=k**4) for other in twos[at:]])
        grids = grids.reshape(-1, k, k, k * k)
        for second in range(min(2, len(codes) - 2 * at)):
            own = grids.sum(axis=2 - second).reshape(-1, k, k, k)
            tables = np.stack([own.sum(axis=3), own.sum(axis=2)], axis=1).reshape(-1, k, k)
            yield unstacked(tables[second : len(codes) - 2 * at])


def _both_ways(index: Index, parts: Parts, size: int) -> tuple[Floats, Floats]:
    """Each layer's score, and that of its transpose."""
    every, nothing = np.arange(max(parts.row.max(), parts.column.max()) + 1), parts.row[:0]
    frame = Counts(every, every, nothing, nothing, nothing, every + 1, every + 1)
    sight = Sight(frame, view_of(index, frame), [index])
    back = parts._replace(row=parts.column, column=parts.row)
    return sight.scores(parts, size)[0], sight.scores(back, size)[0]
