"""Write a file so that a reader finds the old one or the new one, never a part."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from clustscore.support.writing import writing_to


@contextmanager
def atomic_writer(path: Path) -> Iterator[Callable[[bytes], None]]:
    """Yield a function that appends. The file appears at the end, unless there is an error.

    A symbolic link stays, and its target is written. A file that exists keeps its mode.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.urandom(8).hex()}.part"
    with writing_to(path):
        target.parent.mkdir(parents=True, exist_ok=True)
        mode = _mode_of(target)
        # Not even the draft of a private file is open to others.
        file = open(draft, "xb", opener=partial(os.open, mode=0o666 if mode is None else mode))  # noqa: SIM115

    def append(content: bytes) -> None:
        with writing_to(path):
            file.write(content)
            file.flush()

    try:
        yield append
        with writing_to(path):
            os.fsync(file.fileno())
            file.close()
            if mode is not None:
                draft.chmod(mode)
            draft.replace(target)
    finally:
        # On a full disk, closing fails again.
        with suppress(OSError):
            file.close()
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: str | bytes) -> None:
    with atomic_writer(path) as append:
        append(content.encode() if isinstance(content, str) else content)


def _mode_of(path: Path) -> int | None:
    try:
        return stat.S_IMODE(path.stat().st_mode)
    except FileNotFoundError:
        return None
