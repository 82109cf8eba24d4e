"""Standard output and error, alike on every system."""

import codecs
import errno
import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from clustscore.support.wording import printable
from clustscore.support.writing import writing_to

# For an encoding that lacks them. Users' own characters are escaped instead.
_IN_ASCII = {
    "≤": "<=",
    "…": "...",
    "×": "x",
    "−": "-",
    "–": "-",
    "′": "'",
    "±": "+-",
    "†": "+",
    "Š": "S",
    "á": "a",
}


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(str.maketrans(_IN_ASCII))
    return text.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error("clustscore", _plainly)


def set_encodings() -> None:
    """A file or a pipe gets UTF-8, where Windows would give it the system's code page."""
    is_chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="clustscore")


def emit(output: str, form: str) -> None:
    if form != "text" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    _print(output, sys.stdout, "standard output")


def tell(message: str) -> None:
    _print(printable(message), sys.stderr, "standard error")


def tell_notes(notes: Iterable[str]) -> None:
    for note in notes:
        tell(f"Note: {note}")


def _print(text: str, stream: TextIO, name: str) -> None:
    with writing_to(f"to {name}"):
        try:
            print(text, file=stream, flush=True)
        except OSError as error:
            _discard(stream)
            # That is how Windows reports a pipe whose reader has gone.
            if error.errno == errno.EINVAL:
                raise BrokenPipeError from error
            raise


def _discard(stream: TextIO) -> None:
    """Python flushes once more on exit, and would complain again."""
    with suppress(io.UnsupportedOperation), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
