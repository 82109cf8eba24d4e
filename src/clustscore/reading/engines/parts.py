"""Rows of a file as labellings. A file that fits in memory is one part, and a large one many."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import KEY_SEPARATOR, Labelling, lowest, places_of, shown
from clustscore.labellings.members import from_pairs
from clustscore.labellings.vectors import Vector
from clustscore.pairing import refusals
from clustscore.pairing.patterns import check_cut, cut
from clustscore.reading.deciding.plan import Reading
from clustscore.reading.engines.columns import Decoded
from clustscore.reading.sources.memory import unequal_columns
from clustscore.reading.sources.rows import Rows
from clustscore.support.arrays import Array, Floats
from clustscore.support.texts import (
    are_empty,
    joined,
    strings_of,
    text_array,
)
from clustscore.support.wording import quoted


class Part(NamedTuple):
    """Rows that are not empty."""

    labels: Mapping[int, Decoded]
    weights: Mapping[int, Floats]
    ids: Array | None
    # Their numbers in the file, from 1.
    numbers: Sequence[int] | Array


class Side(NamedTuple):
    """One labelling of a file."""

    reading: Reading
    column: int


def ids_in(
    reading: Reading, rows: Rows, kept: Array | slice, numbers: Sequence[int] | Array
) -> Array:
    """The kept rows' keys, cut by any pattern. `numbers` are those rows' own."""
    name, pattern = reading.source.name, reading.asked.id_pattern
    columns = [rows.ids[at][kept] for at in reading.ids.value]
    if len(set(map(len, columns))) > 1:
        raise unequal_columns(
            reading.source, dict(zip(reading.ids.value, map(len, columns), strict=True))
        )
    ids = joined(columns, KEY_SEPARATOR)
    if pattern is not None:
        whole = ids
        ids = joined([text_array(cut(strings_of(c), pattern)) for c in columns], KEY_SEPARATOR)
        check_cut(strings_of(whole), strings_of(ids), name)
    empty = are_empty(ids)
    if empty.any():
        raise refusals.row_without_id(name, numbers[int(empty.argmax())])
    return ids


def are_bad(weights: Floats) -> Array:
    return ~((weights >= 0) & (weights < np.inf))


def labellings_of(
    sides: Mapping[str, tuple[Side, Part]], notes: Sequence[str]
) -> dict[str, Labelling]:
    """A labelling under each name, and then the weights, groups and marks under their options'."""
    found: dict[str, Labelling] = {}
    extras: dict[str, Labelling] = {}
    for name, (side, part) in sides.items():
        labelling = _labelling(side, part)
        if not found:
            labelling = labelling._replace(notes=(*notes, *labelling.notes))
        found[name] = labelling
        for role, at in side.reading.extras.items():
            extras.setdefault(role, _extra(side, part, at, role, labelling))
    return found | extras


def _labelling(side: Side, part: Part) -> Labelling:
    reading, source = side.reading, side.reading.source
    column = part.labels[side.column]
    vector = _with_named_colours(column.vector, reading.colours.value)
    size = len(vector.codes)
    found = Labelling(vector, part.ids, shape=source.shape(side.column))
    if part.ids is not None:
        if len(part.ids) != size:
            raise unequal_columns(source, {side.column: size, reading.ids.value[0]: len(part.ids)})
        if source.may_overlap:
            found = from_pairs(part.ids, vector)
    found = found._replace(
        name=source.name,
        notes=(*found.notes, *column.doubts),
        spelt=part.ids is not None,
        ordered=source.defines.ordered and len(found.vector.codes) == size,
        origin=column.origin._replace(
            rows=part.numbers,
            is_cut=reading.asked.id_pattern is not None,
            on_repeats=source.defines.on_repeats,
        ),
    )
    if reading.is_stack and found.shape:
        images = np.arange(found.shape[0], dtype=np.min_scalar_type(found.shape[0]))
        return found._replace(groups=Vector(np.repeat(images, size // len(images))))
    if reading.own_groups is not None and side.column == source.defines.label_column:
        return found._replace(groups=_extra(side, part, reading.own_groups, "groups", found).vector)
    return found


def _with_named_colours(vector: Vector, colours: Mapping[int, int]) -> Vector:
    if not colours:
        return vector
    codes = vector.values().astype(np.uint64)
    for own, named in colours.items():
        codes[codes == own] = named
    return Vector(codes)


def _extra(side: Side, part: Part, at: int, role: str, labelling: Labelling) -> Labelling:
    """A further column, with an entry for each of the labelling's points."""
    source = side.reading.source
    if role == "sample_weight":
        extra = Labelling(Vector(_checked_weights(source.name, part, at)))
    else:
        marks = part.labels[at]
        extra = Labelling(marks.vector, origin=marks.origin._replace(rows=part.numbers))
    sizes = {side.column: len(part.labels[side.column].vector.codes), at: len(extra.vector.codes)}
    if len({*sizes.values()}) > 1:
        raise unequal_columns(source, sizes)
    if part.ids is not None and len(labelling.vector.codes) < len(part.ids):
        extra = extra._replace(vector=_one_a_point(side, at, extra.vector, part.ids))
    return extra._replace(ids=labelling.ids, spelt=labelling.spelt)


def _checked_weights(name: str, part: Part, at: int) -> Floats:
    weights = part.weights[at]
    bad = np.flatnonzero(are_bad(weights))
    if not len(bad):
        return weights
    if part.ids is None:
        raise refusals.bad_weights(name, len(bad), refusals.at_row(part.numbers[bad[0]]))
    raise refusals.bad_weights(name, len(bad), refusals.at_ids(lowest(part.ids[bad]), len(bad)))


def _one_a_point(side: Side, at: int, vector: Vector, ids: Array) -> Vector:
    (place,), first = places_of([ids])
    odd = np.flatnonzero(vector.codes[first][place] != vector.codes)
    if len(odd):
        source = side.reading.source
        raise InputError(
            f"The id {shown(ids[odd[0]])} has different values in column "
            f"{quoted(source.title(at))} of {source.name}. Give it just one."
        )
    return vector.take(first)
