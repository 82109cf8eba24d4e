"""Excel workbooks: one sheet is copied out as CSV, and read as that."""

import csv
import re
import zipfile
import zlib
from functools import partial
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.formats.table import Delimited
from clustscore.reading.sources.source import Hints, Source, folded
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.terms import option
from clustscore.support.wording import listing, no_such, quoted

MOST_UNPACKED = 500 * 10**6
# The reader holds the whole rectangle around a sheet's cells, however few they are.
MOST_CELLS = 5 * 10**7
_CELL = re.compile(rb"""\sr=["']([A-Z]+)([0-9]+)""")
_ERROR = re.compile(rb"""\st=["']e["'](?=[^<]*>)""")


def read_workbook(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with _with_errors_as_text(name, path, space).open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        if hints.sheet is not None and hints.sheet not in book.sheet_names:
            raise no_such(name, "sheet", hints.sheet, book.sheet_names)
        titles = book.sheet_names if hints.sheet is None else [hints.sheet]
        found = {title: book.get_sheet_by_name(title) for title in titles}
        sheets = {title: sheet.to_python() for title, sheet in found.items()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, CalamineError) as error:
        raise InputError(f"{name} is cut short or is not an .xlsx workbook: {error}.") from error

    filled = [title for title, rows in sheets.items() if rows] or titles[:1]
    wanted = set(map(folded, hints.names))
    named = [t for t in filled if wanted & {folded(str(c)) for row in sheets[t][:30] for c in row}]
    if len(named or filled) != 1:
        raise InputError(
            f"{name} has the sheets {listing(filled)}. Choose one with {option('sheet')}."
        )
    (title,) = named or filled
    copy = space.new_path()
    with copy.open("w", encoding="utf-8", newline="") as file:
        # The reader cuts off the blank rows at the top, which may be missing labels.
        file.write("\r\n" * (found[title].start or (0, 0))[0])
        csv.writer(file).writerows(map(_text, row) for row in sheets[title])
    source = Delimited(name, copy, hints, space, separator=",")
    if len(filled) > 1:
        source.notes.append(
            f"Read the sheet {quoted(title)} of {name}; {option('sheet')} chooses another."
        )
    return source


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
