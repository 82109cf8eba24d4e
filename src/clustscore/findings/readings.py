"""A benchmark's scores against each reference partition, and the rows that they give."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from clustscore.findings.rows import Row, Rows
from clustscore.findings.standings import worst_score
from clustscore.indices.declaration import Declaration
from clustscore.support.pickling import Storable


@dataclass(frozen=True)
class Reading(Storable):
    """One index's score for one method against one reference partition."""

    battery: str
    dataset: str
    labels: str
    k: int
    method: str
    index: str
    value: float


@dataclass(frozen=True)
class Failure(Storable):
    """A fit that gave no labels."""

    battery: str
    dataset: str
    k: int
    method: str
    reason: str


class Trial(NamedTuple):
    """One method against one reference partition."""

    battery: str
    dataset: str
    labels: str
    k: int
    method: str
    # A row for each seed, of which at least one has scores.
    runs: Sequence[Row]


def readings_of(trials: Sequence[Trial], indices: Sequence[Declaration]) -> Iterator[Reading]:
    """The means over the seeds. A seed that failed counts as the index's worst score."""
    every = Rows.of([run for trial in trials for run in trial.runs])
    worst = {index.key: worst_score(index, every.scores(index.key)) for index in indices}
    for battery, dataset, labels, k, method, runs in trials:
        for key, stand_in in worst.items():
            mean = sum(run.scores.get(key, stand_in) for run in runs) / len(runs)
            yield Reading(battery, dataset, labels, k, method, key, mean)


def best_readings(
    readings: Sequence[Reading],
    indices: Sequence[Declaration],
    methods: tuple[str, ...],
    data_sets: tuple[str, ...],
) -> Rows:
    """A row for each method on each data set, with each index's best over the references."""
    rows = [
        Row(f"{battery}/{dataset}", method, {key: each.value for key, each in best.items()})
        for (battery, dataset, method), best in _best_by_cell(readings, indices).items()
    ]
    return Rows(rows, methods, data_sets)


def best_runs(
    trials: Sequence[Trial], readings: Sequence[Reading], indices: Sequence[Declaration]
) -> Iterator[Row]:
    """The runs behind `best_readings`: a row for each seed."""
    runs = {(t.battery, t.dataset, t.method, t.labels): t.runs for t in trials}
    for cell, best in _best_by_cell(readings, indices).items():
        chosen = [runs[*cell, reading.labels] for reading in best.values()]
        for of_one_seed in zip(*chosen, strict=True):
            yield _joined(dict(zip(best, of_one_seed, strict=True)))


def _joined(by_index: dict[str, Row]) -> Row:
    """Each index may have chosen another reference. The numbers of clusters are the first's."""
    if failed := [run for run in by_index.values() if not run.scores]:
        return failed[0]
    first, *_ = by_index.values()
    return first._replace(scores={key: run.scores[key] for key, run in by_index.items()})


def _best_by_cell(
    readings: Sequence[Reading], indices: Sequence[Declaration]
) -> dict[tuple[str, str, str], dict[str, Reading]]:
    """By battery, data set and method, and then by index."""
    best: dict[tuple[str, str, str], dict[str, Reading]] = {}
    merits = {index.key: index.merit for index in indices}
    for reading in readings:
        so_far = best.setdefault((reading.battery, reading.dataset, reading.method), {})
        earlier, merit = so_far.setdefault(reading.index, reading), merits[reading.index]
        if merit(reading.value) > merit(earlier.value):
            so_far[reading.index] = reading
    return best
