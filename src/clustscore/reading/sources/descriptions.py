"""Lines that some programs write about a table's data, and that are no points."""

import re
from collections.abc import Sequence

from clustscore.reading.sources.lines import Row
from clustscore.reading.sources.tokens import is_integer
from clustscore.support.regex import regex

_ORANGES_TYPES = {"discrete", "continuous", "string", "text", "time", "d", "c", "s", "t"}
_ORANGES_ROLES = {"class", "meta", "ignore", "weight"}
_KLUSTAKWIK = regex(r"\.clu\.\d+(\.gz)?$")


def rows_about_columns(below_header: Sequence[Row]) -> int:
    """How many of these rows give the columns' types or roles."""
    if not below_header:
        return 0
    types, rest = below_header[0], below_header[1:]
    kinds = {cell.lower() for cell in types.cells}
    # The Single Cell Portal's metadata.
    if "type" in kinds and len(kinds) > 1 and kinds <= {"type", "group", "numeric"}:
        return 1
    if rest and _are_oranges_roles(rest[0]) and _are_oranges_types(types, rest[1:]):
        return 2
    # Orange leaves the line of roles empty if no column has one.
    is_spelt_out = all(len(kind) > 1 for kind in kinds) and kinds <= _ORANGES_TYPES
    return int(is_spelt_out and bool(rest) and rest[0].start > types.stop)


def _are_oranges_roles(row: Row) -> bool:
    words = {word for cell in row.cells for word in cell.split() if "=" not in word}
    return bool(words) and words <= _ORANGES_ROLES


def _are_oranges_types(row: Row, data: Sequence[Row]) -> bool:
    """In place of a type, a column may list its values, with spaces between them."""
    if not data or not any(cell in _ORANGES_TYPES or " " in cell for cell in row.cells):
        return False
    for at, cell in enumerate(row.cells):
        listed = {value.replace("\\ ", " ") for value in re.split(r"(?<!\\) ", cell)}
        values = {other.cells[at] for other in data if len(other.cells) > at} - {"", "?"}
        if cell not in _ORANGES_TYPES and not values <= listed:
            return False
    return True


def starts_with_count(name: str, rows: Sequence[Row]) -> bool:
    """The first line of KlustaKwik's NAME.clu.N is the number of clusters."""
    if not _KLUSTAKWIK.search(name.lower()) or len(rows) < 2:
        return False
    count, *labels = (" ".join(row.cells) for row in rows)
    return is_integer(count) and int(count) >= len({*labels})
