"""What does an array of two dimensions hold? Its shape alone does not say that it is an image."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.pairing.doubts import is_thin
from clustscore.reading.asked import BY_POSITION, Purpose
from clustscore.reading.deciding import probes
from clustscore.reading.deciding.columns import plain_columns
from clustscore.reading.deciding.plan import Plan, Reading
from clustscore.reading.sources.arrays import Arrays
from clustscore.reading.sources.source import SAMPLE_ROWS, Content, Kind
from clustscore.support.arrays import Array
from clustscore.support.terms import either, option
from clustscore.support.wording import Doubt, listing


def settle_matrices(plan: Plan) -> Plan:
    reference = as_table_or_image(plan.reference, plan.purpose)
    predicted = _as_runs_beside(plan.predicted, reference)
    if plan.is_one_file:
        predicted = predicted or replace(plan.predicted, source=reference.source)
        return replace(
            plan, reference=replace(reference, source=predicted.source), predicted=predicted
        )
    predicted = predicted or as_table_or_image(plan.predicted, plan.purpose)
    if plan.among_runs:
        reference = _as_runs_beside(plan.reference, predicted) or reference
    return replace(plan, reference=reference, predicted=predicted)


def as_table_or_image(reading: Reading, purpose: Purpose) -> Reading:
    """For a file that holds just the one matrix."""
    at = _matrix_of(reading)
    if at is None or purpose.wants_images or len(reading.source.columns) > 1:
        return reading
    array = _array(reading, at)
    if not is_thin(array.shape):
        return reading
    name, (rows, columns) = reading.source.name, array.shape
    if rows > columns and any(map(_is_distinct, array.T)):
        note = (
            f"Read {name} as a table, as one of its {columns} columns has no value twice. If it "
            f"is an image, pass {option('format', 'image')}."
        )
        return _split(reading, at, points_axis=0, note=note)
    doubt = Doubt(
        f"Read {name} as an image, though it is only {min(rows, columns)} values across. If those "
        f"are labellings, pass {option('format', 'table')} and name one by its number"
        f"{either('', ', with -r or -p')}."
    )
    return _noted(reading, doubt)


def as_asked(reading: Reading) -> Reading:
    """A user who numbers columns, or looks for both sides in one matrix, takes it for a table."""
    source, asked = reading.source, reading.asked
    if not isinstance(source, Arrays) or len(source.columns) > 1 or _is_said_image(reading):
        return reading
    numbers = [name for name in asked.names if name.isdecimal() and name != "1"]
    has_ids = asked.id not in (None, BY_POSITION)
    is_said = asked.format == "table" or bool(numbers) or has_ids
    shape = source.shape(0) if is_said or asked.alone else None
    if shape is None or len(shape) != 2:
        return reading
    if not is_said and not (is_thin(shape) and source.content(0) == Content(Kind.IMAGE)):
        return reading
    return replace(reading, source=source.with_columns_of(0, points_axis=int(shape[1] > shape[0])))


def as_runs(reading: Reading) -> Reading:
    """For the one file of an agreement. The longer axis is that of the points."""
    at = _matrix_of(reading)
    if at is None:
        return reading
    rows, columns = _array(reading, at).shape
    return _runs(reading, at, points_axis=int(columns > rows)) or reading


def _as_runs_beside(reading: Reading, other: Reading) -> Reading | None:
    """Beside a vector, a matrix that is as long has a labelling along its other axis."""
    at = _matrix_of(reading)
    if at is None or not _is_of_vectors(other):
        return None
    shape = _array(reading, at).shape
    # A first line may yet turn out to be a header.
    size = probes.length(other.source)
    axes = [axis for length in (size, size - 1) for axis in (0, 1) if shape[axis] == length]
    return _runs(reading, at, axes[0]) if axes else None


def _runs(reading: Reading, at: int, points_axis: int) -> Reading | None:
    array = _array(reading, at)
    # Zeros and ones may be memberships.
    if array.min() >= 0 and array.max() == 1:
        return None
    line = "row" if points_axis == 1 else "column"
    runs = _split(reading, at, points_axis, f"Read each {line} of {reading.source.name} as a run.")
    return _without_ids(runs)


def _without_ids(reading: Reading) -> Reading:
    """A matrix's name stands for its labels, and not for the ids that it has beside them."""
    source, names = reading.source, reading.asked.labels
    vectors = {name: _array(reading, source.find(name)) for name in names}
    ids = [name for name in names if _is_distinct(vectors[name])]
    labels = [name for name in names if name not in ids]
    if not (ids and labels):
        return reading
    for name in ids:
        if np.any(vectors[name][1:] < vectors[name][:-1]):
            raise InputError(
                f"{name} of {source.name} holds ids in no fixed order. Sort the matrix by them, "
                "or save it and the other labels as two tables with ids."
            )
    note = f"Not scored, as they hold ids: {listing(ids)} of {source.name}."
    return _noted(replace(reading, asked=replace(reading.asked, labels=labels)), note)


def _is_distinct(vector: Array) -> bool:
    """A repeat among the first values saves the sorting of all."""
    return all(len(np.unique(part)) == len(part) for part in (vector[:SAMPLE_ROWS], vector))


def _matrix_of(reading: Reading) -> int | None:
    """The matrix of whole numbers that was named, or that is all there is to choose from."""
    source, names = reading.source, reading.asked.labels
    if not isinstance(source, Arrays) or _is_said_image(reading) or len(names) > 1:
        return None
    if names:
        at = source.find(names[0])
    elif len(source.columns) == 1:
        at = 0
    else:
        return None
    content = source.image_content(at)
    is_matrix = content is not None and content.kind is Kind.IMAGE and source.array(at).ndim == 2
    return at if is_matrix else None


def _is_said_image(reading: Reading) -> bool:
    return reading.asked.format in ("image", "stack") or reading.format.value.name in (
        "png",
        "tiff",
    )


def _is_of_vectors(reading: Reading) -> bool:
    source, names = reading.source, reading.asked.labels
    columns: Sequence[int] = [source.find(names[0])] if names else plain_columns(source)
    return bool(columns) and source.content(columns[0]).kind is Kind.VALUES


def _array(reading: Reading, at: int) -> Array:
    assert isinstance(reading.source, Arrays)
    return reading.source.array(at)


def _split(reading: Reading, at: int, points_axis: int, note: str) -> Reading:
    whole = reading.source
    assert isinstance(whole, Arrays)
    source = whole.with_columns_of(at, points_axis)
    parts = source.columns[at : at + len(source.columns) - len(whole.columns) + 1]
    # The name of the matrix now stands for all its parts.
    asked = replace(reading.asked, labels=parts if reading.asked.labels else ())
    return _noted(replace(reading, source=source, asked=asked), note)


def _noted(reading: Reading, note: str) -> Reading:
    notes = (*reading.format.notes, note)
    return replace(reading, format=reading.format._replace(notes=notes))
