"""The few questions of deciding that take a pass over whole columns."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from clustscore.labellings.labelling import KEY_SEPARATOR
from clustscore.reading.deciding.columns import plain_columns
from clustscore.reading.sources.rows import Wanted
from clustscore.reading.sources.source import Source
from clustscore.support.arrays import Array
from clustscore.support.texts import fingerprints, joined, seem_distinct


class Digest(NamedTuple):
    """Equal digests mean equal columns, but for a chance of 2⁻⁶⁴ or so."""

    size: int
    in_any_order: int
    in_this_order: int


def length(source: Source) -> int:
    """Its rows that are not empty."""
    column = source.defines.label_column or next(iter(plain_columns(source)), 0)
    batches = source.batches(Wanted(labels=(column,)))
    return sum(len(batch.labels[column].codes) - len(batch.blank) for batch in batches)


def _texts(source: Source, columns: Sequence[int]) -> Iterator[list[Array]]:
    for batch in source.batches(Wanted(ids=tuple(columns))):
        texts = [batch.ids[at] for at in columns]
        yield [np.delete(each, batch.blank) for each in texts] if len(batch.blank) else texts


def digests(source: Source, columns: Sequence[int]) -> list[Digest]:
    found = [Digest(0, 0, 0)] * len(columns)
    for batch in _texts(source, columns):
        for at, texts in enumerate(batch):
            size, in_any_order, in_this_order = found[at]
            hashes = fingerprints(texts)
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
