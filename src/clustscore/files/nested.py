"""Text formats that are not tables: JSON, JSON Lines, and one cluster's members a line."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.files.columnar import InMemory
from clustscore.files.source import Hints, Source, check_width, folded
from clustscore.files.workspace import Workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import listing, quoted

MOST_DEPTH = 100


class _Members(list[tuple[str, Any]]):
    """A JSON object as its pairs, since a dict would drop a repeated key in silence."""


def _from_columns(
    name: str, columns: dict[str, list[Any]], hints: Hints, space: Workspace
) -> Source:
    check_width(name, len(columns))
    nested = [t for t, cells in columns.items() if any(isinstance(cell, list) for cell in cells)]
    if columns.keys() - nested <= {"", "id"} and nested:
        raise InputError(
            f"{name} holds lists or objects where single values should be. It must hold a list "
            "of labels, an object from id to label, records or columns. Member lists go in a .cnl "
            "file."
        )
    loaders: list[tuple[str, Callable[[], Array]]] = [
        (title, partial(object_array, columns[title])) for title in columns if title not in nested
    ]
    source = InMemory(name, loaders, hints, space)
    if nested:
        source.notes.append(
            f"Not read, as they hold lists or objects: {listing(nested)} of {name}."
        )
    return source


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
    return _from_columns(name, _fields(name, values), hints, space)


def _fields(name: str, records: list[_Members]) -> dict[str, list[Any]]:
    rows = [_as_dict(name, record) for record in records]
    titles = dict.fromkeys(title for row in rows for title in row)
    check_width(name, len(titles))
    return {title: [row.get(title) for row in rows] for title in titles}


def _from_object(name: str, pairs: _Members, hints: Hints, space: Workspace) -> Source:
    """An object from id to label or to record, or from a column's name to its values."""
    keys, values = [key for key, _ in pairs], [value for _, value in pairs]
    if {*keys} in ({"columns", "index", "data"}, {"schema", "data"}):
        raise InputError(
            f"{name} has pandas' split or table layout. Save it with orient='records'."
        )
    if all(type(value) is list for value in values) and _are_columns(values):
        return _from_columns(name, _as_dict(name, pairs), hints, space)
    if not all(isinstance(value, _Members) for value in values):
        return _by_id(name, pairs, hints, space)
    inner = list(dict.fromkeys(key for value in values for key, _ in value))
    wanted = set(map(folded, hints.names))
    outer_named, inner_named = (not wanted.isdisjoint(map(folded, some)) for some in (keys, inner))
    # Unless the flags say which keys name the columns, those are the fewer.
    if (inner_named, len(keys)) > (outer_named, len(inner)):
        return _from_columns(name, {"": keys, **_fields(name, values)}, hints, space)
    columns = {title: _as_dict(name, cells) for title, cells in _as_dict(name, pairs).items()}
    check_width(name, len(columns))  # before every column is padded to every id
    lists = {title: [cells.get(key) for key in inner] for title, cells in columns.items()}
    return _from_columns(name, {"": inner, **lists}, hints, space)


def _are_columns(lists: list[list[Any]]) -> bool:
    """Columns have one length and repeat their labels; clusters' members do neither."""
    repeats = (len(set(map(repr, values))) < len(values) for values in lists)
    return len(set(map(len, lists))) == 1 and any(repeats)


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
