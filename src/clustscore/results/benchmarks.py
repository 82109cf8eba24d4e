"""What a benchmark found."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from clustscore.display.benchmarks import of_benchmark
from clustscore.display.blocks import Block
from clustscore.findings.readings import Failure, Reading, Scoreboard
from clustscore.findings.standings import Correlation, PairedTest, Standing
from clustscore.results.base import Report


@dataclass(frozen=True, repr=False, eq=False)
class Benchmark(Report):
    """Methods scored across data sets. It prints as a ranking.

    Attributes:
        readings: Every score, with `battery`, `dataset`, `labels`, `k`, `method`, `index`, `value`.
        failures: The fits without a result, each with its `reason`.
        notes: What could mislead, such as the methods' warnings.
    """

    readings: tuple[Reading, ...]
    failures: tuple[Failure, ...]
    notes: list[str]
    _board: Scoreboard

    @property
    def ranking(self) -> tuple[Standing, ...]:
        """For each index, the methods by the median of each data set's best reading.

        Each has `method`, `index`, `rank`, `value`, `mean`, `lower_quartile`, `upper_quartile` and
        `covered`. A data set that a method did not cover counts as the index's worst score.
        """
        return self._board.ranking

    @property
    def correlations(self) -> tuple[Correlation, ...]:
        """For each `index_a` and `index_b`: `pearson` and `spearman` over the imperfect readings,
        and `kendall` between their rankings."""
        return self._board.correlations

    @property
    def tests(self) -> tuple[PairedTest, ...]:
        """For each `index`, `method_a` and `method_b`: the `mean_difference` over the data sets
        and the `pvalue` of Wilcoxon's signed-rank test, with Holm's correction."""
        return self._board.tests

    def to_dict(self) -> dict[str, Any]:
        """The benchmark as plain JSON types, as the command prints it."""
        parts = "ranking", "failures", "correlations", "tests", "readings"
        lists = {part: [dict(vars(row)) for row in getattr(self, part)] for part in parts}
        return {**lists, "notes": list(self.notes)}

    def _records(self) -> list[dict[str, Any]]:
        return [dict(vars(reading)) for reading in self.readings]

    def _outline(self) -> Iterable[Block]:
        return of_benchmark(self._board)

    def _content(self) -> Scoreboard:
        return self._board


def as_benchmark(board: Scoreboard) -> Benchmark:
    return Benchmark(board.readings, board.failures, board.notes, board)


def scoreboard_in(result: Benchmark) -> Scoreboard:
    return result._board
