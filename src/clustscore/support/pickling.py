"""What makes a class pickle as `clustscore.pickles` says."""

from importlib import import_module
from typing import Any


def reduced(thing: object) -> tuple[Any, ...]:
    # That package knows every class that pickles, so none of them can import it.
    return tuple(import_module("clustscore.pickles").reduced(thing))


def earlier_name(name: str) -> Any:
    """What stands in for a class or a function that the pickles of 0.1 and 0.2 name."""
    names = import_module("clustscore.pickles.earlier").NAMES
    if name not in names:
        raise AttributeError(f"This module is only for old pickles, and has no {name!r}.")
    return names[name]


class Storable:
    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Only the pickles of earlier releases have a state."""
        import_module("clustscore.pickles.earlier").adopt(self, state)
