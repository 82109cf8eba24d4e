"""Find the label that an option names, and catch one that only looks like it."""

import re
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.rules.options import Spelt, one_label, several_labels
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.support.wording import quoted, suggestion
from clustscore.table.labels import Label, is_among
from clustscore.table.sides import Side
from clustscore.table.table import Table


def named(given: Label, labels: Array, name: str, side: str) -> Label:
    """The label as these have it. That it is absent is no error, unless its look-alike is there."""
    if isinstance(given, Spelt):
        return _spelt(given, labels)
    if is_among(labels, [given]).any():
        return given
    if alike := _look_alikes(given, labels):
        raise InputError(
            f"The {name} label {_shown(given)} does not occur, but the {side} labels have "
            f"{_shown(alike[0])}, which looks like it. Pass {name}={_shown(alike[0])}."
        )
    return given


def _spelt(word: Spelt, labels: Array) -> Label:
    """The label that is written just so, or else a number that looks like it."""
    alike = _look_alikes(word, labels)
    for label in alike:
        if str(label) == word:
            return label
    for label in alike:
        if not isinstance(label, str):
            return label
    look = _look(word)
    return look if labels.dtype != object and str(look) == word else str(word)


def _look_alikes(given: Label, labels: Array) -> list[Label]:
    look = int(given, 16) if is_colour(given) else _look(given)
    if labels.dtype == object:
        return [other for other in labels.tolist() if _looks_like(other, given, look)]
    return [look] if is_among(labels, [look]).any() else []


def ignored_labels(given: object, labels: Array) -> list[Label]:
    if given is None:
        return []
    is_one = isinstance(given, tuple | frozenset) and bool(is_among(labels, [given]).any())
    wanted = several_labels(given, "ignore", is_one=is_one)
    present = set(labels[is_among(labels, wanted)].tolist())
    return [
        label if label in present else named(label, labels, "ignore", "reference")
        for label in wanted
    ]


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


def pins_of(table: Table, pinned: Any) -> dict[Label, Label]:
    """The pairs that `pinned` asks for, in the table's own labels."""
    rows, columns = _clusters(table.reference), _clusters(table.predicted)
    if isinstance(pinned, str):
        return _pins_by_name(rows, columns)
    pairs = [
        (_pinned(ours, rows, "reference"), _pinned(theirs, columns, "predicted"))
        for ours, theirs in pinned.items()
    ]
    _check_pinned_once([ours for ours, _ in pairs], "reference")
    _check_pinned_once([theirs for _, theirs in pairs], "predicted")
    return dict(pairs)


def _clusters(side: Side) -> Array:
    return np.asarray(side.labels[~is_among(side.labels, [None, side.background, side.noise])])


def _pins_by_name(rows: Array, columns: Array) -> dict[Label, Label]:
    shared = rows[is_among(rows, columns.tolist())].tolist()
    if not shared:
        raise InputError(
            f"{option('pinned', 'names')} pins nothing, as no label is on both sides: the "
            f"reference has {quoted(rows[:2].tolist())[1:-1]}, and the prediction "
            f"{quoted(columns[:2].tolist())[1:-1]}. Name the pairs, or leave it out."
        )
    return {label: label for label in shared}


def _pinned(given: Label, labels: Array, side: str) -> Label:
    label = one_label(given, "pinned")
    if isinstance(label, Spelt):
        label = _spelt(label, labels)
    if not is_among(labels, [label]).any():
        raise InputError(
            f"The pinned label {quoted(label)} is not a {side} cluster."
            f"{suggestion(label, labels[:1000].tolist())} Pin only clusters that are scored."
        )
    return label


def _check_pinned_once(labels: list[Label], side: str) -> None:
    for label, times in Counter(labels).items():
        if times > 1:
            raise InputError(
                f"The {side} label {quoted(label)} is pinned twice. A cluster has one match, so "
                "keep one of the pairs."
            )
