"""Find the label that an option names, and catch one that only looks like it."""

import re
from contextlib import suppress

from clustscore.errors import InputError
from clustscore.rules.options import Spelt, one_label
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.support.wording import quoted, suggestion
from clustscore.table.labels import Label, is_among
from clustscore.table.table import Table

SIDES = "reference", "predicted"


def named(given: Label, labels: Array, name: str, side: int) -> Label:
    """The label as these have it. That it is absent is no error, unless its look-alike is there."""
    if not isinstance(given, Spelt) and is_among(labels, [given]).any():
        return given
    look = int(given, 16) if is_colour(given) else _look(given)
    if labels.dtype != object:
        alike = [look] if is_among(labels, [look]).any() else []
    else:
        alike = [other for other in labels.tolist() if _looks_like(other, given, look)]
    if isinstance(given, Spelt):
        exact = [label for label in alike if str(label) == given]
        as_typed = look if labels.dtype != object and str(look) == given else str(given)
        return [*exact, *(label for label in alike if not isinstance(label, str)), as_typed][0]
    if alike:
        raise InputError(
            f"The {name} label {_shown(given)} does not occur, but the {SIDES[side]} labels have "
            f"{_shown(alike[0])}, which looks like it. Pass {name}={_shown(alike[0])}."
        )
    return given


def is_colour(given: Label) -> bool:
    """Whether it is a word on the command line such as 0xFF8800."""
    return isinstance(given, Spelt) and re.fullmatch(r"0x[0-9a-fA-F]{6,16}", given) is not None


def _looks_like(label: Label, given: Label, look: Label) -> bool:
    if isinstance(label, str) and isinstance(look, int) and not label[-1:].isdigit():
        return label.strip() == str(look)
    return label is not None and (_look(label) == look or str(label) == str(given))


def _look(label: Label) -> Label:
    """What a label looks like: -1 for -1, "-1", " -1.0" and b"-1"."""
    text = label.decode(errors="replace") if isinstance(label, bytes) else label
    if not isinstance(text, str):
        return label
    text = text.strip()
    whole, _, decimals = text.partition(".")
    if not decimals.strip("0") and len(whole) < 100:
        with suppress(ValueError):
            if str(int(whole)) == whole:
                return int(whole)
    return text


def _shown(label: Label) -> str:
    text = quoted(label)
    return f'"{text[1:-1]}"' if isinstance(label, str) and '"' not in label else text


def pins_of(table: Table, pinned: Label) -> dict[Label, Label]:
    """The pairs that `pinned` asks for, in the table's own labels."""
    flagged = table.facts.background or (None, None)
    outside = [[None, flagged[0]], [None, flagged[1], table.facts.noise]]
    rows, columns = (
        table.labels(side)[~is_among(table.labels(side), outside[side])] for side in (0, 1)
    )
    if isinstance(pinned, str):
        shared = rows[is_among(rows, columns.tolist())].tolist()
        if not shared:
            raise InputError(
                f"{option('pinned', 'names')} pins nothing, as no label is on both sides: the "
                f"reference has {quoted(rows[:2].tolist())[1:-1]}, and the prediction "
                f"{quoted(columns[:2].tolist())[1:-1]}. Name the pairs, or leave it out."
            )
        return dict(zip(shared, shared, strict=True))
    pairs = [(_pinned(a, rows, 0), _pinned(b, columns, 1)) for a, b in pinned.items()]
    for side, name in enumerate(SIDES):
        used: set[Label] = set()
        for pair in pairs:
            if pair[side] in used:
                raise InputError(
                    f"The {name} label {quoted(pair[side])} is pinned twice. A cluster has one "
                    "match, so keep one of the pairs."
                )
            used.add(pair[side])
    return dict(pairs)


def _pinned(given: Label, labels: Array, side: int) -> Label:
    label = one_label(given, "pinned")
    label = named(label, labels, "pinned", side) if isinstance(label, Spelt) else label
    if not is_among(labels, [label]).any():
        raise InputError(
            f"The pinned label {quoted(label)} is not a {SIDES[side]} cluster."
            f"{suggestion(label, labels[:1000].tolist())} Pin only clusters that are scored."
        )
    return label
