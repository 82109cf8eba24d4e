"""What a format declares, and what its test is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from clustscore.reading.asked import Asked
from clustscore.reading.sources.file import Defines, File
from clustscore.reading.sources.source import Source
from clustscore.support.caching import cached
from clustscore.support.regex import regex

_LINES_SIZE = 2**18
_MOST_LINES = 2000
_STARTS_WITH_INTEGER = regex(rb"-?\d+[\r\n]")


@dataclass(frozen=True, eq=False, repr=False)
class Head:
    """The start of a file."""

    name: str
    # Unpacked, and without a byte-order mark. Wide text has been made UTF-8.
    content: bytes
    asked: Asked

    @cached
    def plain_name(self) -> str:
        return self.name.lower().removesuffix(".gz")

    @cached
    def is_plain_text(self) -> bool:
        """Whether it is named as text, and lacks the zero bytes that every binary format has."""
        return self.plain_name.endswith((".csv", ".tsv", ".txt")) and b"\0" not in self.content

    @cached
    def lines(self) -> list[str]:
        """Whole lines without their ends, or the start of one that is very long."""
        pieces = self.content[:_LINES_SIZE].split(b"\n", _MOST_LINES)
        lines = b"\n".join(pieces[:_MOST_LINES]).splitlines()[:_MOST_LINES]
        if len(self.content) > _LINES_SIZE and len(lines) > 1:
            lines.pop()
        return b"\n".join(lines).decode(errors="replace").split("\n") if lines else []

    @cached
    def has_lone_integers(self) -> bool:
        """Whether its first line is a whole number, and each other is one too, or is empty."""
        if not _STARTS_WITH_INTEGER.match(self.content):
            return False
        unsigned = self.content.removeprefix(b"-").replace(b"\n-", b"\n")
        return not unsigned.translate(None, b"0123456789\r\n")

    @cached
    def filled_lines(self) -> list[str]:
        """Those that are neither blank nor comments."""
        return [line for line in filter(str.strip, self.lines) if line[0] != "#"]


class Evidence(Enum):
    """What a format's test looks at, from the strongest to the weakest."""

    # The first bytes of a binary file.
    MAGIC = auto()
    # Words or a syntax that only this format has.
    MARKS = auto()
    # The shape of its lines, which a table could have by chance.
    SHAPE = auto()
    # That the lines are rows or labels, and nothing speaks against it.
    PLAINNESS = auto()


class Format(NamedTuple):
    """How a kind of file is recognised and read."""

    # For --read-as.
    name: str
    # As in "the file is …".
    title: str
    evidence: Evidence
    test: Callable[[Head], bool]
    read: Callable[[File], Source]
    # Those that no other format has.
    endings: tuple[str, ...] = ()
    # On its unpacked size, if it is read into memory whole.
    limit: int | None = None
    defines: Defines = Defines()
    # For a format that may be a folder: whether this one is in it.
    test_folder: Callable[[File], bool] | None = None


def starting_with(*magic: bytes) -> Callable[[Head], bool]:
    return lambda head: head.content.startswith(magic)


def may_be_one_labelling(head: Head) -> bool:
    """A file that holds both sides, or has a header, is a table whatever its shape."""
    return not (head.asked.alone or head.asked.header)
