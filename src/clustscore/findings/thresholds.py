"""Whether a report is about objects, and the thresholds at which those match."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import points_for
from clustscore.support.terms import either
from clustscore.support.wording import quoted

THRESHOLDS = 0.5, 0.75, 0.9
# What became of an object that has no match.
FATES = "missed altogether", "merged", "split", "too little overlap"


def thresholds_of(iou: float | Iterable[float]) -> tuple[float, ...]:
    given: list[Any] = list(iou) if np.iterable(iou) and not isinstance(iou, str) else [iou]
    for threshold in given or [given]:
        if not (isinstance(threshold, Real) and 0 < float(threshold) <= 1):
            raise InputError(
                f"{either('iou', '--iou')} takes thresholds above 0 and up to 1, like 0.5, "
                f"not {quoted(threshold)}."
            )
    return tuple(map(float, given))


def leads_with_objects(indices: Sequence[Declaration]) -> bool:
    """Whether a report tells of objects, in place of clusters."""
    return points_for(*indices[:1]) == "pixels"
