"""The phrases that messages and reports share."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.support.pickling import Storable
from clustscore.support.regex import regex

_NUMBER = regex(r"([0-9]+(?:\.[0-9]+)?)")


def amount(value: float) -> str:
    """A number of points, which weights can make fractional."""
    return f"{int(value):,}" if value == int(value) and value < 1e16 else f"{value:,.6g}"


def plural(value: float, noun: str) -> str:
    return f"{amount(value)} {noun}{'' if value == 1 else 's'}"


def classes(count: int) -> str:
    return f"{count:,} class{'' if count == 1 else 'es'}"


def points_in(total: float, *, weighted: bool) -> str:
    return f"a weight of {amount(total)}" if weighted else plural(total, "point")


def printable(text: str, most: int | None = None) -> str:
    """The text as typed, but for characters that would move a cursor or hide other text."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    if most is None or len(text) <= most:
        return text
    # Long names tend to differ at their ends.
    tail = (most - 1) // 3
    return f"{text[: most - 1 - tail]}…{text[len(text) - tail :]}"


def quoted(value: object) -> str:
    return printable(repr(value), most=80)


def listing(items: Iterable[object], total: int | None = None, most: int = 5) -> str:
    """The first few items, and how many more there are."""
    if total is None:
        items = list(items)
        total = len(items)
    shown = ", ".join(printable(str(item), most=80) for item in islice(items, most))
    return shown if total <= most else f"{shown} and {total - most:,} more"


def in_words(names: Sequence[str], most: int = 5) -> str:
    """As `listing`, with "and" before the last of a list that is whole."""
    if not 1 < len(names) <= most:
        return listing(names, most=most)
    return f"{listing(names[:-1], most=most)} and {listing(names[-1:])}"


def in_natural_order(names: Iterable[str]) -> list[str]:
    """With the numbers in them by value, so that res.2 comes before res.10."""

    def key(name: str) -> list[Any]:
        pieces = _NUMBER.split(name)
        return [float(piece) if at % 2 else piece for at, piece in enumerate(pieces)]

    return sorted(names, key=key)


def suggestion(given: object, known: Iterable[object]) -> str:
    """A sentence, with its leading space, that names the nearest known name if one is near."""
    from difflib import get_close_matches

    folded = {str(name).casefold(): name for name in known}
    near = get_close_matches(str(given).casefold(), folded, n=1)
    return f" Did you mean {quoted(folded[near[0]])}?" if near else ""


def no_such(owner: str, kind: str, given: object, known: Collection[object]) -> InputError:
    return InputError(
        f"{owner} has no {kind} {quoted(given)}. Its {kind}s are {listing(known, most=20)}."
        f"{suggestion(given, known)}"
    )


def check_choice(option: str, given: object, choices: tuple[str, ...]) -> None:
    if not isinstance(given, str) or given not in choices:
        raise InputError(
            f"{option} must be one of {', '.join(map(repr, choices))}, not {quoted(given)}."
            f"{suggestion(given, choices)}"
        )


class Gist(NamedTuple):
    """A note in parts, so that those of several predictions can become one."""

    # Equal for notes that differ only in their figures.
    kind: tuple[str, ...]
    # What holds for all of those, and what this one adds.
    sentence: str
    figure: str


class Note(NamedTuple):
    text: str
    # Whether it only says how the labels were read, so that a page can put it last.
    is_routine: bool = False
    gist: Gist | None = None


class Doubt(Storable, str):
    """A note on how labels were read that may change what the scores mean."""

    __slots__ = ()
