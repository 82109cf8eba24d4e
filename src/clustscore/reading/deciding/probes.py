"""The few questions of deciding that take a pass over whole columns."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from clustscore.labellings.labelling import KEY_SEPARATOR
from clustscore.reading.deciding.columns import plain_columns
from clustscore.reading.sources.rows import Wanted
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.spelling import respelt, spelling_of
from clustscore.support.arrays import Array, Floats
from clustscore.support.caching import once
from clustscore.support.texts import fingerprints, is_padded, joined, seem_distinct, text_array

_USUAL_SPELLINGS = {"True": "true", "TRUE": "true", "False": "false", "FALSE": "false", "NA": ""}


class Digest(NamedTuple):
    """Equal digests mean equal columns, but for a chance of 2⁻⁶⁴ or so."""

    size: int
    in_any_order: int
    in_this_order: int


@once
def length(source: Source) -> int:
    """Its rows that are not empty."""
    column = source.defines.label_column or next(iter(plain_columns(source)), 0)
    batches = source.batches(Wanted(labels=(column,)))
    return sum(len(batch.labels[column].codes) - len(batch.blank) for batch in batches)


def _texts(source: Source, columns: Sequence[int]) -> Iterator[list[Array]]:
    for batch in source.batches(Wanted(ids=tuple(columns))):
        texts = [batch.ids[at] for at in columns]
        yield [np.delete(each, batch.blank) for each in texts] if len(batch.blank) else texts


def _of_values(texts: Array) -> Array:
    """Fingerprints that do not depend on which program spelt the values. A missing one has 0."""
    found = fingerprints(_without_point(texts))
    spellings = fingerprints(text_array(list(_USUAL_SPELLINGS)))
    usuals = fingerprints(text_array(list(_USUAL_SPELLINGS.values())))
    for spelling, usual in zip(spellings, usuals, strict=True):
        found[found == spelling] = usual
    return found


def _without_point(texts: Array) -> Array:
    """With 5 for 5.0."""
    if not is_padded(texts):
        return texts
    whole = np.flatnonzero(np.strings.endswith(texts, b".0"))
    plain = texts.copy()
    plain[whole] = np.strings.rstrip(np.strings.rstrip(texts[whole], b"0"), b".")
    return plain


def sampled_values(source: Source, column: int) -> set[int]:
    cells = source.sample(column)
    return set(_of_values(respelt(text_array(cells), spelling_of(cells))).tolist())


def digests(source: Source, columns: Sequence[int]) -> list[Digest]:
    found = [Digest(0, 0, 0)] * len(columns)
    for batch in _texts(source, columns):
        for at, texts in enumerate(batch):
            size, in_any_order, in_this_order = found[at]
            hashes = _of_values(texts)
            odd = 2 * np.arange(size, size + len(texts), dtype=np.uint64) + 1
            found[at] = Digest(
                size + len(texts),
                (in_any_order + int(hashes.sum())) % 2**64,
                (in_this_order + int((hashes * odd).sum())) % 2**64,
            )
    return found


def _keys(source: Source, key: Sequence[int]) -> Array:
    """A fingerprint for each row, which is 0 where a part of the key is empty."""
    if not source.is_large:
        source.load(Wanted(ids=tuple(key)))  # they are likely to be needed again
    batches = _texts(source, key)
    return np.concatenate([fingerprints(joined(batch, KEY_SEPARATOR)) for batch in batches])


def identifies(source: Source, key: Sequence[int]) -> bool:
    if tuple(key) not in source.identifying:
        keys = _keys(source, key)
        if keys.all() and seem_distinct(keys):
            source.identifying.add(tuple(key))
    return tuple(key) in source.identifying


def n_paired(first: Source, ours: Sequence[int], last: Source, theirs: Sequence[int]) -> int:
    return len(np.intersect1d(_keys(first, ours), _keys(last, theirs)))


def mostly_pair(first: Source, ours: Sequence[int], last: Source, theirs: Sequence[int]) -> bool:
    """Two columns of measurements may tell the rows apart, and still pair none."""
    a, b = _keys(first, ours), _keys(last, theirs)
    return 2 * len(np.intersect1d(a, b, assume_unique=True)) > min(len(a), len(b))


def paired_rows(first: Source, ours: int, last: Source, theirs: int) -> tuple[Array, Array]:
    """The rows of both that have the same key, in the order of the first."""
    keys = values(first, ours), values(last, theirs)
    _, our_rows, their_rows = np.intersect1d(*keys, return_indices=True)
    order = np.argsort(our_rows)
    return our_rows[order], their_rows[order]


def values(source: Source, column: int) -> Array:
    return np.concatenate([_of_values(texts) for (texts,) in _texts(source, [column])])


def _numbers(source: Source, column: int) -> Iterator[Floats]:
    for batch in source.batches(Wanted(weights=(column,))):
        yield np.delete(batch.weights[column], batch.blank)


def numbers(source: Source, column: int) -> Floats:
    return np.concatenate(list(_numbers(source, column)))


def counts_rows(source: Source, column: int, start: int) -> bool:
    """Whether it goes up by one to the last row."""
    for batch in _numbers(source, column):
        if not np.array_equal(batch, np.arange(start, start + len(batch))):
            return False
        start += len(batch)
    return True


def exceeds(source: Source, column: int, limit: int) -> bool:
    return any((batch > limit).any() for batch in _numbers(source, column))
