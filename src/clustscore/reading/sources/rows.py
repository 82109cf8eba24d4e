"""Columns as a source hands them over, whole or a batch of rows at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clustscore.labellings.labelling import places_of
from clustscore.labellings.vectors import Vector
from clustscore.support.arrays import Array, Floats, Ints, offsets
from clustscore.support.texts import concatenated

NO_ROWS = np.empty(0, dtype=np.int64)


class Wanted(NamedTuple):
    """The columns to read, by what they are read as."""

    labels: tuple[int, ...] = ()
    ids: tuple[int, ...] = ()
    weights: tuple[int, ...] = ()

    def together_with(self, other: "Wanted") -> "Wanted":
        return Wanted(
            self.labels + other.labels, self.ids + other.ids, self.weights + other.weights
        )


class Rows(NamedTuple):
    size: int
    # Raw values, which the source's `decode` makes labels of.
    labels: dict[int, Vector]
    # Texts, with an empty one for none.
    ids: dict[int, Array]
    # With NaN for what is not a number.
    weights: dict[int, Floats]
    # The rows in which every cell is empty.
    blank: Ints = NO_ROWS

    def lacks(self, wanted: Wanted) -> Wanted:
        return Wanted(
            labels=tuple(sorted({*wanted.labels} - {*self.labels})),
            ids=tuple(sorted({*wanted.ids} - {*self.ids})),
            weights=tuple(sorted({*wanted.weights} - {*self.weights})),
        )

    def beside(self, more: "Rows") -> "Rows":
        """With further columns of the same rows."""
        return more._replace(
            labels=self.labels | more.labels,
            ids=self.ids | more.ids,
            weights=self.weights | more.weights,
        )


NOTHING = Rows(0, {}, {}, {})


def listed_values(vector: Vector) -> Array:
    assert vector.labels is not None, "a source that has several batches lists its values"
    return vector.labels


def one_codebook(values: Sequence[Array]) -> tuple[Array, list[Array]]:
    """The distinct values of several batches, and for each batch its values' codes among them."""
    codes, first = places_of(list(values))
    narrow = np.min_scalar_type(len(first))
    return concatenated(values)[first], [some.astype(narrow) for some in codes]


def stacked(batches: list[Rows]) -> Rows:
    """One batch after another. It empties them as it goes, so that memory holds a column twice."""
    first = batches[0]
    if len(batches) == 1:
        return first
    labels = {}
    for column in list(first.labels):
        vectors = [batch.labels.pop(column) for batch in batches]
        values, codebooks = one_codebook(list(map(listed_values, vectors)))
        codes = [book.take(vector.codes) for book, vector in zip(codebooks, vectors, strict=True)]
        labels[column] = Vector(np.concatenate(codes), values)
    ids = {at: concatenated([batch.ids.pop(at) for batch in batches]) for at in list(first.ids)}
    weights = {at: np.concatenate([batch.weights[at] for batch in batches]) for at in first.weights}
    starts = offsets(np.array([batch.size for batch in batches])).tolist()
    blank = [batch.blank + start for batch, start in zip(batches, starts, strict=False)]
    return Rows(starts[-1], labels, ids, weights, np.concatenate(blank))
