"""What makes two labels the same, which are missing, and in what order they come."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timezone
from numbers import Number
from typing import Any

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, object_array
from clustscore.support.regex import regex
from clustscore.support.wording import quoted

# Any hashable value. Inside the package None stands for every kind of missing label.
Label = Any

_WHOLE_DECIMAL = regex(r"(0|-?[1-9][0-9]*)\.0*")


def canonical(label: Label, side: str) -> Label:
    """A plain Python value: 1 for 1.0, ``np.int8(1)`` and ``tensor(1)``; None if missing."""
    if label is None or type(label) in (str, int):
        return label
    if isinstance(label, tuple):
        return None if _is_missing(label) else label
    if hasattr(label, "as_py"):  # Arrow
        label = label.as_py()
    elif isinstance(label, np.datetime64 | np.timedelta64):
        label = _plain_time(label)
    elif hasattr(label, "item"):
        # Tensors hash by identity, so each would pass for a label of its own.
        if getattr(label, "ndim", 0):
            raise InputError(
                f"The {side} labels hold whole arrays, such as {quoted(label)}. "
                "Concatenate the batches first."
            )
        label = label.item()
    if _is_missing(label):
        return None
    if isinstance(label, datetime):
        return unambiguous(label)
    if not isinstance(label, Number) or isinstance(label, int | complex | np.timedelta64):
        return label
    number: Any = label
    if number in (math.inf, -math.inf) or number != int(number):
        raise fractional_label(number, side)
    return int(number)


def _is_missing(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_is_missing, value))
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA has no truth value
        return True


def _plain_time(label: Any) -> Label:
    """A time as the datetime module has it, if it can, which is how other libraries give it."""
    plain = label.item()
    if isinstance(plain, int) and np.datetime_data(label.dtype)[0] == "ns" and plain % 1000 == 0:
        return label.astype(f"{label.dtype.kind}8[us]").item()
    return label if isinstance(plain, int) else plain


def unambiguous(time: datetime) -> datetime:
    """In the hour that repeats when clocks go back, Python tells only fixed offsets apart."""
    offset = time.utcoffset()
    if offset is None:
        return time
    wall = datetime.combine(time.date(), time.timetz())
    repeats = wall.replace(fold=0).utcoffset() != wall.replace(fold=1).utcoffset()
    return time.astimezone(timezone(offset)) if repeats else time


def fractional_label(value: object, side: str) -> InputError:
    return InputError(
        f"The {side} labels include {value}, which is not a whole number. If these are scores, "
        "threshold them or use Clustering.from_memberships; if they are names, make them strings."
    )


def label_array(labels: list[Label]) -> Array:
    """Labels as int64 where they all are such, and otherwise as objects."""
    if {*map(type, labels)} <= {int}:
        with suppress(OverflowError):
            return np.array(labels, dtype=np.int64)
    return object_array(labels)


def in_order(found: Array, side: str) -> tuple[Array, Array]:
    """The distinct labels, sorted where they can be and missing last, and each input's place."""
    if found.dtype == np.int64:
        return numbered(found)
    labels = found.tolist()
    if not set(map(type, labels)) <= {str, int}:
        labels = [canonical(label, side) for label in labels]
    codes, first = kernels.factorize_objects(labels)
    distinct = labels if len(first) == len(labels) else [labels[at] for at in first.tolist()]
    order = [at for at, label in enumerate(distinct) if label is not None]
    with suppress(TypeError):
        order = sorted(order, key=distinct.__getitem__)
    if len(order) < len(distinct):
        order.append(next(at for at, label in enumerate(distinct) if label is None))
    place = np.empty(len(order), dtype=np.int64)
    place[places := np.array(order, dtype=np.int64)] = np.arange(len(order))
    return label_array(distinct)[places], place[codes]


def concatenate(arrays: list[Array]) -> Array:
    """Join arrays of labels without letting NumPy unify their types."""
    if all(array.dtype == np.int64 for array in arrays):
        return np.concatenate(arrays)
    return np.concatenate(arrays, dtype=object)


def is_among(labels: Array, wanted: list[Label]) -> Array:
    if labels.dtype != object:
        numbers = [label for label in wanted if _fits_int64(label)]
        return labels == numbers[0] if len(numbers) == 1 else np.isin(labels, numbers)
    return np.fromiter(map(set(wanted).__contains__, labels.tolist()), bool, len(labels))


def _fits_int64(label: Label) -> bool:
    return isinstance(label, int) and -(2**63) <= label < 2**63


def look_of(label: Label) -> str:
    """What a label looks like, whatever its type: "-1" for -1, "-1", " -1.0" and b"-1"."""
    text = label.decode(errors="replace") if isinstance(label, bytes) else str(label)
    text = text.strip()
    number = _WHOLE_DECIMAL.fullmatch(text) if "." in text else None
    return number[1] if number else text


def label_texts(labels: Array) -> Callable[[Label], str]:
    """Spells labels so that they differ wherever they do: beside 1, "1" keeps its quotes."""

    def text(label: Label) -> str:
        return "(unassigned)" if label is None else str(label)

    if labels.dtype != object or {*map(type, labels)} == {str}:
        return text
    clash = len(set(map(text, labels))) < len(labels)
    return lambda label: repr(label) if clash and isinstance(label, str) else text(label)


def places_in(labels: Array, wanted: list[Label] | Array) -> Array:
    """The position of each wanted label, or -1."""
    if isinstance(wanted, np.ndarray):
        if labels.dtype == wanted.dtype == np.int64 and len(labels):
            order = labels.argsort(kind="stable")
            found = order[np.searchsorted(labels, wanted, sorter=order) % len(labels)]
            return np.where(labels[found] == wanted, found, -1)
        wanted = wanted.tolist()
    place = dict(zip(labels.tolist(), range(len(labels)), strict=True))
    return np.array([place.get(label, -1) for label in wanted], dtype=np.int64)


def axis_labels(given: Any, size: int, side: str) -> Array:
    """The labels of a matrix's rows or columns."""
    if given is None:
        return np.arange(size)
    try:
        labels = [canonical(label, side) for label in given]
        repeated = [label for label, times in Counter(labels).items() if times > 1]
    except TypeError as error:
        raise InputError(f"{side}s must be a sequence of hashable labels: {error}.") from error
    if len(labels) != size:
        raise InputError(f"The matrix has {size:,} {side}s, but {len(labels):,} labels for them.")
    if repeated:
        raise InputError(f"The {side} label {quoted(repeated[0])} is repeated. Make each distinct.")
    return label_array(labels)
