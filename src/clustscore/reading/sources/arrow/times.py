"""Dates and times as text, also past the years and below the microseconds that Python holds."""

import struct
import time
from datetime import date
from functools import lru_cache

import pyarrow as pa

from clustscore.reading.sources.arrow.buffers import numbers_of

_DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_DAY = 86_400
_EPOCH = date(1970, 1, 1).toordinal()
# The calendar repeats itself after 400 years.
_DAYS_IN_A_CYCLE = 146_097
# As PostgreSQL and DuckDB write them.
_ENDLESS_DAYS = {2**31 - 1: "infinity", 1 - 2**31: "-infinity"}
_ENDLESS_TICKS = {2**63 - 1: "infinity", 1 - 2**63: "-infinity"}


def dates(values: pa.Array) -> list[str]:
    days = numbers_of(values)
    if pa.types.is_date64(values.type):
        days = days // (1000 * _DAY)
    return [_ENDLESS_DAYS.get(day) or _date(day) for day in days.tolist()]


def times(values: pa.Array) -> list[str]:
    digits = _DIGITS[values.type.unit]
    return [_clock(ticks, digits) for ticks in numbers_of(values).tolist()]


def moments(values: pa.Array) -> list[str]:
    """Those with a zone are told in this machine's."""
    digits = _DIGITS[values.type.unit]
    spell = _local_moment if values.type.tz else _moment
    return [_ENDLESS_TICKS.get(each) or spell(each, digits) for each in numbers_of(values).tolist()]


def spans(values: pa.Array) -> list[str]:
    """Parquet's intervals, which are months, days and milliseconds."""
    return [_span(*struct.unpack("<III", each or bytes(12))) for each in values.to_pylist()]


@lru_cache(2**14)
def _date(days: int) -> str:
    cycles, ordinal = divmod(days + _EPOCH - 1, _DAYS_IN_A_CYCLE)
    day = date.fromordinal(ordinal + 1)
    year, rest = day.year + 400 * cycles, day.isoformat()[4:]
    return f"{year:04}{rest}" if year > 0 else f"{1 - year:04}{rest} (BC)"


def _clock(ticks: int, digits: int) -> str:
    seconds, fraction = divmod(ticks, 10**digits)
    whole = _whole_clock(seconds)
    return f"{whole}.{str(fraction).zfill(digits).rstrip('0')}" if fraction else whole


@lru_cache(_DAY)
def _whole_clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _moment(ticks: int, digits: int) -> str:
    days, rest = divmod(ticks, _DAY * 10**digits)
    return f"{_date(days)} {_clock(rest, digits)}"


def _local_moment(ticks: int, digits: int) -> str:
    try:
        offset = time.localtime(ticks // 10**digits).tm_gmtoff
    except (OSError, OverflowError):  # Windows knows no time before 1970
        offset = 0
    zone = _clock(abs(offset), 0).removesuffix(":00").removesuffix(":00")
    return f"{_moment(ticks + offset * 10**digits, digits)}{'-' if offset < 0 else '+'}{zone}"


def _span(months: int, days: int, milliseconds: int) -> str:
    counts = {"year": months // 12, "month": months % 12, "day": days}
    words = [f"{count} {unit}{'s' * (count > 1)}" for unit, count in counts.items() if count]
    if milliseconds or not words:
        words.append(_clock(milliseconds, 3))
    return " ".join(words)
