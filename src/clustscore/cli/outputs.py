"""The files that a command writes, and the result that it prints."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from clustscore.cli.streams import emit, tell, tell_notes
from clustscore.display.data import to_csv, to_json
from clustscore.errors import InputError
from clustscore.support.atomic import atomic_writer
from clustscore.support.extras import require_extra

_OTHER_PACKINGS = ".bz2", ".xz", ".zip", ".zst"


def print_as(
    form: str,
    *,
    text: Callable[[], str],
    json: Callable[[], Mapping[str, Any]],
    csv: Callable[[], Sequence[Mapping[str, Any]]],
    notes: Callable[[], Iterable[str]] = tuple,
    **tables: Callable[[], str],
) -> None:
    """Only the form that was asked for is made. One without room for notes sends them to stderr."""
    if form == "text":
        emit(text(), form)
    elif form == "json":
        emit(to_json(json()), form)
    else:
        output = to_csv(csv()) if form == "csv" else tables[form]()
        tell_notes(notes())
        emit(output, form)


@contextmanager
def output_file(path: Path) -> Iterator[Callable[[bytes], None]]:
    """As `atomic_writer`, and gzipped if the name says so."""
    with atomic_writer(path) as append:
        if path.suffix.lower() != ".gz":
            yield append
            return
        import zlib

        packer = zlib.compressobj(wbits=16 + zlib.MAX_WBITS)  # 16 asks for gzip's header
        yield lambda content: append(packer.compress(content))
        append(packer.flush())


def write_page(path: Path, page: str) -> None:
    with output_file(path) as append:
        append(page.encode())


def check_outputs(files: Sequence[str], html: Path | None, outcomes: Path | None = None) -> None:
    if html is not None:
        require_extra("plot", "--html")
        _check_output("--html", html, files)
    if outcomes is not None:
        _check_output("--outcomes", outcomes, files)
    if html and outcomes and os.path.realpath(html) == os.path.realpath(outcomes):
        raise InputError(f"--html and --outcomes would both write {html}. Give each its own file.")


def _check_output(flag: str, output: Path, files: Sequence[str]) -> None:
    if str(output) == "-" or _is_standard_output(output):
        raise InputError(
            f"{flag} needs a file of its own, as the scores go to standard output. Name one."
        )
    if output.suffix.lower() in _OTHER_PACKINGS:
        tell(f"Note: {output} will be plain text. Only a name that ends in .gz is compressed.")
    if output.is_dir():
        raise InputError(f"{flag} takes a file's name, but {output} is a folder.")
    if not output.exists():
        return
    if not output.is_file():
        raise InputError(f"{flag} takes a file's name, but {output} is a device or a pipe.")
    for given in map(Path, files):
        inputs = given.rglob("*") if given.is_dir() else [given]
        if any(one.is_file() and one.samefile(output) for one in inputs):
            raise InputError(f"{flag} would overwrite the input {output}. Choose another name.")


def _is_standard_output(path: Path) -> bool:
    # The path may not exist, and the stream may be closed or no file.
    with suppress(OSError, AttributeError):
        return path.is_file() and os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    return False
