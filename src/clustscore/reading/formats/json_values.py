"""From the text of JSON or JSON Lines to its values, and then to columns."""

import json
from codecs import BOM_UTF8
from collections.abc import Iterator
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.choices import first_answer
from clustscore.reading.formats.json_lists import plain_list
from clustscore.reading.formats.json_shapes import SHAPES, Document, Repeating, too_nested
from clustscore.reading.sources.file import ONLY_LABELS, File, empty
from clustscore.reading.sources.memory import from_columns
from clustscore.reading.sources.source import Source

MOST_DEPTH = 100


def read_json(file: File) -> Source:
    content = file.path.read_bytes().removeprefix(BOM_UTF8)
    has_lines = file.name.lower().removesuffix(".gz").endswith(("jsonl", "ndjson"))
    labels = None if has_lines else plain_list(content)
    if labels is not None:
        return from_columns(file.defining(ONLY_LABELS), {"1": labels})
    text = content.decode()
    del content  # so that a large file is not held twice beside its values
    values = list(_values(file.name, text))
    del text
    is_one = len(values) == 1 and isinstance(values[0], list | dict) and not has_lines
    top = values[0] if is_one else values
    if not top:
        raise empty(file.name)
    source = first_answer(SHAPES, Document(file, top))
    if source is None:
        raise too_nested(file.name)
    return source


def _as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    return found if len(found) == len(pairs) else Repeating(pairs)


def _values(name: str, text: str) -> Iterator[Any]:
    """Each value in the text: one for JSON, and one a line for JSON Lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_as_object)
    too_deep = InputError(f"{name} nests deeper than the limit of {MOST_DEPTH} levels. Flatten it.")
    start = _after_spaces(text, 0)
    while start < len(text):
        try:
            value, end = decoder.raw_decode(text, start)
        except RecursionError:
            raise too_deep from None
        except ValueError as error:
            raise InputError(f"{name} is cut short or is not valid JSON: {error}.") from error
        brackets = text.count("[", start, end) + text.count("{", start, end)
        if brackets > MOST_DEPTH and _is_too_deep(value):
            raise too_deep
        yield value
        start = _after_spaces(text, end)


def _after_spaces(text: str, at: int) -> int:
    while at < len(text) and text[at].isspace():
        at += 1
    return at


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MOST_DEPTH + 1):
        inner = (outer.values() if isinstance(outer, dict) else outer for outer in level)
        level = [item for items in inner for item in items if isinstance(item, (list, dict))]
    return bool(level)
