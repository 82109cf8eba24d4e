"""A scratch folder, made when it is first needed."""

import os
import shutil
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import mkdtemp


class Workspace:
    """Its files go when it does, or at `remove`."""

    def __init__(self) -> None:
        self._folders: list[Path] = []
        self._numbers = count()
        self.remove = weakref.finalize(self, _remove, self._folders, os.getpid())

    def new_path(self) -> Path:
        if not self._folders:
            self._folders.append(Path(mkdtemp(prefix="clustscore-")))
        return self._folders[0] / f"file{next(self._numbers)}"


def _remove(folders: list[Path], owner: int) -> None:
    # A forked child shares the folder, and must leave it to its parent.
    if os.getpid() == owner:
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def workspace() -> Iterator[Workspace]:
    space = Workspace()
    try:
        yield space
    finally:
        space.remove()
