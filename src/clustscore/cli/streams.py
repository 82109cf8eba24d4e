"""Standard output and error, alike on every system."""

import codecs
import errno
import io
import os
import sys

from clustscore.support.wording import printable

# For an encoding that lacks them. Users' own characters are escaped instead.
_IN_ASCII = {"≤": "<=", "…": "...", "×": "x", "−": "-", "–": "-", "′": "'"}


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
    try:
        print(output, flush=True)
    except OSError as error:
        # That is how Windows reports a pipe whose reader has gone.
        if error.errno == errno.EINVAL:
            raise BrokenPipeError from error
        raise


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)
