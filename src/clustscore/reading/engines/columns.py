"""A file's column of raw values as labels, with what is doubtful about them."""

from collections.abc import Iterator
from typing import NamedTuple

from clustscore.labellings.labelling import Origin
from clustscore.labellings.vectors import Vector
from clustscore.reading.sources.memory import side_name
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import are_scores, is_integer
from clustscore.support.arrays import object_array
from clustscore.support.terms import option
from clustscore.support.texts import as_objects
from clustscore.support.wording import Doubt, listing, quoted
from clustscore.table.labels import Label, canonical

_TOTALS = ("total", "totals", "grand total")


class Decoded(NamedTuple):
    vector: Vector
    origin: Origin
    doubts: tuple[str, ...] = ()


def decoded(source: Source, at: int, raw: Vector) -> Decoded:
    where = source.name
    if source.defines.has_names and len(source.columns) > 1:
        where = f"column {quoted(source.title(at))} of {where}"
    side = side_name(source, at)
    values, codes = raw.labels, raw.codes
    if values is None:
        if not source.file.asked.missing_tokens:
            return Decoded(raw, Origin(where))
        values, codes = raw.numbered(side)
    found = as_objects(values).tolist()
    if not {*map(type, found)} <= {str, type(None)}:
        found = [canonical(value, side) for value in found]
    labels = source.decode(at, found)
    missing = [value for value, label in zip(found, labels, strict=True) if label is None]
    doubts = tuple(map(Doubt, _doubts(source, at, labels)))
    return Decoded(Vector(codes, object_array(labels)), Origin(where, _on_tokens(missing)), doubts)


def _on_tokens(missing: list[object]) -> str:
    spelt = sorted({quoted(text) for text in missing if isinstance(text, str) and text.strip()})
    if not spelt:
        return ""
    return f", counting {listing(spelt)} as missing ({option('na')} changes that)"


def _doubts(source: Source, at: int, labels: list[Label]) -> Iterator[str]:
    """Labels that may be something else: a repeated header, a total, a score, a runaway quote."""
    texts = [label for label in labels if isinstance(label, str)]
    where = f"Column {quoted(source.title(at))} of {source.name}"
    # Labels come in the order in which they first appear.
    total = next((text for text in texts[-1:] if text.casefold() in _TOTALS), None)
    words = (text for text in texts if not is_integer(text))
    word = next(words, None)
    another = next((text for text in words if text != word), None)
    if source.defines.has_names and source.columns[at] in texts:
        yield f"{where} has its own name as a label. If the header is repeated, remove that line."
    elif word and another is None and len({*texts}) > 2:
        yield f"{where} holds whole numbers and also {quoted(word)}, which counts as a label."
    elif total:
        yield f"{where} has {quoted(total)} as a label. If that is a row of totals, remove it."
    elif texts and are_scores(texts):
        yield f"{where} holds fractions, which are read as names. Scores are not labels."
    if broken := min((text for text in texts if "\n" in text), default=None):
        yield f"{where} has a label of several lines, {quoted(broken)}. A quote may be unclosed."
