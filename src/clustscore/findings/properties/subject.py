"""Whatever is audited, as a function of a matrix on which 1 is best."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from clustscore.indices.catalogue import find_index
from clustscore.indices.index import Index, as_index, declaration_of
from clustscore.indices.scoring import score
from clustscore.support.arrays import Array
from clustscore.support.wording import quoted
from clustscore.table.amounts import whole_if_possible
from clustscore.table.table import Table, from_dense

Auditable = str | Index | Callable[[Array, Array], Any]
_Shape = tuple[int, ...]
_Key = tuple[str, _Shape, bytes]


class NoScoreError(Exception):
    """The subject raised, or returned something other than a finite number."""

    def __init__(self, table: Array, what: str) -> None:
        super().__init__(what)
        self.table = table


class Subject:
    def __init__(self, given: Auditable) -> None:
        self._given = given if callable(given) else as_index(find_index(given))
        index = self._given if isinstance(self._given, Index) else None
        self.name: str = getattr(self._given, "__name__", None) or quoted(given)
        self.takes_fractions = index is not None and not index.needs_counts
        self.is_distance = index is not None and not index.greater_is_better
        self._scores: dict[_Key, float] = {}
        # The tables asked about since this was last cleared.
        self.seen: set[_Key] = set()

    def __call__(self, table: Array) -> float:
        key = table.dtype.kind, table.shape, table.tobytes()
        self.seen.add(key)
        if key not in self._scores:
            self._scores[key] = self._checked(table)
        return self._scores[key]

    def _checked(self, table: Array) -> float:
        try:
            value = float(self._evaluate(table))
        except Exception as error:
            raise NoScoreError(table, f"raised {type(error).__name__}: {error}") from error
        if not math.isfinite(value):
            raise NoScoreError(table, f"returned {value}")
        return 1 - value if self.is_distance else value

    def _evaluate(self, table: Array) -> Any:
        if isinstance(self._given, Index):
            counted = _counted(table.tobytes(), table.dtype, table.shape)
            return score(declaration_of(self._given), counted)
        cell_of_each_point = np.repeat(np.arange(table.size), table.ravel())
        return self._given(*np.divmod(cell_of_each_point, table.shape[1]))


@lru_cache(maxsize=2**15)
def _counted(cells: bytes, dtype: np.dtype[Any], shape: _Shape) -> Table:
    """Kept, as every audit tries the same tables, and indices share what is derived from one."""
    return from_dense(whole_if_possible(np.frombuffer(cells, dtype).reshape(shape)))
