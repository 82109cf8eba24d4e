"""Cells in any order, which may repeat: what tables are built from, and broken down into."""

from functools import partial
from typing import NamedTuple

import numpy as np

from clustscore.kernels import tally
from clustscore.support.arrays import Array
from clustscore.support.waiting import interruptibly

_SLOW_TO_MERGE = 2**22


class Parts(NamedTuple):
    row: Array
    column: Array
    count: Array  # type: ignore[assignment]
    # The group, as a position among the table's groups; in a stack, the table.
    layer: Array | None = None
    # Where weights are sizes, that of each of the part's points.
    size: Array | None = None
    # Which of the paired points this is.
    origin: Array | None = None

    @property
    def say_more_than_cells(self) -> bool:
        return self.layer is not None or self.size is not None or self.origin is not None

    def where(self, kept: Array | slice) -> "Parts":
        if isinstance(kept, np.ndarray) and kept.dtype == bool and kept.all():
            return self
        return Parts._make(None if field is None else field[kept] for field in self)

    def moved(self, row_place: Array, column_place: Array) -> "Parts":
        """Given the new place of each row and of each column."""
        return self._replace(row=row_place[self.row], column=column_place[self.column])


def end_to_end(several: list[Parts]) -> Parts:
    """They all have the same fields."""
    fields = zip(*several, strict=True)
    return Parts._make(None if each[0] is None else np.concatenate(each) for each in fields)


def merged_cells(row: Array, column: Array, count: Array, width: int) -> Parts:
    """In row-major order, with none repeated and none zero."""
    if not count.all():
        filled = count > 0
        row, column, count = row[filled], column[filled], count[filled]
    row = row.astype(np.int64, copy=False)
    column = column.astype(np.int64, copy=False)
    key = row * width + column
    if np.all(key[1:] > key[:-1]):
        return Parts(row, column, count)
    merge = partial(tally.sum_by_key, key, count)
    key, count = interruptibly(merge) if len(key) > _SLOW_TO_MERGE else merge()
    row, column = np.divmod(key, width)
    return Parts(row, column, count)
