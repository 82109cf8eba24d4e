"""Read the rows of a text table: plain stretches with a kernel, and the rest with `csv`."""

import csv
import io
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.kernels import Dialect, Fields
from clustscore.reading.sources.lines import LONGEST_LINE, parse
from clustscore.support.texts import LONGEST_PADDED, text_array
from clustscore.support.waiting import in_threads, progress
from clustscore.support.wording import plural, quoted

_CHUNK = 2**21
# Python trims these from an id, and the kernels do not.
_WIDE_SPACES = "\u00a0".encode(), "\u3000".encode()


class Scan(NamedTuple):
    """The rows of a file in UTF-8, from the byte `start` on."""

    name: str
    path: Path
    start: int
    separator: str
    width: int

    def fields(self, coded: list[int], spelt: list[int]) -> Iterator[Fields]:
        """One batch at least."""
        dialect = Dialect(self.separator, self.width, LONGEST_LINE, LONGEST_PADDED)

        def split(chunk: tuple[int, int]) -> Fields | None:
            lines = self._bytes(*chunk)
            if spelt and not lines.isascii() and any(space in lines for space in _WIDE_SPACES):
                return None
            # The last line may lack its end. One that was cut is too long, and the kernel says so.
            lines = lines if lines.endswith(b"\n") else lines + b"\n"
            return kernels.split_fields(lines, dialect, coded, spelt)

        size = self.path.stat().st_size
        chunks, done = self._chunks(size), self.start
        if not chunks:
            yield _as_fields([], coded, spelt)
        with progress(f"Reading {self.name}", size) as report:
            splits = in_threads(split, chunks, kernels.thread_limit())
            for (start, stop), found in zip(chunks, splits, strict=True):
                if found is not None and done == start:
                    yield found
                    done = stop
                elif done < stop:
                    rows, done = self._parsed(done, stop)
                    yield _as_fields(rows, coded, spelt)
                report(done)

    def _chunks(self, size: int) -> list[tuple[int, int]]:
        bounds = [self.start]
        if self.start < size <= self.start + _CHUNK:
            return [(self.start, size)]
        with self.path.open("rb") as file:
            while bounds[-1] < size:
                file.seek(bounds[-1] + _CHUNK)
                file.readline(LONGEST_LINE + 1)
                bounds.append(min(file.tell(), size))
        return list(pairwise(bounds))

    def _bytes(self, start: int, stop: int) -> bytes:
        with self.path.open("rb") as file:
            file.seek(start)
            return file.read(stop - start)

    def _parsed(self, start: int, stop: int) -> tuple[list[list[str]], int]:
        """The rows that begin between these bytes, and where the last of them ends."""
        rows, position, lines_done = [], start, 0

        def lines(text: io.TextIOWrapper) -> Iterator[str]:
            nonlocal position
            while line := text.readline(LONGEST_LINE + 1):
                if len(line) > LONGEST_LINE:
                    raise line_too_long(self.name, self._line_at(position))
                position += len(line.encode())
                yield line

        with self.path.open("rb") as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
            file.seek(start)
            try:
                for row in parse(lines(text), self.separator, strict=True):
                    lines_done = row.stop
                    if not self._fits(row.cells):
                        number = self._line_at(start) + row.start
                        is_last = position >= self.path.stat().st_size
                        raise ragged(self.name, number, row.cells, self.width, is_last=is_last)
                    if self.width == 1 or len(row.cells) > 1:
                        rows.append(row.cells + [""] * (self.width - len(row.cells)))
                    if position >= stop:
                        break
            except csv.Error as error:
                raise _unclosed(self.name, self._line_at(start) + lines_done) from error
        return rows, position

    def _fits(self, cells: list[str]) -> bool:
        if len(cells) < self.width:
            return not any(cells)
        return not any(cells[self.width :])

    def _line_at(self, position: int) -> int:
        """The number of the line that starts at this byte."""
        number, done = 1, 0
        with self.path.open(encoding="latin-1", newline="") as lines:
            while done < position:
                done += len(lines.readline())
                number += 1
        return number


def _as_fields(rows: list[list[str]], coded: list[int], spelt: list[int]) -> Fields:
    codes = {}
    for column in coded:
        cells = [row[column] for row in rows]
        numbers, first = kernels.factorize_objects(list(cells))
        codes[column] = numbers, text_array([cells[at] for at in first.tolist()])
    texts = {column: text_array([row[column] for row in rows]) for column in spelt}
    blank = np.flatnonzero([not any(row) for row in rows])
    return Fields(len(rows), codes, texts, blank)


def line_too_long(name: str, number: int) -> InputError:
    return InputError(
        f"Line {number:,} of {name} is longer than the limit of {LONGEST_LINE:,} characters. "
        "Labels go down a column, with a line for each point."
    )


def ragged(
    name: str, number: int, cells: list[str], width: int, *, is_last: bool = False
) -> InputError:
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(cells)
    way_out = (
        "Quote labels that hold the separator. If the file is no table, save one with a row for "
        "each point: its id, then its label."
    )
    if is_last and len(cells) < width:
        way_out = "The file may be cut short. Mend or remove the line."
    return InputError(
        f"Line {number:,} of {name} has {plural(len(cells), 'field')} where the table has "
        f"{width:,}: {quoted(text.getvalue())}. {way_out}"
    )


def _unclosed(name: str, number: int) -> InputError:
    return InputError(
        f"{name} has a quote on line {number:,} that is not closed properly. Close it, and double "
        'any quote inside a label ("").'
    )
