"""DuckDB, which reads Parquet. It stays on this machine, and lets Ctrl-C through."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.reading.sources.workspace import Workspace, unwritable
from clustscore.support.arrays import Array
from clustscore.support.waiting import interruptibly

if TYPE_CHECKING:
    import duckdb


def literal(text: object) -> str:
    """Text as an SQL string."""
    return "'" + str(text).replace("'", "''") + "'"


def path_literal(path: Path, space: Workspace) -> str:
    """An absolute path as an SQL string in which DuckDB finds no wildcard."""
    # These have no escape. They are next to unknown on Windows, where links take a privilege.
    if re.search(r"[\\\udc80-\udcff]", path.as_posix()):
        alias = space.new_path()
        alias.symlink_to(path)
        path = alias
    return literal(re.sub(r"[*?\[]", r"[\g<0>]", path.as_posix()))


class Session:
    def __init__(self, cursor: "duckdb.DuckDBPyConnection") -> None:
        self._cursor = cursor

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        rows: list[tuple[Any, ...]] = self._run(lambda: self._cursor.execute(sql).fetchall())
        return rows

    def columns(self, sql: str) -> list[Array]:
        """The result as NumPy arrays, masked where they are NULL."""
        return list(self._run(lambda: self._cursor.execute(sql).fetchnumpy()).values())

    def save_as_csv(self, sql: str, scratch: Path) -> None:
        import duckdb

        try:
            self.rows(f"COPY ({sql}) TO {literal(scratch)} (FORMAT csv, HEADER false)")
        except duckdb.IOException as error:
            # DuckDB has one error for reading and writing. If the fault is in reading, this raises.
            self.rows(f"SELECT max(COLUMNS(*)) FROM ({sql})")
            cause = str(error).rpartition(": ")[2].partition('"')[0]
            raise unwritable(cause) from error

    def _run(self, query: Callable[[], Any]) -> Any:
        return interruptibly(query, cancel=self._cursor.interrupt)


@contextmanager
def session(name: str) -> Iterator[Session]:
    """For reading the file of this name."""
    import duckdb

    cursor = _database(os.getpid())[0].cursor()
    try:
        cursor.execute(f"SET threads = {kernels.thread_limit()}; SET enable_progress_bar = false")
        yield Session(cursor)
    except duckdb.OutOfMemoryException as error:
        raise InputError(f"{name} needs more memory or scratch space than there is.") from error
    except duckdb.Error as error:
        cause = str(error).partition("\n")[0].partition("Error: ")[2].split(" file '")[0]
        raise InputError(f"Cannot read {name}: {cause}") from error
    finally:
        # Its threads would be in the way of a fork.
        cursor.execute("SET threads = 1")
        cursor.close()


@cache
def _database(process: int) -> tuple["duckdb.DuckDBPyConnection", Workspace]:
    """One for each process, with the workspace to which it spills."""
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
