"""The blocks of which every report is composed. No markup is ever parsed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from math import ceil
from typing import Literal, NamedTuple

from clustscore.support.wording import Note

PAGE_ROWS = 500  # the most that a table on a page has
NAME = 40  # the characters that a name gets


# Of a score that is the best, or that cannot be told from the best.
Emphasis = Literal["best", "tied"] | None


class Number(NamedTuple):
    """A cell that is set flush right and sorts by its value."""

    text: str
    value: float
    # Each renderer has its own way to show it.
    emphasis: Emphasis = None
    # What follows the figure: its deviation, and then a mark such as a dagger.
    spread: str = ""
    mark: str = ""

    @property
    def tail(self) -> str:
        return f" ± {self.spread}{self.mark}" if self.spread else self.mark


Cell = str | Number


class Tabular(NamedTuple):
    header: Sequence[str] | None
    rows: Sequence[Sequence[Cell]]
    # A heading above each run of the columns after the first, with the run's length.
    spans: Sequence[tuple[str, int]] = ()
    # For LaTeX and Markdown.
    caption: str = ""

    @property
    def whole_header(self) -> Sequence[str] | None:
        """With each span's heading in those of its columns, for a renderer that has no spans."""
        if self.header is None or not self.spans:
            return self.header
        above = [name for name, length in self.spans for _ in range(length)]
        first, *others = self.header
        return [first, *(f"{a} {b}" for a, b in zip(above, others, strict=True))]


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


def panels(table: Tabular, fits: Callable[[Tabular], bool]) -> list[Tabular]:
    """A table that is too wide as several, each with the first column. A span stays whole."""
    assert table.header is not None
    lengths = [length for _, length in table.spans] or [1] * (len(table.header) - 1)
    starts = list(accumulate(lengths, initial=1))

    def part(first: int, stop: int) -> Tabular:
        columns = [0, *range(starts[first], starts[stop])]
        header, *rows = ([row[at] for at in columns] for row in (table.header or (), *table.rows))
        return table._replace(
            header=list(map(str, header)), rows=rows, spans=table.spans[first:stop]
        )

    # The fewest that fit, of nearly equal widths.
    for count in range(1, len(lengths) + 1):
        cuts = [ceil(len(lengths) * at / count) for at in range(count + 1)]
        if all(fits(part(*pair)) for pair in pairwise(cuts)):
            break
    return [part(*pair) for pair in pairwise(cuts)]


def longest_tail(column: Iterable[Cell]) -> str:
    return max((cell.tail for cell in column if isinstance(cell, Number)), key=len, default="")


def numeric_columns(table: Tabular) -> list[bool]:
    return [
        isinstance(cell, Number) for cell in (table.rows[0] if table.rows else table.header or ())
    ]
