"""Methods by data sets, over seeds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from clustscore.display import study_data, study_tables
from clustscore.display.latex import as_latex
from clustscore.display.markdown import as_markdown
from clustscore.display.outline import Block
from clustscore.display.studies import of_study
from clustscore.findings.rows import Rows
from clustscore.findings.standings import PairedTest, signed_rank_tests
from clustscore.findings.studies import claims
from clustscore.findings.studies.claims import Claim
from clustscore.findings.studies.design import Design
from clustscore.findings.studies.grids import Grid
from clustscore.findings.studies.notes import notes_on_cells, notes_on_spelling
from clustscore.findings.studies.stand_ins import stand_ins, with_stand_ins
from clustscore.findings.studies.tuning import Tuned, tuned
from clustscore.indices.declaration import Declaration
from clustscore.results.base import Report
from clustscore.support.arrays import Array
from clustscore.support.caching import cached
from clustscore.support.records import Record
from clustscore.support.wording import in_natural_order


@dataclass(frozen=True, repr=False, eq=False)
class Study(Report):
    """Methods by data sets over seeds, with the claims that they support. It prints as a report.

    A record is a dict whose keys are also attributes: `cell["mean"]` is `cell.mean`.

    Attributes:
        failures: A record for each run that could not be read or paired: its fields and `reason`.
    """

    failures: list[Record]
    _rows: Rows
    _indices: tuple[Declaration, ...]
    _design: Design
    # On how the runs were found and read.
    _notes_on_runs: tuple[str, ...] = ()
    # Whether it is the references, and not the caller, that made it paired.
    _is_paired_by_references: bool = False

    @cached
    def runs(self) -> list[Record]:
        """A record for each run: `dataset`, `method`, `setting`, `seed`, `k_reference`,
        `k_predicted`, `unassigned` (a share of the points), and each index."""
        return study_data.run_records(self)

    @cached
    def table(self) -> dict[str, dict[str, dict[str, Record | None]]]:
        """By index, data set and method: `mean`, `sd`, `runs`, `setting`, `reported` and `tied`.

        `tied` is whether the seeds cannot tell the cell from the best on its data set, or None
        without a claim. A method with no run there has None in place of a record.
        """
        return {grid.index.key: study_data.cell_records(self, grid) for grid in self._grids}

    @cached
    def ranking(self) -> dict[str, list[Record]]:
        """By index, best first: `method`, the `mean` and the `median` of its cells' means,
        `mean_rank`, `wins`, and the data sets that it `covered`."""
        return {grid.index.key: study_data.ranking_records(grid) for grid in self._grids}

    @property
    def over_seeds(self) -> Record | None:
        """On these data sets, would new seeds keep the order? None if there are too few runs.

        `tied` has the first method and those that cannot be told from it. `behind` has, for each
        other method, the first's mean minus its own as a `Difference`. Both are by the first index.
        """
        return _public(self._over_seeds)

    @property
    def over_datasets(self) -> Record | None:
        """Would other data sets like these keep the order? As `over_seeds`; None under five."""
        return _public(self._over_data_sets)

    @cached
    def tests(self) -> tuple[PairedTest, ...]:
        """Wilcoxon's test over the data sets with Holm's correction, as a `Benchmark` has it."""
        return tuple(test for grid in self._grids for test in self._tests_by(grid))

    @cached
    def notes(self) -> list[str]:
        """What could mislead."""
        on_cells = notes_on_cells(self._grids[0], self._design)
        return [*self._notes_on_runs, *notes_on_spelling(self._rows), *self._tuned.notes, *on_cells]

    def to_dict(self) -> dict[str, Any]:
        """The study as plain JSON types, as the command prints it."""
        return study_data.study_document(self)

    def to_latex(
        self,
        *,
        digits: int | None = None,
        percent: bool = False,
        methods: Sequence[str] | Mapping[str, str] | None = None,
    ) -> str:
        """The table for a paper, with its caption. It needs only the package booktabs.

        Args:
            digits: How many follow the point. The default is 3, or 1 in percent.
            percent: Show the scores of indices that end at 1 in percent.
            methods: A list of those to show, in order, or a mapping to the names to show.
        """
        return as_latex(study_tables.for_a_paper(self, digits, percent, methods))

    def to_markdown(
        self,
        *,
        digits: int | None = None,
        percent: bool = False,
        methods: Sequence[str] | Mapping[str, str] | None = None,
    ) -> str:
        """The same table as `to_latex` gives, in GitHub's Markdown."""
        return as_markdown(study_tables.for_a_paper(self, digits, percent, methods))

    def _records(self) -> list[dict[str, Any]]:
        return list(self.runs)

    def _outline(self) -> Iterable[Block]:
        return of_study(self)

    @cached
    def _tuned(self) -> Tuned:
        lead = self._indices[0]
        rows = with_stand_ins(self._rows, self._indices)
        return tuned(rows, self._design.tuning, lead, stand_ins(self._rows, lead))

    @cached
    def _grids(self) -> list[Grid]:
        return [
            Grid(self._tuned.rows, index, stand_ins(self._rows, index), self._design.absent)
            for index in self._indices
        ]

    @cached
    def _in_order(self) -> list[int]:
        """The methods' places, best first, and then those that are out of the ranking."""
        ranked, methods = self._grids[0].ranked_methods.tolist(), self._tuned.rows.methods
        others = in_natural_order(name for at, name in enumerate(methods) if at not in ranked)
        return [*ranked, *map(methods.index, others)]

    @cached
    def _ties(self) -> dict[Grid, Array]:
        return {grid: claims.ties(grid, self._design) for grid in self._grids}

    @cached
    def _over_seeds(self) -> Claim:
        return claims.over_seeds(self._grids[0], self._design)

    @cached
    def _over_data_sets(self) -> Claim:
        return claims.over_data_sets(self._grids[0], self._design)

    def _tests_by(self, grid: Grid) -> list[PairedTest]:
        methods = [grid.rows.methods[at] for at in grid.ranked_methods]
        return signed_rank_tests(grid.index.key, methods, grid.ranked_scores)


def _public(claim: Claim) -> Record | None:
    return Record(tied=list(claim.tied), behind=dict(claim.behind)) if claim.tied else None
