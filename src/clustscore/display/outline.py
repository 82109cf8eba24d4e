"""The blocks of which every report is composed. No markup is ever parsed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from clustscore.support.wording import printable

NAME = 40  # the characters that a name gets


class Number(NamedTuple):
    """A cell that is set flush right and sorts by its value."""

    text: str
    value: float


Cell = str | Number


class Tabular(NamedTuple):
    header: Sequence[str] | None
    rows: Sequence[Sequence[Cell]]


class Lines(NamedTuple):
    """Lines that keep their spacing."""

    lines: Sequence[str]


class Notes(NamedTuple):
    notes: Sequence[str]


class Bar(NamedTuple):
    """Named amounts side by side."""

    parts: Mapping[str, float]


Block = str | Tabular | Lines | Notes | Bar


def tabular(rows: Sequence[Mapping[str, Cell]]) -> Tabular:
    """Each row has its cells by heading."""
    return Tabular(list(rows[0]), [list(row.values()) for row in rows])


def decimal(value: float | None, digits: int = 3) -> Number:
    """A score. One that is not quite 1 gets the digits that show it."""
    if value is None:
        return Number("", float("-inf"))
    while value < 1 and round(value, digits) == 1 and digits < 12:
        digits += 1
    return Number(f"{value:z.{digits}f}", value)


def whole(count: int) -> Number:
    return Number(f"{count:,}", count)


def percent(share: float) -> Number:
    text = ">99%" if 0.995 <= share < 1 else "<1%" if 0 < share <= 0.005 else f"{share:.0%}"
    return Number(text, share)


def pvalue(value: float) -> Number:
    """0.001 is the least that 999 draws can show, so it and all below it read alike."""
    return Number(f"{value:.3f}" if value > 0.001 else "≤0.001", value)


def text_of(cell: Cell) -> str:
    return printable(cell.text if isinstance(cell, Number) else cell)


def numeric_columns(table: Tabular) -> list[bool]:
    return [
        isinstance(cell, Number) for cell in (table.rows[0] if table.rows else table.header or ())
    ]
