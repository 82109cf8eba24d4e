"""Each point's outcome as a line of CSV. Only the id differs between points of one kind."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from clustscore.display.data import csv_cell
from clustscore.findings.outcomes import OUTCOMES, Outcomes
from clustscore.labellings.labelling import KEY_SEPARATOR
from clustscore.labellings.vectors import Vector
from clustscore.support.arrays import Array, object_array
from clustscore.support.regex import regex
from clustscore.support.texts import is_padded, strings_of
from clustscore.support.waiting import progress
from clustscore.table.labels import label_texts

_LINES_AT_ONCE = 2**14
_PLAIN_BYTES = bytes(range(32, 127)).translate(None, b'",') + b"\0"
_ODD_STARTS = np.frombuffer(b" =+-@", dtype=np.uint8)
_NUMBER = regex(r"-?[0-9]+(\.[0-9]+)?")


def header(*, has_groups: bool) -> bytes:
    return b"prediction,id,reference,predicted,outcome" + (b",group\n" if has_groups else b"\n")


def lines(prediction: str, outcomes: Outcomes) -> Iterator[bytes]:
    start, kinds = _field(prediction) + b",", outcomes.kinds
    ours, theirs = map(_label_fields, kinds.vectors.values())
    middles = b"," + ours + b"," + theirs + b","
    ends = b"\n" if kinds.groups is None else b"," + _label_fields(kinds.groups) + b"\n"
    words = object_array([word.encode() for word in OUTCOMES])
    usual = middles + words[outcomes.codes] + ends
    # A point that weighs nothing is left out, whatever became of its kind.
    left_out = middles + words[-1] + ends

    done = 0
    with progress("Writing outcomes", kinds.rows()) as report:
        for ids, kind, codes in outcomes:
            if ids is None:
                ids = np.arange(1, len(kind) + 1)
            for first in range(0, len(kind), _LINES_AT_ONCE):
                some = slice(first, first + _LINES_AT_ONCE)
                rests = usual[kind[some]]
                weightless = codes[some] != outcomes.codes[kind[some]]
                rests[weightless] = left_out[kind[some][weightless]]
                pieces = [start] * (3 * len(rests))
                pieces[1::3] = _id_fields(ids[some])
                pieces[2::3] = rests.tolist()
                yield b"".join(pieces)
                done += len(rests)
                report(done)


def _field(text: str) -> bytes:
    if not _NUMBER.fullmatch(text):
        text = csv_cell(text)
    if '"' in text or "," in text:
        text = '"' + text.replace('"', '""') + '"'
    return text.encode()


def _label_fields(vector: Vector) -> Array:
    labels, place = vector.first_of_sets().numbered("given")
    text = label_texts(labels)
    fields = [b"" if label is None else _field(text(label)) for label in labels.tolist()]
    return np.asarray(object_array(fields)[place])


def _id_fields(ids: Array) -> list[bytes]:
    if ids.dtype.kind in "iu":
        return [b"%d" % number for number in ids.tolist()]
    if is_padded(ids) and _are_plain(ids):
        return list(ids.tolist())
    return [_field(_id_text(id)) for id in strings_of(ids)]


def _are_plain(ids: Array) -> bool:
    """Whether all can stand in the file as they are."""
    text = ids.tobytes()
    starts = np.frombuffer(text, dtype=np.uint8)[:: ids.itemsize]
    return not text.translate(None, _PLAIN_BYTES) and not np.isin(starts, _ODD_STARTS).any()


def _id_text(id: Any) -> str:
    """The parts of an id of several columns, or of a mention, have a space between them."""
    if isinstance(id, tuple):
        return " ".join(map(str, id))
    return str(id).replace(KEY_SEPARATOR, " ")
