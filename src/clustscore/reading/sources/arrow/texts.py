"""Values as text. Labels and ids are spelt so, which makes any change here one for users."""

import re
from collections.abc import Callable
from decimal import Decimal

import numpy as np
import pyarrow as pa

from clustscore.reading.sources.arrow import times
from clustscore.reading.sources.arrow.buffers import are_present, numbers_of
from clustscore.reading.sources.arrow.kinds import FLOATS, INTEGERS, is_interval, kind_of
from clustscore.support.arrays import Array
from clustscore.support.texts import strings_of

_BYTES = {at: f"\\x{at:02X}" for at in range(256) if not 32 <= at < 127 or chr(at) in "\\'\""}
_NEEDS_QUOTES = re.compile(r"""^$|^\s|\s$|^null$|["'(),:=\[\]{}]""", re.IGNORECASE)
# Whole floats from here on keep their exponent.
_TOO_LONG = 2.0**127


def texts_of(values: pa.Array, kind: str) -> list[str | None]:
    """With None for a null or NaN. A whole number has no point, whatever its type."""
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if values.null_count == len(values):
        return [None] * len(values)
    texts = _spelt(values, kind)
    if not values.null_count:
        return texts
    are_there = are_present(values).tolist()
    return [text if is_there else None for text, is_there in zip(texts, are_there, strict=True)]


def _spelt(values: pa.Array, kind: str) -> list[str | None]:
    if kind in INTEGERS.values():
        return list(map(str, numbers_of(values).tolist()))
    if kind in FLOATS.values():
        return list(map(_float, numbers_of(values).tolist(), _shortest(values)))
    if is_interval(kind):
        return list(_intervals(values))
    return list(_SPELLINGS[kind.partition("(")[0]](values))


def _shortest(floats: pa.Array) -> list[float]:
    """With the fewest digits that tell them apart at their own precision."""
    numbers = numbers_of(floats)
    if numbers.itemsize < 8:
        numbers = numbers.astype("f4").astype("S").astype(float)
    return list(numbers.tolist())


def _float(exact: float, shortest: float) -> str | None:
    if exact.is_integer() and abs(exact) < _TOO_LONG:
        return str(int(exact))
    return repr(shortest) if exact == exact else None


def _decimals(values: pa.Array) -> list[str]:
    texts = [_decimal(each or Decimal(0)) for each in values.to_pylist()]
    if values.type.precision == values.type.scale:
        return [text.replace("0.", ".") for text in texts]
    return texts


def _decimal(number: Decimal) -> str:
    return str(int(number)) if number == int(number) else f"{number:f}"


def _strings(values: pa.Array) -> list[str]:
    # Some texts come as bytes, such as Parquet's enumerations.
    return [each.decode() if type(each) is bytes else each for each in values.to_pylist()]


def _escaped(values: pa.Array) -> list[str]:
    return [(each or b"").decode("latin-1").translate(_BYTES) for each in values.to_pylist()]


def uuids(values: pa.FixedSizeBinaryArray) -> Array:
    """As padded texts, since they are mostly ids."""
    content = memoryview(values.buffers()[1])[16 * values.offset :][: 16 * len(values)]
    digits = np.frombuffer(content.hex().encode(), np.uint8).reshape(-1, 32)
    return np.insert(digits, [8, 12, 16, 20], ord("-"), axis=1).reshape(-1).view("S36")


def _intervals(values: pa.StructArray) -> list[str]:
    names = [field.name for field in values.type]
    ends = [_ends(values.field(at)) for at in range(len(names))]
    members = (map("'{}': {}".format, names, row) for row in zip(*ends, strict=True))
    return ["{" + ", ".join(each) + "}" for each in members]


def _ends(values: pa.Array) -> list[str]:
    kind = kind_of(values.type)
    if kind not in FLOATS.values():
        return list(map(_quoted, texts_of(values, kind)))
    each = zip(_shortest(values), are_present(values), strict=True)
    return [repr(number) if is_there else "NULL" for number, is_there in each]


def _quoted(end: str | None) -> str:
    if end is None:
        return "NULL"
    if not _NEEDS_QUOTES.search(end):
        return end
    return "'" + re.sub(r"['\\]", r"\\\g<0>", end) + "'"


_SPELLINGS: dict[str, Callable[[pa.Array], list[str]]] = {
    "VARCHAR": _strings,
    "BLOB": _escaped,
    "UUID": lambda values: strings_of(uuids(values)),
    "DECIMAL": _decimals,
    "BOOLEAN": lambda values: ["true" if each else "false" for each in numbers_of(values)],
    "DATE": times.dates,
    "MIDNIGHT": lambda values: [f"{day} 00:00:00" for day in times.dates(values)],
    "TIME": times.times,
    "TIME WITH TIME ZONE": lambda values: [f"{time}+00" for time in times.times(values)],
    "TIMESTAMP": times.moments,
    "TIMESTAMP WITH TIME ZONE": times.moments,
    "INTERVAL": times.spans,
}
