"""Which colour does the user mean? White is 255 in a grey image, and 0xFFFFFF in a coloured one."""

from collections.abc import Sequence
from dataclasses import replace

from clustscore.reading.asked import Purpose
from clustscore.reading.choices import Choice
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.sources.arrays import Arrays
from clustscore.reading.sources.colours import Colours, other_numbers
from clustscore.rules.naming import is_colour
from clustscore.support.wording import Doubt
from clustscore.table.labels import Label


def find_named_colours(plan: Plan) -> Plan:
    reference, predicted = with_named_colours(plan.readings, plan.purpose)
    return replace(plan, reference=reference, predicted=predicted)


def with_named_colours(readings: Sequence[Reading], purpose: Purpose) -> list[Reading]:
    coloured = [reading for reading in readings if isinstance(reading.source, Colours)]
    if not coloured:
        return list(readings)
    background = _number(purpose.background)
    named = [n for n in (background, *map(_number, purpose.other_labels)) if n is not None]
    # If a coloured image has it, a small number is a shade of blue and not a level of grey.
    blues = [n for n in named if 0 < n < 256 and any(_has(reading, n) for reading in coloured)]
    return [_renamed(each, [n for n in named if n not in blues], background) for each in readings]


def _renamed(reading: Reading, named: list[int], background: int | None) -> Reading:
    if not isinstance(reading.source, Arrays):
        return reading
    colours = {}
    for number in named:
        if not _has(reading, number):
            found = [other for other in other_numbers(number) if _has(reading, other)]
            colours.update(dict.fromkeys(found[:1], number))
    notes = []
    is_found = background is None or background in colours.values() or _has(reading, background)
    if not is_found:
        notes.append(Doubt(f"{reading.source.name} has no pixel of the background {background}."))
    because = "the user named the same colour by another number"
    return replace(reading, colours=Choice(colours, because, tuple(notes)))


def _has(reading: Reading, number: int) -> bool:
    source = reading.source
    assert isinstance(source, Arrays)
    return any((source.array(at) == number).any() for at in reading.labels.value)


def _number(label: Label) -> int | None:
    if is_colour(label):
        return int(label, 16)
    return int(str(label)) if str(label).isdecimal() else None
