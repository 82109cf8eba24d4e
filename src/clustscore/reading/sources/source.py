"""What every format opens as: named columns, a sample of each, and a way to read them whole."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from enum import Enum, auto
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.reading.sources.file import File, UnclearError
from clustscore.reading.sources.rows import NOTHING, Rows, Wanted, stacked
from clustscore.reading.sources.spelling import respelt, spelling_of
from clustscore.support.wording import in_natural_order, listing, no_such, quoted
from clustscore.table.labels import Label

SAMPLE_ROWS = 2000
MOST_COLUMNS = 10_000
MOST_ROWS_AT_ONCE = 2**22


class Kind(Enum):
    """What a column holds."""

    VALUES = auto()
    IMAGE = auto()
    MENTIONS = auto()
    # Whole numbers with a row for each point of a vector beside them: features, most likely.
    FEATURES = auto()
    # Plainly no labels, such as a matrix of fractions.
    OTHER = auto()
    # It could be the labels, and cannot be read.
    UNREADABLE = auto()


class Content(NamedTuple):
    kind: Kind = Kind.VALUES
    # What it is, as in "x holds …", if it is no labels, or is an image only on the user's word.
    what: str = ""


def folded(name: str) -> str:
    """A column's name without the differences that do not tell columns apart."""
    return "".join(name.casefold().replace("_", " ").split())


def fits(name: str, wildcard: str) -> bool:
    """* stands for any text and ? for one character. Brackets stand for themselves."""
    return fnmatchcase(name, wildcard.replace("[", "[[]"))


def not_read(name: str, titles: list[str], what: str) -> str:
    return f"Not read, as they hold {what}: {listing(titles)} of {name}."


def check_width(name: str, columns: int, *, is_text: bool = False) -> None:
    if columns > MOST_COLUMNS:
        cause = (
            f"{name} has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Labels go down a column, with a row for each point."
        )
        if is_text:
            raise UnclearError(cause, {"row": "each row is a labelling"})
        raise InputError(cause)


class Source(ABC):
    """A file as a table. It keeps the columns that it has loaded, and is otherwise immutable."""

    def __init__(self, file: File, columns: list[str]) -> None:
        check_width(file.name, len(columns))
        self.file = file
        self.name = file.name
        self.defines = file.defines
        self.columns = columns
        self._loaded = NOTHING
        # The keys that were found to tell all its rows apart.
        self.identifying: set[tuple[int, ...]] = set()

    @abstractmethod
    def sample(self, column: int) -> list[str]:
        """The first values as text, with "" for none."""

    @abstractmethod
    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        """One batch at least. If there are several, each vector lists its values."""

    @property
    def expected_rows(self) -> int | None:
        """About how many rows it has, if it can be read a batch at a time."""
        return None

    @property
    def may_overlap(self) -> bool:
        return self.defines.overlap or self.file.asked.overlap

    def content(self, column: int) -> Content:
        return Content()

    @property
    def is_large(self) -> bool:
        """Whether it is better read in parts."""
        return (self.expected_rows or 0) > MOST_ROWS_AT_ONCE

    def image_content(self, column: int) -> Content | None:
        """What a look at the array shows, if the column is one of several dimensions."""
        return None

    def is_summary(self, column: int) -> bool:
        """Whether it has a value for each cluster of a longer column, such as its size or name."""
        return False

    def shape(self, column: int) -> tuple[int, ...] | None:
        """That of a column that is an image."""
        return None

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        """The labels that the distinct values of a column stand for."""
        tokens = set(self.file.asked.missing_tokens or ())
        if not tokens:
            return found
        return [None if str(value) in tokens else value for value in found]

    def batches(self, wanted: Wanted) -> Iterator[Rows]:
        if not any(self._loaded.lacks(wanted)):
            yield self._loaded
            return
        spellings = {at: spelling_of(self.sample(at)) for at in wanted.ids}
        for batch in self._batches(NOTHING.lacks(wanted)):
            ids = {at: respelt(texts, spellings[at]) for at, texts in batch.ids.items()}
            yield batch._replace(ids=ids)

    def load(self, wanted: Wanted) -> Rows:
        """These columns in memory, and any that were loaded before."""
        lacking = self._loaded.lacks(wanted)
        if any(lacking):
            self._loaded = self._loaded.beside(stacked(list(self.batches(lacking))))
        return self._loaded

    def as_written(self, columns: list[int]) -> Rows:
        """These columns as the texts of `ids`, without their one spelling: 1.0 stays 1.0."""
        return stacked(list(self._batches(Wanted(ids=tuple(columns)))))

    def take_over(self, same_file: "Source") -> None:
        """The columns that were loaded when the file was opened another time."""
        self.identifying |= same_file.identifying
        if same_file._loaded is not NOTHING:
            self._loaded = self._loaded.beside(same_file._loaded)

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

    def matching(self, wanted: str) -> list[str]:
        """The name itself if a column has it, or else the columns that it fits as a wildcard."""
        if self.has(wanted):
            return [wanted]
        if "*" not in wanted and "?" not in wanted:
            return []
        return in_natural_order(name for name in self.columns if fits(folded(name), folded(wanted)))

    def has(self, wanted: str) -> bool:
        try:
            self.find(wanted)
        except InputError:
            return False
        return True

    def _no_such_column(self, wanted: str) -> InputError:
        titles = [self.title(at) for at in range(len(self.columns))]
        return no_such(self.name, "column", wanted, titles)

    def title(self, column: int) -> str:
        return self.columns[column] or f"{column + 1} (unnamed)"
