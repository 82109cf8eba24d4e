"""What a table's first row says for itself: is it a header, or a point?"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.sources.lines import Row, column_of
from clustscore.reading.sources.source import folded
from clustscore.reading.sources.tokens import is_number, present, shape_of
from clustscore.support.regex import regex
from clustscore.support.wording import quoted

_USUAL_NAMES = regex(
    r"(cell|node|record|sample|cluster|entity)?(id|name)s?|index|barcodes?|v1|"
    r"(true|gold|pred(icted)?|ref(erence)?|cluster|class)?labels?|clusters?|class|groups?|"
    r"pred(icted|ictions?)?|ref(erence)?|(ground)?truth|y(true|pred)|species|celltypes?|"
    r"community|target|leiden|louvain|kmeans|weights?"
)


class FirstRow(NamedTuple):
    cells: list[str]
    # The same without the mark of a comment.
    names: list[str]
    below: Sequence[Row]
    width: int

    def columns(self) -> Iterator[tuple[str, list[str]]]:
        """Each cell that holds something, with what its column holds below it."""
        for at, cell in enumerate(self.cells):
            if present([cell]):
                yield cell, present(column_of(self.below, at))

    def filled_columns(self) -> Iterator[tuple[str, list[str]]]:
        return ((cell, rest) for cell, rest in self.columns() if rest)

    def is_like_those_below(self) -> bool:
        if len(self.cells) < self.width:
            return False
        if all(map(is_number, present(self.cells))):
            return True
        return any(cell in rest for cell, rest in self.columns())


def is_usual_name(cell: str) -> bool:
    return _USUAL_NAMES.fullmatch(folded(cell)) is not None


def is_numbering(cells: list[str]) -> bool:
    """Whether these are the names that pandas gives to columns that have none."""
    return cells == [str(at) for at in range(len(cells))]


def leaves_row_names_unnamed(row: FirstRow) -> Choice[bool] | None:
    if row.width == 1 or not (row.names[0] == "" or len(row.names) == row.width - 1):
        return None
    firsts = column_of(row.below, 0)
    if firsts and all(firsts) and len({*firsts}) == len(firsts):
        return Choice(True, "it leaves a column of row names unnamed, as R and pandas do")
    return None


def holds_only_usual_names(row: FirstRow) -> Choice[bool] | None:
    if all(is_usual_name(cell) for cell in row.names[: row.width]):
        return Choice(True, "its words are usual names of columns")
    return None


def numbers_columns_of_words(row: FirstRow) -> Choice[bool] | None:
    if not is_numbering(row.names):
        return None
    if any(not any(map(is_number, rest)) for _, rest in row.filled_columns()):
        return Choice(True, "it numbers columns of words, as pandas does")
    return None


def is_like_the_rest(row: FirstRow) -> Choice[bool] | None:
    if row.is_like_those_below():
        return Choice(False, "the first line holds only numbers, or a value that comes again")
    return None


def has_a_cell_that_stands_out(row: FirstRow) -> Choice[bool] | None:
    """A usual name, a word above numbers, or a word above codes that all have one form."""
    for cell, rest in row.filled_columns():
        if is_usual_name(cell):
            return Choice(True, f"{quoted(cell)} is a usual name of a column")
        if is_number(cell):
            continue
        if all(map(is_number, set(rest))):
            return Choice(True, f"{quoted(cell)} is a word above numbers")
        shapes = set(map(shape_of, rest))
        are_codes = len(shapes) == 1 and len(rest) > 1 and "0" in min(shapes)
        if are_codes and "0" not in shape_of(cell):
            return Choice(True, f"{quoted(cell)} is a word above codes")
    return None


def has_a_cell_that_fits_in(row: FirstRow) -> Choice[bool] | None:
    for cell, rest in row.filled_columns():
        is_numbered_alike = "0" in shape_of(cell) and shape_of(cell) in map(shape_of, rest)
        if is_numbered_alike or {len(cell)} == set(map(len, rest)):
            return Choice(False, f"{quoted(cell)} has the form of the values below it")
    return None


RULES = (
    leaves_row_names_unnamed,
    holds_only_usual_names,
    numbers_columns_of_words,
    is_like_the_rest,
    has_a_cell_that_stands_out,
    has_a_cell_that_fits_in,
)


def own_verdict(row: FirstRow) -> Choice[bool] | None:
    """Whether the row is a header, or None if it takes the other file to tell."""
    return first_answer(RULES, row)
