"""What parts the columns of a text table?"""

import re
from typing import NamedTuple

from clustscore.reading.choices import Choice
from clustscore.reading.sources.lines import Row, filled_rows, usual_width
from clustscore.reading.sources.source import folded
from clustscore.reading.sources.tokens import is_number, present

ONE_COLUMN = "\x1f"  # a separator that no label holds
_SEPARATORS = ("\t", ";", ",", "|")
LINES_FOR_SEPARATOR = 200
MOST_PREAMBLE = 30


def matches(row: Row, names: set[str]) -> int:
    return len(names.intersection(map(folded, row.as_names)))


class Text(NamedTuple):
    lines: list[str]
    # The columns that the user named, folded.
    names: set[str]

    def rows(self, separator: str) -> list[Row]:
        return [row for row in filled_rows(self.lines, separator) if not row.is_comment]


def declared(text: Text) -> Choice[str] | None:
    """Excel's line sep=; names it."""
    found = re.fullmatch(r"sep=(.)\s*", "".join(text.lines[:1]))
    return Choice(found[1], "its first line declares it") if found else None


def parts_most_lines_alike(text: Text) -> Choice[str] | None:
    """Of the usual separators, the one that finds the named columns, or fits the most lines."""
    fits = {}
    for separator in _SEPARATORS:
        if not any(separator in line for line in text.lines):
            continue
        rows = text.rows(separator)
        width = usual_width(rows)
        share = sum(len(row.cells) == width for row in rows) / max(len(rows), 1)
        top = [row for row in rows[:MOST_PREAMBLE] if len(row.cells) > 1]
        finds_names = any(matches(row, text.names) for row in top)
        if width > 1 and (share >= 0.5 or finds_names):
            fits[separator] = finds_names, share
    if not fits:
        return None
    return Choice(max(fits, key=fits.__getitem__), "it parts the lines alike")


def spaces_part_columns(text: Text) -> Choice[str] | None:
    """Spaces part columns, as in R's write.table, and not words, as in "T cell"."""
    rows = text.rows(" ")
    body = rows[1:] or rows
    widths = {len(row.cells) for row in body}
    if len(widths) != 1 or widths == {1}:
        return None
    if matches(rows[0], text.names):
        return Choice(" ", "the named columns stand between spaces")
    if all(is_number(cell) for row in body for cell in present(row.cells)):
        return Choice(" ", "the lines are numbers between spaces")
    if all(text.lines[row.start].lstrip().startswith('"') for row in body):
        return Choice(" ", "the lines are quoted fields between spaces")
    firsts, lasts = ([row.cells[at] for row in rows] for at in (0, -1))
    # Three names may share a surname, but none of them is a number.
    has_numbers = all(map(is_number, firsts)) or all(is_number(row.cells[-1]) for row in body)
    is_enough = len(rows) > 3 or (widths == {2} and has_numbers)
    if is_enough and len({*lasts}) < len({*firsts}) == len(rows):
        return Choice(" ", "the lines start with distinct words, and end in words that repeat")
    return None


SEPARATOR_RULES = (declared, parts_most_lines_alike, spaces_part_columns)
