"""All that is special about one index. Nothing else in the package knows one from another."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np

from clustscore.indices.arithmetic import ZeroDenominatorError
from clustscore.indices.closed_forms import Entities, Ratio, RecallSum
from clustscore.support.arrays import MOST_POINTS, Floats
from clustscore.support.terms import option
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable
from clustscore.table.splits import Number
from clustscore.views.choosing import PARTITIONS, Views

Score = TypeVar("Score", float, Floats)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Declaration:
    """The defaults suit a smooth index of two partitions, from 0 to 1."""

    # What users see of it, as `Index` says.
    key: str
    title: str
    symbol: str
    family: str
    formula: str
    source: str
    bounds: tuple[float, float] = (0.0, 1.0)
    greater_is_better: bool = True
    perfect: float | None = 1.0
    needs_counts: bool = False
    twin: str | None = None
    # Its name in reports, if that is not its key in capitals.
    short_name: str = ""
    # How to read a score, if its title does not say enough.
    scale: str = ""

    # The formula, which takes `Cells`. If it `takes_stacks`, it sums with `table.rows.sum` and
    # its like, and so scores many tables at once.
    function: Callable[[Any], Number]
    takes_stacks: bool = True

    # How it sees a table.
    views: Views = PARTITIONS
    # What it takes the points to be, which says where a file keeps its labels: "pixels" or nothing.
    points: str = ""
    # Whether it matches clusters one to one, so that it needs a reference cluster and obeys pins.
    matches: bool = False
    # Whether an unassigned point is a cluster of its own, which needs whole counts, or an error.
    unassigned: Literal["singletons", "errors"] = "singletons"
    # Whether a missed or a spurious point is a cluster of its own too.
    background_as_singletons: bool = False

    # Where clusters overlap, either the cells that the formula then takes, or another formula.
    cover_cells: Callable[[SetTable], Cells] | None = None
    cover_function: Callable[[SetTable], float] | None = None
    takes_soft_shares: bool = False
    # Without either, the index to use instead.
    for_overlap: str = "nca"
    # Whether, given a background, a point in several clusters is kept in the first only.
    keeps_first_cluster: bool = False

    # Its limit cases: whether identical partitions get `perfect` without the formula, and the
    # score that its source gives where a denominator is zero.
    identical_is_perfect: bool = True
    limit: float | None = None

    # What biases it in a sample; `inference/bias.py` has the allowance for each.
    bias: Literal["smooth", "maxima", "matching", "floor"] = "smooth"
    # Whether singletons of noise move it without end as the points grow many.
    grows_with_noise: bool = False
    # Whether an object on the edge of being found counts whole or not at all.
    counts_objects: bool = False

    # Its closed forms. As a weighted sum of recalls, its interval needs no draws.
    as_recalls: Callable[[Cells], RecallSum | None] | None = None
    # Given the cluster sizes, whether it is linear in the shared pairs or the mutual information.
    # Its mean over shuffles is then its score on the mean table.
    is_linear: bool = False
    # It as a linear function of the Rand index and n, whose mean is known under every model.
    from_rand: Callable[[float, float], float] | None = None
    # If, with local labels, it is a weighted mean of the groups' own scores: a group's weight.
    group_weight: Callable[[Cells], Number] | None = None
    # It as ratios of sums over entities, which a sample of those can estimate.
    from_entities: Callable[[Entities], list[Ratio]] | None = None

    @property
    def heading(self) -> str:
        return self.short_name or self.key.upper()

    @property
    def meaning(self) -> str:
        """The first paragraph of the docstring, on one line."""
        text = inspect.getdoc(self.function) or self.title
        return " ".join(text.split("\n\n")[0].split())

    def merit(self, score: Score) -> Score:
        """The score with a sign that makes greater better."""
        return score if self.greater_is_better else -score

    def is_perfect(self, cells: Cells) -> Number:
        """Whether the table gets the perfect score without the formula."""
        if self.perfect is None or not self.identical_is_perfect:
            return False
        return cells.is_identical(singletons=self.unassigned == "singletons", pinned=self.matches)

    def of_cells(self, cells: Cells) -> float | None:
        """None where the formula divides by zero and nothing else decides."""
        return self.perfect if self.is_perfect(cells) else self._bounded(self.function, cells)

    def of_covers(self, table: SetTable) -> float | None:
        if self.cover_function is not None:
            return self._bounded(self.cover_function, table)
        assert self.cover_cells is not None
        return self._bounded(self.function, self.cover_cells(table))

    def _bounded(self, function: Callable[[Any], Number], table: Cells | SetTable) -> float | None:
        try:
            value = float(function(table))
        except ZeroDenominatorError:
            return self.limit
        low, high = self.bounds
        return min(max(low, value), high)

    def of_layer(self, cells: Cells) -> float:
        """As one of many: 0 for a zero denominator, and NaN without points."""
        if not cells.n + cells.n_spurious:
            return np.nan
        return self.of_cells(cells) or 0.0

    def of_stack(self, stack: Cells) -> Floats:
        """As `of_layer` for each table."""
        if not self.takes_stacks:
            return np.array([self.of_layer(cells) for cells in stack.tables()])
        with np.errstate(divide="ignore", invalid="ignore"):
            values = np.asarray(self.function(stack), dtype=np.float64)
        values = np.where(np.isnan(values), self.limit or 0.0, values).clip(*self.bounds)
        values = np.where(self.is_perfect(stack), self.perfect or 0.0, values)
        return np.where(stack.n + stack.n_spurious > 0, values, np.nan)

    def against_no_reference(self) -> str:
        return f"{self.key} needs a reference cluster, and no point is in one. Use object_f1."

    def against_overlap(self, overlap: str) -> str | None:
        if overlap == "soft" and not self.takes_soft_shares:
            return f"{self.key} has no meaning for soft shares on these sides. Use nca, ca or acc."
        if overlap and self.cover_cells is None and self.cover_function is None:
            return (
                f"{self.key} has no meaning where clusters overlap, as they do here. "
                f"Use {self.for_overlap}."
            )
        return None

    def against_fractions(
        self, n: float, *, has_unassigned: bool = False, has_background: bool = False
    ) -> str | None:
        """Why it cannot score such a table whose counts are not whole, if it cannot."""
        fault = "more than 2^53 points" if n > MOST_POINTS else "fractional cells"
        if self.needs_counts or (has_background and self.background_as_singletons):
            way_out = "Use whole weights"
            if self.twin and not has_unassigned:
                way_out = f"Use its scale-free twin, {self.twin}"
            return f"{self.key} needs whole counts, but this table has {fault}. {way_out}."
        if has_unassigned and self.unassigned == "singletons":
            return (
                f"{self.key} makes each unassigned point a cluster, which needs whole counts, but "
                f"this table has {fault}. Pass {option('noise_as', 'drop')}, or use a matching "
                "index such as nca."
            )
        return None
