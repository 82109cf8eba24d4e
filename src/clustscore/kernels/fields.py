"""Find the fields of plain delimited text with NumPy, as native/fields.hpp does."""

from typing import NamedTuple

import numpy as np

from clustscore.support.arrays import Array, Ints
from clustscore.support.texts import texts_between

# Texts as one run of bytes, and how many of those each has.
Padded = tuple[Array, int]
# The number of rows; each coded column's codes and texts; the spelt columns; the blank rows.
Split = tuple[int, list[tuple[Array, Padded]], list[Padded], Ints]

_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'


class Grid(NamedTuple):
    """Where each field starts and stops in the text, by row and column."""

    text: Array
    starts: Array
    stops: Array

    @property
    def size(self) -> int:
        return len(self.starts)

    def longest(self, column: int) -> int:
        return int((self.stops[:, column] - self.starts[:, column]).max(initial=0))

    def texts(self, column: int) -> Array:
        return texts_between(self.text, self.starts[:, column], self.stops[:, column])

    def blank_rows(self) -> Ints:
        suspects = np.flatnonzero(self.starts[:, 0] == self.stops[:, 0])
        blank: Ints = suspects[(self.starts[suspects] == self.stops[suspects]).all(axis=1)]
        return blank


def as_padded(texts: Array) -> Padded:
    return texts.view(np.uint8), texts.itemsize


def grid_of(lines: bytes, separator: int, width: int, longest_line: int) -> Grid | None:
    """None if a line is not plain."""
    if b"\r" in lines:
        lines = lines.replace(b"\r\n", b"\n")
    if b"\r" in lines:
        return None
    while width > 1 and (b"\n\n" in lines or lines.startswith(b"\n")):
        lines = lines.replace(b"\n\n", b"\n").removeprefix(b"\n")
    text = np.frombuffer(lines, dtype=np.uint8)
    is_line_end = text == _NEWLINE
    is_separator = text == separator
    if _QUOTE in lines:
        is_separator &= ~np.logical_xor.accumulate(text == _QUOTE)

    stops = np.flatnonzero(is_line_end | is_separator)
    line_ends = stops[width - 1 :: width]
    if len(stops) != width * np.count_nonzero(is_line_end) or not is_line_end[line_ends].all():
        return None
    if np.diff(line_ends, prepend=-1).max(initial=0) > longest_line:
        return None
    starts = np.append(0, stops + 1)[:-1]
    if separator == _SPACE and np.any(starts == stops):
        return None
    if _QUOTE in lines:
        quoted = (text[starts] == _QUOTE) & (text[stops - 1] == _QUOTE) & (stops - starts > 1)
        if 2 * np.count_nonzero(quoted) != lines.count(_QUOTE):
            return None
        starts += quoted
        stops -= quoted
    if _SPACE in lines or _TAB in lines:
        _trim(text, starts, stops)
    return Grid(text, starts.reshape(-1, width), stops.reshape(-1, width))


def _trim(text: Array, starts: Array, stops: Array) -> None:
    is_space = (text == _SPACE) | (text == _TAB)
    for edge, inside, step in ((starts, 0, 1), (stops, -1, -1)):
        padded = np.flatnonzero(is_space[edge + inside] & (starts < stops))
        while len(padded):
            edge[padded] += step
            padded = padded[is_space[edge[padded] + inside] & (starts[padded] < stops[padded])]
