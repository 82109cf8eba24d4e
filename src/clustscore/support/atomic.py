"""Write a file so that a reader finds the old one or the new one, never a part."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from clustscore.errors import InputError


@contextmanager
def atomic_writer(path: Path) -> Iterator[Callable[[bytes], None]]:
    """Yield a function that appends. The file appears at the end, unless there is an error."""
    draft = path.parent / f".{os.urandom(8).hex()}.part"
    with _as_bad_input(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        file = draft.open("xb")

    def append(content: bytes) -> None:
        with _as_bad_input(path):
            file.write(content)
            file.flush()

    try:
        yield append
        with _as_bad_input(path):
            os.fsync(file.fileno())
            file.close()
            draft.replace(path)
    finally:
        # On a full disk, closing fails again.
        with suppress(OSError):
            file.close()
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: str | bytes) -> None:
    with atomic_writer(path) as append:
        append(content.encode() if isinstance(content, str) else content)


@contextmanager
def _as_bad_input(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
