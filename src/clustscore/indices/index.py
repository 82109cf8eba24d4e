"""The Index type: a formula, what is known about it, and the conventions that all share."""

import inspect
import math
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Unpack

import numpy as np

from clustscore.counting.confusion import as_confusion, table_of
from clustscore.counting.glance import glance
from clustscore.errors import DegenerateWarning, InputError
from clustscore.indices.arithmetic import ZeroDenominatorError
from clustscore.rules.options import Options
from clustscore.support.arrays import MOST_POINTS, Floats
from clustscore.support.pickling import Storable
from clustscore.support.terms import option
from clustscore.support.wording import plural, quoted
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable, as_cover
from clustscore.table.groups import pooled
from clustscore.table.meetings import are_equal
from clustscore.table.splits import Number
from clustscore.table.table import Table
from clustscore.table.views import cells_of, expanded, mentions_of

_ROUNDING = 1e-12
# These always charge for missed and spurious points, and keep their field's limit cases.
FIELDS = "coreference", "objects"

# How an index looks at a table: as two partitions, as mentions that can be missed or spurious, or
# as sets of clusters.
View = Literal["partitions", "mentions", "covers"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Index(Storable):
    """A measure of agreement. Call it with two labellings or a `Confusion` to get a float.

    Attributes:
        key: Its name in `INDICES`, in results and on the command line.
        title: Its name in words.
        symbol: Its symbol in the paper, or the usual one.
        family: "matching", "pairs", "information", "pointwise", "overlap", "coreference",
            "objects", or "user".
        formula: Its definition, in plain text.
        bounds: The lowest and the highest score.
        greater_is_better: False for a distance.
        perfect: The score of identical partitions, if that is always the same.
        needs_counts: Whether it refuses a table with fractional cells.
        twin: The key of the scale-free index to use on such a table.
        source: Where it is defined.
    """

    key: str
    title: str
    symbol: str
    family: str
    formula: str
    bounds: tuple[float, float]
    greater_is_better: bool
    perfect: float | None
    needs_counts: bool
    twin: str | None
    source: str
    _function: Callable[[Any], float]
    # The score that the index's source gives where its denominator is zero.
    _limit: float | None = None
    # Whether the formula takes a stack of tables.
    _stacks: bool = False
    # Whether it charges for missed and spurious points, given a background.
    _charges: bool = False
    # The formula for overlapping clusters, and whether that takes soft shares too.
    _on_covers: Callable[[SetTable], float] | None = None
    _soft: bool = False

    def __post_init__(self) -> None:
        function = self._function
        vars(self).update(
            __name__=self.key,
            __qualname__=self.key,
            __doc__=inspect.getdoc(function) or self.title,
            __module__=getattr(function, "__module__", None),
        )

    def __call__(self, reference: Any, predicted: Any = None, **options: Unpack[Options]) -> float:
        if not options and self._stacks and (cells := glance(reference, predicted)):
            return _or_zero(self, of_cells(self, cells), 3)
        table, note = prepared(table_of(reference, predicted, options, points_for(self)), self)
        if note:
            warnings.warn(note, stacklevel=2)
        return _or_zero(self, evaluate(self, table), 3)

    def __repr__(self) -> str:
        return f"<Index {self.key}: {self.title}>"

    def __reduce__(self) -> Any:
        function = self._function
        name = getattr(function, "__qualname__", "").removesuffix("._function")
        namesake = getattr(sys.modules.get(self.__module__), name, None)
        if self.family == "user" and getattr(namesake, "_function", None) is function:
            if namesake is self and self.__module__ != "__main__":
                return name
            # The decorator gave the function's name to the index; tell pickle where it went.
            function.__qualname__ = f"{name}._function"
        return super().__reduce__()


def points_for(*indices: Index) -> str:
    """What these indices take the points to be, which says where a file keeps its labels."""
    return "pixels" if any(index.family == "objects" for index in indices) else ""


def meaning(index: Index) -> str:
    """The first paragraph of the index's docstring, on one line."""
    return " ".join((index.__doc__ or "").split("\n\n")[0].split())


def view_of(index: Index, table: Table) -> View:
    charged = table.has_background
    if table.overlap or (index.family == "overlap" and (isinstance(table, SetTable) or charged)):
        return "covers"
    return "mentions" if index.family in FIELDS or (charged and index._charges) else "partitions"


def prepared(table: Table, *indices: Index) -> tuple[Table, str | None]:
    """Coreference keeps a repeated mention in its first entity, as the reference scorer does."""
    if not (isinstance(table, SetTable) and table.has_background and table.overlap == "crisp"):
        return table, None
    if all(index.family != "coreference" for index in indices):
        return table, None
    repeated = sum(s.sums[s.set_sizes > 1].sum() for s in (table.reference, table.predicted))
    note = f"Kept {plural(repeated, 'repeated mention')} in the first entity only."
    return table.first_only, note


def _cells_for(index: Index, table: Table) -> Cells | None:
    view = view_of(index, table)
    return None if view == "covers" else (cells_of if view == "partitions" else mentions_of)(table)


def obstacle(index: Index, table: Table) -> str | None:
    """Why the index cannot score this table, if it cannot."""
    view = view_of(index, table)
    if view == "covers" and (reason := _against_overlap(index, table.overlap)):
        return reason
    if (view == "partitions" or index._soft) and not cells_of(table).k_reference:
        return f"{index.key} needs a reference cluster, and no point is in one. Use object_f1."
    if (_cells_for(index, table) or table).count.dtype.kind == "i":
        return None
    return against_fractions(index, table)


def against_fractions(index: Index, table: Table) -> str | None:
    """Why the index cannot score a table like this one whose cells are not whole, if it cannot."""
    cells = _cells_for(index, table)
    has_noise = cells is not None and cells.unassigned is not None
    fault = "more than 2^53 points" if table.n > MOST_POINTS else "fractional cells"
    has_strays = cells is not None and not (cells.missed is cells.spurious is None)
    if index.needs_counts or (has_strays and index.key in ("vi_split", "vi_merge")):
        has_twin = index.twin and not has_noise
        way_out = f"Use its scale-free twin, {index.twin}" if has_twin else "Use whole weights"
        return f"{index.key} needs whole counts, but this table has {fault}. {way_out}."
    if has_noise and index.family not in ("matching", "overlap"):
        return (
            f"{index.key} makes each unassigned point a cluster, which needs whole counts, but "
            f"this table has {fault}. Pass {option('noise_as', 'drop')}, or use a matching index "
            "such as nca."
        )
    return None


_FOR_OVERLAP = {"pairs": "omega", "information": "onmi", "pointwise": "bcubed_f1"}


def _against_overlap(index: Index, overlap: str) -> str | None:
    if overlap == "soft" and not index._soft:
        return f"{index.key} has no meaning for soft shares on these sides. Use nca, ca or acc."
    if overlap and index._on_covers is None:
        other = _FOR_OVERLAP.get(index.family, "nca")
        return f"{index.key} has no meaning where clusters overlap, as they do here. Use {other}."
    return None


def evaluate(index: Index, table: Table) -> float | None:
    """The score, or None where the formula divides by zero and nothing else decides."""
    if reason := obstacle(index, table):
        raise InputError(reason)
    return of_table(index, table)


def of_table(index: Index, table: Table) -> float | None:
    """As `evaluate`, for a table that is like one without an obstacle."""
    view = view_of(index, table)
    if view == "covers":
        cover = as_cover(pooled(table))
        # A matching leaves out the points that are in no reference cluster.
        scored = cover.in_reference() if index.family == "matching" else cover
        if not (table.pins.pairs and index.family == "matching") and are_equal(scored):
            return index.perfect
        return _bounded(index, index._on_covers, cover)
    cells = cells_of(table) if view == "partitions" else mentions_of(table)
    if index.family == "user" and not is_perfect(index, cells):
        return _checked(index, index._function(as_confusion(expanded(table))))
    return of_cells(index, cells)


def is_perfect(index: Index, table: Cells) -> Number:
    """Whether the table gets the perfect score without the formula."""
    if index.perfect is None or index.family in FIELDS:
        return False
    if table.unassigned is not None and index.family == "overlap" and index.key != "omega":
        return table.is_identical(singletons=False)
    return table.is_identical(singletons=index.family != "matching")


def of_cells(index: Index, table: Cells) -> float | None:
    return index.perfect if is_perfect(index, table) else _bounded(index, index._function, table)


def _bounded(index: Index, formula: Any, table: Any) -> float | None:
    try:
        value = float(formula(table))
    except ZeroDenominatorError:
        return index._limit
    low, high = index.bounds
    return low if value <= low else high if value > high else value


def of_stack(index: Index, stack: Cells) -> Floats:
    """A built-in index's score for each table; NaN for one without points."""
    filled = stack.n + stack.n_spurious > 0
    if not index._stacks:
        pairs = zip(stack.tables(), filled, strict=True)
        return np.array([of_cells(index, one) or 0.0 if some else np.nan for one, some in pairs])
    with np.errstate(divide="ignore", invalid="ignore"):
        values = np.asarray(index._function(stack), dtype=np.float64)
    values = np.where(np.isnan(values), index._limit or 0.0, values).clip(*index.bounds)
    return np.where(filled, np.where(is_perfect(index, stack), index.perfect or 0, values), np.nan)


def score(index: Index, table: Table, stacklevel: int | None = None) -> float:
    """The score, with 0 for a zero denominator. That warns, given a ``stacklevel``."""
    return _or_zero(index, evaluate(index, table), stacklevel and stacklevel + 1)


def _or_zero(index: Index, value: float | None, stacklevel: int | None) -> float:
    if value is None and stacklevel is not None:
        warnings.warn(degenerate(index), DegenerateWarning, stacklevel=stacklevel)
    return 0.0 if value is None else value


def degenerate(*indices: Index) -> str:
    keys = ", ".join(index.key for index in indices)
    cause = "is a single cluster or all singletons"
    if any(index.family in FIELDS for index in indices):
        only_these = all(index.family in FIELDS or index._charges for index in indices)
        cause = f"{'has no links' if only_these else cause}, or has nothing at all"
    return (
        f"The formula of {keys} divides by zero here (one side {cause}), so the score is 0 by "
        "convention."
    )


def _checked(index: Index, value: Any) -> float:
    is_scalar = hasattr(value, "__float__") and not getattr(value, "ndim", 0)
    number = float(value) if is_scalar else math.nan
    clipped = min(max(number, index.bounds[0]), index.bounds[1])
    if not abs(clipped - number) <= _ROUNDING:
        raise InputError(
            f"The index {index.key} returned {quoted(value)}. It must return a finite number "
            f"from {index.bounds[0]} to {index.bounds[1]}."
        )
    return float(clipped)
