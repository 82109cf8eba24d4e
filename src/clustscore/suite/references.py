"""Put a data set's labels in the order of its points."""

from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.labellings.shapes import indexed
from clustscore.labellings.vectors import Vector, encode
from clustscore.pairing.labellings import pair_labellings
from clustscore.support.containers import library_of

_BY_POSITION = "To pair by position, pass labels.to_numpy()"


def in_order_of(points: Any, labels: Any, name: str) -> tuple[Vector, list[str]]:
    """By index where both have one, and otherwise by position; with any note on that."""
    reference = indexed(Labelling(encode(labels, "reference")), labels)
    if reference.index is None or library_of(points) != "pandas":
        return reference.vector, []
    rows = indexed(Labelling(Vector(np.arange(len(points)))), points)
    if rows.index is None or rows.index.equals(reference.index):
        return reference.vector, []
    if rows.is_numbered or reference.is_numbered or _are_unrelated(rows.index, reference.index):
        # `compare` refuses these, but programs rely on the benchmark pairing them by position.
        doubt = (
            f"The points and labels of {name} were paired by position, though their indexes "
            "differ. To pair by index, pass labels.loc[X.index]."
        )
        return reference.vector, [doubt]
    return _by_index(rows, reference, name), []


def _are_unrelated(ours: Any, theirs: Any) -> bool:
    """Whether they share no id, even with their levels in another order."""
    same_levels = ours.nlevels > 1 and set(ours.names) == set(theirs.names) != {None}
    return not same_levels and set(ours).isdisjoint(theirs)


def _by_index(rows: Labelling, reference: Labelling, name: str) -> Vector:
    if not (rows.index.is_unique and reference.index.is_unique):
        raise InputError(
            f"The indexes of the points and labels of {name} differ, and repeat an id, so they "
            f"cannot be paired. {_BY_POSITION}."
        )
    paired = pair_labellings({"points": rows, "reference": reference})
    if paired.lacking:
        raise InputError(
            f"The indexes of the points and labels of {name} hold different ids. {_BY_POSITION}; "
            'to keep the ids that both have, pass X.align(labels, join="inner", axis=0).'
        )
    return paired.vectors["reference"]
