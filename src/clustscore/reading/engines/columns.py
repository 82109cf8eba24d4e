"""A file's column of raw values as labels, with what is doubtful about them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clustscore.labellings.labelling import Origin
from clustscore.labellings.vectors import Vector, encode
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import are_scores, is_integer
from clustscore.support.arrays import Array, object_array
from clustscore.support.terms import option
from clustscore.support.wording import Doubt, listing, quoted
from clustscore.table.labels import Label, canonical


class Column(NamedTuple):
    vector: Vector
    origin: Origin
    doubts: tuple[str, ...] = ()
    # The raw values that stand for a missing label.
    gaps: tuple[object, ...] = ()


def decoded(source: Source, at: int, raw: Array) -> Column:
    where = source.name
    if source.has_names and len(source.columns) > 1:
        where = f"column {quoted(source.titles()[at])} of {where}"
    side = f"{source.name} {source.columns[at] if source.has_names else ''}".strip()
    vector = encode(raw, side)
    if vector.labels is None and not source.hints.missing_tokens:
        return Column(vector, Origin(where))
    values, codes = (
        vector.numbered(side) if vector.labels is None else (vector.labels, vector.codes)
    )
    found = values.tolist()
    if not {*map(type, found)} <= {str, type(None)}:
        found = [canonical(value, side) for value in found]
    labels = source.decode(at, found)
    gaps = tuple(found[i] for i in np.flatnonzero([label is None for label in labels]))
    spelt = sorted({quoted(text) for text in gaps if isinstance(text, str) and text.strip()})
    tokens = f", counting {listing(spelt)} as missing ({option('na')} changes that)" * bool(spelt)
    doubts = tuple(map(Doubt, _doubts(source, at, labels)))
    return Column(Vector(codes, object_array(labels)), Origin(where, tokens), doubts, gaps)


def _doubts(source: Source, at: int, labels: list[Label]) -> Iterator[str]:
    """Labels that may be something else: a repeated header, a total, a score, a runaway quote."""
    texts = [label for label in labels if isinstance(label, str)]
    where = f"Column {quoted(source.titles()[at])} of {source.name}"
    words = (text for text in texts if not is_integer(text))
    word = next(words, None)
    another = next((text for text in words if text != word), None)
    if source.has_names and source.columns[at] in texts:
        yield f"{where} has its own name as a label. If the header is repeated, remove that line."
    elif word and another is None and len({*texts}) > 2:
        yield f"{where} holds whole numbers and also {quoted(word)}, which counts as a label."
    elif texts and are_scores(texts):
        yield f"{where} holds fractions, which are read as names. Scores are not labels."
    if broken := min((text for text in texts if "\n" in text), default=None):
        yield f"{where} has a label of several lines, {quoted(broken)}. A quote may be unclosed."
