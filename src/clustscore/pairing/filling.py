"""The finer labels that a whole cluster lacks.

Each level is a vector with a label for each path, and the code -1 where that is missing.
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from clustscore.labellings.vectors import Vector, from_codes
from clustscore.support.arrays import Array
from clustscore.support.wording import listing, quoted
from clustscore.table.labels import Label, look_of


def filled(
    levels: Mapping[Label, Vector], order: list[Label]
) -> tuple[dict[Label, Vector], tuple[str, ...]]:
    """A cluster in which no point has a finer label keeps its own. Also the notes on that."""
    found, notes = dict(levels), []
    for coarser, finer in pairwise(order):
        clusters = _without_finer_labels(found[coarser], found[finer])
        if len(clusters):
            labels = _kept_apart(found[coarser].decode(clusters).tolist(), found[finer], coarser)
            found[finer] = _with_clusters(found[finer], found[coarser], clusters, labels)
            notes.append(_note(coarser, finer, labels))
    return found, tuple(notes)


def _without_finer_labels(coarser: Vector, finer: Vector) -> Array:
    has_label = coarser.codes >= 0
    clusters = coarser.codes[has_label]
    with_finer_label = np.bincount(clusters, finer.codes[has_label] >= 0)
    return np.flatnonzero((np.bincount(clusters) > 0) & (with_finer_label == 0))


def _own_labels(level: Vector) -> list[Label]:
    assert level.labels is not None
    return list(level.labels[:-1].tolist())


def _kept_apart(labels: list[Label], finer: Vector, level: Label) -> list[Label]:
    """Lineage 2 must not join cell type 2, so it becomes "2 (lineage)"."""
    own = set(_own_labels(finer))
    taken = set(map(look_of, own))
    distinct = []
    for label in labels:
        while label in own or look_of(label) in taken:
            label = f"{label} ({level})"
        taken.add(look_of(label))
        distinct.append(label)
    return distinct


def _with_clusters(finer: Vector, coarser: Vector, clusters: Array, labels: list[Label]) -> Vector:
    own = _own_labels(finer)
    new_codes = len(own) + np.searchsorted(clusters, coarser.codes)
    codes = np.where(np.isin(coarser.codes, clusters), new_codes, finer.codes)
    return from_codes(codes, [*own, *labels])


def _note(coarser: Label, finer: Label, labels: list[Label]) -> str:
    return (
        f"Some classes of {quoted(coarser)} have no {quoted(finer)} for any point, so their own "
        f"labels are used at that level: {listing(labels)}."
    )
