"""JSON and JSON Lines: labels, records, columns, or clusters with their members."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.formats import mentions
from clustscore.reading.sources.memory import by_id, from_columns, from_members
from clustscore.reading.sources.source import Hints, Source, check_width, folded
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.terms import option
from clustscore.support.wording import listing, quoted

MOST_DEPTH = 100


def is_json(head: bytes) -> bool:
    """Labels such as "[a]" start as JSON does, so the first value has to parse, or to run on."""
    text = head.decode(errors="replace").lstrip()
    if not text.startswith(("[", "{")):
        return False
    try:
        value, end = json.JSONDecoder().raw_decode(text)
    except json.JSONDecodeError as error:
        return error.pos > max(len(text) - 100, 20)
    except (RecursionError, ValueError):
        return True
    return isinstance(value, dict) or not text[end:].strip()


class _Pairs(list[tuple[str, Any]]):
    """A JSON object as its pairs, since a dict would drop a repeated key in silence."""


def _from_columns(
    name: str, columns: dict[str, list[Any]], hints: Hints, space: Workspace
) -> Source:
    check_width(name, len(columns))
    nested = [t for t, cells in columns.items() if any(isinstance(cell, list) for cell in cells)]
    if columns.keys() - nested <= {"", "id"} and (nested or not columns):
        raise _too_nested(name)
    source = from_columns(name, {t: c for t, c in columns.items() if t not in nested}, hints, space)
    if nested:
        source.notes.append(
            f"Not read, as they hold lists or objects: {listing(nested)} of {name}."
        )
    return source


def _too_nested(name: str) -> InputError:
    return InputError(
        f"{name} holds lists or objects where single values should be. It must hold a list of "
        "labels, an object from id to label, records, columns, or each cluster's members."
    )


def _from_lists(name: str, lists: dict[Any, list[Any]], hints: Hints, space: Workspace) -> Source:
    """Each cluster's members, unless it could as well be each point's clusters."""
    items = [item for members in lists.values() for item in members]
    if any(isinstance(item, list) for item in items):
        raise _too_nested(name)
    one_each, distinct = all(len(each) == 1 for each in lists.values()), len({*items})
    if hints.format == "memberships" or (
        one_each and distinct < len(items) and hints.format != "clusters"
    ):
        ids = [key for key, members in lists.items() for _ in members or [None]]
        labels = [label for members in lists.values() for label in members or [None]]
        source = by_id(name, ids, labels, hints, space)
        source.may_overlap, source.is_ordered = True, one_each and 0 in lists
        return source
    is_table = _are_columns(list(lists.values()))
    if hints.format != "clusters" and distinct < len(items) and (is_table or len(lists) > distinct):
        raise InputError(
            f"The lists in {name} share values. Pass {option('format', 'clusters')} if each is a "
            f"cluster's members, or {option('format', 'memberships')} if each is a point's own."
        )
    return from_members(name, lists, hints, space)


def read_json(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    values = list(_documents(name, path.read_text(encoding="utf-8-sig")))
    one_record = len(values) == 1 and name.lower().removesuffix(".gz").endswith(("jsonl", "ndjson"))
    if len(values) == 1 and isinstance(values[0], list) and not one_record:
        values = values[0]
    if not values:
        raise InputError(f"{name} holds no labels: it is empty.")
    records = [values] if isinstance(values, _Pairs) else values
    if all(map(_has_mentions, records)):
        return mentions.from_records(name, [_as_dict(name, one) for one in records], hints, space)
    if isinstance(values, _Pairs):
        return _from_object(name, values, hints, space)
    if all(type(value) is list for value in values):
        return _from_lists(name, dict(enumerate(values)), hints, space)
    if not all(isinstance(value, _Pairs) for value in values):
        source = _from_columns(name, {"1": values}, hints, space)
        source.has_names = False
        return source
    return _from_columns(name, _fields(name, values), hints, space)


def _has_mentions(record: Any) -> bool:
    fields = dict(record) if isinstance(record, _Pairs) else {}
    return "doc_key" in fields and any(type(fields.get(key)) is list for key in mentions.FIELDS)


def _fields(name: str, records: list[_Pairs]) -> dict[str, list[Any]]:
    rows = [_as_dict(name, record) for record in records]
    titles = dict.fromkeys(title for row in rows for title in row)
    check_width(name, len(titles))
    return {title: [row.get(title) for row in rows] for title in titles}


def _from_object(name: str, pairs: _Pairs, hints: Hints, space: Workspace) -> Source:
    """An object from id to label or to record, or from a column's name to its values."""
    keys, values = [key for key, _ in pairs], [value for _, value in pairs]
    if {*keys} in ({"columns", "index", "data"}, {"schema", "data"}):
        raise InputError(
            f"{name} has pandas' split or table layout. Save it with orient='records'."
        )
    wanted, communities = set(map(folded, hints.names)), dict(pairs).get("communities")
    if "algorithm" in keys and type(communities) is list:  # cdlib's export
        if not all(type(members) is list for members in communities):
            raise _too_nested(name)
        return _from_lists(
            name, dict(enumerate(communities)), replace(hints, format="clusters"), space
        )
    if all(type(value) is list for value in values):
        is_named = len({*map(len, values)}) == 1 and not wanted.isdisjoint(map(folded, keys))
        as_columns = (is_named or _are_columns(values)) and hints.format in (None, "json")
        return (_from_columns if as_columns else _from_lists)(
            name, _as_dict(name, pairs), hints, space
        )
    if not all(isinstance(value, _Pairs) for value in values):
        if any(isinstance(value, list) for value in values):
            raise _too_nested(name)
        return by_id(name, keys, values, hints, space)
    inner = list(dict.fromkeys(key for value in values for key, _ in value))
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


def _as_dict(name: str, pairs: _Pairs) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"{name} repeats the key {quoted(key)} in an object. Keep one.")
        found[key] = value
    return found


def _documents(name: str, text: str) -> Iterator[Any]:
    """Each value in the text: one for JSON, and one a line for JSON Lines."""
    decoder, end = json.JSONDecoder(object_pairs_hook=_Pairs), 0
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
            item[1] if isinstance(outer, _Pairs) else item
            for outer in level
            if isinstance(outer, list)
            for item in outer
        )
        level = [item for item in inner if isinstance(item, list)]
    return bool(level)
