"""A reference with levels as one labelling. A point's path is its label at every level."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.labellings.vectors import Vector, from_codes
from clustscore.pairing.filling import filled, own_labels
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.points import Points
from clustscore.pairing.ranks import coarsest_first, n_branches, n_clusters
from clustscore.rules.naming import unscored_labels
from clustscore.rules.options import Rules
from clustscore.support.arrays import Array, object_array
from clustscore.support.terms import either
from clustscore.support.wording import quoted
from clustscore.table.labels import Label, is_among


class Paths(NamedTuple):
    # By level, from the fewest clusters to the most, each path's label. One more entry, the last,
    # is for a point that has no path.
    labels: Mapping[Label, Vector]
    # The same, with a gap in place of each ignored label and of the background.
    classes: Mapping[Label, Vector]
    notes: tuple[str, ...]

    def at(self, level: Label, points: Points) -> Points:
        """Points whose reference has these paths, with that level's labels in place of them."""
        reference = self.labels[level].take(points.vectors["reference"].codes)
        return points._replace(vectors={**points.vectors, "reference": reference})


def check_levels(names: Sequence[Label]) -> None:
    for at, name in enumerate(names):
        if name in names[:at]:
            raise InputError(f"The level {quoted(name)} is given twice. Name each level once.")
    if len(names) < 2:
        given = f"{quoted(names[0])} is the only level" if names else "There is no level"
        more = either("Pass two or more", "Name two or more, each with -r")
        alone = either("compare_many", "clustscore compare")
        raise InputError(f"{given}. {more}, or use {alone} for a reference without levels.")


@contextmanager
def level_in_errors(level: Label) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"At the level {quoted(level)}: {error}") from error


def as_one_reference(levels: Mapping[Label, Labelling], rules: Rules) -> tuple[Labelling, Paths]:
    """Paths are numbered in the order in which they first appear among the points."""
    for level, labelling in levels.items():
        _check_partition(level, labelling)
    reference, vectors = _lined_up(levels)
    codes, first = kernels.distinct_rows([vector.codes for vector in vectors])
    given = {level: _of_paths(v.take(first)) for level, v in zip(levels, vectors, strict=True)}
    labels, notes, branches = _filled(given, codes, rules)
    # Of levels with as many branches, one with further ignored labels is the finer.
    with_ignored = {at: max(branches[at], n_clusters(labels[at].codes)) for at in labels}
    order = sorted(labels, key=lambda at: (branches[at], with_ignored[at]))
    labels = {level: labels[level] for level in order}
    # With labels of its own, a vector keeps its codes wherever pairing moves it.
    vector = Vector(codes.astype(np.min_scalar_type(-len(first))), object_array(range(len(first))))
    paths = Paths(labels, _classes(labels, rules), notes)
    return _speaking_for_all(reference, levels)._replace(vector=vector), paths


def _filled(
    levels: dict[Label, Vector], paths: Array, rules: Rules
) -> tuple[dict[Label, Vector], tuple[str, ...], dict[Label, int]]:
    """Also the notes on that, and each level's number of branches."""
    # A level that has the ignored "Unknown" for most branches is still the finer one.
    classes = _classes(levels, rules)
    if not any(np.any(level.codes[:-1] < 0) for level in classes.values()):
        return levels, (), {name: n_clusters(level.codes) for name, level in levels.items()}
    sizes = np.append(np.bincount(paths), 0)
    from_the_top = {level: classes[level] for level in coarsest_first(classes, sizes)}
    labels, notes = filled(levels, list(from_the_top), rules)
    return labels, notes, n_branches(from_the_top, sizes)


def _classes(levels: dict[Label, Vector], rules: Rules) -> dict[Label, Vector]:
    return {level: _with_unscored_as_gaps(level, levels[level], rules) for level in levels}


def _with_unscored_as_gaps(level: Label, vector: Vector, rules: Rules) -> Vector:
    labels = own_labels(vector)
    with level_in_errors(level):
        unscored = np.flatnonzero(is_among(labels, unscored_labels(rules, labels)))
    return vector._replace(codes=np.where(np.isin(vector.codes, unscored), -1, vector.codes))


def _check_partition(level: Label, labelling: Labelling) -> None:
    sets = labelling.vector.sets
    if sets is not None and sets.sizes.max(initial=0) > 1:
        raise InputError(
            f"At the level {quoted(level)}, some points are in several clusters. A level needs one "
            "label for each point: choose one, or score this level alone with compare."
        )


def _lined_up(levels: Mapping[Label, Labelling]) -> tuple[Labelling, list[Vector]]:
    """The labelling that says who the points are, and each level's labels of those points."""
    each = [level._replace(vector=level.vector.first_of_sets()) for level in levels.values()]
    first = each[0]
    # The columns of one file share their ids, and need no join.
    if first.ids is not None and all(level.ids is first.ids for level in each):
        return first, [level.vector for level in each]
    names = [f"the level {quoted(level)}" for level in levels]
    points = pair_labellings(dict(zip(names, each, strict=True)))
    vectors = list(points.vectors.values())
    if points.ids is not None:
        spelt = all(level.spelt for level in each)
        return first._replace(ids=points.ids, index=None, spelt=spelt), vectors
    with_keys = [level for level in each if level.lends_order or level.index is not None]
    return (with_keys[0] if with_keys else first._replace(ids=None)), vectors


def _speaking_for_all(reference: Labelling, levels: Mapping[Label, Labelling]) -> Labelling:
    """With every level's notes, and with messages that name the file and not one column."""
    notes = tuple(dict.fromkeys(note for level in levels.values() for note in level.notes))
    origin = reference.origin
    if origin is not None:
        remarks = (level.origin.remark for level in levels.values() if level.origin)
        origin = origin._replace(column=reference.name, remark=max(remarks, key=len))
    return reference._replace(notes=notes, origin=origin, otherwise=None)


def _of_paths(vector: Vector) -> Vector:
    """With a code for each distinct label, and -1 for a missing one."""
    labels, place = vector.numbered("reference")
    codes = np.append(np.where(vector.gaps(), -1, place), -1)
    return from_codes(codes, [label for label in labels.tolist() if label is not None])
