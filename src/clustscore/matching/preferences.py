"""The matchings that users see. A score needs only a total, and so takes any of the best."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from clustscore.matching.assignment import Matching, on_counts, on_shares
from clustscore.matching.ties import untied
from clustscore.support.arrays import Array, Ints
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.labels import places_in

# How many steps from a cell, through rows and columns, a difference in the counts still shows.
_REACH = 2


@once
def shown_on_shares(table: Cells) -> Matching:
    """The matching behind NCA."""
    return untied(table, table.row_shares, on_shares(table), preferences_of(table))


def shown_on_counts(table: Cells, then: Iterable[Array] = ()) -> Matching:
    """The matching behind ACC. `then` are preferences for what the table leaves open."""
    return untied(table, table.count, on_counts(table), chain(preferences_of(table), then))


def preferences_of(table: Cells) -> Iterator[Array]:
    """The most points, the most recall, the most precision, and then any other difference."""
    yield table.count
    yield table.row_shares
    yield table.count / table.column_sums[table.column]
    yield _lots(table.row, table.column, _marks(table))


def on_known(known: Cells, rest: Cells, rows: Array, columns: Array) -> Matching:
    """The matching of the known points, whose ties the other points settle.

    `rows` and `columns` have the place of each of their lines in the `rest`, or -1.
    """

    def preferences() -> Iterator[Array]:
        row = np.where(rows < 0, rest.shape[0] + np.arange(len(rows)), rows)[known.row]
        column = np.where(columns < 0, rest.shape[1] + np.arange(len(columns)), columns)
        column = column[known.column]
        width = rest.shape[1] + len(columns)
        in_rest = places_in(rest.row * width + rest.column, row * width + column)
        yield np.append(rest.count, 0)[in_rest]
        yield np.append(rest.row_shares, 0)[in_rest]
        marks = np.append(~_marks(known), _marks(rest))
        yield _lots(np.append(row, rest.row), np.append(column, rest.column), marks)[: len(row)]

    return untied(known, known.count, on_counts(known), preferences())


def lots_for(numbers: Array) -> Ints:
    """Weights that look random, so that different choices are unlikely to add up alike."""
    return (_mixed(numbers.astype(np.uint64)) >> np.uint64(36)).astype(np.int64)


def _marks(table: Cells) -> Array:
    """A hash of each cell's count, and of the sizes of its two clusters."""
    marks = np.zeros(len(table.count), dtype=np.uint64)
    for amounts in table.count, table.row_sums[table.row], table.column_sums[table.column]:
        # The last digits of a fractional sum follow the order of its terms.
        exact = amounts if table.whole else amounts.astype(np.float32).view(np.uint32)
        marks = _mixed(marks + exact.astype(np.uint64))
    return marks


def _lots(row: Array, column: Array, marks: Array) -> Ints:
    """Equal for cells whose surroundings have the same marks. This is colour refinement."""
    for line in (row, column) * _REACH:
        sums = np.zeros(line.max() + 1, dtype=np.uint64)
        np.add.at(sums, line, marks)
        marks = _mixed(marks + _mixed(sums)[line])
    return lots_for(marks)


def _mixed(values: Array) -> Array:
    """SplitMix64."""
    values = values + np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ values >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ values >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(values ^ values >> np.uint64(31))
