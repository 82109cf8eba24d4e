"""What every file format offers: named columns, a sample of each, and SQL that reads them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from clustscore.errors import InputError
from clustscore.files.workspace import Workspace
from clustscore.support.wording import listing, no_such, quoted
from clustscore.table.labels import Label

SAMPLE_ROWS = 2000
MOST_COLUMNS = 10_000


@dataclass(frozen=True)
class Hints:
    """What the user said about one file."""

    header: bool | None = None
    names: Sequence[str] = ()
    encoding: str | None = None
    sheet: str | None = None
    missing_tokens: Sequence[str] | None = None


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

    def __init__(self, name: str, columns: list[str], hints: Hints, space: Workspace) -> None:
        self.name, self.columns, self.hints, self.space = name, columns, hints, space
        self.notes: list[str] = []
        self.has_names = True
        # The column that holds ids by the format's own definition.
        self.id_column: int | None = None
        self.is_ordered = True
        check_width(name, len(columns))

    @abstractmethod
    def sample(self, column: int) -> list[str]:
        """The first values as text, with "" for none."""

    @abstractmethod
    def relation(self, roles: dict[str, int]) -> str:
        """SQL for a table with a column for each role: "label", "other", "id" or "weight".

        Ids are text, weights are DOUBLE or NULL, and labels are whatever `decode` takes.
        A further column, "blank", says whether the whole row is empty.
        """

    def count_directly(self, first: int, second: int) -> Mapping[tuple[str, str], int] | None:
        """How often each pair of values occurs in two columns, if that is quicker without SQL."""
        return None

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        """The labels that the distinct values of a column stand for."""
        tokens = set(self.hints.missing_tokens or ())
        return [None if str(value) in tokens else value for value in found] if tokens else found

    def recover(self) -> bool:
        """After DuckDB failed: prepare another try, explain the fault, or return False."""
        return False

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

    def _no_such_column(self, wanted: str) -> InputError:
        return no_such(self.name, "column", wanted, self.titles())

    def titles(self) -> list[str]:
        return [name or f"{at + 1} (unnamed)" for at, name in enumerate(self.columns)]
