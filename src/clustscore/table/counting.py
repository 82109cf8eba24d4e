"""Count paired labels into a table."""

from functools import partial
from typing import Any

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.kernels import tally
from clustscore.support.wording import listing, quoted
from clustscore.table.counts import Counts, from_found
from clustscore.table.labels import is_among
from clustscore.table.pairing import Points, pair
from clustscore.table.rules import Options, Rules, apply_rules, rules_from

_PLAIN = frozenset(map(np.dtype, ("i1", "i2", "i4", "i8", "u1", "u2", "u4")))


def count_labels(reference: Any, predicted: Any, options: Options) -> Counts:
    # With a thousand points, finding out that no rule applies would take most of the time.
    if (
        not options
        and type(reference) is type(predicted) is np.ndarray
        and reference.dtype in _PLAIN
        and predicted.dtype in _PLAIN
        and reference.shape == predicted.shape == (reference.size or -1,)
    ):
        return Counts(*kernels.count_pairs(reference, predicted))
    points = pair({"reference": reference, "predicted": predicted}, options.get("sample_weight"))
    return count_points(points, rules_from(options))


def count_points(points: Points, rules: Rules, *, locate: bool = True) -> Counts:
    """``locate`` says whether a position among these points would mean anything to the user."""
    reference, predicted = points.vectors.values()
    if not len(reference.codes):
        raise InputError("There are no points to score: the labellings are empty.")
    if points.weights is None:
        counted = kernels.count_pairs(reference.codes, predicted.codes)
    else:
        kept = slice(None) if points.weights.all() else points.weights > 0
        counted = tally.count_pairs(
            reference.codes[kept], predicted.codes[kept], points.weights[kept]
        )
    rows, columns = reference.decode(counted[0]), predicted.decode(counted[1])
    if points.weights is None and rows is counted[0] and columns is counted[1]:
        table = Counts(*counted)
    else:
        table = from_found(rows, columns, *counted[2:5])
    return apply_rules(table, rules, partial(locate_missing, points, rules) if locate else None)


def locate_missing(points: Points, rules: Rules, side: str) -> str:
    names = list(points.vectors)
    labels, place = points.vectors[names[0]].numbered(names[0])
    relevant = ~is_among(labels, rules.ignored(labels))[place]
    if side == "predicted":
        labels, place = points.vectors[names[1]].numbered(side)
    if points.weights is not None:
        relevant &= points.weights > 0
    missing = np.flatnonzero(is_among(labels, [None])[place] & relevant)
    whose = f" in {names[1]}" if side == "predicted" and names[1] != side else ""
    if (ids := points.ids) is None:
        return f"{whose} (first at position {missing[0]:,})"
    return f"{whose} (for {listing((quoted(ids[at]) for at in missing), len(missing))})"
