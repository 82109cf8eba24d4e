"""A stretch of a column as labels, as ids or as weights."""

from collections.abc import Iterable
from math import nan

import numpy as np
import pyarrow as pa

from clustscore import kernels
from clustscore.labellings.vectors import Vector
from clustscore.reading.sources.arrow.buffers import (
    are_present,
    bytes_of,
    from_integers,
    numbers_of,
)
from clustscore.reading.sources.arrow.kinds import is_nested, is_number
from clustscore.reading.sources.arrow.parts import Field
from clustscore.reading.sources.arrow.texts import texts_of, uuids
from clustscore.support.arrays import Array, Floats, object_array
from clustscore.support.texts import LONGEST_PADDED, text_array, texts_at

# Consecutive pieces of a column. They may be read as they are asked for, so only once.
Chunks = Iterable[pa.Array]

# Integers that lie this close together are listed without a look at which of them occur.
_MOST_LISTED = 2**12
# With any of these, the ids of a CSV file are trimmed as Python trims, and so are ours.
_UNUSUAL = tuple(mark.encode() for mark in '\0\n\r"\u00a0\u3000')


def as_labels(chunks: Chunks, field: Field) -> Vector:
    if field.is_text:
        values = _joined(chunks)
        present = are_present(values)
        codes, texts = _coded_texts(values, field.kind)
        # The empty text, which no row need have, keeps off the doubts that are meant for CSV.
        distinct: list[object] = [*texts, ""]
    else:
        numbers, present = _numbers(chunks)
        codes, distinct = _coded_numbers(numbers)
    codes = codes.astype(np.min_scalar_type(len(distinct)), copy=False)
    if not present.all():
        codes[~present] = len(distinct)
    return Vector(codes, object_array([*distinct, None]))


def _joined(chunks: Chunks) -> pa.Array:
    first, *others = chunks
    return pa.concat_arrays([first, *others]) if others else first


def _numbers(chunks: Chunks) -> tuple[Array, Array]:
    """The numbers, and which of them stand for no null."""
    numbers, present = [], []
    for values in chunks:
        is_blank = values.null_count == len(values)
        numbers.append(np.zeros(len(values), bool) if is_blank else _narrowed(numbers_of(values)))
        present.append(are_present(values))
    joined, are_there = np.concatenate(numbers), np.concatenate(present)
    # What lies under a null may be a fraction, which would be refused as a label.
    if not are_there.all():
        joined[~are_there] = 0
    return joined, are_there


def _narrowed(numbers: Array) -> Array:
    """Done as they come, while they are in the cache, and so that the wide ones never pile up."""
    if numbers.dtype.kind in "iu":
        low, high = numbers.min(), numbers.max()
        for size in (1, 2):
            narrow = np.iinfo(f"{numbers.dtype.kind}{size}")
            if narrow.min <= low and high <= narrow.max:
                return numbers.astype(narrow.dtype)
    return numbers


def _coded_numbers(numbers: Array) -> tuple[Array, list[object]]:
    if numbers.dtype.kind in "iu":
        low, high = int(numbers.min()), int(numbers.max())
        if high - low < min(_MOST_LISTED, len(numbers)):
            # Unsigned numbers wrap around, so the difference is right in the narrow type too.
            codes = numbers.astype(np.min_scalar_type(high - low + 1))
            codes -= low % 256**codes.itemsize
            return codes, list(range(low, high + 1))
    codes, first = kernels.factorize_bytes(numbers)
    return codes, numbers[first].tolist()


def _coded_texts(values: pa.Array, kind: str) -> tuple[Array, list[str | None]]:
    """Only the values that occur are spelt, and each once. The code of a null is arbitrary."""
    if values.null_count == len(values):
        return np.zeros(len(values), np.uint8), []
    if is_nested(kind) or pa.types.is_float16(values.type):  # which Arrow cannot tell apart
        texts = object_array(texts_of(values, kind))
        codes, first = kernels.factorize_objects(texts)
        return codes, texts[first].tolist()
    if not pa.types.is_dictionary(values.type):
        values = values.dictionary_encode()
    codes, distinct = numbers_of(values.indices), values.dictionary
    occurring = codes[are_present(values)] if values.null_count else codes
    occurs = np.zeros(len(distinct), bool)
    occurs[occurring] = True
    if not occurs.all():
        distinct = distinct.take(from_integers(np.flatnonzero(occurs)))
        codes = (occurs.cumsum() - 1).take(codes, mode="clip")
    return codes.copy(), texts_of(distinct, kind)


def as_ids(chunks: Chunks, field: Field) -> Array:
    """Trimmed texts, with an empty one for none."""
    values = _joined(chunks)
    if values.null_count == len(values):
        return np.zeros(len(values), "S1")
    if field.kind == "UUID":
        return np.where(are_present(values), uuids(values), b"")
    texts = _spelt_by_arrow(values, field.kind)
    if texts is not None:
        texts.validate(full=True)  # as UTF-8
        text, bounds = bytes_of(texts)
        sizes = np.diff(bounds) * are_present(texts)
        content = text.tobytes()
        if sizes.max() <= LONGEST_PADDED and not any(mark in content for mark in _UNUSUAL):
            padded = texts_at(text, bounds[:-1], sizes)
            has_spaces = b" " in content or b"\t" in content
            return np.strings.strip(padded, b" \t") if has_spaces else padded
    return text_array([(text or "").strip() for text in texts_of(values, field.kind)])


def _spelt_by_arrow(values: pa.Array, kind: str) -> pa.Array | None:
    """The usual ids, which then need no Python string for each."""
    if pa.types.is_floating(values.type):
        numbers = numbers_of(values).astype(float)
        if values.null_count or not np.all((abs(numbers) < 2**63) & (numbers == numbers.round())):
            return None
        values = from_integers(numbers)
    is_whole = pa.types.is_integer(values.type) or kind.endswith(",0)")
    if not is_whole and kind != "VARCHAR":
        return None
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    return values.cast(pa.large_string())


def as_weights(chunks: Chunks, field: Field) -> Floats:
    """With NaN for what is no number."""
    if not field.is_text:
        numbers, present = _numbers(chunks)
        return np.where(present, numbers.astype(float), nan)
    if not (is_number(field.kind) or field.kind.startswith(("VARCHAR", "DECIMAL"))):
        return np.full(sum(map(len, chunks)), nan)
    codes, texts, _ = as_labels(chunks, field)
    assert texts is not None
    return np.array(list(map(_number, texts))).take(codes)


def _number(text: str | None) -> float:
    try:
        return float(text) if text and text.isascii() else nan
    except ValueError:
        return nan
