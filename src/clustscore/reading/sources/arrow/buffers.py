"""Between Arrow's arrays and NumPy's, without a copy and without pandas."""

import numpy as np
import pyarrow as pa

from clustscore.support.arrays import Array


def numbers_of(values: pa.Array) -> Array:
    """Booleans, numbers, or the ticks of times. What stands for a null is arbitrary."""
    kind, content = values.type, values.buffers()[1] or b""
    if pa.types.is_boolean(kind):
        return _bits(values, content)
    letter = "f" if pa.types.is_floating(kind) else "i"
    if pa.types.is_unsigned_integer(kind):
        letter = "u"
    stop = values.offset + len(values)
    return np.frombuffer(content, f"{letter}{kind.byte_width}", stop)[values.offset :]


def are_present(values: pa.Array) -> Array:
    if values.null_count in (0, len(values)):
        return np.full(len(values), not values.null_count)
    return _bits(values, values.buffers()[0])


def _bits(values: pa.Array, content: pa.Buffer) -> Array:
    start, skipped = divmod(values.offset, 8)
    packed = np.frombuffer(content, np.uint8)[start:]
    bits = np.unpackbits(packed, count=skipped + len(values), bitorder="little")
    return bits[skipped:].view(bool)


def bytes_of(texts: pa.LargeStringArray) -> tuple[Array, Array]:
    """The texts end to end, and where each starts and the last stops."""
    _, offsets, content = texts.buffers()
    bounds = np.frombuffer(offsets, np.int64, texts.offset + len(texts) + 1)[texts.offset :]
    return np.frombuffer(content, np.uint8)[bounds[0] : bounds[-1]], bounds - bounds[0]


def from_integers(numbers: Array) -> pa.Array:
    content = pa.py_buffer(numbers.astype(np.int64))
    return pa.Array.from_buffers(pa.int64(), len(numbers), [None, content])


def repeated(text: str | None, size: int) -> pa.Array:
    if text is None:
        return pa.nulls(size, pa.string())
    content = text.encode()
    bounds = np.array([0, len(content)], np.int32)
    once = pa.Array.from_buffers(pa.string(), 1, [None, *map(pa.py_buffer, (bounds, content))])
    return pa.DictionaryArray.from_arrays(from_integers(np.zeros(size)), once)
