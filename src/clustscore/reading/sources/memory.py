"""Sources that are read into memory."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.vectors import Vector, encode
from clustscore.reading.sources.file import File, empty
from clustscore.reading.sources.rows import Rows, Wanted
from clustscore.reading.sources.source import SAMPLE_ROWS, Content, Source
from clustscore.support.arrays import Array, Floats, object_array
from clustscore.support.texts import is_padded, strings_of, text_array, trimmed
from clustscore.support.wording import listing, plural, quoted
from clustscore.table.labels import label_array


class Held(NamedTuple):
    """A column, which loads when it is first needed."""

    title: str
    load: Callable[[], Array]
    # None if it takes a look at the array to tell.
    content: Content | None = Content()


class InMemory(Source):
    def __init__(self, file: File, columns: list[Held]) -> None:
        super().__init__(file, [column.title for column in columns])
        self._held = columns
        self._arrays: dict[int, Array] = {}

    def array(self, column: int) -> Array:
        if column not in self._arrays:
            self._arrays[column] = self._held[column].load()
        return self._arrays[column]

    def content(self, column: int) -> Content:
        return self._held[column].content or Content()

    def sample(self, column: int) -> list[str]:
        return as_texts(self.array(column).reshape(-1)[:SAMPLE_ROWS])

    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        labels = {at: self._vector(at) for at in wanted.labels}
        ids = {at: self._ids(at) for at in wanted.ids}
        weights = {at: _weights(self.array(at).reshape(-1)) for at in wanted.weights}
        sizes = {at: len(vector.codes) for at, vector in labels.items()}
        sizes |= {at: len(values) for at, values in (*ids.items(), *weights.items())}
        if 0 in sizes.values():
            raise empty(self.name)
        yield Rows(max(sizes.values()), labels, ids, weights)

    def _vector(self, column: int) -> Vector:
        array = self.array(column)
        if array.ndim > 1 and array.dtype.kind == "f":
            array = array.astype(np.int64)  # an image of whole floats
        return self._encoded(column, array.reshape(-1))

    def _encoded(self, column: int, values: Array) -> Vector:
        return encode(values, side_name(self, column))

    def _ids(self, column: int) -> Array:
        values = self.array(column).reshape(-1)
        if is_padded(values):
            return trimmed(values)
        return text_array(list(map(str.strip, as_texts(values))))


def side_name(source: Source, column: int) -> str:
    """As in "the … labels include"."""
    if source.defines.has_names:
        return f"{source.name} {source.columns[column]}".strip()
    return source.name


def unequal_columns(source: Source, sizes: Mapping[int, int]) -> InputError:
    found = listing(f"{source.title(at)} has {size:,}" for at, size in sizes.items())
    return InputError(f"The lengths differ in {source.name}: {found}. Choose other arrays.")


def as_texts(values: Array) -> list[str]:
    if is_padded(values):
        return strings_of(values)
    listed = values.tolist()
    kinds = set(map(type, listed))
    if kinds <= {str}:
        return list(listed)
    return list(map(str if kinds <= {str, int} else _as_text, listed))


def _as_text(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def _weights(values: Array) -> Floats:
    if values.dtype.kind in "biuf":
        return values.astype(np.float64)
    return np.array([number_or_nan(value) for value in values.tolist()])


def number_or_nan(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def from_columns(file: File, columns: Mapping[str, list[Any] | Array]) -> Source:
    return InMemory(file, [held(title, values) for title, values in columns.items()])


def held(title: str, values: list[Any] | Array) -> Held:
    if isinstance(values, list):
        return Held(title, partial(object_array, values))
    return Held(title, partial(np.asarray, values))


def from_members(file: File, clusters: Mapping[Any, list[Any]]) -> Source:
    ids = list(chain.from_iterable(clusters.values()))
    sizes = list(map(len, clusters.values()))
    labels = np.repeat(label_array(list(clusters)), sizes)
    if unused := [quoted(label) for label, members in clusters.items() if not members]:
        file = file.noting(f"Dropped {plural(len(unused), 'empty cluster')}: {listing(unused)}.")
    return from_columns(file, {"id": ids, "label": labels})
