"""Definitions 1 to 11 of the paper, each as a search for a counterexample."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import permutations

import numpy as np

from clustscore.findings.properties import tables
from clustscore.findings.properties.subject import Subject
from clustscore.inference.tables import every_table
from clustscore.support.arrays import Array
from clustscore.support.pickling import Storable

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Counterexample(Storable):
    """Tables as nested lists, the index's value on each (None if it failed), and what is wrong."""

    tables: list[list[list[float]]]
    values: list[float | None]
    message: str


Found = Counterexample | None
Check = Callable[[Subject, Array], Found]


def _example(index: Subject, message: str, *shown: Array) -> Counterexample:
    return Counterexample([table.tolist() for table in shown], list(map(index, shown)), message)


def _first(check: Check, index: Subject, candidates: Iterable[Array]) -> Found:
    """The first failure, made as small as it will go while it still fails."""
    failures = ((table, found) for table in candidates if (found := check(index, table)))
    table, found = next(failures, (None, None))
    return None if table is None else _first(check, index, tables.simpler(table)) or found


def _in_general(check: Check, index: Subject) -> Found:
    return _first(check, index, tables.general(index.takes_fractions))


def _unchanged(variants: Callable[[Subject, Array], Iterable[tuple[str, Array]]]) -> Check:
    def check(index: Subject, table: Array) -> Found:
        for change, other in variants(index, table):
            if abs(index(table) - index(other)) > TOLERANCE:
                moved = f"from {index(table):.6g} to {index(other):.6g}"
                return _example(index, f"{change} changes the score {moved}.", table, other)
        return None

    return check


def _permuted(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    # A swap and a rotation generate every permutation.
    k = len(table)
    for order in {(1, 0, *range(2, k)), (*range(1, k), 0)}:
        yield "Reordering the columns", table[:, order]
        yield "Reordering the rows", table[order, :]


def _transposed(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    if table.any(axis=0).all():
        yield "Swapping the reference and the prediction", table.T


def _scaled(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    for factor in (2, 7, 0.125) if index.takes_fractions else (2, 7):
        yield f"Multiplying every count by {factor}", table * factor


def _row_scaled(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    for row, factor in ((0, 2), (len(table) - 1, 0.125 if index.takes_fractions else 7)):
        factors = np.where(np.arange(len(table)) == row, factor, 1)
        yield f"Multiplying row {row + 1} by {factor}", table * factors[:, None]


def _one_is_perfect(index: Subject, table: Array) -> Found:
    value = index(table)
    if np.count_nonzero(table) == len(table) and table.any(axis=0).all():
        wrong, message = abs(value - 1) > TOLERANCE, "Identical partitions score {:.6g}, not 1."
    else:
        wrong, message = value > 1 - TOLERANCE, "Partitions that differ score {:.6g}, not under 1."
    return _example(index, message.format(value), table) if wrong else None


def _expects_zero(index: Subject) -> Found:
    for rows, columns in tables.margins():
        listed = every_table(rows, columns, most=1000)
        assert listed is not None
        stack, probability = listed
        mean = sum(p * index(table) for table, p in zip(stack, probability, strict=True))
        if abs(mean) > TOLERANCE:
            odds = ", ".join(str(Fraction(p).limit_denominator(10**6)) for p in probability)
            message = (
                f"These are all the tables with row sums {rows.tolist()} and column sums "
                f"{columns.tolist()}; with probabilities {odds} they average {mean:.6g}, not 0."
            )
            return _example(index, message, *stack)
    return None


def _zero_on(worst_case: Callable[[Array], Array], what: str, index: Subject) -> Found:
    for table in map(worst_case, tables.row_sums()):
        if abs(index(table)) > TOLERANCE:
            return _example(index, f"{what} scores {index(table):.6g}, not 0.", table)
    return None


def _not_negative(index: Subject, table: Array) -> Found:
    if index(table) < -TOLERANCE:
        return _example(index, f"This table scores {index(table):.6g}, below 0.", table)
    return None


def _lowest_is_zero(index: Subject) -> Found:
    if found := _in_general(_not_negative, index):
        return found
    for sizes in tables.row_sums():
        if all(index(table) > TOLERANCE for table in tables.with_row_sums(sizes)):
            lowest = min(tables.with_row_sums(sizes), key=index)
            message = f"With row sums {sizes.tolist()}, the lowest score found is "
            return _example(index, f"{message}{index(lowest):.6g}, not 0.", lowest)
    return None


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


def _never_lowered(index: Subject, table: Array) -> Found:
    for move, other in _moves(table, corrections=True):
        if index(other) < index(table) - TOLERANCE:
            moved = f"from {index(table):.6g} to {index(other):.6g}"
            return _example(
                index, f"Correcting a point ({move}) lowers the score {moved}.", table, other
            )
    return None


def _sideways(index: Subject, table: Array) -> Iterator[tuple[str, Array]]:
    # Tables with one diagonal each precede the other, so they must score the same.
    for move, other in _moves(table, corrections=False):
        yield f"Moving a wrong point to another wrong cluster ({move})", other


def _dominant(index: Subject) -> Iterator[Array]:
    return map(tables.max_dominant, tables.general(index.takes_fractions))


def _monotone(index: Subject) -> Found:
    lowered = _first(_never_lowered, index, _dominant(index))
    return lowered or _first(_unchanged(_sideways), index, _dominant(index))


def always_rises(index: Subject) -> bool:
    """Whether every correction that the search tried raised the score."""
    return all(
        index(other) > index(table) + TOLERANCE
        for table in _dominant(index)
        for _, other in _moves(table, corrections=True)
    )


@dataclass(frozen=True)
class Property:
    meaning: str
    search: Callable[[Subject], Found]


PROPERTIES = {
    "PER": Property(
        "Renaming clusters changes nothing.", partial(_in_general, _unchanged(_permuted))
    ),
    "SYM": Property(
        "Swapping the reference and the prediction changes nothing.",
        partial(_in_general, _unchanged(_transposed)),
    ),
    "SU": Property(
        "More points in the same proportions change nothing.",
        partial(_in_general, _unchanged(_scaled)),
    ),
    "SC": Property(
        "The size of a reference cluster does not matter, only how it is shared out.",
        partial(_in_general, _unchanged(_row_scaled)),
    ),
    "B1": Property(
        "Identical partitions score 1, and all others less.", partial(_in_general, _one_is_perfect)
    ),
    "E0": Property("Shuffled labels score 0 on average.", _expects_zero),
    "U0": Property(
        "Spreading every cluster evenly scores 0.",
        partial(_zero_on, tables.even_spread, "An even spread"),
    ),
    "O0": Property(
        "Putting all points in one cluster scores 0.",
        partial(_zero_on, tables.one_cluster, "One cluster for all the points"),
    ),
    "B0": Property("The lowest score is 0, whatever the cluster sizes.", _lowest_is_zero),
    "MON": Property("Correcting a misplaced point never lowers the score.", _monotone),
}
