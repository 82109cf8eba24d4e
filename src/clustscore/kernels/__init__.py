"""The hot loops: one typed interface, with C++ or NumPy behind it."""

import os
from collections.abc import Hashable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels import tally
from clustscore.kernels.tally import Tally
from clustscore.support.arrays import Array, Floats, Ints
from clustscore.support.wording import check_choice

_requested = os.environ.get("CLUSTSCORE_KERNELS") or "auto"
check_choice("CLUSTSCORE_KERNELS", _requested, ("auto", "compiled", "numpy"))
KERNELS = "numpy" if _requested == "numpy" else "compiled"
if TYPE_CHECKING or KERNELS == "compiled":
    try:
        from clustscore.kernels import _native as _backend
    except ImportError:
        if _requested == "compiled":
            raise
        KERNELS = "numpy"
if not TYPE_CHECKING and KERNELS == "numpy":
    from clustscore.kernels import twin as _backend

# The compiled counters have 32 bits.
_MOST_AT_ONCE = 2**31
_POINTS_PER_THREAD = 100_000
_OVERLAPS_PER_THREAD = 1_000
_BYTES_PER_THREAD = 2**20


def thread_limit() -> int:
    """The cores that this process may use, or fewer if CLUSTSCORE_THREADS says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cap = os.environ.get("CLUSTSCORE_THREADS")
    if cap and not (cap.isdecimal() and int(cap) > 0):
        raise InputError(f"CLUSTSCORE_THREADS must be a whole number from 1, not {cap!r}.")
    return min(cores or 1, int(cap)) if cap else cores or 1


def _threads(shares_of_work: int) -> int:
    # Past eight threads memory is the limit, and each holds a table of its own.
    return 1 if shares_of_work < 2 else min(shares_of_work, thread_limit(), 8)


def count_pairs(reference: Array, predicted: Array) -> Tally:
    """Count the pairs in two integer vectors of one length, not 0, in native byte order."""
    size = len(reference)
    if size > _MOST_AT_ONCE:
        return tally.in_chunks(count_pairs, _MOST_AT_ONCE, reference, predicted)
    counted = _backend.count_pairs(reference, predicted, _threads(size // _POINTS_PER_THREAD))
    if counted is not None:
        return counted
    # Many labels, so far apart that a pair does not fit 64 bits: count their ranks instead.
    (rows, row_ranks), (columns, column_ranks) = _ranked(reference), _ranked(predicted)
    return rows, columns, *count_pairs(row_ranks, column_ranks)[2:]


def _ranked(labels: Array) -> tuple[Ints, Array]:
    codes, first = factorize_bytes(labels)
    distinct, ranks = np.unique(labels[first].astype(np.int64), return_inverse=True)
    return distinct, ranks.astype(np.uint32).take(codes)


class Dialect(NamedTuple):
    """Lines of `width` fields, of which those at `first` and `second` are wanted."""

    separator: str
    width: int
    first: int
    second: int
    longest_line: int


def count_fields(lines: bytes, dialect: Dialect) -> list[tuple[str, str, int]] | None:
    """Pairs of fields with their counts, which add up where a pair is listed again.

    The lines are UTF-8, and the last has its end. The answer is None without the compiled kernels,
    for more than some 16,000 pairs, and for a line that is ragged, too long, or has a quote
    anywhere but around a whole field.
    """
    if KERNELS == "numpy" or not dialect.separator.isascii():
        return None
    threads = _threads(len(lines) // _BYTES_PER_THREAD)
    return _backend.count_fields(lines, ord(dialect.separator), *dialect[1:], threads)


def factorize_bytes(values: Array) -> tuple[Array, Ints]:
    """A code for each fixed-width value, and where each code first occurs. Equal bytes agree."""
    return _backend.factorize_bytes(values.view(f"S{values.itemsize}"))


def factorize_objects(values: list[Hashable]) -> tuple[Array, list[Hashable]]:
    """A code for each value, and the distinct values in order of first appearance."""
    return _backend.factorize_objects(values)


def match(
    row: Ints, column: Ints, weight: Ints, rows: int, columns: int
) -> tuple[Ints, Ints, Ints]:
    """A maximum-weight matching of cells, sorted by row, whose weights are from 0 to 2^53.

    Returns each row's matched cell or -1, and the row profits and column prices that prove it
    optimal: they cover every weight, and their sum is the matching's.
    """
    return _backend.match(row, column, weight, rows, columns)


def overlap_loss(a: Floats, b: Floats, n: float) -> Floats:
    """E[X log(min(a, b) / X)] for each overlap X of random clusters of a and b points among n."""
    return _backend.overlap_loss(a, b, n, _threads(len(a) // _OVERLAPS_PER_THREAD))
