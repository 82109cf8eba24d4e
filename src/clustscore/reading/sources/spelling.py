"""Spell ids one way, whichever program wrote them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime

from clustscore.reading.sources.tokens import is_integer, present, whole_number
from clustscore.support.arrays import Array
from clustscore.support.regex import regex
from clustscore.support.texts import is_padded, strings_of, text_array

MOMENT = regex(r"(\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d)(\.\d+)?(Z|[-+]\d\d(?::?\d\d)?)?")


def spelling_of(sample: Sequence[str]) -> Callable[[str], str] | None:
    """Whole numbers lose their float notation, and moments go into UTC, if all are such."""
    seen = present(sample)
    if seen and all(map(MOMENT.fullmatch, seen[:100])):
        return _moment
    if all(map(is_integer, seen)):
        return _rs_number
    return _number if all(whole_number(cell) is not None for cell in seen) else None


def respelt(ids: Array, spelling: Callable[[str], str] | None) -> Array:
    if spelling is _rs_number and is_padded(ids) and b"+" not in ids.tobytes():
        return ids
    return ids if spelling is None else text_array(list(map(spelling, strings_of(ids))))


def _rs_number(text: str) -> str:
    """Among plain integers, R writes the round ones as 1e+05."""
    return _number(text) if "e+" in text else text


def _number(text: str) -> str:
    number = whole_number(text)
    return text if number is None else str(number)


def _moment(text: str) -> str:
    found = MOMENT.fullmatch(text)
    if found is None:
        return text
    seconds, fraction, zone = found.groups("")
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(seconds + zone)
        if zone:
            moment = moment.astimezone(UTC).replace(tzinfo=None)
        return f"{moment}{fraction.rstrip('0').rstrip('.')}".removesuffix(" 00:00:00")
    return text
