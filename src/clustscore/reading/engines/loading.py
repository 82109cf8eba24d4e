"""Carry readings out in memory: each side as a labelling."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from clustscore.labellings.labelling import Labelling, Origin
from clustscore.labellings.vectors import Vector
from clustscore.pairing import refusals
from clustscore.pairing.patterns import check_cut, cut
from clustscore.reading.deciding.plan import Reading
from clustscore.reading.engines.blanks import Extent, skipped_rows
from clustscore.reading.engines.columns import Decoded, decoded
from clustscore.reading.engines.parts import Part, Side, ids_in, labellings_of
from clustscore.reading.sources.mentions import Mentions
from clustscore.reading.sources.rows import Rows, Wanted
from clustscore.reading.sources.source import Source
from clustscore.support.arrays import Array, Ints, object_array
from clustscore.support.caching import once
from clustscore.support.wording import Doubt, listing, plural


def wanted_by_source(readings: Iterable[Reading]) -> dict[Source, Wanted]:
    """So that one pass reads all that is wanted of a file."""
    found: dict[Source, Wanted] = {}
    for reading in readings:
        found[reading.source] = found.get(reading.source, Wanted()).together_with(reading.wanted)
    return found


def labellings(sides: Mapping[str, Side], notes: tuple[str, ...]) -> dict[str, Labelling]:
    """A labelling under each name, and then the weights, groups and marks under their options'."""
    first, *_ = sides.values()
    if isinstance(first.reading.source, Mentions):
        return _of_mentions(sides, notes)
    wanted = wanted_by_source(side.reading for side in sides.values())
    loaded = {source: source.load(columns) for source, columns in wanted.items()}
    extents = {}
    for reading, column in sides.values():
        source, rows = reading.source, loaded[reading.source]
        size = len(rows.labels[column].codes)
        extents[source] = Extent(source, size, rows.blank, source.shape(column) is not None)
    skipped, on_skipped = skipped_rows(list(extents.values()), by_id=bool(first.reading.ids.value))
    by_source = dict(zip(extents, skipped, strict=True))
    parts = {
        name: (side, _part(side, loaded[side.reading.source], by_source[side.reading.source]))
        for name, side in sides.items()
    }
    return labellings_of(parts, (*notes, *on_skipped))


@once
def _made_of(source: Source) -> dict[tuple[Any, ...], Any]:
    """What was made of a file's columns, which each further prediction would make again."""
    return {}


def _part(side: Side, rows: Rows, skipped: Ints) -> Part:
    reading = side.reading
    size = len(rows.labels[side.column].codes)
    kept: Array | slice = slice(None)
    # The arrays of an archive may differ in length, which is found out later.
    numbers: range | Array = range(1, max([size, *map(len, rows.ids.values())]) + 1)
    if len(skipped):
        kept = np.delete(np.arange(size), skipped)
        numbers = kept + 1
    marks = set(reading.wanted.labels) - set(reading.labels.value) | set(reading.extras.values())
    labels = {}
    for at in {side.column, *marks} & rows.labels.keys():
        column = _decoded(reading.source, at, rows.labels[at])
        labels[at] = column._replace(vector=column.vector.take(kept))
    weights = {at: rows.weights[at][kept] for at in reading.wanted.weights}
    ids = _ids(reading, rows, kept, numbers) if reading.ids.value else None
    return Part(labels, weights, ids, numbers)


def _decoded(source: Source, at: int, raw: Vector) -> Decoded:
    made = _made_of(source)
    if ("labels", at) not in made:
        made["labels", at] = decoded(source, at, raw)
    column: Decoded = made["labels", at]
    return column


def _ids(reading: Reading, rows: Rows, kept: Array | slice, numbers: range | Array) -> Array:
    made, key = _made_of(reading.source), ("ids", reading.ids.value, reading.asked.id_pattern)
    if key not in made:
        if not len(numbers):
            raise refusals.without_rows(reading.source.name)
        made[key] = ids_in(reading, rows, kept, numbers)
    return np.asarray(made[key])


def _of_mentions(sides: Mapping[str, Side], notes: tuple[str, ...]) -> dict[str, Labelling]:
    found = {name: _mentions(side) for name, side in sides.items()}
    name, first = next(iter(found.items()))
    return found | {name: first._replace(notes=(*notes, *first.notes))}


def _mentions(side: Side) -> Labelling:
    """A mention's id is its document, its first and its last token."""
    source, pattern = side.reading.source, side.reading.asked.id_pattern
    assert isinstance(source, Mentions)
    corpus = source.corpus(side.column)
    documents = cut(list(corpus), pattern)
    check_cut(list(corpus), documents, source.name)
    labels: list[tuple[str, str]] = []
    entity_of: dict[tuple[str, int, int], int] = {}
    repeated = []
    for document, entities in zip(documents, corpus.values(), strict=True):
        for entity, spans in entities.items():
            for start, end in spans:
                if (document, start, end) in entity_of:
                    repeated.append(f"{document} {start}-{end}")
                entity_of.setdefault((document, start, end), len(labels))
            labels.append((document, "{} at {}-{}".format(entity, *min(spans))))
    note = Doubt(
        f"{source.name} has {plural(len(repeated), 'repeated mention')} ({listing(repeated)}). "
        "Each counts once, in the entity that appears first."
    )
    return Labelling(
        Vector(np.array(list(entity_of.values()), dtype=np.int64), object_array(labels)),
        object_array(list(entity_of)),
        name=source.name,
        notes=(note,) if repeated else (),
        ordered=False,
        documents=tuple(documents),
        origin=Origin(source.name, is_cut=pattern is not None),
    )
