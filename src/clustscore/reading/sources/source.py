"""What every file format offers: named columns, a sample of each, and a way to read them whole."""

import copy
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

from clustscore.errors import InputError
from clustscore.labellings.labelling import KEY_SEPARATOR, Labelling
from clustscore.reading.sources.plain import Lines
from clustscore.reading.sources.workspace import QueryError, Workspace
from clustscore.support.arrays import Array
from clustscore.support.wording import listing, no_such, quoted
from clustscore.table.labels import Label

SAMPLE_ROWS = 2000
MOST_COLUMNS = 10_000
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d(:?\d\d)?)?")

Answer = TypeVar("Answer")
# The columns to read, by name. A tuple of them is a key, "weight" is numbers, and the rest labels.
Roles = Mapping[str, int | tuple[int, ...]]


@dataclass(frozen=True)
class Hints:
    """What the user said about one file."""

    format: str | None = None
    header: bool | None = None
    names: Sequence[str] = ()
    encoding: str | None = None
    sheet: str | None = None
    missing_tokens: Sequence[str] | None = None
    # Whether an id may come again.
    overlap: bool = False
    # Whether a matrix of 0s and 1s is known to be an image.
    masks: bool = False
    # Whether the file holds both the reference and the prediction.
    alone: bool = False


class Stamp(NamedTuple):
    """Shows whether a file is still the one that was opened."""

    path: Path
    state: tuple[int, int] | None

    @classmethod
    def of(cls, path: Path) -> "Stamp":
        found = path.stat() if path.is_file() else None
        return cls(path.absolute(), found and (found.st_size, found.st_mtime_ns))

    def holds(self) -> bool:
        return self == self.of(self.path)


def folded(name: str) -> str:
    """A column's name without the differences that do not tell columns apart."""
    return "".join(name.casefold().replace("_", " ").split())


def check_width(name: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{name} has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Labels go down a column, with a row for each point."
        )


class Source(ABC):
    """A file as a table. In SQL its columns are c0, c1 and so on, so no user's name gets there."""

    # Whether DuckDB can join and count it without holding it in memory.
    streams = False
    has_names = True
    is_ordered = True
    # The columns that hold ids and labels by the format's own definition.
    id_column: int | None = None
    label_column: int | None = None
    # What to do about a repeated id, if the format has a usual cause.
    on_repeats = ""
    # That of the user's own file, where it is read and not a copy.
    stamp: Stamp | None = None

    def __init__(self, name: str, columns: list[str], hints: Hints, space: Workspace) -> None:
        self.name, self.columns, self.hints, self.space = name, columns, hints, space
        self.notes: list[str] = []
        self.may_overlap = hints.overlap
        check_width(name, len(columns))

    @abstractmethod
    def sample(self, column: int) -> list[str]:
        """The first values as text, with "" for none."""

    @abstractmethod
    def relation(self, roles: Roles) -> str:
        """SQL for a table with a column for each role. A source that does not stream gives keys.

        Keys are text, weights are DOUBLE or NULL, and labels are whatever `decode` takes.
        A further column, "blank", says whether the whole row is empty.
        """

    @abstractmethod
    def load(self, roles: Roles) -> dict[str, Array]:
        """The columns of `relation` in memory. "blank" may be left out."""

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        """The labels that the distinct values of a column stand for."""
        tokens = set(self.hints.missing_tokens or ())
        return [None if str(value) in tokens else value for value in found] if tokens else found

    def shape(self, column: int) -> tuple[int, ...] | None:
        """That of a column that is an image."""
        return None

    def whole(self, column: int) -> Labelling | None:
        """The labelling, if the column has points of its own and not the table's rows."""
        return None

    def recover(self) -> bool:
        """After DuckDB failed: prepare another try, explain the fault, or return False."""
        return False

    def check_unchanged(self) -> None:
        if self.stamp and not self.stamp.holds():
            raise changed(self.name)

    def fresh(self) -> Self:
        """A copy whose layout can be settled with one partner in mind."""
        other = copy.copy(self)
        other.notes = list(self.notes)
        return other

    def find(self, wanted: str) -> int:
        """A column by its name, then ignoring case and spacing, then by its number from 1."""
        for same in (str, folded):
            found = [at for at, name in enumerate(self.columns) if same(name) == same(wanted)]
            if len(found) > 1:
                raise InputError(
                    f"{self.name} has {len(found)} columns named {quoted(wanted)}. Choose one by "
                    f"its number: {listing(at + 1 for at in found)}."
                )
            if found:
                return found[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return int(wanted) - 1
        raise self._no_such_column(wanted)

    def has(self, wanted: str) -> bool:
        try:
            self.find(wanted)
        except InputError:
            return False
        return True

    def _no_such_column(self, wanted: str) -> InputError:
        return no_such(self.name, "column", wanted, self.titles())

    def titles(self) -> list[str]:
        return [name or f"{at + 1} (unnamed)" for at, name in enumerate(self.columns)]


class Streamed(Source):
    """A file that DuckDB reads itself."""

    streams = True

    def __init__(self, name: str, columns: list[str], hints: Hints, space: Workspace) -> None:
        super().__init__(name, columns, hints, space)
        self._loaded: dict[tuple[str, Any], Array] = {}

    @abstractmethod
    def rows_seen(self) -> int:
        """How many rows DuckDB must find, by a count that is not its reader's."""

    @abstractmethod
    def _table(self) -> tuple[str, str]:
        """SQL for the rows, and for whether one is blank."""

    @abstractmethod
    def _label(self, column: int) -> str: ...

    @abstractmethod
    def _id(self, column: int) -> str: ...

    @abstractmethod
    def _weight(self, column: int) -> str: ...

    def plain_lines(self, first: int, second: int, *, keyed: bool = False) -> Lines | None:
        """Two columns for a kernel to read, if this is text. With `keyed`, the first is an id."""
        return None

    def relation(self, roles: Roles) -> str:
        (table, blank), chosen = self._table(), []
        for role, at in roles.items():
            if isinstance(at, tuple):
                value = f" || chr({ord(KEY_SEPARATOR)}) || ".join(map(self._key, at))
            else:
                value = self._weight(at) if role == "weight" else self._label(at)
            chosen.append(f'{value} AS "{role}"')
        return f"(SELECT {', '.join(chosen)}, {blank} AS blank FROM {table})"

    def _key(self, column: int) -> str:
        """Moments are spelt one way, whichever program wrote them."""
        text, seen = self._id(column), [cell for cell in self.sample(column)[:100] if cell]
        if not seen or not all(map(_MOMENT.fullmatch, seen)):
            return text
        moment = f"TRY_CAST({text} AS TIMESTAMP_NS)"
        if _MOMENT.fullmatch(seen[0]).group(2):  # type: ignore[union-attr]
            moment = f"make_timestamp(epoch_us(TRY_CAST({text} AS TIMESTAMPTZ)))"
        return f"coalesce(regexp_replace({moment}::VARCHAR, ' 00:00:00$', ''), {text})"

    def load(self, roles: Roles) -> dict[str, Array]:
        keys = {role: (role, at) for role, at in roles.items()} | {"blank": ("blank", 0)}
        while wanted := {role: at for role, at in roles.items() if keys[role] not in self._loaded}:
            found = ask([self], lambda: f"FROM {self.relation(wanted)}", self.space.columns)
            if self.accepts(len(found["blank"])):
                self._loaded |= {keys[role]: values for role, values in found.items()}
        return {role: self._loaded[key] for role, key in keys.items()}

    def accepts(self, rows: int) -> bool:
        """Whether DuckDB found every row. If not, the file is made ready for another try."""
        if rows == self.rows_seen():
            return True
        if not self.recover():
            raise InputError(
                f"{self.name} has {self.rows_seen():,} rows, but {rows:,} were read. It may have "
                "changed meanwhile. Try again, or save it anew."
            )
        return False


def ask(sources: Sequence[Source], sql: Callable[[], str], run: Callable[[str], Answer]) -> Answer:
    """Run a query, and again if the files that DuckDB stumbled over could be tidied."""
    for source in sources:
        source.check_unchanged()
    try:
        return run(sql())
    except QueryError as error:
        if not any([source.recover() for source in sources]):  # noqa: C419 (each must have its turn)
            raise unreadable([source.name for source in sources], error) from error
    return ask(sources, sql, run)


def unreadable(names: list[str], cause: QueryError) -> InputError:
    return InputError(f"Cannot read {' or '.join(names)}, which may be cut short: {cause}")


def changed(name: str) -> InputError:
    return InputError(
        f"{name} has changed or gone since it was opened, and more of it is needed to pair it. "
        "Read it again, and keep it in place until it is scored."
    )
