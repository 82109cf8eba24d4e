"""Count the labels that a caller passes, with a short cut for plain arrays."""

from typing import Any

import numpy as np

from clustscore import kernels
from clustscore.rules.options import Options, rules_from
from clustscore.table.table import Table, from_tally

INTEGERS = frozenset(map(np.dtype, ("i1", "i2", "i4", "i8", "u1", "u2", "u4")))
_NUMBERS = INTEGERS | {np.dtype("f4"), np.dtype("f8")}


def count_labels(
    reference: Any, predicted: Any, options: Options, side: str = "predicted", points: str = ""
) -> Table:
    # With a thousand points, finding out that no rule applies would take most of the time.
    if not options and (table := _of_plain_arrays(reference, predicted)):
        return table
    # Here, so that plain arrays are scored without the time that it takes to import.
    from clustscore.counting.points import count_points
    from clustscore.reading.arguments import pair

    rules = rules_from(options)
    return count_points(pair({"reference": reference, side: predicted}, options, points), rules)


def _of_plain_arrays(reference: Any, predicted: Any) -> Table | None:
    if not are_vectors(reference, predicted):
        return None
    if reference.dtype in INTEGERS and predicted.dtype in INTEGERS:
        return from_tally(kernels.count_pairs(reference, predicted))
    if reference.dtype in _NUMBERS and predicted.dtype in _NUMBERS:
        tally = kernels.count_floats(reference, predicted)
        return None if tally is None else from_tally(tally)
    return None


def are_vectors(reference: Any, predicted: Any) -> bool:
    """Whether both are NumPy's own arrays, with one axis, of one length that is not 0."""
    if type(reference) is not np.ndarray or type(predicted) is not np.ndarray:
        return False
    return reference.ndim == 1 and reference.shape == predicted.shape and reference.size > 0
