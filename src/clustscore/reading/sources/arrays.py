"""Files of arrays, each of which may be a vector of labels, an image of them, or neither."""

from collections.abc import Callable, Mapping
from functools import partial
from math import prod

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.sources.file import File
from clustscore.reading.sources.memory import Held, InMemory
from clustscore.reading.sources.source import Content, Kind, folded
from clustscore.reading.sources.tokens import LABEL_NAME
from clustscore.support.arrays import Array
from clustscore.support.caching import cached

Shape = tuple[int, ...]


class Arrays(InMemory):
    # The columns that were one matrix.
    parts: frozenset[int] = frozenset()

    def content(self, column: int) -> Content:
        return self._held[column].content or content_of(self.array(column))

    def image_content(self, column: int) -> Content | None:
        content = self.content(column)
        if content.kind is Kind.FEATURES:
            return content_of(self.array(column))
        # What is known to be no array, such as a struct, has never been loaded.
        is_array = content.kind is Kind.OTHER and column in self._arrays
        return content if content.kind is Kind.IMAGE or is_array else None

    def is_summary(self, column: int) -> bool:
        lengths = {len(self.array(at)) for at in range(len(self.columns)) if self._is_vector(at)}
        length = len(self.array(column))
        return length < max(lengths, default=0) and length in self._cluster_counts

    def _is_vector(self, column: int) -> bool:
        return self.content(column).kind is Kind.VALUES

    @cached
    def _cluster_counts(self) -> set[int]:
        """Only a name tells labels from a list of edges, which has a value for each point."""
        counts: set[int] = set()
        for at, name in enumerate(self.columns):
            if LABEL_NAME.search(name.lower()) and self._is_vector(at):
                counts |= _counts_of_clusters(self.array(at))
        return counts

    def shape(self, column: int) -> Shape | None:
        array = self.array(column)
        return array.shape if array.ndim > 1 else None

    def with_columns_of(self, matrix: int, points_axis: int) -> "Arrays":
        """With a column in place of a matrix for each of its vectors along that axis."""
        array = self.array(matrix)
        vectors = array if points_axis == 1 else array.T
        name = self.columns[matrix]
        parts = [
            Held(f"{name}[{at}]" if self.defines.has_names else str(at + 1), vector.copy)
            for at, vector in enumerate(vectors)
        ]
        found = Arrays(self.file, [*self._held[:matrix], *parts, *self._held[matrix + 1 :]])
        found.parts = frozenset(range(matrix, matrix + len(parts)))
        return found


def _counts_of_clusters(labels: Array) -> set[int]:
    counts = {len(set(labels.tolist()))}
    if labels.dtype.kind in "iu" and labels.size:
        counts.add(int(labels.max()) + 1)  # as bincount keeps the unused numbers
    return counts - {len(labels)}


def is_vector(shape: Shape) -> bool:
    return len(shape) == 1 or (len(shape) == 2 and 1 in shape)


def as_labels(array: Array) -> Array:
    """A row or a column as a vector, and bytes as text."""
    if array.dtype.kind == "S":
        array = np.char.decode(array, errors="backslashreplace")
    if is_vector(array.shape):
        return array.reshape(-1)
    return array.astype(np.uint8) if array.dtype.kind == "b" else array


def is_whole(array: Array) -> bool:
    if array.dtype.kind != "f":
        return array.dtype.kind in "iub"
    return bool(np.array_equal(array, np.round(array)) and np.all(np.abs(array) < 2**63))


def content_of(array: Array) -> Content:
    if array.ndim == 1:
        return Content()
    if not array.ndim or not array.size or not is_whole(array):
        return Content(Kind.OTHER, f"an array of {array.dtype} of shape {array.shape}")
    if array.dtype.kind == "f":
        return Content(Kind.IMAGE, f"an array of {array.dtype} of shape {array.shape}")
    if array.ndim == 2 and array.min() >= 0 and array.max() == 1:
        return Content(Kind.IMAGE, "a matrix of 0s and 1s, which could be one-hot or a mask")
    return Content(Kind.IMAGE)


def from_archive(
    file: File,
    shapes: Mapping[str, Shape],
    load: Callable[[str], Array],
    known: Mapping[str, Content],
) -> Arrays:
    """A column for each array, the vectors first. What some hold is `known` without a look."""
    named = set(map(folded, file.asked.names))
    large = [key for key, shape in shapes.items() if prod(shape) > 1 or folded(key) in named]
    keys = [key for key in large or shapes if key not in known]
    vectors = [key for key in keys if is_vector(shapes[key])]
    lengths = {prod(shapes[key]) for key in vectors}
    contents: dict[str, Content | None] = dict.fromkeys(vectors, Content())
    for key in keys:
        if key not in vectors:
            contents[key] = _features(shapes[key], lengths)
    contents |= known
    if not contents:
        raise InputError(f"{file.name} holds no labels: it has no array of numbers or text.")

    def loaded(key: str) -> Array:
        file.check_unchanged()
        return as_labels(load(key))

    return Arrays(file, [Held(key, partial(loaded, key), each) for key, each in contents.items()])


def _features(shape: Shape, lengths: set[int]) -> Content | None:
    if shape and not lengths.isdisjoint([shape[0], shape[-1]]):
        return Content(Kind.FEATURES, "a matrix with a row for each point")
    return None
