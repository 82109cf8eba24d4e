"""Names for array types, and array idioms that several layers use."""

from typing import Any, TypeAlias

import numpy as np

# As numpy.typing's NDArray, without its import.
Array: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[Any]]
Ints: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[np.int64]]
Floats: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[np.float64]]

# Every whole number up to here is exact as a float.
MOST_POINTS = 2**53


def run_starts(ordered: Array) -> Array:
    """Where each run of equal values begins."""
    begins = np.ones(len(ordered), dtype=bool)
    begins[1:] = ordered[1:] != ordered[:-1]
    return np.flatnonzero(begins)


def group_sums(group: Array, values: Array, size: int) -> Array:
    """Sum non-negative values by group: exactly for whole numbers, to rounding for floats."""
    if values.dtype.kind != "f":
        return np.bincount(group, values, size).astype(np.int64)
    # A running sum of 10^7 floats can be off by 1e-10. Parts on a coarse grid add up exactly,
    # and what is left over is too small for its error to matter.
    rough = np.bincount(group, values, size)
    grid = np.spacing(np.minimum(rough, np.finfo(float).max / 2))[group] * 2
    coarse = np.floor(values / grid) * grid
    return np.bincount(group, coarse, size) + np.bincount(group, values - coarse, size)


def object_array(values: Any) -> Array:
    """A vector of these objects; ``np.array`` would unpack tuples and unify types."""
    return np.fromiter(values, dtype=object, count=len(values))


def narrowed(values: Array) -> Array:
    """Integers in 32 bits if they fit, for those that are kept while many more are counted."""
    narrow = values.astype(np.int32)
    return narrow if np.array_equal(narrow, values) else values


def offsets(sizes: Array) -> Ints:
    """Where each of several consecutive runs starts, and where the last one ends."""
    starts = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def spans(starts: Array, sizes: Array) -> Ints:
    """The positions in all these ranges, one range after another."""
    positions: Ints = np.repeat(starts - offsets(sizes)[:-1], sizes)
    positions += np.arange(len(positions))
    return positions


def ranges(starts: Array, sizes: Array) -> tuple[Ints, Ints]:
    """As `spans`, and whose each position is."""
    return spans(starts, sizes), np.repeat(np.arange(len(sizes)), sizes)


def pieces(costs: Array, most: int) -> list[slice]:
    """Consecutive slices whose costs add up to about `most` each."""
    starts = run_starts(offsets(costs)[:-1] // most).tolist()
    return list(map(slice, starts, [*starts[1:], len(costs)]))


def largest_of(group: Array, values: Array, size: int) -> Array:
    """The maximum of non-negative values by group."""
    largest = np.zeros(size, dtype=values.dtype)
    np.maximum.at(largest, group, values)
    return largest
