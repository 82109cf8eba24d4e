"""The hot loops: one typed interface, with C++ or NumPy behind it."""

import os
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.kernels import tally
from clustscore.kernels.tally import Tally, Triples
from clustscore.support.arrays import Array, Floats, Ints
from clustscore.support.texts import LONGEST_PADDED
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
_IDS_PER_THREAD = 500_000
_OVERLAPS_PER_THREAD = 1_000
_MOST_GLANCED = 2**16
# Neighbouring pixels mostly agree, so an image is counted run by run.
_MANY_PIXELS, _PIXELS_PER_THREAD, _PIXELS_AT_ONCE = 2**17, 2**21, 2**24
_LONG_RUN, _SORTED_RUN = 6, 80
# What the compiled kernels read a float as, unless it is whole and under 2^51.
_NOT_WHOLE = -(2**63)
COMPILED = KERNELS == "compiled"


def jobs_from(given: object) -> int:
    """A caller's number of jobs. The default is a job for each core."""
    if given is None:
        return thread_limit()
    if not isinstance(given, int | np.integer) or given < 1:
        raise InputError(f"jobs must be a whole number from 1, not {given!r}.")
    return int(given)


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
    if size > _MANY_PIXELS:
        sample = _sample_of(reference, predicted)
        if sample.has_long_runs and reference.flags.contiguous and predicted.flags.contiguous:
            return _backend.count_runs(reference, predicted, _threads(size // _PIXELS_PER_THREAD))
        # Even short runs mean few cells, so pieces merge cheaply and bound the sort's memory.
        if sample.mean_run > 1.2 and not sample.fits_a_grid and size > _PIXELS_AT_ONCE:
            return tally.in_chunks(count_pairs, _PIXELS_AT_ONCE, reference, predicted)
    counted = _backend.count_pairs(reference, predicted, _threads(size // _POINTS_PER_THREAD))
    if counted is not None:
        return counted
    # Many labels, so far apart that a pair does not fit 64 bits: count their ranks instead.
    (rows, row_ranks), (columns, column_ranks) = _ranked(reference), _ranked(predicted)
    return rows, columns, *count_pairs(row_ranks, column_ranks)[2:]


class _Sample(NamedTuple):
    # How often a pair comes in a row, as in a label image.
    mean_run: float
    fits_a_grid: bool

    @property
    def has_long_runs(self) -> bool:
        # A grid is quicker still where whole blocks are one pair, as in sorted labels.
        return self.mean_run > _LONG_RUN and not (self.fits_a_grid and self.mean_run > _SORTED_RUN)


def _sample_of(reference: Array, predicted: Array) -> _Sample:
    at = np.arange(0, len(reference) - 1, len(reference) // 251)
    a, b = reference[at], predicted[at]
    cells = (int(a.max()) - int(a.min())) * (int(b.max()) - int(b.min()))
    changes = np.count_nonzero((a != reference[at + 1]) | (b != predicted[at + 1]))
    return _Sample(mean_run=len(at) / max(int(changes), 1), fits_a_grid=cells < 2**18)


def count_floats(reference: Array, predicted: Array) -> Tally | None:
    """As `count_pairs` where either side may be floats; None unless it finds them all whole."""
    if not COMPILED or len(reference) > _MOST_AT_ONCE:
        return None
    threads = _threads(len(reference) // _POINTS_PER_THREAD)
    counted = _backend.count_pairs(reference, predicted, threads)
    return None if counted is None or _NOT_WHOLE in (counted[0][0], counted[1][0]) else counted


def weigh_pairs(reference: Array, predicted: Array, weights: Floats) -> Triples | None:
    """Each pair of labels whose weights have a positive sum, and that sum, in any order.

    None if a weight is negative or not finite.
    """
    if COMPILED:
        threads = _threads(len(weights) // _POINTS_PER_THREAD)
        found = _backend.weigh_pairs(reference, predicted, np.ascontiguousarray(weights), threads)
        if found is not None:
            return found
    with np.errstate(over="ignore"):
        if not (weights.min() >= 0 and weights.sum() < np.inf):
            return None
    kept = slice(None) if weights.all() else weights > 0
    rows, columns, row, column, sums, _, _ = tally.count_pairs(
        reference[kept], predicted[kept], weights[kept]
    )
    return rows[row], columns[column], sums


def count_layers(layers: Array, reference: Array, predicted: Array) -> tuple[Ints, *Triples]:
    """Each layer, reference label and predicted label that occur together, and how often."""
    if COMPILED and len(layers) <= _MOST_AT_ONCE:
        threads = _threads(len(layers) // _POINTS_PER_THREAD)
        found = _backend.count_layers(layers, reference, predicted, threads)
        if found is not None and found[0][0][0] != _NOT_WHOLE:
            (rows, columns, row, column, count, _, _), low, size = found
            layer, offset = np.divmod(rows, size)
            return layer[row], (offset + low)[row], columns[column], count
    both, first = distinct_rows([layers, reference])
    rows, columns, row, column, count, _, _ = count_pairs(both, predicted)
    layer, label = (codes[first[rows]].astype(np.int64)[row] for codes in (layers, reference))
    return layer, label, columns[column], count


def distinct_rows(columns: Sequence[Array]) -> tuple[Array, Ints]:
    """A code for each row of these columns of numbers, and where each code first occurs."""
    if len(columns) == 1:
        return factorize_bytes(columns[0])
    # A row becomes one number, with a digit for each column, and is looked up once.
    packed, span = _as_digits(columns[0])
    for column in columns[1:]:
        digits, radix = _as_digits(column)
        if span * radix >= 2**64:
            packed, first = factorize_bytes(packed)
            span = len(first)
        span *= radix
        # Unsigned numbers wrap around, so digits need not start at 0.
        wide_enough = np.min_scalar_type(span)
        packed = np.multiply(packed, radix, dtype=wide_enough, casting="unsafe")
        np.add(packed, digits, out=packed, dtype=wide_enough, casting="unsafe")
    return factorize_bytes(packed)


def _as_digits(column: Array) -> tuple[Array, int]:
    """Integers that agree where the values do, and the length of a range that holds them."""
    if column.dtype.kind in "iu" and len(column):
        span = int(column.max()) - int(column.min()) + 1
        if span <= len(column):
            return column, span
    codes, first = factorize_bytes(column)
    return codes, len(first)


def glance(reference: Array, predicted: Array) -> tuple[Any, ...] | None:
    """For a few small labels: the numbers of rows, columns and cells; the sums of squares of the
    cells, rows and columns; and the matched shares if the matching is obvious. Otherwise None."""
    if COMPILED and len(reference) <= _MOST_GLANCED:
        return _backend.glance(reference, predicted)
    return None


def _ranked(labels: Array) -> tuple[Ints, Array]:
    codes, first = factorize_bytes(labels)
    distinct, ranks = np.unique(labels[first].astype(np.int64), return_inverse=True)
    return distinct, ranks.astype(np.uint32).take(codes)


class Dialect(NamedTuple):
    """Lines of `width` fields."""

    separator: str
    width: int
    longest_line: int
    longest_field: int


class Fields(NamedTuple):
    """Columns of text, as arrays of bytes without the spaces and tabs around them."""

    size: int
    # By column: a code for each row, and the text of each code.
    codes: dict[int, tuple[Array, Array]]
    texts: dict[int, Array]
    # The rows in which every field is empty.
    blank: Ints


def split_fields(
    lines: bytes, dialect: Dialect, coded: Sequence[int], spelt: Sequence[int]
) -> Fields | None:
    """The `coded` and the `spelt` columns of whole lines of UTF-8. Neither lists a column twice.

    An empty line is a row only in a lone column. The answer is None for what takes a real parser:
    a line that is ragged or too long, or a quote anywhere but around a whole field of one line.
    """
    if not dialect.separator.isascii():
        return None
    found = _backend.split_fields(lines, ord(dialect.separator), *dialect[1:], coded, spelt)
    if found is None:
        return None
    size, coded_columns, spelt_columns, blank = found
    codes = {}
    for column, (numbers, padded) in zip(coded, coded_columns, strict=True):
        distinct = _as_texts(*padded)
        codes[column] = numbers.astype(np.min_scalar_type(len(distinct))), distinct
    texts = {at: _as_texts(*padded) for at, padded in zip(spelt, spelt_columns, strict=True)}
    return Fields(size, codes, texts, blank)


def _as_texts(padded: Array, width: int) -> Array:
    return padded.view(f"S{width}")


def heap_texts(file: Array, references: Array, longest: int) -> Array | None:
    """The texts of an HDF5 file that these references point to. Both are contiguous bytes.

    None without compiled kernels, and if anything is not as expected.
    """
    if not COMPILED or not 0 < longest <= LONGEST_PADDED:
        return None
    threads = _threads(len(references) // 16 // _POINTS_PER_THREAD)
    padded = _backend.heap_texts(file, references, longest, threads)
    return None if padded is None else _as_texts(padded, longest)


def factorize_bytes(values: Array) -> tuple[Array, Ints]:
    """A code for each fixed-width value, and where each code first occurs. Equal bytes agree."""
    threads = _threads(len(values) // _IDS_PER_THREAD)
    return _backend.factorize_bytes(values.view(f"S{values.itemsize}"), threads)


def factorize_objects(*parts: list[Hashable] | Array, expected: int = 0) -> tuple[Array, Ints]:
    """As `factorize_bytes`, for lists and arrays of objects, taken one after another.

    Room is made at once for the `expected` number of distinct values.
    """
    return _backend.factorize_objects(list(parts), expected)


def factorize_texts(column: Any) -> tuple[Array, list[str | None]] | None:
    """Codes into a list of texts, which may repeat, for an Arrow stream of a few thousand distinct
    strings at most. Otherwise None."""
    if not COMPILED or not hasattr(column, "__arrow_c_stream__"):
        return None
    threads = _threads(len(column) // _POINTS_PER_THREAD)
    return _backend.factorize_texts(column.__arrow_c_stream__(), threads)


def match(
    row: Ints, column: Ints, weight: Ints, rows: int, columns: int
) -> tuple[Ints, Ints, Ints]:
    """A maximum-weight matching of cells, sorted by row, whose weights are from 0 to 2^53.

    Returns each row's matched cell or -1, and the row profits and column prices that prove it
    optimal: they cover every weight, and their sum is the matching's.
    """
    return _backend.match(row, column, weight, rows, columns)


def overlap_loss(a: Floats, b: Floats, n: Floats) -> Floats:
    """E[X log(min(a, b) / X)] for each overlap X of random clusters of a and b points among n."""
    return _backend.overlap_loss(a, b, n, _threads(len(a) // _OVERLAPS_PER_THREAD))
