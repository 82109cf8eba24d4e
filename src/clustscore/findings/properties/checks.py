"""Definitions 1 to 11 of the paper, each as a check of one case."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, zip_longest

import numpy as np

from clustscore.findings.properties import tables
from clustscore.findings.properties.subject import Subject
from clustscore.inference.tables import every_table
from clustscore.support.arrays import Array
from clustscore.support.pickling import Storable

TOLERANCE = 1e-9
_SINGLE_PRECISION = 1e-6


@dataclass(frozen=True)
class Counterexample(Storable):
    """Tables as nested lists, the index's value on each (None if it failed), and what is wrong."""

    tables: list[list[list[float]]]
    values: list[float | None]
    message: str


Found = Counterexample | None
Check = Callable[[Subject, Array], Found]
# The tables that one step makes of a table, each with the words for that step.
Steps = Callable[[Subject, Array], Iterable[tuple[str, Array]]]


def example(index: Subject, message: str, *shown: Array) -> Counterexample:
    return Counterexample([table.tolist() for table in shown], list(map(index, shown)), message)


def on_rounding(gap: float) -> str:
    """A sentence, with its leading space, on a gap that a message's six digits may hide."""
    if not TOLERANCE < abs(gap) < _SINGLE_PRECISION:
        return ""
    return f" The gap is only {abs(gap):.1e}, which may be rounding, as in float32."


def _changed_by(steps: Steps, is_wrong: Callable[[float, float], bool], effect: str) -> Check:
    def check(index: Subject, table: Array) -> Found:
        for step, other in steps(index, table):
            before, after = index(table), index(other)
            if is_wrong(before, after):
                message = f"{step} {effect} the score from {before:.6g} to {after:.6g}."
                return example(index, message + on_rounding(before - after), table, other)
        return None

    return check


def unchanged_by(steps: Steps) -> Check:
    return _changed_by(steps, lambda before, after: abs(before - after) > TOLERANCE, "changes")


def never_lowered_by(steps: Steps) -> Check:
    return _changed_by(steps, lambda before, after: after < before - TOLERANCE, "lowers")


def raised_by(steps: Steps) -> Check:
    return _changed_by(steps, lambda before, after: after <= before + TOLERANCE, "only takes")


def reorderings(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    height, width = table.shape
    for columns, rows in zip_longest(_orders(width), _orders(height)):
        if columns:
            yield "Reordering the columns", table[:, columns]
        if rows:
            yield "Reordering the rows", table[rows, :]


def _orders(k: int) -> set[tuple[int, ...]]:
    """A swap and a rotation, which generate every permutation."""
    return {(1, 0, *range(2, k)), (*range(1, k), 0)} if k > 1 else set()


def swapping(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    if table.any(axis=0).all():
        yield "Swapping the reference and the prediction", table.T


def scalings(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    for factor in (2, 7, 0.125) if index.takes_fractions else (2, 7):
        yield f"Multiplying every count by {factor}", table * factor


def row_scalings(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    for row, factor in ((0, 2), (len(table) - 1, 0.125 if index.takes_fractions else 7)):
        factors = np.where(np.arange(len(table)) == row, factor, 1)
        yield f"Multiplying row {row + 1} by {factor}", table * factors[:, None]


def one_is_perfect(index: Subject, table: Array) -> Found:
    value = index(table)
    if np.count_nonzero(table) == len(table) == np.count_nonzero(table.any(axis=0)):
        wrong, message = abs(value - 1) > TOLERANCE, "Identical partitions score {:.6g}, not 1."
    else:
        wrong, message = value > 1 - TOLERANCE, "Partitions that differ score {:.6g}, not under 1."
    return example(index, message.format(value), table) if wrong else None


def expects_zero(index: Subject, margins: tuple[Array, Array]) -> Found:
    rows, columns = margins
    listed = every_table(rows, columns, most=1000)
    assert listed is not None
    stack, probability = listed
    mean = sum(p * index(table) for table, p in zip(stack, probability, strict=True))
    if abs(mean) <= TOLERANCE:
        return None
    sums = f"row sums {rows.tolist()} and column sums {columns.tolist()}"
    if len(stack) == 1:
        message = f"Every shuffle with {sums} gives this table, which scores {mean:.6g}, not 0."
        return example(index, message, *stack)
    odds = ", ".join(str(Fraction(p).limit_denominator(10**6)) for p in probability)
    message = (
        f"These are all the tables with {sums}; with probabilities {odds} they average "
        f"{mean:.6g}, not 0."
    )
    return example(index, message, *stack)


def zero_on(worst_case: Callable[[Array], Array], what: str) -> Check:
    def check(index: Subject, sizes: Array) -> Found:
        table = worst_case(sizes)
        if abs(index(table)) > TOLERANCE:
            return example(index, f"{what} scores {index(table):.6g}, not 0.", table)
        return None

    return check


def not_negative(index: Subject, table: Array) -> Found:
    if index(table) < -TOLERANCE:
        return example(index, f"This table scores {index(table):.6g}, below 0.", table)
    return None


def reaches_zero(index: Subject, sizes: Array) -> Found:
    if any(index(table) <= TOLERANCE for table in tables.with_row_sums(sizes)):
        return None
    lowest = min(tables.with_row_sums(sizes), key=index)
    message = f"With row sums {sizes.tolist()}, the lowest score found is "
    return example(index, f"{message}{index(lowest):.6g}, not 0.", lowest)


def _moves(table: Array, *, corrections: bool) -> Iterator[tuple[str, Array]]:
    """The steps that make up the paper's order: onto the diagonal, or between two wrong cells."""
    if np.any(table.diagonal() < table.max(axis=1)):
        return
    for row, source in permutations(range(len(table)), 2):
        target = row if corrections else (source + 1) % len(table)
        if table[row, source] and (target == row) == corrections:
            other, points = table.copy(), min(1, table[row, source])
            other[row, [source, target]] += -points, points
            if other[row, row] == other[row].max():
                yield f"row {row + 1} from column {source + 1} to column {target + 1}", other


def corrections(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    for move, other in _moves(table, corrections=True):
        yield f"Correcting a point ({move})", other


def sideways_moves(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    # Tables with one diagonal each precede the other, so they must score the same.
    for move, other in _moves(table, corrections=False):
        yield f"Moving a wrong point to another wrong cluster ({move})", other
