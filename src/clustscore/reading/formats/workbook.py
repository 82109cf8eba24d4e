"""Excel workbooks: one sheet is copied out as CSV, and read as that."""

import csv
import zlib
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.delimited import find_table
from clustscore.reading.sources.file import File
from clustscore.reading.sources.source import Source, folded
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.regex import regex
from clustscore.support.terms import option
from clustscore.support.wording import listing, no_such, quoted

MOST_UNPACKED = 500 * 10**6
# The reader holds the whole rectangle around a sheet's cells, however few they are.
MOST_CELLS = 5 * 10**7
# A cell's place. One that has a style and no value is no part of that rectangle.
_CELL = regex(rb"""\sr=["']([A-Z]+)([0-9]++)(?![^<>]*\ss=[^<>]*(?:/>|></))""")
_CHUNK = 2**20
# As many as Excel has.
_MOST_ROWS = 2**20
_ERROR = regex(rb"""\st=["']e["'](?=[^<]*>)""")
# The row and column of a rectangle's first cell, and of its last.
_Corners = tuple[tuple[int, int], tuple[int, int]]


class _Merged(NamedTuple):
    """Cells of one column, from the top row to the bottom one."""

    column: int
    top: int
    bottom: int


def _read(file: File) -> Source:
    sheets = _sheets(file)
    filled = [title for title, rows in sheets.items() if any(rows)] or list(sheets)[:1]
    wanted = set(map(folded, file.asked.names))
    named = [title for title in filled if wanted & _top_cells(sheets[title])]
    if len(named or filled) != 1:
        raise InputError(
            f"{file.name} has the sheets {listing(filled)}. Choose one with {option('sheet')}."
        )
    (title,) = named or filled
    if len(filled) > 1:
        file = file.noting(
            f"Read the sheet {quoted(title)} of {file.name}; {option('sheet')} chooses another."
        )
    copy = file.space.new_path()
    with copy.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out).writerows(map(_text, row) for row in sheets[title])
    return find_table(file.copied_to(copy), separator=",")


def _sheets(file: File) -> dict[str, list[list[Any]]]:
    """The rows of the sheet that was asked for, or else of each."""
    import zipfile

    from python_calamine import CalamineError, CalamineWorkbook

    name, asked, sheets = file.name, file.asked.sheet, {}
    try:
        with _with_errors_as_text(name, file.path, file.space).open("rb") as content:
            book = CalamineWorkbook.from_filelike(content)
        if asked is not None and asked not in book.sheet_names:
            raise no_such(name, "sheet", asked, book.sheet_names)
        for title in book.sheet_names if asked is None else [asked]:
            sheets[title] = _rows(*_sheet_with_merges(book, title))
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(
            f"{name} is a ZIP archive that is cut short or damaged: {error}."
        ) from error
    except (RuntimeError, CalamineError) as error:
        raise InputError(
            f"{name} is a ZIP archive, but no .xlsx workbook that can be read: {error}. Unpack "
            "it, or save the labels as CSV."
        ) from error
    return sheets


def _sheet_with_merges(book: Any, title: str) -> tuple[Any, list[_Corners]]:
    from python_calamine import MergedCellsNotSupported

    try:
        sheet = book.get_sheet_by_name(title, load_merged_cells=True)
    except MergedCellsNotSupported:  # in an OpenDocument workbook
        return book.get_sheet_by_name(title, load_merged_cells=False), []
    return sheet, sheet.merged_cell_ranges


def _rows(sheet: Any, merges: list[_Corners]) -> list[list[Any]]:
    # The reader cuts off the blank rows at the top, which may be missing labels.
    above, left = sheet.start or (0, 0)
    rows: list[list[Any]] = [*([] for _ in range(above)), *sheet.to_python()]
    # Cells that are merged across columns are a title, and stay one cell.
    merged = [
        _Merged(first - left, top, bottom)
        for (top, first), (bottom, last) in merges
        if first == last and top < len(rows) and 0 <= first - left < len(rows[top])
    ]
    for column, top, bottom in merged:
        for row in rows[top + 1 : bottom + 1]:
            row[column] = rows[top][column]
    return rows + _last_row_again(rows, merged) if merged else rows


def _last_row_again(rows: list[list[Any]], merged: list[_Merged]) -> list[list[Any]]:
    """Where all its values are merged downwards, the reader sees no rows there."""
    last = len(rows) - 1
    ends = {each.column: each.bottom for each in merged if each.bottom > last}
    filled = (at for at, cell in enumerate(rows[last]) if cell != "")
    end = min((ends.get(at, last) for at in filled), default=last)
    return [rows[last]] * (min(end, _MOST_ROWS) - last)


def _top_cells(rows: list[list[Any]]) -> set[str]:
    return {folded(str(cell)) for row in islice(filter(None, rows), 30) for cell in row}


def _text(cell: Any) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _with_errors_as_text(name: str, path: Path, space: Workspace) -> Path:
    """The reader gives a cell such as #N/A as an empty one, unless it is marked as text."""
    import zipfile

    _check_size(name, path)
    with zipfile.ZipFile(path) as archive:
        sheets = [part for part in archive.namelist() if "worksheets/" in part]
        if not any(_ERROR.search(archive.read(part)) for part in sheets):
            return path
        with zipfile.ZipFile(copy := space.new_path(), "w") as mended:
            for part in archive.namelist():
                xml = archive.read(part)
                mended.writestr(part, _ERROR.sub(b' t="str"', xml) if part in sheets else xml)
    return copy


def _check_size(name: str, path: Path) -> None:
    import zipfile

    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > MOST_UNPACKED:
            raise InputError(
                f"{name} unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
                f"{MOST_UNPACKED // 10**6} MB. Save the labels as CSV."
            )
        for part in archive.namelist():
            rows, columns = _extent(archive.read(part))
            if rows * columns > MOST_CELLS:
                raise InputError(
                    f"A sheet of {name} spans {rows:,} rows by {columns:,} columns, and the limit "
                    f"is {MOST_CELLS:,} cells. Clear the stray cells, or save the labels as CSV."
                )


def _extent(xml: bytes) -> tuple[int, int]:
    """The last row and the last column that hold a value."""
    rows = columns = start = 0
    while start < len(xml):
        stop = xml.find(b" r=", start + _CHUNK)
        stop = len(xml) if stop < 0 else stop
        cells = _CELL.findall(xml, start, stop)
        rows = max([rows, *(int(digits[:9]) for _, digits in cells)])
        columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
        start = stop
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[:4][::-1]))


WORKBOOK = Format(
    name="xlsx",
    title="a workbook or another ZIP archive",
    evidence=Evidence.MAGIC,
    test=starting_with(b"PK\x03\x04"),
    read=_read,
    endings=(".xlsx", ".xlsm"),
)
