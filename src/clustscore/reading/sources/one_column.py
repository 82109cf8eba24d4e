"""A first line of one field heads one column, whatever the labels below it hold.

R alone leaves a name out of its header, that of the row names. That reading needs evidence.
"""

from collections.abc import Sequence

from clustscore.reading.sources.first_row import is_usual_name
from clustscore.reading.sources.lines import Row
from clustscore.reading.sources.separators import Text
from clustscore.reading.sources.source import folded
from clustscore.reading.sources.tokens import LABEL_NAME, is_integer

# With fewer rows, labels of two words may look like ids with their labels by chance.
_ENOUGH_ROWS = 10


def is_name_of_column(text: Text, row: Row) -> bool:
    """Whether the whole line is one name, which the user gave or which is usual."""
    whole = text.lines[row.start].strip().removeprefix("# ").strip('"')
    return folded(whole) in text.names or is_usual_name(whole)


def may_head_one_column(text: Text, row: Row, separator: str) -> bool:
    """Where the separator is the file's own, a short line is more likely a title or a fault."""
    if separator == "\t":
        return False
    if is_name_of_column(text, row):
        return True
    is_for_labels = LABEL_NAME.search(row.cells[0].lower()) is not None
    return len(row.cells) == 1 and (is_for_labels or not text.is_own(separator))


def are_row_names(body: Sequence[Row]) -> bool:
    """Whether the rows could be those of R's table of one column."""
    names = [row.cells[0] for row in body]
    has_two_fields = all(len(row.cells) == 2 for row in body)
    return has_two_fields and all(names) and len({*names}) == len(names) > 0


def shows_row_names(text: Text, body: Sequence[Row], separator: str) -> bool:
    """Whether the file alone has the evidence. The other side's ids may yet give it."""
    if text.is_own(separator) or all(text.lines[row.start].startswith('"') for row in body):
        return True
    return _are_numbered(body) and _is_as_r_writes(text, separator)


def suggests_row_names(text: Text, body: Sequence[Row], separator: str) -> bool:
    """Whether the values look like ids and their labels, as addresses may by chance."""
    if _are_numbered(body):
        return True
    names, labels = ([row.cells[at] for row in body] for at in (0, 1))
    if len(body) < _ENOUGH_ROWS or not 1 < len({*labels}) <= len(labels) // 2:
        return False
    are_codes = len(set(map(len, names))) == 1 or all(any(map(str.isdigit, x)) for x in names)
    return all(map(is_integer, labels)) or (are_codes and _is_as_r_writes(text, separator))


def _are_numbered(body: Sequence[Row]) -> bool:
    return len(body) > 2 and all(row.cells[0] == str(at) for at, row in enumerate(body, 1))


def _is_as_r_writes(text: Text, separator: str) -> bool:
    """write.table puts spaces between columns, which a .csv or a .tsv does not."""
    return separator == " " and not text.name.lower().removesuffix(".gz").endswith((".csv", ".tsv"))
