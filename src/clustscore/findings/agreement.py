"""Every run against every other, with no reference."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.counting.doubts import doubts_on_types
from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import prepared, score
from clustscore.inference.tables import unstacked
from clustscore.labellings.vectors import Vector
from clustscore.pairing.points import Points
from clustscore.rules.options import NO_RULES, Rules
from clustscore.support.arrays import Array, Floats
from clustscore.support.terms import option
from clustscore.support.waiting import progress
from clustscore.support.wording import listing
from clustscore.table.labels import Label, is_among
from clustscore.table.parts import Parts
from clustscore.table.table import empty_table

_CELLS_AT_ONCE = 2**14


def column_means(matrix: Floats) -> Floats:
    """Each run's mean against the others."""
    others = ~np.eye(len(matrix), dtype=bool)
    return np.asarray(matrix.mean(axis=0, where=others))


def most_typical_first(matrix: Floats, index: Declaration) -> Array:
    merit = index.merit(column_means(matrix).round(12))
    return np.argsort(-merit, kind="stable")


def check_runs(names: Sequence[Label]) -> None:
    if len(names) < 2:
        raise InputError(f"Agreement needs two runs or more, and there is {len(names) or 'none'}.")


def matrix_of(points: Points, index: Declaration, rules: Rules) -> tuple[Floats, list[str]]:
    """The score of each side of the points against each, and the notes on them."""
    sides, runs = list(points.vectors), [_Run.of(*run) for run in points.vectors.items()]
    codes = [run.codes for run in runs] if _are_plain(runs, points, rules) else None
    matrix = np.empty((len(sides), len(sides)))

    def scored(a: str, b: str) -> float:
        # Against itself, a run needs a second name.
        pair = points._replace(
            vectors={a: points.vectors[a], b if a != b else "": points.vectors[b]}
        )
        return score(index, prepared(count_points(pair, rules), index)[0])

    with progress("Comparing runs", len(sides)) as report:
        if codes is None or not index.takes_stacks:
            for i, side in enumerate(sides):
                matrix[i] = [scored(side, other) for other in sides]
                report(i + 1)
        else:
            a, b = np.triu_indices(len(sides))
            for at, parts in _in_batches(_against_later_runs(codes)):
                scores = _both_ways(index, parts, at.stop - at.start)
                matrix[a[at], b[at]], matrix[b[at], a[at]] = scores
                report(a[at][-1] + 1)
    return matrix, [*points.facts.notes, *_notes(runs, rules)]


class _Run(NamedTuple):
    name: str
    labels: Array
    # The narrowest integers that tell its clusters apart.
    codes: Array

    @classmethod
    def of(cls, name: str, vector: Vector) -> "_Run":
        labels, place = vector.numbered(name)
        labels = vector.sets.labels if vector.sets else labels
        return cls(name, labels, place.astype(np.min_scalar_type(place.max(initial=0))))

    def has(self, *labels: Label) -> bool:
        return bool(is_among(self.labels, list(labels)).any())


def _are_plain(runs: list[_Run], points: Points, rules: Rules) -> bool:
    extras = points.amounts, points.groups, points.known, *(v.sets for v in points.vectors.values())
    has_extras = any(extra is not None for extra in extras) or any(run.has(None) for run in runs)
    return rules == NO_RULES and points.size > 0 and not has_extras


def _notes(runs: list[_Run], rules: Rules) -> Iterator[str]:
    for run in runs:
        yield from doubts_on_types(run.name, run.labels)
    if gaps := [run.name for run in runs if run.has(None)]:
        yield (
            f"Some points have no label in {listing(gaps)}, so each pair of runs is scored on "
            f"those that {option('missing', rules.missing)} leaves it."
        )
    if rules.noise is None and rules.background is None and any(r.has(-1, "-1") for r in runs):
        yield f"The label -1 is scored as a cluster. If it is noise, pass {option('noise', -1)}."
    elif rules.noise is not None and rules.noise_as == "drop":
        yield "Left out the noise of each column's run, which flatters the scores."
    elif rules.noise is not None and rules.ignore is None:
        yield (
            "The noise of the run that is the reference counts as a cluster, so equal runs can "
            f"score less than perfect. To leave it out, pass {option('ignore', rules.noise)} too."
        )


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
        a.astype(np.min_scalar_type(k * k)) * k + b
        for a, b in zip(codes[::2], [*codes[1::2], codes[0]], strict=False)
    ]
    for at, two in enumerate(twos):
        grids = np.zeros((len(twos) - at, k * k, k * k), dtype=np.int64)
        for grid, other in zip(grids, twos[at:], strict=True):
            rows, columns, row, column, count, _, _ = kernels.count_pairs(two, other)
            grid[rows[row], columns[column]] = count
        for second in range(min(2, len(codes) - 2 * at)):
            own = grids.reshape(-1, k, k, k, k).sum(axis=2 - second)
            tables = np.stack([own.sum(axis=3), own.sum(axis=2)], axis=1).reshape(-1, k, k)
            yield unstacked(tables[second : len(codes) - 2 * at])


def _in_batches(stacks: Iterator[Parts]) -> Iterator[tuple[slice, Parts]]:
    """Small stacks as one, with the place of its layers among them all."""
    start = 0
    for first in stacks:
        waiting, layers, cells = [], 0, 0
        for parts in chain([first], stacks):
            assert parts.layer is not None
            waiting.append((*parts[:3], parts.layer + layers))
            layers, cells = layers + int(parts.layer[-1]) + 1, cells + len(parts.row)
            if cells >= _CELLS_AT_ONCE:
                break
        yield slice(start, start + layers), Parts(*map(np.concatenate, zip(*waiting, strict=True)))
        start += layers


def _both_ways(index: Declaration, parts: Parts, size: int) -> tuple[Floats, Floats]:
    """Each layer's score, and that of its transpose."""
    k = 1 + max(parts.row.max(), parts.column.max())
    view = index.views.plain(empty_table(k, k))
    back = parts._replace(row=parts.column, column=parts.row)
    return view.scores([index], parts, size)[0], view.scores([index], back, size)[0]
