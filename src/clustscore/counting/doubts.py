"""What a report would note about the labels, as warnings for the functions that return none."""

import sys
import warnings
from collections.abc import Iterator
from types import FrameType

from clustscore.support.arrays import Array
from clustscore.support.wording import Doubt, listing, quoted
from clustscore.table.labels import Label, look_of
from clustscore.table.table import Table


def warn_of_doubts(*tables: Table) -> None:
    """Each doubt is raised once, at the line of the user's that called the package."""
    doubts = [doubt for table in tables for doubt in doubts_on(table)]
    for doubt in dict.fromkeys(doubts):
        warnings.warn(str(doubt), UserWarning, stacklevel=_level_of_caller())


def doubts_on(table: Table) -> Iterator[Doubt]:
    for note in table.facts.notes:
        if isinstance(note, Doubt):
            yield note
    for whose, labels in labels_by_owner(table).items():
        yield from doubts_on_types(whose, labels)


def labels_by_owner(table: Table) -> dict[str, Array]:
    found = {"the reference": table.reference.labels, "the prediction": table.predicted.labels}
    if table.groups is not None:
        found["the groups"] = table.groups
    return found


def split_by_type(labels: Array) -> list[str]:
    """A reader that guesses a type for each chunk gives 1 in one chunk and "1" in the next."""
    if labels.dtype != object or len({*map(type, labels)} - {type(None)}) < 2:
        return []
    first_of: dict[str, Label] = {}
    pairs = []
    for label in labels.tolist():
        if label is None:
            continue
        first = first_of.setdefault(look_of(label), label)
        if type(first) is not type(label):
            pairs.append(f"{quoted(first)} and {quoted(label)}")
    return pairs


def doubts_on_types(whose: str, labels: Array) -> list[Doubt]:
    pairs = split_by_type(labels)
    if not pairs:
        return []
    doubt = Doubt(
        f"Some labels of {whose} differ only in type, and count as different: "
        f"{listing(pairs, most=3)}. If they are the same, give all the labels one type, as "
        "dtype=str does in pandas.read_csv."
    )
    return [doubt]


def _level_of_caller() -> int:
    """The `stacklevel` at which the function that asks would leave the package."""
    level = 1
    frame: FrameType | None = sys._getframe(1)
    while frame and frame.f_globals.get("__name__", "").startswith("clustscore."):
        level += 1
        frame = frame.f_back
    return level
