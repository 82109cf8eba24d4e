"""A few small labels, scored from the few numbers that the commonest indices read."""

import math
from typing import Any

from clustscore import kernels
from clustscore.counting.labels import INTEGERS, are_vectors
from clustscore.table.cells import Cells


class Glance(Cells):
    """Counts its cells only if a formula asks for them, which would take most of the time."""

    whole, n_unassigned, n_missed, n_spurious = True, 0, 0, 0
    labels: tuple[Any, Any]

    def __getattr__(self, name: str) -> Any:
        if name not in _ARRAYS:
            raise AttributeError(name)
        vars(self).update(zip(_ARRAYS, kernels.count_pairs(*self.labels)[2:], strict=True))
        return vars(self)[name]


_ARRAYS = "row", "column", "count", "row_sums", "column_sums"


def glance(reference: Any, predicted: Any) -> Cells | None:
    if not are_vectors(reference, predicted):
        return None
    if reference.dtype not in INTEGERS or predicted.dtype not in INTEGERS:
        return None
    found = kernels.glance(reference, predicted)
    if found is None:
        return None
    cells = object.__new__(Glance)
    cells.k_reference, cells.k_predicted, cells.n_cells, cells.squares, shares = found
    cells.n, cells.labels = len(reference), (reference, predicted)
    cells.obvious_total = math.fsum(shares)
    return cells
