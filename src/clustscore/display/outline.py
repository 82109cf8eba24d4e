"""The blocks of which every report is composed. No markup is ever parsed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from clustscore.support.wording import Note, printable

PAGE_ROWS = 500  # the most that a table on a page has
NAME = 40  # the characters that a name gets


class Number(NamedTuple):
    """A cell that is set flush right and sorts by its value."""

    text: str
    value: float
    emphasis: Literal["tied"] | None = None


Cell = str | Number


class Tabular(NamedTuple):
    header: Sequence[str] | None
    rows: Sequence[Sequence[Cell]]


class Lines(NamedTuple):
    """Lines that keep their spacing."""

    lines: Sequence[str]


class Notes(NamedTuple):
    notes: Iterable[Note]


class Bar(NamedTuple):
    """Named amounts side by side."""

    parts: Mapping[str, float]


class Headline(NamedTuple):
    """The top of a page."""

    subject: str
    verdict: str


class Picture(NamedTuple):
    # It gives SVG, in which users' text is already escaped.
    draw: Callable[[], str]


class Section(NamedTuple):
    """Text shows its blocks without the title. A page leaves out a section that has none."""

    title: str
    blocks: Iterable["Block"]
    is_for_pages: bool = False
    is_folded: bool = False


class Either(NamedTuple):
    """What text and a page say differently. With generators, only one side is computed."""

    in_text: Iterable["Block"] = ()
    on_page: Iterable["Block"] = ()


# What text shows, and all that an outline may hold.
Prose = str | Tabular | Lines | Notes
Block = Prose | Bar | Headline | Picture | Section | Either


def prose_of(blocks: Iterable[Block]) -> Iterator[Prose]:
    for block in blocks:
        if isinstance(block, Either):
            yield from prose_of(block.in_text)
        elif isinstance(block, Section) and not block.is_for_pages:
            yield from prose_of(block.blocks)
        elif isinstance(block, Prose):
            yield block


def tabular(rows: Sequence[Mapping[str, Cell]]) -> Tabular:
    """Each row has its cells by heading. One that it lacks is a number that is left blank."""
    header = list(dict.fromkeys(heading for row in rows for heading in row))
    return Tabular(
        header, [[row.get(heading, decimal(None)) for heading in header] for row in rows]
    )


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
    if not isinstance(cell, Number):
        return printable(cell)
    return printable(f"{cell.emphasis}: {cell.text}" if cell.emphasis else cell.text)


def numeric_columns(table: Tabular) -> list[bool]:
    return [
        isinstance(cell, Number) for cell in (table.rows[0] if table.rows else table.header or ())
    ]
