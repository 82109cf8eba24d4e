"""Find the table in the first lines of a text file: its separator, its header, where it starts."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from clustscore.reading.sources.source import Hints, folded
from clustscore.reading.sources.tokens import is_integer, is_number, present

ONE_COLUMN = "\x1f"  # a separator that no label holds
_SEPARATORS = ("\t", ";", ",", "|")
_MOST_PREAMBLE = 30
_USUAL_NAMES = re.compile(
    r"(cell|node|record|sample|cluster|entity)?(id|name)s?|index|barcodes?|v1|"
    r"(true|gold|pred(icted)?|ref(erence)?|cluster|class)?labels?|clusters?|class|groups?|"
    r"pred(icted|ictions?)?|ref(erence)?|(ground)?truth|y(true|pred)|species|celltypes?|"
    r"community|target|leiden|louvain|kmeans|weights?"
)


class Row(NamedTuple):
    cells: list[str]
    start: int  # how many lines come before it
    stop: int


class Layout(NamedTuple):
    separator: str
    width: int
    preamble: list[Row]
    first: Row
    body: list[Row]
    # Whether `first` names the columns; None where the file alone cannot tell.
    header: bool | None


def parse(lines: Iterable[str], separator: str, *, strict: bool) -> Iterator[Row]:
    """Rows with trimmed cells. A blank line is a row without any."""
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    else:
        padded_quote = re.compile(f'" +(?={re.escape(separator)}|\r?$)')
        lines = (padded_quote.sub('"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    start = 0
    for cells in reader:
        if separator == " " and cells[:1] == ["#"] and len(cells) > 1:
            cells = [f"# {cells[1]}", *cells[2:]]
        yield Row([cell.strip() for cell in cells], start, reader.line_num)
        start = reader.line_num


def find_layout(lines: list[str], hints: Hints, separator: str | None = None) -> Layout | None:
    """None if the lines hold nothing."""
    names = {folded(name) for name in hints.names if not name.isdecimal()}
    separator = separator or _separator(lines, names)
    rows = _filled_rows(lines, separator)
    if not rows:
        return None
    width = _usual_width(rows)
    while width > 1 and not any(row.cells[width - 1 : width] not in ([], [""]) for row in rows):
        width -= 1
    start, header = _start(rows, width, names, hints.header)
    return Layout(separator, width, rows[:start], rows[start], rows[start + 1 :], header)


def as_given(lines: list[str], width: int) -> Layout | None:
    """That of a CSV file that holds rows and nothing else."""
    rows = list(parse(lines, ",", strict=False))
    return Layout(",", width, [], rows[0], rows[1:], False) if rows else None


def lists_members(lines: list[str]) -> bool:
    """Whether the lines are ragged lists of numbers, as SNAP gives communities."""
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    members, widths = [cell for row in rows for cell in row], set(map(len, rows))
    ragged = len(widths) > (1 if len(set(members)) == len(members) else 2)
    return ragged and all(map(is_integer, members))


def names_columns(row: Row, below: list[Row], width: int) -> bool:
    return len(row.cells) == width and bool(_is_header(row, below, width))


def _filled_rows(lines: list[str], separator: str) -> list[Row]:
    return [row for row in parse(lines, separator, strict=False) if any(row.cells)]


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if not _is_comment(row))
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _separator(lines: list[str], names: set[str]) -> str:
    lines, fits = lines[:200], {}
    if declared := re.fullmatch(r"sep=(.)\s*", lines[0] if lines else ""):
        return declared[1]
    for separator in _SEPARATORS:
        rows = [row for row in _filled_rows(lines, separator) if not _is_comment(row)]
        width = _usual_width(rows)
        share = sum(len(row.cells) == width for row in rows) / max(len(rows), 1)
        named = any(len(row.cells) > 1 and _matches(row, names) for row in rows[:_MOST_PREAMBLE])
        if width > 1 and (share >= 0.5 or named):
            fits[separator] = named, share
    if fits:
        return max(fits, key=fits.__getitem__)
    return " " if _is_spaced(_filled_rows(lines, " "), lines, names) else ONE_COLUMN


def _is_spaced(rows: list[Row], lines: list[str], names: set[str]) -> bool:
    """Whether spaces part columns, as in R's write.table, or words, as in "T cell"."""
    rows = [row for row in rows if not _is_comment(row)]
    body = rows[1:] or rows
    if not body or len(body[0].cells) < 2 or len({len(row.cells) for row in body}) > 1:
        return False
    return (
        _matches(rows[0], names) > 0
        or all(is_number(cell) for row in body for cell in present(row.cells))
        or all(lines[row.start].lstrip().startswith('"') for row in body)
        or (
            len({row.cells[0] for row in rows}) == len(rows) > 3
            and len({row.cells[-1] for row in rows}) < len(rows)
        )
    )


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return first.startswith(("# ", "sep=")) or row.cells == ["#"]


def header_cells(row: Row) -> list[str]:
    return [row.cells[0].removeprefix("# "), *row.cells[1:]]


def _matches(row: Row, names: set[str]) -> int:
    return len(names.intersection(map(folded, header_cells(row))))


def _start(
    rows: list[Row], width: int, names: set[str], header: bool | None
) -> tuple[int, bool | None]:
    """Which row is the table's first, and whether that is its header."""
    near = rows[:_MOST_PREAMBLE]
    named = [_matches(row, names) * (len(row.cells) >= width - 1) for row in near]
    if any(named) and header is not False:
        return named.index(max(named)), True

    start = next((at for at, row in enumerate(rows) if not _is_comment(row)), 0)
    verdict = _is_header(rows[start], rows[start + 1 :], width)
    for at in range(start + 1, len(near)):
        above, row = rows[at - 1], rows[at]
        if _is_data(above, rows[at:], width):
            break
        apart, thin = above.stop < row.start, sum(map(bool, above.cells)) < width - (width > 2)
        below = _is_header(row, rows[at + 1 :], width)
        if (below and (apart or thin)) or (apart and thin and at == start + 1):
            start, verdict = at, below
    # numpy.savetxt writes its header as a comment.
    comment = rows[start - 1] if start and not verdict and header is not False else None
    if comment and comment.cells[0].startswith("# ") and len(comment.cells) == width > 1:
        return start - 1, True
    return start, verdict if header is None else header


def _columns(row: Row, below: list[Row]) -> Iterator[tuple[str, list[str]]]:
    """Each cell of the row that holds something, with what its column holds below it."""
    for at, cell in enumerate(row.cells):
        if present([cell]):
            yield cell, present([other.cells[at] for other in below if len(other.cells) > at])


def _is_data(row: Row, below: list[Row], width: int) -> bool:
    if len(row.cells) < width:
        return False
    columns = list(_columns(row, below))
    return all(is_number(cell) for cell, _ in columns) or any(c in rest for c, rest in columns)


def _is_header(row: Row, below: list[Row], width: int) -> bool | None:
    cells, first_column = header_cells(row), [other.cells[0] for other in below]
    row_names = width > 1 and all(first_column) and len(set(first_column)) == len(below) > 0
    if row_names and (cells[0] == "" or len(cells) == width - 1):
        return True
    if all(_USUAL_NAMES.fullmatch(folded(cell)) for cell in cells[:width]):
        return True
    columns = [(cell, rest) for cell, rest in _columns(row, below) if rest]
    if is_numbering(cells) and any(not any(map(is_number, rest)) for _, rest in columns):
        return True
    if _is_data(row, below, width):
        return False
    if any(
        _USUAL_NAMES.fullmatch(folded(cell)) or _stands_out(cell, rest) for cell, rest in columns
    ):
        return True
    return False if any(_fits_in(cell, rest) for cell, rest in columns) else None


def is_numbering(cells: list[str]) -> bool:
    """Whether these are the names that pandas gives to columns that have none."""
    return cells == [str(at) for at in range(len(cells))]


def _stands_out(cell: str, rest: Sequence[str]) -> bool:
    """A word above numbers, or above codes that all have one form."""
    if is_number(cell):
        return False
    shapes = set(map(_shape, rest))
    coded = len(shapes) == 1 and len(rest) > 1 and "0" in min(shapes) and "0" not in _shape(cell)
    return coded or all(map(is_number, rest))


def _fits_in(cell: str, rest: Sequence[str]) -> bool:
    numbered = "0" in _shape(cell) and _shape(cell) in map(_shape, rest)
    return numbered or {len(cell)} == set(map(len, rest))


def _shape(text: str) -> str:
    return re.sub(r"[0-9]+", "0", text)
