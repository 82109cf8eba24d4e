"""The finer labels that a whole cluster lacks.

Each level is a vector with a label for each path, and the code -1 where that is missing.
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from clustscore.labellings.vectors import Vector, from_codes
from clustscore.rules.naming import unscored_labels
from clustscore.rules.options import Rules
from clustscore.support.arrays import Array
from clustscore.support.wording import listing, quoted
from clustscore.table.labels import Label, look_of


def filled(
    levels: Mapping[Label, Vector], order: list[Label], rules: Rules
) -> tuple[dict[Label, Vector], tuple[str, ...]]:
    """A cluster in which no point has a finer label keeps its own. Also the notes on that."""
    found, notes = dict(levels), []
    for coarser, finer in pairwise(order):
        clusters = _without_finer_labels(found[coarser], found[finer])
        if len(clusters):
            labels = _kept(found[coarser].decode(clusters), found[finer], coarser, rules)
            found[finer] = _with_clusters(found[finer], found[coarser], clusters, labels)
            notes.append(_note(coarser, finer, labels))
    return found, tuple(notes)


def _without_finer_labels(coarser: Vector, finer: Vector) -> Array:
    has_label = coarser.codes >= 0
    clusters = coarser.codes[has_label]
    with_finer_label = np.bincount(clusters, finer.codes[has_label] >= 0)
    return np.flatnonzero((np.bincount(clusters) > 0) & (with_finer_label == 0))


def own_labels(level: Vector) -> Array:
    """The label of each code."""
    assert level.labels is not None
    return level.labels[:-1]


def _kept(labels: Array, finer: Vector, level: Label, rules: Rules) -> list[Label]:
    """Lineage 2 must not join cell type 2, so it becomes "2 (lineage)". But an ignored label, or
    the background, must stay what it is."""
    unscored = unscored_labels(rules, labels)
    own = set(own_labels(finer).tolist())
    by_look = {look_of(label): label for label in own}
    kept = []
    for label in labels.tolist():
        if label in unscored:
            kept.append(by_look.get(look_of(label), label))
            continue
        while label in own or look_of(label) in by_look:
            label = f"{label} ({level})"
        by_look[look_of(label)] = label
        kept.append(label)
    return kept


def _with_clusters(finer: Vector, coarser: Vector, clusters: Array, labels: list[Label]) -> Vector:
    every = dict.fromkeys([*own_labels(finer).tolist(), *labels])
    code_of = {label: code for code, label in enumerate(every)}
    new_codes = np.array([code_of[label] for label in labels])
    codes = finer.codes.astype(np.int64)
    is_filled = np.isin(coarser.codes, clusters)
    codes[is_filled] = new_codes[np.searchsorted(clusters, coarser.codes[is_filled])]
    return from_codes(codes, list(every))


def _note(coarser: Label, finer: Label, labels: list[Label]) -> str:
    return (
        f"Some classes of {quoted(coarser)} have no {quoted(finer)} for any point, so their own "
        f"labels are used at that level: {listing(labels)}."
    )
