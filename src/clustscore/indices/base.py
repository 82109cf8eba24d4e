"""The Index type: a formula, what is known about it, and the conventions that all share."""

import inspect
import math
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Unpack

from clustscore.errors import DegenerateWarning, InputError
from clustscore.support.arrays import MOST_POINTS
from clustscore.support.wording import quoted
from clustscore.table.cells import Cells
from clustscore.table.confusion import as_confusion, counts_of
from clustscore.table.counts import Counts
from clustscore.table.rules import Options

_ROUNDING = 1e-12


class ZeroDenominatorError(ArithmeticError):
    """A formula's denominator is zero by the table's structure."""


def ratio(numerator: float, denominator: float) -> float:
    if denominator == 0:
        raise ZeroDenominatorError
    return numerator / denominator


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Index:
    """A measure of agreement. Call it with two labellings or a `Confusion` to get a float.

    Attributes:
        key: Its name in `INDICES`, in results and on the command line.
        title: Its name in words.
        symbol: Its symbol in the paper, or the usual one.
        family: "matching", "pairs", "information", "pointwise", or "user".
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

    def __post_init__(self) -> None:
        function = self._function
        vars(self).update(
            __name__=self.key,
            __qualname__=self.key,
            __doc__=inspect.getdoc(function) or self.title,
            __module__=getattr(function, "__module__", None),
        )

    def __call__(self, reference: Any, predicted: Any = None, **options: Unpack[Options]) -> float:
        return score(self, counts_of(reference, predicted, options), stacklevel=3)

    def __repr__(self) -> str:
        return f"<Index {self.key}: {self.title}>"

    def __reduce__(self) -> str | tuple[Any, ...]:
        function = self._function
        name = getattr(function, "__qualname__", "").removesuffix("._function")
        if getattr(sys.modules.get(self.__module__), name, None) is self:
            if self.__module__ != "__main__" and name == self.key:
                return name
            # The decorator gave the function's name to the index; tell pickle where it went.
            function.__qualname__ = f"{name}._function"
        return partial(Index, **{part.name: getattr(self, part.name) for part in fields(self)}), ()


def meaning(index: Index) -> str:
    """The first paragraph of the index's docstring, on one line."""
    return " ".join((index.__doc__ or "").split("\n\n")[0].split())


def obstacle(index: Index, table: Cells) -> str | None:
    """Why the index cannot score this table, if it cannot."""
    if table.whole:
        return None
    fault = "more than 2^53 points" if table.n > MOST_POINTS else "fractional cells"
    if index.needs_counts:
        has_twin = index.twin and table.unassigned is None
        way_out = f"Use its scale-free twin, {index.twin}" if has_twin else "Use whole weights"
        return f"{index.key} needs whole counts, but this table has {fault}. {way_out}."
    if table.unassigned is not None and index.family != "matching":
        return (
            f"{index.key} makes each unassigned point a cluster, which needs whole counts, but "
            f'this table has {fault}. Pass noise_as="drop", or use a matching index such as nca.'
        )
    return None


def evaluate(index: Index, table: Counts) -> float | None:
    """The score, or None where the formula divides by zero and nothing else decides."""
    cells = table.cells
    if not cells.whole and (reason := obstacle(index, cells)):
        raise InputError(reason)
    if index.perfect is not None and cells.is_identical(singletons=index.family != "matching"):
        return index.perfect
    if index.family == "user":
        return _checked(index, index._function(as_confusion(table.expanded())))
    try:
        value = float(index._function(cells))
    except ZeroDenominatorError:
        return index._limit
    low, high = index.bounds
    return low if value <= low else high if value > high else value


def score(index: Index, table: Counts, stacklevel: int | None = None) -> float:
    """The score, with 0 for a zero denominator. That warns, given a ``stacklevel``."""
    value = evaluate(index, table)
    if value is None and stacklevel is not None:
        warnings.warn(degenerate(index), DegenerateWarning, stacklevel=stacklevel)
    return 0.0 if value is None else value


def degenerate(*indices: Index) -> str:
    keys = ", ".join(index.key for index in indices)
    return (
        f"The formula of {keys} divides by zero here (one side is a single cluster or all "
        "singletons), so the score is 0 by convention."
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
