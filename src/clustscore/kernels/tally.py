"""Count pairs of integers with NumPy: for the twin, and for what suits no compiled kernel."""

from collections.abc import Callable

import numpy as np

from clustscore.support.arrays import Array, Ints, group_sums, run_starts
from clustscore.support.waiting import interruptibly

# The sorted labels of the rows and of the columns; each non-zero cell's row, column and count, in
# row-major order; the row sums and the column sums. Unsigned 64-bit labels wrap around.
Tally = tuple[Ints, Ints, Ints, Ints, Array, Array, Array]
# Each cell's reference label, predicted label and count.
Triples = tuple[Ints, Ints, Array]

_CHUNK = 2**21


def count_pairs(reference: Array, predicted: Array, weights: Array | None = None) -> Tally:
    """Sum the weights, which are positive, of each pair of labels."""
    if weights is None:
        return in_chunks(_count, _CHUNK, reference, predicted)
    return in_chunks(_count, _CHUNK, reference, predicted, weights)


def in_chunks(count: Callable[..., Tally], size: int, *vectors: Array) -> Tally:
    """Count a chunk at a time, which bounds the scratch memory and the wait after Ctrl-C."""
    if len(vectors[0]) <= size:
        return count(*vectors)
    starts = range(0, len(vectors[0]), size)
    parts = [count(*(vector[start : start + size] for vector in vectors)) for start in starts]
    cells = [(rows[i], columns[j], points) for rows, columns, i, j, points, _, _ in parts]
    return _merged(*map(np.concatenate, zip(*cells, strict=True)))


def _merged(row: Array, column: Array, count: Array) -> Tally:
    """As `count_pairs`, in one piece: cells seldom repeat, so chunks would not shrink them."""
    if len(count) <= _CHUNK:
        return _count(row, column, count)
    return interruptibly(lambda: _count(row, column, count))


def _count(reference: Array, predicted: Array, weights: Array | None = None) -> Tally:
    rows, row = numbered(reference)
    columns, column = numbered(predicted)
    keys = row * len(columns) + column
    if weights is None and len(rows) * len(columns) > 4 * len(keys):
        keys.sort()
        starts = run_starts(keys)
        keys, count = keys[starts], np.diff(starts, append=len(keys))
    elif weights is None:
        count = np.bincount(keys)
        keys = np.flatnonzero(count)
        count = count[keys]
    else:
        keys, count = sum_by_key(keys, weights)
    row, column = np.divmod(keys, len(columns))
    row_sums = group_sums(row, count, len(rows))
    return rows, columns, row, column, count, row_sums, group_sums(column, count, len(columns))


def sum_by_key(keys: Ints, values: Array) -> tuple[Ints, Array]:
    """The distinct keys, which are not negative, in order, and the sum of each one's values."""
    if not len(keys) or keys.max() <= 4 * len(keys):
        distinct, place = numbered(keys)
        return distinct, group_sums(place, values, len(distinct))
    keys, order = _sorted(keys)
    starts = run_starts(keys)
    kind = np.float64 if values.dtype.kind == "f" else np.int64
    return keys[starts], np.add.reduceat(values[order], starts, dtype=kind)


def _sorted(keys: Ints) -> tuple[Ints, Array]:
    """The keys in order, and where each came from."""
    bits = len(keys).bit_length()
    # Tables arrive sorted, and a stable sort merges such runs in linear time.
    mostly_rising = np.count_nonzero(keys[1:] < keys[:-1]) < 8
    if not mostly_rising and keys.min() >= 0 and not keys.max() >> (63 - bits):
        # With its position in its low bits, a key sorts several times as fast as by `argsort`.
        packed = keys << bits
        packed |= np.arange(len(keys))
        packed.sort()
        return packed >> bits, packed & (2**bits - 1)
    order = np.argsort(keys, kind="stable" if mostly_rising else None)
    return keys[order], order


def numbered(labels: Array) -> tuple[Ints, Ints]:
    """``np.unique`` with the inverse, without sorting where the labels lie close together."""
    labels = labels.astype(np.int64, copy=False)
    if not len(labels):
        return labels, labels
    if int(labels.max()) - (low := int(labels.min())) > 4 * len(labels):
        ordered, order = _sorted(labels)
        starts, place = run_starts(ordered), np.empty_like(order)
        place[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order)))
        return ordered[starts], place
    offsets = labels - low if low else labels
    present = np.bincount(offsets) > 0
    distinct = np.flatnonzero(present) + low
    if len(distinct) == len(present):
        return distinct, offsets
    place = np.empty(len(present), dtype=np.int64)
    place[present] = np.arange(len(distinct))
    return distinct, place[offsets]
