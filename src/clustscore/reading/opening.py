"""Find a file, show its head to the formats' tests, and hand it to its format's reader."""

import codecs
import csv
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple, cast

from clustscore.errors import InputError
from clustscore.reading.asked import Asked
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.formats.foreign import BINARY
from clustscore.reading.sources.decoding import CHUNK, as_utf8, wide_encoding
from clustscore.reading.sources.file import File, Stamp, check_size, empty
from clustscore.reading.sources.lines import LONGEST_LINE
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.wording import suggestion

STANDARD_INPUT = "-"
_ENOUGH_IF_BINARY = 2**16


class Found(NamedTuple):
    """A file, or a folder that may be one table, before its format is known."""

    file: File
    head: Head
    is_packed: bool = False


def find(given: str, asked: Asked, space: Workspace) -> Found:
    name = "standard input" if given == STANDARD_INPUT else given
    with _as_input_error(name):
        file = _local(name, given, asked, space)
        if file.path.is_dir():
            return Found(file, Head(name, b"", asked))
        with file.path.open("rb") as content:
            start = _start_of(content)
        if is_packed := start.startswith(b"\x1f\x8b"):
            with _unpacked(file) as unpacked:
                start = _start_of(unpacked)
    # Pairs of bytes in a binary file may look like UTF-16.
    wide = wide_encoding(start)
    if wide and not _has_magic(Head(name, start, asked)):
        start = start.decode(wide, errors="ignore").encode()
    start = start.removeprefix(codecs.BOM_UTF8)
    if not start:
        raise empty(name)
    return Found(file, Head(name, start, asked), is_packed)


def _has_magic(head: Head) -> bool:
    from clustscore.reading.formats.known import FORMATS

    binary = (form for form in FORMATS.values() if form.evidence is Evidence.MAGIC)
    return any(form.test(head) for form in binary) or any(each.fits(head) for each in BINARY)


def _start_of(content: IO[bytes]) -> bytes:
    """Enough for a line of text. Binary formats show themselves sooner, apart from zip files."""
    start = content.read(_ENOUGH_IF_BINARY)
    if len(start) < _ENOUGH_IF_BINARY:
        return start
    if b"\0" in start and not wide_encoding(start) and not start.startswith(b"PK"):
        return start
    return start + content.read(LONGEST_LINE + 1 - len(start))


def open_as(found: Found, form: Format) -> Source:
    file = found.file.defining(form.defines)
    with _as_input_error(file.name), file.space.writing():
        if found.is_packed:
            with _unpacked(file) as content:
                file = file.copied_to(_copied(file.name, content, file.space, form.limit))
        if form.limit:
            check_size(file.name, file.path.stat().st_size, form.limit)
        if form.evidence is not Evidence.MAGIC:
            file = as_utf8(file)
        return form.read(file)


@contextmanager
def _unpacked(file: File) -> Iterator[IO[bytes]]:
    import gzip
    import zlib

    try:
        with gzip.open(file.path) as content:
            yield cast("IO[bytes]", content)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{file.name} is a gzip file that is cut short or damaged.") from error


@contextmanager
def _as_input_error(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
    except csv.Error as error:
        raise InputError(f"Cannot read {name}: {error}. A quote may be unclosed.") from error


def _local(name: str, given: str, asked: Asked, space: Workspace) -> File:
    if given == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("'-' reads standard input, but nothing is piped to it.")
        return File(name, _copied(name, sys.stdin.buffer, space), asked, space)
    path = Path(given)
    if path.is_file() or path.is_dir():
        path = path.resolve()
        return File(name, path, asked, space, stamp=Stamp.of(path))
    if "://" in given and not path.exists():
        raise InputError(f"{given} is a URL, and only local files are read. Download it first.")
    if not path.exists():
        near = [str(other) for other in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"There is no file {given}.{suggestion(given, near[:1000])}")
    with path.open("rb") as pipe:
        return File(name, _copied(name, pipe, space), asked, space)


def _copied(name: str, stream: IO[bytes], space: Workspace, limit: int | None = None) -> Path:
    path = space.new_path()
    with space.writing(), path.open("wb") as copy:
        while chunk := stream.read(CHUNK):
            copy.write(chunk)
            if limit:
                check_size(name, copy.tell(), limit, exact=False)
    return path
