"""The user's code that a worker has loaded. A stored fit holds while all of it stays the same."""

import os
import sys
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from hashlib import sha256
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, TypedDict

from clustscore.suite.ownership import is_users_file
from clustscore.suite.variables import Variables, assign, digest_of, variables_of


class Imported(TypedDict):
    # The digest of the module's variables, as the fit found them.
    variables: str
    # The names of those that the caller had changed.
    changed: list[str]


class Loaded(TypedDict):
    # Each file's checksum, by its name along `sys.path`, so that a project may move.
    files: dict[str, str]
    modules: dict[str, Imported]


def is_current(loaded: Loaded, callers: Mapping[str, Variables]) -> bool:
    """Whether a worker would find the same now, given the caller's variables."""
    for name, imported in loaded["modules"].items():
        if name in callers and digest_of(callers[name]) != imported["variables"]:
            return False
        if name not in callers and imported["changed"]:
            return False
    files = loaded["files"].items()
    return all(_checksum(_found(name, sys.path)) == checksum for name, checksum in files)


class Watcher:
    """In a worker: record the user's files as they load, and give them the caller's variables."""

    def __init__(self, callers: Mapping[str, Variables], search_path: Sequence[str]) -> None:
        self._callers, self._search_path = callers, search_path
        self.loaded = Loaded(files={}, modules={})
        # The caller's variables that could not be taken over.
        self.left_behind: list[str] = []
        self._depth = 0
        self._waiting: deque[tuple[str, ModuleType]] = deque()

    def start(self) -> None:
        sys.addaudithook(self._hear)
        sys.meta_path.insert(0, self)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        """Python source runs through `exec`, however it is loaded. Compiled modules do not."""
        if event == "exec":
            self._record(getattr(arguments[0], "co_filename", None))
        elif event == "import":
            self._record(arguments[1])

    def _record(self, name: str | None) -> None:
        if name and is_users_file(name) and (checksum := _checksum(Path(name))):
            self.loaded["files"].setdefault(_portable(Path(name), self._search_path), checksum)

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        others = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (
            each.find_spec(name, path, target) for each in others if hasattr(each, "find_spec")
        )
        spec = next(filter(None, specs), None)
        if spec and type(spec.loader) is SourceFileLoader and is_users_file(spec.loader.path):
            spec.loader = _Loader(name, spec.loader.path, self)
        return spec

    @contextmanager
    def importing(self) -> Iterator[None]:
        """Variables are set once the outermost import ends, as modules fill each other's."""
        self._depth += 1
        try:
            yield
        finally:
            while self._depth == 1 and self._waiting:
                self._take_over(*self._waiting.popleft())
            self._depth -= 1

    def has_run(self, name: str, module: ModuleType) -> None:
        self._waiting.append((name, module))

    def _take_over(self, name: str, module: ModuleType) -> None:
        own = variables_of(module)
        wanted = self._callers.get(name, own)
        # The others keep their identity, which matters to sentinels and registries.
        changed = [key for key in wanted if key not in own or own[key].digest != wanted[key].digest]
        for key in changed:
            if not assign(module, key, wanted[key]):
                self.left_behind.append(f"{name}.{key}")
        self.loaded["modules"][name] = Imported(variables=digest_of(wanted), changed=changed)


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, watcher: Watcher) -> None:
        super().__init__(name, path)
        self._watcher = watcher

    def exec_module(self, module: ModuleType) -> None:
        with self._watcher.importing():
            super().exec_module(module)
            self._watcher.has_run(self.name, module)


def _portable(file: Path, search_path: Sequence[str]) -> str:
    """The shortest name by which the file is found."""
    file = file.absolute()
    tails = (Path(*file.parts[-depth:]).as_posix() for depth in range(1, len(file.parts)))
    return next((tail for tail in tails if _found(tail, search_path) == file), str(file))


def _found(name: str, search_path: Sequence[str]) -> Path:
    places = (Path(folder, name).absolute() for folder in search_path)
    return next(filter(os.path.isfile, places), Path(name))


def _checksum(file: Path) -> str | None:
    try:
        return sha256(file.read_bytes()).hexdigest()
    except (OSError, ValueError):
        return None
