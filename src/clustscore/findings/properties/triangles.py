"""The triangle inequality, which is about three labellings of the same points."""

from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np

from clustscore.findings.properties.checks import TOLERANCE, Found, example, on_rounding
from clustscore.findings.properties.subject import Subject
from clustscore.support.arrays import Array

_MOST_POINTS = 5

# Labels from 0, in the order in which they first appear.
Labelling = tuple[int, ...]


def labellings() -> Iterator[tuple[Labelling, ...]]:
    """All the partitions of two points, then of three, and so on."""
    every: tuple[Labelling, ...] = ((0,),)
    for _ in range(2, _MOST_POINTS + 1):
        every = tuple((*labels, last) for labels in every for last in range(max(labels) + 2))
        yield every


@cache
def _table(reference: Labelling, predicted: Labelling) -> Array:
    table = np.zeros((max(reference) + 1, max(predicted) + 1), dtype=np.int64)
    for cell in zip(reference, predicted, strict=True):
        table[cell] += 1
    return table


# An index need not declare its perfect value, and a function of labels cannot. So that value is
# what identical partitions score.
_IDENTICAL = np.diag([2, 2])


def has_one_perfect_value(index: Subject, every: tuple[Labelling, ...]) -> Found:
    perfect = index(_IDENTICAL)
    alike = [_table(labels, labels) for labels in every]
    renamed = [np.fliplr(table) for table in alike]
    for table in (*alike, *renamed):
        if abs(index(table) - perfect) > TOLERANCE:
            message = (
                f"Identical partitions score {perfect:.6g} in one table and {index(table):.6g} in "
                "another, so there is no perfect value to measure a distance from."
            )
            return example(index, message, _IDENTICAL, table)
    return None


def has_no_short_cut(index: Subject, every: tuple[Labelling, ...]) -> Found:
    perfect = index(_IDENTICAL)
    scores = np.array([index(_table(a, b)) for a, b in product(every, repeat=2)])
    distance = np.abs(perfect - scores).reshape(len(every), len(every))
    # By [a, b, c]: how much shorter the way from a to c is if it goes through b.
    saving = distance[:, None, :] - distance[:, :, None] - distance[None, :, :]
    if saving.max() <= TOLERANCE:
        return None
    a, b, c = np.argwhere(saving >= saving.max() - TOLERANCE)[0]
    message = (
        f"Take the labels A = {list(every[a])}, B = {list(every[b])} and C = {list(every[c])}. "
        f"As distances from the perfect score, A to B is {distance[a, b]:.6g} and "
        f"B to C is {distance[b, c]:.6g}, but A to C is {distance[a, c]:.6g}, which is more than "
        f"their sum. The tables are in that order.{on_rounding(saving.max())}"
    )
    sides = (a, b), (b, c), (a, c)
    return example(index, message, *(_table(every[start], every[end]) for start, end in sides))
