"""What parts the columns of a text table?"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.sources.lines import (
    Row,
    filled_rows,
    usual_width,
    widths_of,
    without_comments,
)
from clustscore.reading.sources.source import fits, folded
from clustscore.reading.sources.tokens import is_number, present
from clustscore.support.regex import regex
from clustscore.support.wording import Doubt, quoted

ONE_COLUMN = "\x1f"  # a separator that no label holds
MOST_PREAMBLE = 30
_SEPARATORS = ("\t", ";", ",", "|")
_LINES_TESTED = 200
_QUOTED = regex(r'"(?:\\"|[^"]|"")*"')
_FIELD = rf'(?:{_QUOTED.pattern}|[^\s",;|]+)'
_FIELDS_BETWEEN_SPACES = regex(rf"{_FIELD}(?: {_FIELD})+\s*")
# A comma as in "Lee, Ann", and a decimal one.
_COMMA_OF_TEXT = regex(r", |(?<![^;|\s-])\d+,\d+(?![^;|\s])")


class Text(NamedTuple):
    """The start of a file."""

    name: str
    lines: list[str]
    # The columns that the user named, folded.
    names: set[str]

    def rows(self, separator: str) -> Sequence[Row]:
        return without_comments(filled_rows(self.lines[:_LINES_TESTED], separator))

    def separators(self) -> list[str]:
        """Those of the usual ones, and the space, that occur in the lines that are tested."""
        start = "".join(self.lines[:_LINES_TESTED])
        return [each for each in (*_SEPARATORS, " ") if each in start]

    def names_in(self, cells: list[str]) -> int:
        """How many of the named columns these cells have."""
        found = set(map(folded, cells))
        return sum(name in found or _fits_wildcard(found, name) for name in self.names)

    def is_own(self, separator: str) -> bool:
        """Whether a program that wrote this file would have quoted a label that holds it."""
        if separator != ",":
            return separator == "\t"
        is_csv = self.name.lower().removesuffix(".gz").endswith(".csv")
        lines = (line for line in self.lines[1:_LINES_TESTED] if "," in line)
        return is_csv and any("," in _COMMA_OF_TEXT.sub("", line) for line in lines)


def _fits_wildcard(cells: set[str], name: str) -> bool:
    # A name of wildcards alone fits any line, and so finds no header.
    has_letters = name.strip("*?") != "" and ("*" in name or "?" in name)
    return has_letters and any(fits(cell, name) for cell in cells)


def declared(text: Text) -> Choice[str] | None:
    """Excel's line sep=; names it."""
    found = re.fullmatch(r"sep=(.)\s*", "".join(text.lines[:1]))
    return Choice(found[1], "its first line declares it") if found else None


def quotes_between_spaces(text: Text) -> Choice[str] | None:
    """R quotes each row's name, and other programs quote the fields that hold a space."""
    lines = [line for line in text.lines[:_LINES_TESTED] if line.strip() and line[0] != "#"]
    body = lines[1:] or lines
    if not (body and all(map(_FIELDS_BETWEEN_SPACES.fullmatch, body))):
        return None
    quoted_fields = (field for line in body for field in _QUOTED.findall(line))
    has_quoted_names = all(line.startswith('"') for line in body)
    widths = {len(_QUOTED.sub("x", line).split()) for line in body}
    if has_quoted_names or (len(widths) == 1 and any(" " in field for field in quoted_fields)):
        return Choice(" ", "the lines are quoted fields between spaces")
    return None


def parts_most_lines_alike(text: Text) -> Choice[str] | None:
    """Of the usual separators, the one that finds the named columns, or fits the most lines."""
    merits = {}
    for separator in filter(_SEPARATORS.__contains__, text.separators()):
        rows = text.rows(separator)
        width = usual_width(rows)
        share = widths_of(rows)[width] / max(len(rows), 1)
        top = [row for row in rows[:MOST_PREAMBLE] if len(row.cells) > 1]
        finds_names = any(text.names_in(row.as_names) for row in top)
        if width > 1 and (share >= 0.5 or finds_names):
            merits[separator] = finds_names, share
    best = [separator for separator, merit in merits.items() if merit == max(merits.values())]
    if not best:
        return None
    if sure := best if len(best) == 1 else list(filter(text.is_own, best)):
        return Choice(sure[0], "it parts the lines alike")
    note = Doubt(
        f"Parted the columns of {text.name} at {quoted(best[0])}, though {quoted(best[1])} would "
        f"do too. If that was meant, put the line sep={best[1]} on top."
    )
    return Choice(best[0], "it parts the lines alike", (note,))


def spaces_part_columns(text: Text) -> Choice[str] | None:
    """Spaces part columns, as in R's write.table, and not words, as in "T cell"."""
    rows = _below_any_title(text, list(text.rows(" ")))
    body = rows[1:] or rows
    widths = {len(row.cells) for row in body}
    if len(widths) != 1 or widths == {1}:
        return None
    if text.names_in(rows[0].as_names):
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


def _below_any_title(text: Text, rows: list[Row]) -> list[Row]:
    """A name that the user gave shows where the header is, unless it comes again as a value."""
    if not text.names or len(rows) < 3 or len(rows[-1].cells) == 1:
        return rows
    named = [at for at, row in enumerate(rows[:MOST_PREAMBLE]) if text.names_in(row.as_names)]
    return rows[named[0] :] if len(named) == 1 else rows


RULES = (declared, quotes_between_spaces, parts_most_lines_alike, spaces_part_columns)


def separator_of(text: Text) -> Choice[str]:
    found = first_answer(RULES, text) if text.separators() else declared(text)
    return found or Choice(ONE_COLUMN, "no separator parts the lines alike")
