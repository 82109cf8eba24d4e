"""A large file's columns on disk, from where they come back a part at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.labellings.vectors import Vector
from clustscore.pairing import refusals
from clustscore.reading.deciding.plan import Reading
from clustscore.reading.engines.blanks import Extent
from clustscore.reading.engines.columns import decoded
from clustscore.reading.engines.parts import Part, are_bad, ids_in
from clustscore.reading.sources.rows import Rows, Wanted, listed_values, one_codebook, stacked
from clustscore.support.arrays import Array, Ints, offsets
from clustscore.support.texts import fingerprints, is_padded
from clustscore.support.waiting import in_threads

# Smaller pieces would make for very many small reads.
_ROWS_DEALT_AT_ONCE = 2**19

# What an array is of, as in ("labels", 3).
Field = tuple[str, int]
_IDS, _NUMBERS = ("ids", 0), ("numbers", 0)


class _Piece(NamedTuple):
    """A batch of rows. Each of its arrays has a type, and a place in the scratch file."""

    first_row: int
    size: int
    arrays: dict[Field, tuple[np.dtype[np.generic], int]]
    # Where each pile's rows start, if the rows were dealt.
    piles: Ints | None


class Spill:
    """With ids, the rows are dealt into `piles` by those, so that equal ids come back together."""

    def __init__(self, reading: Reading, wanted: Wanted, piles: int) -> None:
        self._reading, self._piles = reading, piles
        self._path = reading.source.file.space.new_path()
        self._pieces: list[_Piece] = []
        values = self._write(wanted)
        self._codebooks, self._columns = {}, {}
        for at, several in values.items():
            distinct, self._codebooks[at] = one_codebook(several)
            self._columns[at] = decoded(reading.source, at, Vector(np.empty(0, int), distinct))

    def _write(self, wanted: Wanted) -> dict[int, list[Array]]:
        """Returns each column's values, piece by piece."""
        source = self._reading.source
        values: dict[int, list[Array]] = {at: [] for at in wanted.labels}
        blank, bad_weights, size = [], [], 0
        batches = source.batches(wanted)
        if self._reading.ids.value:
            dealt = in_threads(self._dealt, _numbered(_regrouped(batches)), kernels.thread_limit())
        else:
            dealt = ((rows, _arrays(rows), None) for rows in batches)
        with source.file.space.writing(), self._path.open("wb") as file:
            for rows, arrays, piles in dealt:
                stored = {}
                for field, array in arrays.items():
                    stored[field] = array.dtype, file.tell()
                    file.write(np.ascontiguousarray(array).view(np.uint8).data)
                self._pieces.append(_Piece(size, rows.size, stored, piles))
                for at, several in values.items():
                    several.append(listed_values(rows.labels[at]))
                for weights in rows.weights.values():
                    bad_weights.append(
                        np.setdiff1d(np.flatnonzero(are_bad(weights)), rows.blank) + size
                    )
                blank.append(rows.blank + size)
                size += rows.size
        if bad := sum(map(len, bad_weights)):
            first = int(np.concatenate(bad_weights)[0]) + 1
            raise refusals.bad_weights(source.name, bad, refusals.at_row(first))
        self.extent = Extent(source, size, np.concatenate(blank))
        return values

    def _dealt(self, batch: tuple[int, Rows]) -> tuple[Rows, dict[Field, Array], Ints | None]:
        first_row, rows = batch
        kept: Array | slice = slice(None)
        if len(rows.blank):
            kept = np.delete(np.arange(rows.size), rows.blank)
        numbers = np.arange(rows.size, dtype=np.uint32)[kept]
        ids = ids_in(self._reading, rows, kept, numbers.astype(np.int64) + first_row + 1)
        pile = (fingerprints(ids) >> np.uint64(56)).astype(np.uint16) * self._piles >> 8
        if not is_padded(ids):
            ids = np.array([text.encode() for text in ids.tolist()], dtype="S")
        order = np.argsort(pile.astype(np.uint8), kind="stable")
        numbers = numbers.take(order)
        arrays = {field: array.take(numbers) for field, array in _arrays(rows).items()}
        arrays |= {_IDS: ids.take(order), _NUMBERS: numbers}
        return rows, arrays, offsets(np.bincount(pile, minlength=self._piles))

    def pile(self, at: int) -> Part:
        spans = [
            (piece.piles[at], piece.piles[at + 1])
            for piece in self._pieces
            if piece.piles is not None
        ]
        arrays = self._read(dict(enumerate(spans)))
        return self._part(arrays, slice(None), arrays[_NUMBERS])

    def stretch(self, start: int, stop: int, skipped: Ints) -> Part:
        """The rows from `start` up to `stop`, counted without the `skipped` ones."""
        before = skipped - np.arange(len(skipped))
        start, stop = (at + int(np.searchsorted(before, at, side="right")) for at in (start, stop))
        spans = {
            at: (max(start - piece.first_row, 0), min(stop - piece.first_row, piece.size))
            for at, piece in enumerate(self._pieces)
            if piece.first_row < stop and start < piece.first_row + piece.size
        }
        arrays = self._read(spans or {0: (0, 0)})
        within = skipped[(start <= skipped) & (skipped < stop)]
        if not len(within):
            return self._part(arrays, slice(None), range(start + 1, stop + 1))
        kept = np.delete(np.arange(stop - start), within - start)
        return self._part(arrays, kept, kept + start + 1)

    def _read(self, spans: dict[int, tuple[int, int]]) -> dict[Field, Array]:
        """These rows of these pieces, with the file's own codes and row numbers."""
        found: dict[Field, list[Array]] = {}
        with self._path.open("rb") as file:
            for at, (start, stop) in spans.items():
                piece = self._pieces[at]
                for field, (kind, place) in piece.arrays.items():
                    file.seek(place + start * kind.itemsize)
                    array = np.frombuffer(file.read((stop - start) * kind.itemsize), dtype=kind)
                    if field[0] == "labels":
                        array = self._codebooks[field[1]][at].take(array)
                    elif field == _NUMBERS:
                        array = array.astype(np.int64) + piece.first_row + 1
                    found.setdefault(field, []).append(array)
        return {field: np.concatenate(several) for field, several in found.items()}

    def _part(
        self, arrays: dict[Field, Array], kept: Array | slice, numbers: range | Array
    ) -> Part:
        labels = {
            at: column._replace(vector=column.vector._replace(codes=arrays["labels", at][kept]))
            for at, column in self._columns.items()
        }
        weights = {at: array[kept] for (what, at), array in arrays.items() if what == "weights"}
        return Part(labels, weights, arrays.get(_IDS), numbers)


def _arrays(rows: Rows) -> dict[Field, Array]:
    labels = {("labels", at): vector.codes for at, vector in rows.labels.items()}
    return labels | {("weights", at): weights for at, weights in rows.weights.items()}


def _regrouped(batches: Iterator[Rows]) -> Iterator[Rows]:
    waiting: list[Rows] = []
    for batch in batches:
        waiting.append(batch)
        if sum(each.size for each in waiting) >= _ROWS_DEALT_AT_ONCE:
            yield stacked(waiting)
            waiting = []
    if waiting:
        yield stacked(waiting)


def _numbered(batches: Iterator[Rows]) -> Iterator[tuple[int, Rows]]:
    first_row = 0
    for batch in batches:
        yield first_row, batch
        first_row += batch.size
