"""Cells of text as labels."""

import re
from collections.abc import Collection, Sequence
from itertools import filterfalse

from clustscore.labellings.labelling import INTEGER
from clustscore.support.regex import regex
from clustscore.table.labels import Label

MISSING_TOKENS = ("NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "<NA>", "#N/A")
_ABSENT = frozenset({"", *MISSING_TOKENS})

# Searched for in a column's name, in lower case.
LABEL_NAME = regex(r"clust|label|entity|class|group|communit|pred|truth|type")
MEMBERS_NAME = regex(r"member|mention|nodes|items|ids|points|records|elements")

_NUMBER = regex(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED = regex(r"[1-9][0-9]{0,2}([.,][0-9]{3})+")
_FLOAT_NOTATION = regex(r"[-+]?(0|[1-9][0-9]{0,99})(?=[.eE])(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_integer(text: str) -> bool:
    return INTEGER.fullmatch(text) is not None


def whole_number(text: str) -> int | None:
    """The integer that the text spells, plainly or in float notation. "01" is a name."""
    if is_integer(text):
        return int(text)
    if not _FLOAT_NOTATION.fullmatch(text):
        return None
    import decimal

    value = decimal.Decimal(text)
    return int(value) if value == int(value) else None


def shape_of(text: str) -> str:
    """The text with each run of digits as 0, so that numbered names look alike."""
    return re.sub(r"[0-9]+", "0", text)


def present(cells: Sequence[str]) -> list[str]:
    if _ABSENT.isdisjoint(cells):
        return list(cells)
    return [cell for cell in cells if cell not in _ABSENT]


def are_scores(cells: Sequence[str]) -> bool:
    """Whether these are numbers, and some have a fraction."""
    if cells and present(cells[:1]) and not is_number(cells[0]):
        return False
    cells = present(list(set(cells)))
    fractional = (re.search(r"[.,][0-9]*[1-9]|[eE]-", c) and whole_number(c) is None for c in cells)
    return all(map(is_number, cells)) and any(fractional)


def unclear_number(cells: Sequence[str], *, european: bool) -> str | None:
    """One of these numbers whose comma or point may group thousands, if there is such a one."""
    commas, points = ([cell for cell in cells if mark in cell] for mark in ",.")
    if commas and points:
        return next((cell for cell in commas if "." in cell), commas[0])
    if european and len(points) == len(cells):
        return None  # programs that write decimal points tend to give every number one
    marked = points if european else commas
    return marked[0] if marked and all(map(_GROUPED.fullmatch, marked)) else None


def labels_from(cells: list[str | None], missing_tokens: Collection[str] | None) -> list[Label]:
    """Trim, mark the missing, and read the rest as integers if they all are."""
    missing = {"", *(MISSING_TOKENS if missing_tokens is None else missing_tokens)}
    texts = [(cell or "").strip() for cell in cells]
    if missing.isdisjoint(texts) and all(map(INTEGER.fullmatch, texts)):
        return list(map(int, texts))
    numbers = {}
    for text in filterfalse(missing.__contains__, texts):
        if (number := whole_number(text)) is None:
            return [None if text in missing else text for text in texts]
        numbers[text] = number
    return [
        None if text in missing or str(numbers[text]) in missing else numbers[text]
        for text in texts
    ]
