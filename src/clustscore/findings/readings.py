"""A benchmark's scores against each reference partition, and the rows that they give."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clustscore.findings.rows import Rows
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


def best_readings(
    readings: Sequence[Reading],
    indices: Sequence[Declaration],
    methods: tuple[str, ...],
    data_sets: tuple[str, ...],
) -> Rows:
    """A row for each method on each data set, with each index's best over the references."""
    values: dict[tuple[str, str], dict[str, list[float]]] = {}
    for reading in readings:
        run = reading.method, f"{reading.battery}/{reading.dataset}"
        by_index = values.setdefault(run, {})
        by_index.setdefault(reading.index, []).append(reading.value)
    scores = {}
    for index in indices:
        best = max if index.greater_is_better else min
        scores[index.key] = np.array([best(run[index.key]) for run in values.values()])
    method_place = {name: at for at, name in enumerate(methods)}
    data_set_place = {name: at for at, name in enumerate(data_sets)}
    return Rows(
        methods=methods,
        data_sets=data_sets,
        method=np.array([method_place[name] for name, _ in values], dtype=np.int64),
        data_set=np.array([data_set_place[name] for _, name in values], dtype=np.int64),
        scores=scores,
    )
