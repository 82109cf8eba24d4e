"""Weights and counts: finite, not negative, and whole where they can be."""

from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import MOST_POINTS, Array, Floats
from clustscore.support.containers import fit_for_numpy
from clustscore.support.wording import quoted


def as_floats(values: Any, what: str) -> Floats:
    values = fit_for_numpy(values)
    try:
        if hasattr(values, "detach"):
            values = values.detach()
        array = np.ma.asarray(values)
        if array.dtype.kind not in "biufO" or (
            array.dtype == object and any(isinstance(item, str | bytes) for item in array.flat)
        ):
            raise TypeError(f"they include {quoted(array.ravel().tolist()[:1])}")
        return np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"The {what} must be an array of real numbers: {error}.") from error


def check_amounts(values: Floats, what: str, places: Array | None = None) -> None:
    bad = ~((values >= 0) & (values < np.inf))
    if bad.any():
        place = ", ".join(map(str, (np.argwhere(bad) if places is None else places[bad])[0]))
        raise InputError(
            f"The {what} must be finite and not negative, but include {values[bad][0]} "
            f"(at position {place})."
        )
    _total(values)


def whole_if_possible(counts: Array) -> Array:
    """As int64 if each is whole and they sum to 2^53 at most; otherwise as floats."""
    if _total(counts) <= 2 * MOST_POINTS:
        whole = counts.astype(np.int64, copy=False)
        if (whole is counts or np.array_equal(whole, counts)) and whole.sum() <= MOST_POINTS:
            return whole
    return counts.astype(np.float64, copy=False)


def _total(values: Array) -> float:
    with np.errstate(over="ignore"):
        total = float(values.sum(dtype=np.float64))
    if not total < np.inf:
        raise InputError("The total weight is too large for a float. Scale the weights down.")
    return total
