"""A JSON list of single values, split as a column of text is, so that only its distinct values
are ever parsed."""

import json
from collections.abc import Iterator

import numpy as np

from clustscore import kernels
from clustscore.reading.sources.lines import LONGEST_LINE
from clustscore.support.arrays import Array, narrowed
from clustscore.support.texts import LONGEST_PADDED
from clustscore.support.waiting import in_threads
from clustscore.table.labels import label_array

_CHUNK = 2**21
# A value goes on a line of its own. Its quotes must stay, so they pass for a byte that UTF-8 lacks.
_AS_LINES = bytes.maketrans(b',\r\n"', b"\n  \xff")
_ONE_COLUMN = kernels.Dialect(",", 1, LONGEST_LINE, LONGEST_PADDED)


def plain_list(content: bytes) -> Array | None:
    """None for any other document, valid or not, and where a text holds a comma."""
    start, stop = content.find(b"[") + 1, content.rfind(b"]")
    if not 0 < start <= stop or content[: start - 1].strip() or content[stop + 1 :].strip():
        return None
    found = []
    for values in in_threads(_values, _chunks(content, start, stop), kernels.thread_limit()):
        if values is None:
            return None
        found.append(values)
    return np.concatenate(found)


def _chunks(content: bytes, start: int, stop: int) -> Iterator[bytes]:
    while (comma := content.find(b",", start + _CHUNK, stop)) >= 0:
        yield content[start:comma]
        start = comma + 1
    yield content[start:stop]


def _values(chunk: bytes) -> Array | None:
    fields = kernels.split_fields(chunk.translate(_AS_LINES) + b"\n", _ONE_COLUMN, [0], [])
    if fields is None:
        return None
    codes, texts = fields.codes[0]
    try:
        distinct = json.loads("[" + b",".join(texts.tolist()).replace(b"\xff", b'"').decode() + "]")
    except (ValueError, RecursionError):
        return None
    # Had a value held a comma, there would now be fewer.
    if len(distinct) != len(texts) or not {list, dict}.isdisjoint(map(type, distinct)):
        return None
    labels = label_array(distinct)
    return (labels if labels.dtype == object else narrowed(labels)).take(codes)
