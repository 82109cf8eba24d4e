"""Of several best matchings, the one that the counts prefer, whatever the labels are called.

By complementary slackness, the best matchings are those that use only cells without slack, and
leave out no line with a profit or a price. Each preference in turn is maximised over those.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from clustscore.kernels.tally import numbered
from clustscore.matching.assignment import Matching, Proof, as_integers, proof_of, usable_cells
from clustscore.support.arrays import Array, largest_of
from clustscore.table.cells import Cells

# Of the 2^53 steps on which fractions are compared, this many are rounding: ⅓ + ⅔ ties with ½ + ½.
_ROUNDING = 2**7
_LEAST_BUDGET = 2**16  # cells


class _Open(NamedTuple):
    """The cells among which a choice is left, and which of their lines must have a match."""

    cell: Array
    row: Array
    column: Array
    needs_row: Array
    needs_column: Array

    def where(self, kept: Array) -> "_Open":
        return self._replace(cell=self.cell[kept], row=self.row[kept], column=self.column[kept])


def untied(
    table: Cells,
    weight: Array,
    best: Matching,
    preferences: Iterable[Array],
    kept: Array | None = None,
) -> Matching:
    """Of the matchings as good as `best`, that with the most of each preference in turn.

    `best` is `matching_of(table, weight, kept)`, and settles what they all leave open. A preference
    has a value of 0 or more for each cell, and is not asked for once the choice is made.
    """
    if not len(best.row) or _is_obvious(table, weight, best):
        return best
    usable = usable_cells(table, kept)
    row, column = table.row[usable], table.column[usable]
    proof = best.proof or proof_of(row, column, weight[usable], table.shape)
    cell = np.arange(len(weight))[usable]
    choice = _left_open(cell, row, column, weight[usable], proof)
    if not len(choice.cell):
        return best

    is_chosen = np.zeros(len(weight), dtype=bool)
    is_chosen[cell[proof.chosen]] = True
    for preference in chain(preferences, _as_found(table, best)):
        if preference is weight:
            continue
        worth = _worth(choice, preference[choice.cell])
        shape = len(choice.needs_row), len(choice.needs_column)
        proof = proof_of(choice.row, choice.column, worth, shape)
        is_chosen[choice.cell] = False
        is_chosen[choice.cell[proof.chosen]] = True
        choice = _left_open(choice.cell, choice.row, choice.column, worth, proof)
        if not len(choice.cell):
            break
    return Matching(table.row[is_chosen], table.column[is_chosen], weight[is_chosen])


def _is_obvious(table: Cells, weight: Array, best: Matching) -> bool:
    """Whether every row is matched with clearly more than half of its weight."""
    if len(best.row) < table.shape[0]:
        return False
    return bool(np.all(best.weight > 0.501 * np.bincount(table.row, weight)))


def _as_found(table: Cells, best: Matching) -> Iterator[Array]:
    partner = np.full(table.shape[0], -1)
    partner[best.row] = best.column
    yield (partner[table.row] == table.column).astype(np.int64)


def _worth(choice: _Open, preference: Array) -> Array:
    """With a bonus for each line that must have a match, which outweighs all the preferences."""
    bonus = 2 * largest_of(choice.row, preference, len(choice.needs_row)).sum() or 1
    if bonus > 2**51:
        bonus = float(bonus)
    needed = choice.needs_row[choice.row].astype(np.int64) + choice.needs_column[choice.column]
    return np.asarray(bonus * needed + preference)


def _left_open(cell: Array, row: Array, column: Array, weight: Array, proof: Proof) -> _Open:
    rounding = _ROUNDING if weight.dtype.kind == "f" else 0
    slack = proof.profit[row] + proof.price[column] - as_integers(weight)
    is_tight = slack <= rounding
    choice = _Open(cell, row, column, proof.profit > rounding, proof.price > rounding)
    if np.count_nonzero(is_tight) == len(proof.chosen):
        return choice.where(np.empty(0, dtype=np.int64))
    choice = choice.where(is_tight)
    # Dropping forced cells only saves work, so a long chain of them is left to the solver.
    budget = _LEAST_BUDGET + 4 * len(choice.cell)
    while 0 < (size := len(choice.cell)) < budget:
        choice = _without_forced(choice)
        budget -= size
        if len(choice.cell) == size:
            break
    return choice


def _without_forced(choice: _Open) -> _Open:
    """A line that must have a match, and has one cell, settles that cell's row and column."""
    is_sole_in_row = choice.needs_row & (_tally(choice.row, choice.needs_row) == 1)
    is_sole_in_column = choice.needs_column & (_tally(choice.column, choice.needs_column) == 1)
    is_forced = is_sole_in_row[choice.row] | is_sole_in_column[choice.column]
    is_free_row = _tally(choice.row[is_forced], choice.needs_row) == 0
    is_free_column = _tally(choice.column[is_forced], choice.needs_column) == 0
    choice = choice.where(is_free_row[choice.row] & is_free_column[choice.column])
    if not len(choice.cell):
        return choice
    rows, row = numbered(choice.row)
    columns, column = numbered(choice.column)
    return _Open(choice.cell, row, column, choice.needs_row[rows], choice.needs_column[columns])


def _tally(line: Array, lines: Array) -> Array:
    return np.bincount(line, minlength=len(lines))
