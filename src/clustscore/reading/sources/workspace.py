"""A scratch folder, and a DuckDB session that stays on this machine."""

import os
import shutil
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from pathlib import Path
from tempfile import mkdtemp
from typing import TYPE_CHECKING, Any

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.support.caching import cached
from clustscore.support.waiting import interruptibly, progress

if TYPE_CHECKING:
    import duckdb

_SPACES = " \t\r\u00a0\u3000"


class QueryError(Exception):
    """DuckDB could not read a file. The message is its cause, without our scratch paths."""


def literal(text: object) -> str:
    """Text as an SQL string."""
    return "'" + str(text).replace("'", "''") + "'"


def trimmed(text: str) -> str:
    # DuckDB trims spaces several times faster than it trims a given set of characters.
    has_controls = f"contains({text}, chr(9)) OR contains({text}, chr(13))"
    return f"if({has_controls}, trim({text}, {literal(_SPACES)}), trim({text}))"


class Workspace:
    def __init__(self) -> None:
        self._folder, self._numbers = Path(mkdtemp(prefix="clustscore-")), count()
        self.remove = weakref.finalize(self, _remove, self._folder, os.getpid())

    @cached
    def _session(self) -> "duckdb.DuckDBPyConnection":
        session = _database(os.getpid())[0].cursor()
        threads = kernels.thread_limit()
        session.execute(
            f"SET threads = {threads}; SET memory_limit = '{max(1200, 200 * threads)}MB';"
            "SET enable_progress_bar = true; SET enable_progress_bar_print = false"
        )
        return session

    @contextmanager
    def resting(self) -> Iterator[None]:
        """Afterwards DuckDB has no threads, which would be in the way of a fork."""
        try:
            yield
        finally:
            if session := vars(self).pop("_session", None):
                session.execute("SET threads = 1")
                session.close()

    def new_path(self) -> Path:
        return self._folder / f"file{next(self._numbers)}"

    def plainly_named(self, path: Path) -> Path:
        """The file under a name in which DuckDB finds no wildcard, URL or compression."""
        alias = self.new_path()
        try:
            alias.symlink_to(path.resolve())
        except OSError:  # Windows, without the privilege
            shutil.copyfile(path, alias)
        return alias

    def view_of(self, columns: dict[str, Any]) -> str:
        name = f"view{next(self._numbers)}"
        self._session.register(name, columns)
        return name

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        rows: list[tuple[Any, ...]] = self._run(sql, "fetchall")
        return rows

    def columns(self, sql: str) -> dict[str, Any]:
        """The result as NumPy arrays, masked where they are NULL."""
        columns: dict[str, Any] = self._run(sql, "fetchnumpy")
        return columns

    def _run(self, sql: str, fetch: str) -> Any:
        import duckdb

        session = self._session
        with progress("Reading", 100) as report:
            try:
                return interruptibly(
                    lambda: getattr(session.execute(sql), fetch)(),
                    tick=lambda: report(max(0, session.query_progress())),
                    cancel=session.interrupt,
                )
            except duckdb.OutOfMemoryException as error:
                raise InputError(
                    "The files need more memory or scratch space than there is."
                ) from error
            except duckdb.Error as error:
                cause = str(error).partition("\n")[0].partition("Error: ")[2].split(" file '")[0]
                raise QueryError(cause) from error


@cache
def _database(process: int) -> tuple["duckdb.DuckDBPyConnection", Workspace]:
    """One for each process, and only once it is needed: starting DuckDB takes longer than
    counting a plain file of millions of rows. The workspace is where it spills."""
    import duckdb

    space = Workspace()
    database = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            "threads": 1,
            "temp_directory": str(space.new_path()),
        }
    )
    database.execute("SET disabled_filesystems = 'HTTPFileSystem,S3FileSystem'")
    return database, space


def _remove(folder: Path, owner: int) -> None:
    # A forked child shares the folder, and must leave it to its parent.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def workspace() -> Iterator[Workspace]:
    space = Workspace()
    try:
        with space.resting():
            yield space
    finally:
        space.remove()
