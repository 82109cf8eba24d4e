"""A scratch folder, made when it is first needed."""

import errno
import os
import weakref
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from pathlib import Path

from clustscore.support.writing import writing_to

_NO_ROOM = errno.ENOSPC, errno.EFBIG, errno.EDQUOT
_WAY_OUT = "Make room there, or name another folder in the environment variable TMPDIR."


class Workspace:
    """Its files go when it does, or at `remove`."""

    def __init__(self) -> None:
        self._folders: list[Path] = []
        self._numbers = count()
        self.remove = weakref.finalize(self, _remove, self._folders, os.getpid())

    def new_path(self) -> Path:
        from tempfile import gettempdir, mkdtemp

        if not self._folders:
            with writing_to("to a temporary folder", _WAY_OUT):
                parent = gettempdir()
            with _writing_in(parent):
                self._folders.append(Path(mkdtemp(prefix="clustscore-")))
        return self._folders[0] / f"file{next(self._numbers)}"

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Goes around any block that fills a `new_path`, from its opening to its closing."""
        try:
            yield
        except OSError as error:
            # The block may also read, so only a lack of room is surely this folder's fault.
            if error.errno not in _NO_ROOM:
                raise
            from tempfile import gettempdir

            with _writing_in(gettempdir()):
                raise


def _writing_in(parent: str) -> AbstractContextManager[None]:
    return writing_to(f"to the temporary folder {parent}", _WAY_OUT)


def _remove(folders: list[Path], owner: int) -> None:
    # A forked child shares the folder, and must leave it to its parent.
    if folders and os.getpid() == owner:
        import shutil

        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def workspace() -> Iterator[Workspace]:
    space = Workspace()
    try:
        yield space
    finally:
        space.remove()
