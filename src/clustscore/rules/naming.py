"""Find the label that an option names, and catch one that only looks like it."""

import re
from collections import Counter
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.rules.options import Rules, Spelt, one_label, several_labels
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.support.wording import quoted, suggestion
from clustscore.table.labels import Label, is_among, look_of
from clustscore.table.sides import Side
from clustscore.table.table import Table


def named(given: Label, labels: Array, name: str, side: str) -> Label:
    """The label as these have it. That it is absent is no error, unless its look-alike is there."""
    (label,) = _all_named([given], labels, name, side)
    return label


def ignored_labels(given: object, labels: Array) -> list[Label]:
    if given is None:
        return []
    is_one = isinstance(given, tuple | frozenset) and bool(is_among(labels, [given]).any())
    return _all_named(several_labels(given, "ignore", is_one=is_one), labels, "ignore", "reference")


def unscored_labels(rules: Rules, labels: Array) -> list[Label]:
    """Those of a reference that name no cluster, as these labels have them."""
    found = ignored_labels(rules.ignore, labels)
    if rules.background is not None:
        found.append(named(rules.background, labels, "background", "reference"))
    return found


def _all_named(wanted: list[Label], labels: Array, name: str, side: str) -> list[Label]:
    present = set(labels[is_among(labels, wanted)].tolist())
    alike = _look_alikes([given for given in wanted if given not in present], labels)
    found = []
    for given in wanted:
        others = alike.get(given, [])
        if isinstance(given, Spelt):
            found.append(_spelt(given, others, labels))
        elif others:
            raise InputError(
                f"The {name} label {_shown(given)} does not occur, but the {side} labels have "
                f"{_shown(others[0])}, which looks like it. Pass {name}={_shown(others[0])}."
            )
        else:
            found.append(given)
    return found


def _spelt(word: Spelt, alike: list[Label], labels: Array) -> Label:
    """The label that is written just so, or else a number that looks like it."""
    for label in alike:
        if str(label) == word:
            return label
    for label in alike:
        if not isinstance(label, str):
            return label
    return int(word) if labels.dtype != object and _is_integer(word) else str(word)


def _look_alikes(wanted: list[Label], labels: Array) -> dict[Label, list[Label]]:
    """For each wanted label, those that look like it. One pass over the labels finds them all."""
    if not wanted:
        return {}
    looks = {given: look_of(int(given, 16) if is_colour(given) else given) for given in wanted}
    by_look: dict[str, list[Label]] = {look: [] for look in looks.values()}
    if labels.dtype != object:
        labels = labels[is_among(labels, [int(look) for look in by_look if _is_integer(look)])]
    for label in labels.tolist():
        if label is not None and (look := look_of(label)) in by_look:
            by_look[look].append(label)
        # A mask's False is also 0.
        if isinstance(label, bool) and (look := look_of(int(label))) in by_look:
            by_look[look].append(label)
    return {given: by_look[look] for given, look in looks.items()}


def _is_integer(text: str) -> bool:
    return re.fullmatch(r"0|-?[1-9][0-9]{0,97}", text) is not None


def is_colour(given: Label) -> bool:
    """Whether it is a word on the command line such as 0xFF8800."""
    return isinstance(given, Spelt) and re.fullmatch(r"0x[0-9a-fA-F]{6,16}", given) is not None


def check_one_label(given: Label, name: str, *sides: Array) -> None:
    """A tuple can be a label, so only the labels show that it was meant as a list of them."""
    if not isinstance(given, tuple | frozenset | range):
        return
    if any(is_among(labels, [given]).any() for labels in sides):
        return
    for labels in sides:
        items = [one_label(item, name) for item in given]
        alike = [label for some in _look_alikes(items, labels).values() for label in some]
        if alike:
            raise InputError(
                f"{name} takes a label, not {quoted(given)}. Pass {name}={_shown(alike[0])}, and "
                "give that label to all the points that are meant."
            )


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
        label = named(label, labels, "pinned", side)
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
