"""Tell what kind of file this is, and hand it to its reader."""

import gzip
import json
import shutil
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, NamedTuple

from clustscore.errors import InputError
from clustscore.files.columnar import Parquet, read_h5ad, read_npy
from clustscore.files.decoding import CHUNK, as_utf8, refuse_binary, wide_encoding
from clustscore.files.delimited import LONGEST_LINE, Delimited, line_too_long
from clustscore.files.nested import read_json, read_members
from clustscore.files.source import Hints, Source
from clustscore.files.workbook import read_workbook
from clustscore.files.workspace import QueryError, Workspace
from clustscore.support.wording import suggestion

STANDARD_INPUT = "-"


class _Format(NamedTuple):
    title: str
    suffixes: tuple[str, ...]
    read: Callable[[str, Path, Hints, Workspace], Source]
    magic: bytes | None = None


_TABLE = _Format("a text table", (".csv", ".tsv"), Delimited)
_JSON = _Format("JSON", (".json", ".jsonl", ".ndjson"), read_json)
_FORMATS = (
    _Format("Parquet", (".parquet", ".pq"), Parquet, b"PAR1\x15"),
    _Format("a NumPy array", (".npy",), read_npy, b"\x93NUMPY"),
    _Format("a workbook or another ZIP archive", (".xlsx", ".xlsm"), read_workbook, b"PK\x03\x04"),
    _Format("HDF5", (".h5ad",), read_h5ad, b"\x89HDF"),
    _Format("member lists", (".cnl",), read_members),
    _JSON,
    _TABLE,
)
_NOT_LABELS = (b"<!doctype", b"<html", b"<?xml", b"%pdf", b"version https://git-lfs")


def open_source(given: str, hints: Hints, space: Workspace) -> Source:
    name = "standard input" if given == STANDARD_INPUT else given
    try:
        path = _local(given, space)
        with path.open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
        with gzip.open(path) if packed else path.open("rb") as file:
            form = _format(name, file.read(LONGEST_LINE + 1), hints)
            if packed:
                file.seek(0)
                path = _copied(file, space)
        notes: list[str] = []
        if form.magic is None:
            path, notes = as_utf8(name, path, hints.encoding, space)
        source = form.read(name, path, hints, space)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{name} is a gzip file that is cut short or damaged.") from error
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
    except QueryError as error:
        raise unreadable([name], error) from error
    source.notes[:0] = notes
    return source


def unreadable(names: list[str], cause: QueryError) -> InputError:
    return InputError(f"Cannot read {' or '.join(names)}, which may be cut short: {cause}")


def _local(given: str, space: Workspace) -> Path:
    if given == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("'-' reads standard input, but nothing is piped to it.")
        return _copied(sys.stdin.buffer, space)
    path = Path(given)
    if "://" in given and not path.exists():
        raise InputError(f"{given} is a URL, and only local files are read. Download it first.")
    if not path.exists():
        near = [str(other) for other in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"There is no file {given}.{suggestion(given, near[:1000])}")
    if path.is_dir():
        raise InputError(f"{given} is a folder. Name a file in it.")
    if path.is_file():
        return space.plainly_named(path)
    with path.open("rb") as pipe:
        return _copied(pipe, space)


def _copied(stream: IO[bytes] | gzip.GzipFile, space: Workspace) -> Path:
    path = space.new_path()
    with path.open("wb") as file:
        shutil.copyfileobj(stream, file, CHUNK)
    return path


def _format(name: str, head: bytes, hints: Hints) -> _Format:
    if not head:
        raise InputError(f"{name} holds no labels: it is empty.")
    suffix = Path(name.lower().removesuffix(".gz")).suffix
    named = next((form for form in _FORMATS if suffix in form.suffixes), None)
    found = next((form for form in _FORMATS if form.magic and head.startswith(form.magic)), None)
    if found is None and named in (None, _TABLE) and _is_json(head):
        found = _JSON
    if named and named is not found and (found or named.magic):
        actual = f"is {found.title}" if found else "is damaged or in another format"
        raise InputError(f"{name} is named as {named.title}, but it {actual}. Check the file.")
    form = found or named or _TABLE
    if form.magic is None and not (hints.encoding or wide_encoding(head)):
        refuse_binary(name, head)
        if head.lstrip().lower().startswith(_NOT_LABELS):
            raise InputError(f"{name} is a web page, a document or a pointer, not labels.")
    if form is _TABLE and len(head) > LONGEST_LINE and b"\n" not in head and b"\r" not in head:
        raise line_too_long(name, 1)
    return form


def _is_json(head: bytes) -> bool:
    """Labels such as "[a]" start as JSON does, so the first value has to parse, or to run on."""
    text = head.decode("utf-8-sig", errors="replace").lstrip()
    if not text.startswith(("[", "{")):
        return False
    try:
        value, end = json.JSONDecoder().raw_decode(text)
    except json.JSONDecodeError as error:
        return error.pos > max(len(text) - 100, 20)
    except (RecursionError, ValueError):
        return True
    return isinstance(value, dict) or not text[end:].strip()
