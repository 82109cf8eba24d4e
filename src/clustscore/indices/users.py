"""Indices that users declare, whose functions take a `Confusion`."""

import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from clustscore.counting.confusion import Confusion, confusion_of
from clustscore.errors import InputError
from clustscore.indices.catalogue import SPECIAL_FAMILIES, USERS
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index, as_index
from clustscore.indices.known import INDICES
from clustscore.support.arrays import Floats, object_array
from clustscore.support.terms import option
from clustscore.support.wording import quoted
from clustscore.table.labels import concatenate
from clustscore.table.parts import Parts, end_to_end
from clustscore.table.table import Table, from_parts
from clustscore.views.base import View
from clustscore.views.choosing import Views
from clustscore.views.partitions import Partitions

_ROUNDING = 1e-12
_MOST_SINGLETONS = 10**7
# The names of the other columns in tables that have a column for each index.
_RESERVED = frozenset(
    ["all", "reference", "predicted", "n", "k_reference", "k_predicted", "rank", "n_clusters"]
)


class Labelled(Partitions):
    """The two partitions with their labels, and a column ``(noise, i)`` for each unassigned point.

    Its tables are scored one by one.
    """

    def score(self, index: Declaration) -> float | None:
        if index.is_perfect(self.cells):
            return index.perfect
        return _checked(index, index.function(confusion_of(self._expanded())))

    def scores(
        self, indices: Sequence[Declaration], parts: Parts, size: int, *, redrawn: bool = False
    ) -> Floats:
        return View.scores(self, indices, parts, size)

    def endless_scores(self, indices: Sequence[Declaration]) -> Floats:
        return View.endless_scores(self, indices)

    @property
    def of_every_point(self) -> None:
        return None

    def _expanded(self) -> Table:
        cells, table = self.cells, self.table
        if cells.unassigned is None:
            return replace(
                table,
                reference=table.reference.with_labels_for_keys(),
                predicted=table.predicted.with_labels_for_keys(),
                groups=None,
                breakdown=None,
            )
        # Points that are redrawn with their sizes may not add up to whole numbers.
        unassigned = np.rint(cells.unassigned).astype(np.int64)
        alone = int(unassigned.sum())
        if alone > _MOST_SINGLETONS:
            raise InputError(
                f"A user's index gets a column for each unassigned point, and {alone:,} is past "
                f"the limit of {_MOST_SINGLETONS:,}. Pass {option('noise_as', 'drop')}."
            )
        k, k_predicted = cells.shape
        singletons = Parts(
            row=np.repeat(np.arange(k), unassigned),
            column=k_predicted + np.arange(alone),
            count=np.ones(alone, dtype=np.int64),
        )
        parts = end_to_end([Parts(cells.row, cells.column, cells.count), singletons])
        labels = object_array([(table.predicted.noise, at) for at in range(alone)])
        columns = concatenate([self.predicted_clusters, labels])
        return from_parts(table.reference.labels, columns, parts)


def _checked(index: Declaration, value: Any) -> float:
    is_scalar = hasattr(value, "__float__") and not getattr(value, "ndim", 0)
    number = float(value) if is_scalar else math.nan
    low, high = index.bounds
    clipped = min(max(number, low), high)
    if not abs(clipped - number) <= _ROUNDING:
        raise InputError(
            f"The index {index.key} returned {quoted(value)}. It must return a finite number "
            f"from {low} to {high}."
        )
    return float(clipped)


def users_index(function: Callable[[Confusion], float], **declared: Any) -> Index:
    return as_index(
        Declaration(
            function=function,
            family="user",
            takes_stacks=False,
            views=Views(Labelled, with_background=Labelled, with_sets=Labelled),
            bias="maxima",
            **declared,
        )
    )


def index(
    key: str,
    *,
    title: str | None = None,
    symbol: str | None = None,
    formula: str = "",
    source: str = "",
    bounds: tuple[float, float] = (-math.inf, math.inf),
    greater_is_better: bool = True,
    perfect: float | None = None,
    needs_counts: bool = False,
) -> Callable[[Callable[[Confusion], float]], Index]:
    """Make a function of a `Confusion` an `Index`, usable by itself or by key like a built-in one.

    The function gets a table with no empty row or column, and a column for each unassigned point.
    With `perfect`, identical partitions get that score without a call, and `chance` can adjust.

    Examples:
        >>> @index("largest_overlap", bounds=(0, 1))
        ... def largest_overlap(table):
        ...     return table.to_sparse().max() / table.n
        >>> largest_overlap(["a", "a", "a", "b"], [1, 1, 1, 1])
        0.75
    """
    if not isinstance(key, str) or not key:
        raise InputError('Give the index a key: @index("my_index").')
    if _is_taken(key):
        raise InputError(f"The key {key!r} is taken. Choose another, such as 'my_{key}'.")
    _check_scale(bounds, perfect)

    def declare(function: Callable[[Confusion], float]) -> Index:
        _check_arguments(key, function)
        USERS[key] = users_index(
            function,
            key=key,
            title=title or key,
            symbol=symbol or key,
            formula=formula,
            source=source,
            bounds=bounds,
            greater_is_better=greater_is_better,
            perfect=None if perfect is None else float(perfect),
            needs_counts=needs_counts,
        )
        return USERS[key]

    return declare


def _is_taken(key: str) -> bool:
    if key not in INDICES:
        return key in _RESERVED
    # A program that declared "onmi" before there was one keeps its own.
    return key not in ("rmi", "nrmi") and INDICES[key].family not in SPECIAL_FAMILIES


def _check_scale(bounds: Any, perfect: float | None) -> None:
    try:
        low, high = bounds
        sound = low < high and (perfect is None or low <= perfect <= high)
    except (TypeError, ValueError):
        sound = False
    if not sound:
        raise InputError(
            f"bounds must be the lowest and the highest score, with perfect between them, not "
            f"{quoted(bounds)}. An open end is math.inf."
        )


def _check_arguments(key: str, function: Callable[..., float]) -> None:
    try:
        inspect.signature(function).bind("table")
    except TypeError as error:
        raise InputError(f"The index {key} must be a function of one Confusion.") from error
    except ValueError:  # a compiled function may not say
        pass
