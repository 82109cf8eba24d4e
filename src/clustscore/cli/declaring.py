"""Commands and their flags as plain data, from which come the parser, the help and completion."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple


class Flag(NamedTuple):
    """With a `metavar` or `choices` it takes a value. Otherwise it is a switch."""

    # With spaces between them, the long one last. That of an argument has no dash.
    names: str
    help: str
    metavar: str = ""
    choices: Sequence[str] = ()
    default: Any = None
    # It raises a ValueError for a value that it does not take.
    convert: Callable[[str], Any] = str
    # Whether each use adds to a list, which is None without any. Otherwise the last use holds.
    repeats: bool = False
    # What to do instead, for a user who gives it twice although it takes one value.
    for_several: str = ""
    # Its name in Python, where that is not the flag's.
    stored_as: str = ""
    # What a shell may offer, besides `choices`.
    offers: Callable[[], Iterable[str]] = tuple

    @property
    def key(self) -> str:
        return self.stored_as or self.names.split()[-1].removeprefix("--").replace("-", "_")

    @property
    def takes_value(self) -> bool:
        return bool(self.metavar or self.choices)


class Command(NamedTuple):
    # Its docstring is the help. It gets each flag's value under that flag's key.
    run: Callable[[Namespace], None]
    # Under the headings that the help shows.
    groups: Mapping[str, Sequence[Flag]]
    # The words that belong to no flag.
    arguments: Flag | None = None
    needs_arguments: bool = False

    @property
    def flags(self) -> dict[str, Flag]:
        """Under each of their names."""
        every = (flag for group in self.groups.values() for flag in group)
        return {name: flag for flag in every for name in flag.names.split()}
