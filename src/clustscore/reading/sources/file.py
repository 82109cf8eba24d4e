"""A file as its format's reader gets it, and what the readers say when it is at fault."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from stat import S_ISDIR, S_ISREG
from typing import NamedTuple

from clustscore.errors import InputError, MissingExtraError
from clustscore.reading.asked import Asked
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.wording import quoted

# The limits on what is read into memory. They stop only what could not be scored within 4 GB:
# a text is there twice, as bytes and decoded. Lowering one would break programs that work.
MOST_TEXT = 2000 * 10**6
MOST_ARRAY = 4000 * 10**6
_CLUTTER = ("thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx")


class UnclearError(InputError):
    """A reader needs the user's word. How to give that depends on the other files."""

    def __init__(self, cause: str, formats: Mapping[str, str]) -> None:
        super().__init__(cause)
        # Each value of --read-as that may be right, and when it is.
        self.formats = formats


class Stamp(NamedTuple):
    """Shows whether a file is still the one that was opened."""

    path: Path
    state: tuple[int, int] | None

    @classmethod
    def of(cls, path: Path) -> "Stamp":
        try:
            found = path.stat()
        except (OSError, ValueError):
            return cls(path.absolute(), None)
        if not (S_ISREG(found.st_mode) or S_ISDIR(found.st_mode)):
            return cls(path.absolute(), None)
        return cls(path.absolute(), (found.st_size, found.st_mtime_ns))

    def holds(self) -> bool:
        return self == self.of(self.path)


class Defines(NamedTuple):
    """What a format itself says of its rows and columns. A column is given by its place."""

    id_column: int | None = None
    label_column: int | None = None
    # Whether the order of the rows means anything. If not, they are never paired by position.
    ordered: bool = True
    # The names of its parts, if those are in an order of chance.
    parts: tuple[str, ...] = ()
    # Whether an id may come again, in another cluster.
    overlap: bool = False
    # Whether the columns' names come from the file, and so are worth showing.
    has_names: bool = True
    # A column that is part of the id if the other file has one too.
    layer_column: int | None = None
    # A column of groups within which the labels hold.
    group_column: int | None = None
    # What to do about a repeated id, if the format has a usual cause.
    on_repeats: str = ""

    def has_order_beside(self, other: "Defines") -> bool:
        """Parts of the same names are in the same order, whatever that is."""
        return self.ordered or (bool(self.parts) and self.parts == other.parts)


ONLY_LABELS = Defines(has_names=False)
IDS_AND_LABELS = Defines(id_column=0, label_column=1, ordered=False, has_names=False)
MEMBERS = IDS_AND_LABELS._replace(overlap=True)


@dataclass(frozen=True, eq=False, repr=False)
class File:
    """A file or a folder on this machine, with what is known of it so far."""

    # As the user wrote it.
    name: str
    # Where its content is: unpacked, and in UTF-8 if it is text.
    path: Path
    asked: Asked
    space: Workspace
    defines: Defines = Defines()  # noqa: RUF009 (it is immutable)
    # That of the user's own file, as long as it is read and not a copy.
    stamp: Stamp | None = None
    notes: tuple[str, ...] = ()

    def copied_to(self, path: Path) -> "File":
        return replace(self, path=path, stamp=None)

    def defining(self, defines: Defines) -> "File":
        return replace(self, defines=defines)

    def noting(self, *notes: str) -> "File":
        return replace(self, notes=(*self.notes, *notes))

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        with self.path.open(encoding="utf-8-sig") as lines:
            yield from enumerate((line.rstrip("\n") for line in lines), 1)

    def bad_line(self, number: int, line: str, expected: str) -> InputError:
        return InputError(
            f"Line {number:,} of {self.name} is not {expected}: {quoted(line)}. Mend or remove the "
            "line."
        )

    def check_unchanged(self) -> None:
        if self.stamp and not self.stamp.holds():
            raise changed(self.name)


def is_clutter(path: Path) -> bool:
    """Whether a file manager or an office program left this in a folder."""
    return path.name.startswith((".", "~$")) or path.name.lower() in _CLUTTER


def ends_with(path: Path, mark: bytes) -> bool:
    with path.open("rb") as content:
        size = content.seek(0, os.SEEK_END)
        content.seek(max(0, size - len(mark)))
        return content.read() == mark


def changed(name: str) -> InputError:
    return InputError(
        f"{name} has changed or gone since it was opened, and more of it is needed to pair it. "
        "Read it again, and keep it in place until it is scored."
    )


def empty(name: str) -> InputError:
    return InputError(f"{name} holds no labels: it is empty.")


def check_size(name: str, size: float, most: int, *, exact: bool = True) -> None:
    if size > most:
        unpacked = f"{size / 1e6:,.0f} MB" if exact else "more than that"
        raise InputError(
            f"{name} is read into memory, where the limit is {most // 10**6:,} MB, and it unpacks "
            f"to {unpacked}. Save the labels as CSV or Parquet, which stream."
        )


@contextmanager
def as_damage(name: str, what: str) -> Iterator[None]:
    """Other libraries' readers raise all sorts of errors for a damaged file."""
    try:
        yield
    except (InputError, MissingExtraError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{name} is cut short or is not {what}: {error}.") from error


@contextmanager
def as_unreadable(name: str, what: str) -> Iterator[None]:
    """The same, for a file that has shown itself to be whole."""
    try:
        yield
    except (InputError, MissingExtraError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0].rstrip(". ")
        raise InputError(
            f"Cannot read {name} as {what}: {cause}. Save the labels alone, or as CSV."
        ) from error
