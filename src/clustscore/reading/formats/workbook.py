"""Excel workbooks: one sheet is copied out as CSV, and read as that."""

import csv
import re
import zipfile
import zlib
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.delimited import find_table
from clustscore.reading.sources.file import File
from clustscore.reading.sources.source import Source, folded
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.terms import option
from clustscore.support.wording import listing, no_such, quoted

MOST_UNPACKED = 500 * 10**6
# The reader holds the whole rectangle around a sheet's cells, however few they are.
MOST_CELLS = 5 * 10**7
_CELL = re.compile(rb"""\sr=["']([A-Z]+)([0-9]+)""")
_ERROR = re.compile(rb"""\st=["']e["'](?=[^<]*>)""")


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
    from python_calamine import CalamineError, CalamineWorkbook

    name, asked, sheets = file.name, file.asked.sheet, {}
    try:
        with _with_errors_as_text(name, file.path, file.space).open("rb") as content:
            book = CalamineWorkbook.from_filelike(content)
        if asked is not None and asked not in book.sheet_names:
            raise no_such(name, "sheet", asked, book.sheet_names)
        for title in book.sheet_names if asked is None else [asked]:
            sheet = book.get_sheet_by_name(title)
            # The reader cuts off the blank rows at the top, which may be missing labels.
            above, _ = sheet.start or (0, 0)
            sheets[title] = [*([] for _ in range(above)), *sheet.to_python()]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, CalamineError) as error:
        raise InputError(f"{name} is cut short or is not an .xlsx workbook: {error}.") from error
    return sheets


def _top_cells(rows: list[list[Any]]) -> set[str]:
    return {folded(str(cell)) for row in islice(filter(None, rows), 30) for cell in row}


def _text(cell: Any) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _with_errors_as_text(name: str, path: Path, space: Workspace) -> Path:
    """The reader gives a cell such as #N/A as an empty one, unless it is marked as text."""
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
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > MOST_UNPACKED:
            raise InputError(
                f"{name} unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
                f"{MOST_UNPACKED // 10**6} MB. Save the labels as CSV."
            )
        for part in archive.namelist():
            rows = columns = 0
            with archive.open(part) as xml:
                for chunk in iter(partial(xml.read, 2**20), b""):
                    cells = _CELL.findall(chunk)
                    rows = max([rows, *(int(digits[:9]) for _, digits in cells)])
                    columns = max([columns, *map(_column_number, {c for c, _ in cells})])
            if rows * columns > MOST_CELLS:
                raise InputError(
                    f"A sheet of {name} spans {rows:,} rows by {columns:,} columns, and the limit "
                    f"is {MOST_CELLS:,} cells. Clear the stray cells, or save the labels as CSV."
                )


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
