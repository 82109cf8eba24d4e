"""What a format declares, and what its test is shown."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from clustscore.reading.asked import Asked
from clustscore.reading.sources.file import Defines, File
from clustscore.reading.sources.source import Source
from clustscore.support.caching import cached

_LINES_SIZE = 2**18
_MOST_LINES = 2000


@dataclass(frozen=True)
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
    def lines(self) -> list[str]:
        """Whole lines without their ends, or the start of one that is very long."""
        pieces = self.content[:_LINES_SIZE].split(b"\n", _MOST_LINES)
        lines = b"\n".join(pieces[:_MOST_LINES]).splitlines()[:_MOST_LINES]
        if len(self.content) > _LINES_SIZE and len(lines) > 1:
            lines.pop()
        return [line.decode(errors="replace") for line in lines]

    @cached
    def filled_lines(self) -> list[str]:
        """Those that are neither blank nor comments."""
        return [line for line in self.lines if line.strip() and not line.startswith("#")]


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


@dataclass(frozen=True, kw_only=True)
class Format:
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
    defines: Defines = Defines()  # noqa: RUF009 (it is immutable)
    # For a format that may be a folder: whether this one is in it.
    test_folder: Callable[[File], bool] | None = None


def starting_with(*magic: bytes) -> Callable[[Head], bool]:
    return lambda head: head.content.startswith(magic)


def may_be_one_labelling(head: Head) -> bool:
    """A file that holds both sides, or has a header, is a table whatever its shape."""
    return not (head.asked.alone or head.asked.header)
