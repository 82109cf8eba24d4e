"""Cut ids by a pattern, and find the pattern that makes two sides' ids pair."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import Any

from clustscore.errors import InputError
from clustscore.support.arrays import Array
from clustscore.support.terms import either, option
from clustscore.support.texts import strings_of
from clustscore.support.wording import quoted

# The hyphen is last, where it stands for itself in a class of characters.
_DELIMITERS = ";| /:#@=_.-"
_MOST_FIELDS = 6
_SAMPLE = 200
_MOST_TRIED_IN_FULL = 8


class UncutIdsError(InputError):
    """Two sides' ids, or two folders' names, would pair if they were cut by the pattern."""

    def __init__(self, cause: str, pattern: str) -> None:
        super().__init__(f"{cause} They pair once they are cut: pass {offered(pattern)}.")
        self.cause = cause

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args

    def for_all(self, pairs: Sequence[tuple[Array, Array]], least_share: float) -> InputError:
        """With advice that also fits the other pairs, since one pattern cuts them all."""
        pattern = pairing_pattern(pairs, least_share)
        if pattern is not None:
            return UncutIdsError(self.cause, pattern)
        return InputError(
            f"{self.cause} No one pattern that was tried makes the ids of all the files pair. "
            "Compare one pair at a time, or make the ids agree."
        )


def compiled(pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, TypeError) as error:
        raise InputError(
            f"{option('id_pattern')} takes a regular expression, not {quoted(pattern)}: {error}."
        ) from error


def cut(ids: Sequence[str], pattern: str | None) -> list[str]:
    """Each id's first group of the pattern, or else its whole match. Without a match it stays."""
    if pattern is None:
        return list(ids)
    expression = compiled(pattern)
    group = min(expression.groups, 1)
    matches = map(expression.search, ids)
    return [
        (found and (found[group] or found[0])) or id for id, found in zip(ids, matches, strict=True)
    ]


def check_cut(ids: Sequence[str], results: Sequence[str], name: str) -> None:
    """Ids that differed must still do so."""
    original: dict[str, str] = {}
    for id, result in zip(ids, results, strict=True):
        if original.setdefault(result, id) != id:
            raise InputError(
                f"{option('id_pattern')} cuts both {quoted(original[result])} and {quoted(id)} of "
                f"{name} to {quoted(result)}. Give a pattern that keeps what tells them apart."
            )


def offered(pattern: str) -> str:
    """No pattern of ours holds a quote, so single ones protect it from the shell."""
    return either(f"id_pattern={pattern!r} to read for both", f"--id-pattern '{pattern}'")


def pairing_pattern(pairs: Sequence[tuple[Array, Array]], least_share: float = 0.5) -> str | None:
    """The first cut at a delimiter that pairs this share in each pair, and makes no ids equal."""
    if not pairs:
        return None
    samples = [(strings_of(ours[:_SAMPLE]), strings_of(theirs[:_SAMPLE])) for ours, theirs in pairs]
    candidates = _candidates([side for pair in samples for side in pair])
    promising = (each for each in candidates if all(_makes_alike(each, pair) for pair in samples))
    is_small = sum(len(side) for pair in pairs for side in pair) <= 100 * _SAMPLE
    for pattern in islice(promising, None if is_small else _MOST_TRIED_IN_FULL):
        if all(_pairs_them(pattern, *pair, least_share) for pair in pairs):
            return pattern
    return None


def _pairs_them(pattern: str, ours: Array, theirs: Array, least_share: float) -> bool:
    first, last = (set(cut(strings_of(ids), pattern)) for ids in (ours, theirs))
    keeps_apart = len(first) == len(ours) and len(last) == len(theirs)
    return keeps_apart and len(first & last) >= least_share * min(len(first), len(last))


def _makes_alike(pattern: str, samples: tuple[list[str], list[str]]) -> bool:
    """The samples of large files may share no id, but then their ids share a form."""
    first, last = (cut(ids, pattern) for ids in samples)
    if len({*first}) < len(first) or len({*last}) < len(last):
        return False
    return not set(map(_form, first)).isdisjoint(map(_form, last))


def _form(id: str) -> str:
    return re.sub(r"[^\W_]+", "a", id)


def _candidates(sides: list[list[str]]) -> Iterator[str]:
    present = [mark for mark in _DELIMITERS if any(mark in "".join(ids) for ids in sides)]
    classes = [*present, *map("".join, combinations(present, 2))]
    yield from (f"^[^{marks}]+" for marks in classes)
    endings = set(map(_common_ending, sides)) - {""}
    if endings and "'" not in "".join(endings):
        yield f"^(.+?)(?:{'|'.join(map(re.escape, sorted(endings)))})$"
    for before in range(1, _MOST_FIELDS):
        for marks in classes:
            fields = f"[^{marks}]*[{marks}]"
            if before > 1:
                fields = f"(?:{fields}){{{before}}}"
            yield f"^{fields}[^{marks}]+"
            yield f"^{fields}([^{marks}]+)"
            yield f"^{fields}(.+)"
    yield from (f"[^{marks}]+$" for marks in classes)


def _common_ending(ids: list[str]) -> str:
    """From its first delimiter on."""
    ending = "".join(ids[:1])
    while not all(id.endswith(ending) for id in ids):
        ending = ending[1:]
    found = re.search(f"[{_DELIMITERS}].*", ending)
    return found[0] if found else ""
