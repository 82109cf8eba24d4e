"""Carry a plan out in memory: each side of it as a labelling."""

from collections.abc import Sequence

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling, lowest, places_of
from clustscore.labellings.members import from_pairs
from clustscore.labellings.vectors import Vector
from clustscore.pairing import policy
from clustscore.reading.deciding.plans import Plan, Side
from clustscore.reading.engines.columns import decoded
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import quoted

Rows = dict[str, Array]


def labellings(plan: Plan, names: Sequence[str]) -> dict[str, Labelling]:
    """A labelling under each name, then the weights, groups and known points by their options."""
    wholes = [side.source.whole(side.label) for side in plan.sides]
    if all(wholes):
        found = dict(zip(names, filter(None, wholes), strict=True))
        if any(side.extras for side in plan.sides):
            raise InputError("Mentions have no other columns. Their documents are the groups.")
        return _noted(found, plan.all_notes())
    loaded = [side.source.load(side.roles) for side in plan.sides]
    kept, skipped = _filled_rows(plan.sides, loaded)
    found = {}
    extras: dict[str, Labelling] = {}
    for name, side, rows, filled in zip(names, plan.sides, loaded, kept, strict=True):
        found[name], more = _labelling(side, rows, filled)
        extras = more | extras
    return _noted(found | extras, (*plan.all_notes(), *policy.empty_rows(skipped)))


def _noted(found: dict[str, Labelling], notes: tuple[str, ...]) -> dict[str, Labelling]:
    name, first = next(iter(found.items()))
    return found | {name: first._replace(notes=(*notes, *first.notes))}


def _filled_rows(sides: Sequence[Side], loaded: list[Rows]) -> tuple[list[Array | slice], int]:
    """The rows to keep, and how many are skipped.

    An empty row is a missing label if the files agree in length with it, unless all have it.
    """
    blanks = [rows.get("blank", np.zeros(len(rows["label"]), dtype=bool)) for rows in loaded]
    by_file = {id(side.source): blank for side, blank in zip(sides, blanks, strict=True)}
    if not sides[0].key and len(by_file) > 1:
        everywhere = np.ones(max(map(len, blanks)), dtype=bool)
        for blank in blanks:
            everywhere[: len(blank)] &= blank
        if everywhere[min(map(len, blanks)) :].all():
            kept = [~everywhere[: len(blank)] for blank in blanks]
            return [slice(None) if k.all() else k for k in kept], int(everywhere.sum())
        sizes = [len(blank) - int(blank.sum()) for blank in blanks]
        for side, size in zip(sides, sizes, strict=True):
            is_flat = not any(s.source.shape(s.label) for s in (sides[0], side))
            if size != sizes[0] and is_flat:
                pair = sides[0].source, side.source
                headers = [source.has_names for source in pair]
                raise policy.unequal_files([s.name for s in pair], [sizes[0], size], headers)
    elif len(sides) == len(sides[0].source.columns) == 1:
        # In a lone column only the blank lines at the end are not missing labels.
        blanks = [np.logical_and.accumulate(blanks[0][::-1])[::-1]]
        by_file = {0: blanks[0]}
    skipped = sum(int(blank.sum()) for blank in by_file.values())
    return [~blank if blank.any() else slice(None) for blank in blanks], skipped


def _labelling(
    side: Side, rows: Rows, kept: Array | slice
) -> tuple[Labelling, dict[str, Labelling]]:
    source = side.source
    column, ids = decoded(source, side.label, rows["label"][kept]), None
    found = Labelling(column.vector, shape=source.shape(side.label))
    if side.key:
        ids = _ids(side, rows["id"], kept)
        found = from_pairs(ids, column.vector) if source.may_overlap else found._replace(ids=ids)
    found = found._replace(
        name=source.name,
        notes=(*found.notes, *column.doubts),
        ordered=source.is_ordered and len(found.vector.codes) == len(column.vector.codes),
        origin=column.origin,
    )
    extras = {}
    for role, at in side.extras.items():
        if role == "weight":
            extra = Labelling(Vector(_weights(side, rows[role][kept], ids)))
        else:
            marks = decoded(source, at, rows[role][kept])
            extra = Labelling(marks.vector, origin=marks.origin)
        if ids is not None and found.ids is not None and len(found.ids) < len(ids):
            extra = extra._replace(vector=_one_a_point(side, at, extra.vector, ids))
        extras["sample_weight" if role == "weight" else role] = extra._replace(ids=found.ids)
    return found, extras


def _ids(side: Side, raw: Array, kept: Array | slice) -> Array:
    ids = np.ma.filled(raw, "")[kept]
    name, rows = side.source.name, np.arange(1, len(raw) + 1)[kept]
    if not len(ids):
        raise policy.without_rows(name)
    if not (has_id := ids.astype(bool)).all():
        raise policy.row_without_id(name, int(rows[has_id.argmin()]))
    if not side.source.may_overlap and len({*ids.tolist()}) < len(ids):
        (place,), first = places_of([ids])
        (key, *_) = lowest(ids[first[np.bincount(place) > 1]])
        twice = rows[ids == object_array([key])][:2].tolist()
        raise policy.repeated_id(name, key, twice, side.source.on_repeats)
    return np.asarray(ids)


def _weights(side: Side, raw: Array, ids: Array | None) -> Array:
    weights = np.asarray(np.ma.filled(raw, np.nan))
    if len(bad := np.flatnonzero(~((weights >= 0) & (weights < np.inf)))):
        place = (
            policy.at_row(bad[0] + 1) if ids is None else policy.at_ids(lowest(ids[bad]), len(bad))
        )
        raise policy.bad_weights(side.source.name, len(bad), place)
    return weights


def _one_a_point(side: Side, at: int, vector: Vector, ids: Array) -> Vector:
    (place,), first = places_of([ids])
    if len(odd := np.flatnonzero(vector.codes[first][place] != vector.codes)):
        raise InputError(
            f"The id {quoted(ids[odd[0]])} has different values in column "
            f"{quoted(side.source.titles()[at])} of {side.source.name}. Give it just one."
        )
    return vector.take(first)
