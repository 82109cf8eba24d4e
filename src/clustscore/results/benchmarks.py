"""What a benchmark found."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from clustscore.display.benchmarks import of_benchmark
from clustscore.display.outline import Block
from clustscore.findings.readings import Failure, Reading, best_readings
from clustscore.findings.rows import Rows
from clustscore.findings.standings import (
    Correlation,
    PairedTest,
    Standing,
    correlations,
    paired_tests,
    standings,
)
from clustscore.findings.studies.design import Design
from clustscore.indices.declaration import Declaration
from clustscore.results.base import Report
from clustscore.results.studies import Study
from clustscore.support.caching import cached
from clustscore.support.records import Record


@dataclass(frozen=True, repr=False, eq=False)
class Benchmark(Report):
    """Methods scored across data sets. It prints as a ranking.

    Attributes:
        readings: Every score, with `battery`, `dataset`, `labels`, `k`, `method`, `index`, `value`.
            With several seeds, the value is the mean over them.
        failures: The fits without a result, each with its `reason`.
        notes: What could mislead, such as the methods' warnings.
        study: The same fits as a `Study`, with a run for each seed, and the table for a paper.
    """

    readings: tuple[Reading, ...]
    failures: tuple[Failure, ...]
    notes: list[str]
    study: Study
    _indices: tuple[Declaration, ...]
    _methods: tuple[str, ...]
    _data_sets: tuple[str, ...]
    # For each reading of one index, whether the partitions were identical.
    _perfect: tuple[bool, ...]
    # How many fits came from `out`. Not a note, so that resuming changes no data.
    _reused: int = 0

    @cached
    def _rows(self) -> Rows:
        return best_readings(self.readings, self._indices, self._methods, self._data_sets)

    @cached
    def ranking(self) -> tuple[Standing, ...]:
        """For each index, the methods by the median of each data set's best reading.

        Each has `method`, `index`, `rank`, `value`, `mean`, `lower_quartile`, `upper_quartile` and
        `covered`. A data set that a method did not cover counts as the index's worst score.
        """
        return tuple(each for index in self._indices for each in standings(self._rows, index))

    @cached
    def correlations(self) -> tuple[Correlation, ...]:
        """For each `index_a` and `index_b`: `pearson` and `spearman` over the imperfect readings,
        and `kendall` between their rankings."""
        imperfect = ~np.array(self._perfect, dtype=bool)
        values, ranks = {}, {}
        for index in self._indices:
            own = [reading.value for reading in self.readings if reading.index == index.key]
            values[index.key] = np.array(own)[imperfect]
            by_name = sorted(standings(self._rows, index), key=lambda standing: standing.method)
            ranks[index.key] = [standing.rank for standing in by_name]
        return tuple(correlations(values, ranks))

    @cached
    def tests(self) -> tuple[PairedTest, ...]:
        """For each `index`, `method_a` and `method_b`: the `mean_difference` over the data sets
        and the `pvalue` of Wilcoxon's signed-rank test, with Holm's correction."""
        return tuple(test for index in self._indices for test in paired_tests(self._rows, index))

    def to_dict(self) -> dict[str, Any]:
        """The benchmark as plain JSON types, as the command prints it."""
        parts = "ranking", "failures", "correlations", "tests", "readings"
        lists = {part: [dict(vars(row)) for row in getattr(self, part)] for part in parts}
        return {**lists, "notes": list(self.notes)}

    def _records(self) -> list[dict[str, Any]]:
        return [dict(vars(reading)) for reading in self.readings]

    def _outline(self) -> Iterable[Block]:
        return of_benchmark(self)


def study_of(
    runs: Rows,
    readings: Sequence[Reading],
    failures: Mapping[Failure, int | None],
    indices: tuple[Declaration, ...],
    notes: Sequence[str],
) -> Study:
    """A benchmark's study. Each failure comes with its seed."""
    records = [
        Record(
            dataset=f"{f.battery}/{f.dataset}",
            method=f.method,
            setting=None,
            seed=seed,
            reason=f"{f.method} on {f.battery}/{f.dataset}, k = {f.k}: {f.reason}",
        )
        for f, seed in failures.items()
    ]
    return Study(
        failures=records,
        _rows=runs,
        _indices=indices,
        _design=Design(best_reference=_has_several_references(readings)),
        _notes_on_runs=tuple(notes),
    )


def _has_several_references(readings: Sequence[Reading]) -> bool:
    references = {(each.battery, each.dataset, each.labels) for each in readings}
    return len(references) > len({(battery, dataset) for battery, dataset, _ in references})
