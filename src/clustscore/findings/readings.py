"""Every score of a benchmark, and the statistics that follow from them."""

from dataclasses import dataclass

import numpy as np

from clustscore.findings import standings
from clustscore.findings.standings import Correlation, PairedTest, Standing
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Floats
from clustscore.support.caching import cached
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


@dataclass(frozen=True, repr=False, eq=False)
class Scoreboard:
    readings: tuple[Reading, ...]
    failures: tuple[Failure, ...]
    notes: list[str]
    indices: tuple[Declaration, ...]
    methods: tuple[str, ...]
    data_sets: tuple[str, ...]
    # For each reading of one index, whether the partitions were identical.
    perfect: tuple[bool, ...]

    @cached
    def best(self) -> dict[str, Floats]:
        """For each index, each method's best reading on each data set, or NaN."""
        shape = len(self.methods), len(self.data_sets)
        best = {index.key: np.full(shape, np.nan) for index in self.indices}
        better = {
            index.key: np.fmax if index.greater_is_better else np.fmin for index in self.indices
        }
        row = {method: at for at, method in enumerate(self.methods)}
        column = {title: at for at, title in enumerate(self.data_sets)}
        for each in self.readings:
            table, place = (
                best[each.index],
                (row[each.method], column[f"{each.battery}/{each.dataset}"]),
            )
            table[place] = better[each.index](table[place], each.value)
        return best

    @cached
    def ranking(self) -> tuple[Standing, ...]:
        return tuple(
            standing
            for index in self.indices
            for standing in standings.standings(index, self.methods, self.best[index.key])
        )

    def standings(self, index: Declaration) -> list[Standing]:
        return [standing for standing in self.ranking if standing.index == index.key]

    @cached
    def correlations(self) -> tuple[Correlation, ...]:
        imperfect, values, ranks = ~np.array(self.perfect, dtype=bool), {}, {}
        for index in self.indices:
            own = [reading.value for reading in self.readings if reading.index == index.key]
            values[index.key] = np.array(own)[imperfect]
            by_name = sorted(self.standings(index), key=lambda standing: standing.method)
            ranks[index.key] = [standing.rank for standing in by_name]
        return tuple(standings.correlations(values, ranks))

    @cached
    def tests(self) -> tuple[PairedTest, ...]:
        return tuple(test for index in self.indices for test in self.tests_by(index))

    def tests_by(self, index: Declaration) -> list[PairedTest]:
        return standings.paired_tests(index, self.methods, self.best[index.key])
