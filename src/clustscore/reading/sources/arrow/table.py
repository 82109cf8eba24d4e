"""The parts of a Parquet or Feather table as one source, with the index of a pandas frame."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from clustscore import kernels
from clustscore.labellings.vectors import Vector
from clustscore.reading.sources.arrow.buffers import from_integers, repeated
from clustscore.reading.sources.arrow.columns import Chunks, as_ids, as_labels, as_weights
from clustscore.reading.sources.arrow.kinds import is_interval, is_nested, is_number
from clustscore.reading.sources.arrow.parts import Field, Part, matched, range_index
from clustscore.reading.sources.arrow.texts import texts_of
from clustscore.reading.sources.file import File, Stamp, changed, empty
from clustscore.reading.sources.rows import Rows, Wanted
from clustscore.reading.sources.source import SAMPLE_ROWS, Content, Kind, Source
from clustscore.reading.sources.tokens import LABEL_NAME, labels_from
from clustscore.support.waiting import in_threads, progress
from clustscore.table.labels import Label

_MOST_DIGITS = 38
_ROWS_AT_ONCE = 2**21
# A reader keeps its last batch, and there is a reader for each column.
_ROWS_READ_AT_ONCE = 2**16
_COLUMNS_SAMPLED_AT_ONCE = 64
# Where pandas and Dask put an index that has no name.
_UNNAMED = ("__index_level_0__", "__null_dask_index__")


class ArrowTable(Source):
    def __init__(self, file: File, parts: Sequence[Part]) -> None:
        self._parts = parts
        self._stamps = [Stamp.of(part.path) for part in parts]
        self._samples: dict[int, list[str]] = {}
        # For each column, its field in every part.
        self._fields = matched(file.name, parts)
        if not self._fields:
            raise empty(file.name)
        if index := range_index(parts):
            self._fields.append(index)
        titles = [first.title for first, *_ in self._fields]
        super().__init__(file, ["" if title in _UNNAMED else title for title in titles])
        self._restarting = next(filter(self._restarts, range(len(titles))), None)

    def _restarts(self, column: int) -> bool:
        """Dask numbers the rows of each part from 0, so such an index identifies none."""
        first, *others = fields = self._fields[column]
        if not others or first.title not in _UNNAMED or first.is_mixed or not is_number(first.kind):
            return False
        heads = [_heads(part, [field], 1) for part, field in zip(self._parts, fields, strict=True)]
        return heads.count([["0"]]) > 1

    @property
    def expected_rows(self) -> int:
        return sum(part.size for part in self._parts)

    def content(self, column: int) -> Content:
        if column == self._restarting:
            return Content(Kind.OTHER, "row numbers that start again in each part")
        for field in sorted(self._fields[column], key=lambda field: field.kind):
            if field.unknown:
                return _unread(field.title, field.unknown)
            if field.digits > _MOST_DIGITS:
                what = f"decimals of {field.digits} digits, which would be rounded"
                return Content(Kind.UNREADABLE, f"{what} past {_MOST_DIGITS}. Save it as text")
            if is_nested(field.kind) and not is_interval(field.kind):
                return _unread(field.title, f"{field.kind}, not single values")
        return Content()

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            start = column - column % _COLUMNS_SAMPLED_AT_ONCE
            near = range(start, min(start + _COLUMNS_SAMPLED_AT_ONCE, len(self.columns)))
            self._take_samples([at for at in near if self.content(at).kind is Kind.VALUES])
        return self._samples.get(column, [])

    def _take_samples(self, columns: list[int]) -> None:
        self._check_unchanged()
        samples: list[list[str]] = [[] for _ in columns]
        lacking = SAMPLE_ROWS
        for place, part in enumerate(self._parts):
            if lacking > 0:
                heads = _heads(part, [self._fields[at][place] for at in columns], lacking)
                for sample, head in zip(samples, heads, strict=True):
                    sample += head
                lacking -= part.size
        self._samples.update(zip(columns, samples, strict=True))

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        if any(field.is_spelt for field in self._fields[column]):
            return labels_from(found, self.file.asked.missing_tokens)
        return super().decode(column, found)

    def _check_unchanged(self) -> None:
        if not all(stamp.holds() for stamp in self._stamps):
            raise changed(self.name)

    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        self._check_unchanged()
        done = 0
        with progress(f"Reading {self.name}", self.expected_rows) as report:
            for place, part in enumerate(self._parts):
                for batch in _rows(part, [fields[place] for fields in self._fields], wanted):
                    yield batch
                    done += batch.size
                    report(done)


def _unread(title: str, what: str) -> Content:
    """A column that cannot be read is left out, unless it is named as labels are."""
    return Content(Kind.UNREADABLE if LABEL_NAME.search(title.lower()) else Kind.OTHER, what)


def _heads(part: Part, fields: list[Field], most: int) -> list[list[str]]:
    """The first values of these columns as text. One pass reads them all, for wide files."""
    size = min(most, part.size)
    stored = sorted(field.origin for field in fields if isinstance(field.origin, int))
    chunks: dict[object, list[pa.Array]] = {at: [] for at in stored}
    with part.open() as content:
        batches, done = part.batches(content, stored, size), 0
        while stored and done < size:
            batch = _next_batch(batches)
            for at, values in zip(stored, batch, strict=True):
                chunks[at].append(values[: size - done])
            done += len(batch[0])
        heads = []
        for field in fields:
            some = chunks.get(field.origin) or [_made_up(field, 0, size)]
            texts = [text for values in some for text in texts_of(values, field.kind)]
            heads.append([(text or "").strip() for text in texts])
    return heads


def _rows(part: Part, fields: list[Field], wanted: Wanted) -> Iterator[Rows]:
    """Each column is read by itself, so that only a few are in memory before they are coded."""
    with part.open() as content:
        labels, ids, weights = (
            {at: _stretches(part, content, fields[at]) for at in columns} for columns in wanted
        )

        def next_labels(at: int) -> Vector:
            return as_labels(next(labels[at]), fields[at])

        for start, stop in _bounds(part):
            threads = kernels.thread_limit() if stop - start > SAMPLE_ROWS else 1
            yield Rows(
                stop - start,
                dict(zip(labels, in_threads(next_labels, labels, threads), strict=True)),
                {at: as_ids(next(ids[at]), fields[at]) for at in ids},
                {at: as_weights(next(weights[at]), fields[at]) for at in weights},
            )


def _bounds(part: Part) -> list[tuple[int, int]]:
    starts = range(0, max(part.size, 1), _ROWS_AT_ONCE)
    return [(start, min(start + _ROWS_AT_ONCE, part.size)) for start in starts]


def _stretches(part: Part, content: pa.NativeFile, field: Field) -> Iterator[Chunks]:
    """A column within each of the `_bounds`, however the file divides it."""
    if not (isinstance(field.origin, int) and part.size):
        yield from ([_made_up(field, start, stop)] for start, stop in _bounds(part))
        return
    batches = part.batches(content, [field.origin], _ROWS_READ_AT_ONCE)
    waiting: list[pa.Array] = []
    for start, stop in _bounds(part):
        yield _taken(stop - start, waiting, batches)


def _taken(size: int, waiting: list[pa.Array], batches: Iterator[list[pa.Array]]) -> Chunks:
    """So many of the next values. What is read beyond them is left `waiting`."""
    while size:
        (values,) = [waiting.pop()] if waiting else _next_batch(batches)
        if len(values) > size:
            waiting.append(values[size:])
        yield values[:size]
        size -= min(size, len(values))


def _next_batch(batches: Iterator[list[pa.Array]]) -> list[pa.Array]:
    batch = next(batches, None)
    if batch is None:
        raise ValueError("it has fewer rows than its footer says")
    return batch


def _made_up(field: Field, start: int, stop: int) -> pa.Array:
    """The values of a column that is not stored."""
    if isinstance(field.origin, range):
        return from_integers(field.origin.start + field.origin.step * np.arange(start, stop))
    return repeated(field.origin if isinstance(field.origin, str) else None, stop - start)
