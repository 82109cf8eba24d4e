"""A benchmark's scores against each reference partition, and the rows that they give."""

from collections.abc import Sequence
from dataclasses import dataclass

from clustscore.findings.rows import Row, Rows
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
    best: dict[tuple[str, str], dict[str, float]] = {}
    merits = {index.key: index.merit for index in indices}
    for reading in readings:
        scores = best.setdefault((f"{reading.battery}/{reading.dataset}", reading.method), {})
        earlier = scores.get(reading.index, reading.value)
        scores[reading.index] = max(earlier, reading.value, key=merits[reading.index])
    rows = [Row(data_set, method, scores) for (data_set, method), scores in best.items()]
    return Rows(rows, methods, data_sets)
