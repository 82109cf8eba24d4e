"""Text formats that are not tables: JSON, JSON Lines, and one cluster's members a line."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.files.columnar import InMemory
from clustscore.files.source import Hints, Source, check_width
from clustscore.files.workspace import Workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import quoted

MOST_DEPTH = 100


class _Members(list[tuple[str, Any]]):
    """A JSON object as its pairs, since a dict would drop a repeated key in silence."""


def _from_columns(
    name: str, columns: dict[str, list[Any]], hints: Hints, space: Workspace
) -> Source:
    def load(title: str) -> Array:
        if any(isinstance(value, list) for value in columns[title]):
            raise InputError(
                f"{name} holds lists or objects where single values should be. It must be a list "
                "of labels, an object from id to label, or records. Member lists go in a .cnl file."
            )
        return object_array(columns[title])

    loaders: list[tuple[str, Callable[[], Array]]] = [(t, partial(load, t)) for t in columns]
    return InMemory(name, loaders, hints, space)


def _by_id(name: str, pairs: list[tuple[str, Any]], hints: Hints, space: Workspace) -> Source:
    columns = {"id": [key for key, _ in pairs], "label": [label for _, label in pairs]}
    source = _from_columns(name, columns, hints, space)
    source.id_column, source.is_ordered, source.has_names = 0, False, False
    return source


def read_members(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    """Each cluster is labelled by its line's number."""
    line_of: dict[str, int] = {}
    with path.open(encoding="utf-8-sig") as file:
        for number, line in enumerate(file, 1):
            for member in [] if line.lstrip().startswith("#") else line.replace(",", " ").split():
                if member in line_of:
                    raise InputError(
                        f"{quoted(member)} is listed twice in {name}, on lines {line_of[member]:,} "
                        f"and {number:,}. Only partitions can be scored: keep each point once."
                    )
                line_of[member] = number
    return _by_id(name, list(line_of.items()), hints, space)


def read_json(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    values = list(_documents(name, path.read_text(encoding="utf-8-sig")))
    one_record = len(values) == 1 and name.lower().removesuffix(".gz").endswith(("jsonl", "ndjson"))
    if len(values) == 1 and isinstance(values[0], list) and not one_record:
        values = values[0]
    if not values:
        raise InputError(f"{name} holds no labels: it is empty.")
    if isinstance(values, _Members):
        return _from_object(name, values, hints, space)
    if not all(isinstance(value, _Members) for value in values):
        source = _from_columns(name, {"1": values}, hints, space)
        source.has_names = False
        return source
    records = [_as_dict(name, record) for record in values]
    titles = dict.fromkeys(title for record in records for title in record)
    check_width(name, len(titles))
    return _from_columns(name, {t: [r.get(t) for r in records] for t in titles}, hints, space)


def _from_object(name: str, pairs: _Members, hints: Hints, space: Workspace) -> Source:
    """An object from id to label, or from a column's name to such an object, as pandas writes."""
    if not all(isinstance(value, _Members) for _, value in pairs):
        return _by_id(name, pairs, hints, space)
    columns = {title: _as_dict(name, cells) for title, cells in _as_dict(name, pairs).items()}
    check_width(name, len(columns))
    ids = list(dict.fromkeys(key for cells in columns.values() for key in cells))
    lists = {title: [cells.get(key) for key in ids] for title, cells in columns.items()}
    return _from_columns(name, {"": ids, **lists}, hints, space)


def _as_dict(name: str, pairs: _Members) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"{name} repeats the key {quoted(key)} in an object. Keep one.")
        found[key] = value
    return found


def _documents(name: str, text: str) -> Iterator[Any]:
    """Each value in the text: one for JSON, and one a line for JSON Lines."""
    decoder, end = json.JSONDecoder(object_pairs_hook=_Members), 0
    too_deep = InputError(f"{name} nests deeper than the limit of {MOST_DEPTH} levels. Flatten it.")
    while (start := _after_spaces(text, end)) < len(text):
        try:
            value, end = decoder.raw_decode(text, start)
        except RecursionError:
            raise too_deep from None
        except ValueError as error:
            raise InputError(f"{name} is cut short or is not valid JSON: {error}.") from error
        if end - start > 2 * MOST_DEPTH and _is_too_deep(value):
            raise too_deep
        yield value


def _after_spaces(text: str, at: int) -> int:
    while at < len(text) and text[at].isspace():
        at += 1
    return at


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MOST_DEPTH + 1):
        inner = (
            item[1] if isinstance(outer, _Members) else item
            for outer in level
            if isinstance(outer, list)
            for item in outer
        )
        level = [item for item in inner if isinstance(item, list)]
    return bool(level)
