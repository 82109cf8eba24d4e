"""Whatever is audited, as a function of a matrix on which 1 is best."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from clustscore.indices.base import Index, score
from clustscore.indices.catalogue import find_index
from clustscore.support.arrays import Array
from clustscore.support.wording import quoted
from clustscore.table.amounts import whole_if_possible
from clustscore.table.counts import from_dense

Auditable = str | Index | Callable[[Array, Array], Any]


class NoScoreError(Exception):
    """The subject raised, or returned something other than a finite number."""

    def __init__(self, table: Array, what: str) -> None:
        super().__init__(what)
        self.table = table


class Subject:
    def __init__(self, given: Auditable) -> None:
        self._given = given if callable(given) else find_index(given)
        index = self._given if isinstance(self._given, Index) else None
        self.name: str = getattr(self._given, "__name__", None) or quoted(given)
        self.takes_fractions = index is not None and not index.needs_counts
        self.is_distance = index is not None and not index.greater_is_better
        self._scores: dict[tuple[str, bytes], float] = {}
        # The tables asked about since this was last cleared.
        self.seen: set[tuple[str, bytes]] = set()

    def __call__(self, table: Array) -> float:
        key = table.dtype.kind, table.tobytes()
        self.seen.add(key)
        if key not in self._scores:
            self._scores[key] = self._checked(table)
        return self._scores[key]

    def _checked(self, table: Array) -> float:
        try:
            with warnings.catch_warnings(action="ignore"):
                value = float(self._evaluate(table))
        except Exception as error:
            raise NoScoreError(table, f"raised {type(error).__name__}: {error}") from error
        if not math.isfinite(value):
            raise NoScoreError(table, f"returned {value}")
        return 1 - value if self.is_distance else value

    def _evaluate(self, table: Array) -> Any:
        if isinstance(self._given, Index):
            whole = table if table.dtype.kind == "i" else whole_if_possible(table)
            return score(self._given, from_dense(whole))
        reference, predicted = np.divmod(
            np.repeat(np.arange(table.size), table.ravel()), len(table)
        )
        return self._given(reference, predicted)
