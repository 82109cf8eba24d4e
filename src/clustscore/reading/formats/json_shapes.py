"""The shapes that a JSON document may have. Each reads the document, or declines."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.reading.formats import json_mentions
from clustscore.reading.sources.file import IDS_AND_LABELS, MEMBERS, ONLY_LABELS, File, UnclearError
from clustscore.reading.sources.memory import Held, InMemory, from_columns, from_members, held
from clustscore.reading.sources.source import Content, Kind, Source, check_width, folded, not_read
from clustscore.reading.sources.tokens import LABEL_NAME, MEMBERS_NAME
from clustscore.support.wording import quoted

_NESTED = "lists or objects"


class Repeating(dict[str, Any]):
    """An object in which a key comes again, which a plain dict would drop in silence."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


class Document(NamedTuple):
    file: File
    # An object, a list, or the values of JSON Lines as a list.
    top: Any

    def is_object_of(self, kind: type) -> bool:
        return isinstance(self.top, dict) and _are_all(self.top.values(), kind)

    def is_list_of(self, kind: type) -> bool:
        return isinstance(self.top, list) and _are_all(self.top, kind)

    def names_any(self, keys: Iterable[str]) -> bool:
        """Whether the user named one of these as a column."""
        wanted = set(map(folded, self.file.asked.names))
        return bool(wanted) and not wanted.isdisjoint(map(folded, keys))


def mentions(document: Document) -> Source | None:
    records = document.top if document.is_list_of(dict) else [document.top]
    if not json_mentions.are_documents(records):
        return None
    return json_mentions.from_records(document.file, _distinct(document.file, records))


def pandas_split_or_table(document: Document) -> None:
    layouts = {"columns", "index", "data"}, {"schema", "data"}
    if isinstance(document.top, dict) and document.top.keys() in layouts:
        raise InputError(
            f"{document.file.name} has pandas' split or table layout. Save it with "
            "frame.reset_index().to_json(path, orient='records'), which keeps its ids."
        )


def cdlib_export(document: Document) -> Source | None:
    top = document.top
    if not (isinstance(top, dict) and "algorithm" in top and type(top.get("communities")) is list):
        return None
    if not _are_all(top["communities"], list):
        raise too_nested(document.file.name)
    return _members(document.file, dict(enumerate(top["communities"])))


def columns_by_name(document: Document) -> Source | None:
    """{"truth": [0, 0, 1], "found": [5, 5, 2]}"""
    if not document.is_object_of(list) or document.file.asked.format in ("clusters", "memberships"):
        return None
    lists = list(document.top.values())
    is_named = len({*map(len, lists)}) == 1 and document.names_any(document.top)
    if not (is_named or _are_columns(lists)):
        return None
    return _table(document.file, _distinct(document.file, [document.top])[0])


def lists_by_name_or_place(document: Document) -> Source | None:
    """{"a": [1, 2], "b": [3]} or [[1, 2], [3]]: each cluster's members, or each id's clusters."""
    if document.is_object_of(list):
        return _lists(document.file, _distinct(document.file, [document.top])[0])
    if document.is_list_of(list):
        return _lists(document.file, dict(enumerate(document.top)))
    return None


def labels_by_id(document: Document) -> Source | None:
    """{"x": 0, "y": 1}"""
    top = document.top
    if not isinstance(top, dict) or _has_containers(top.values()):
        return None
    pairs = top.pairs if isinstance(top, Repeating) else top.items()
    columns = {"id": [key for key, _ in pairs], "label": [value for _, value in pairs]}
    return from_columns(document.file.defining(IDS_AND_LABELS), columns)


def objects_by_key(document: Document) -> Source | None:
    """Records by id, or columns by name, as pandas writes with orient "index" and "columns"."""
    if not document.is_object_of(dict):
        return None
    file, top = document
    pairs = top.pairs if isinstance(top, Repeating) else list(top.items())
    inner = list(dict.fromkeys(key for _, value in pairs for key in value))
    # Unless the flags say which keys name the columns, those are the fewer.
    if (document.names_any(inner), len(pairs)) > (document.names_any(top), len(inner)):
        records = [value for _, value in pairs]
        return _table(file, {"": [key for key, _ in pairs], **_fields(file, records)})
    _distinct(file, [top, *top.values()])
    check_width(file.name, len(top))  # before every column is padded to every id
    columns = {title: [cells.get(key) for key in inner] for title, cells in top.items()}
    return _table(file, {"": inner, **columns})


def records(document: Document) -> Source | None:
    """[{"id": "x", "cluster": 0}, …]"""
    if not document.is_list_of(dict):
        return None
    return _table(document.file, _fields(document.file, document.top))


def labels_in_order(document: Document) -> Source | None:
    """[0, 0, 1]"""
    if not isinstance(document.top, list) or _has_containers(document.top):
        return None
    return from_columns(document.file.defining(ONLY_LABELS), {"1": document.top})


SHAPES = (
    mentions,
    pandas_split_or_table,
    cdlib_export,
    columns_by_name,
    lists_by_name_or_place,
    labels_by_id,
    objects_by_key,
    records,
    labels_in_order,
)


def too_nested(name: str) -> InputError:
    return InputError(
        f"{name} holds lists or objects where single values should be. It must hold a list of "
        "labels, an object from id to label, records, columns, or each cluster's members."
    )


def _are_all(values: Iterable[Any], kind: type) -> bool:
    return all(isinstance(value, kind) for value in values)


def _has_containers(values: Iterable[Any]) -> bool:
    return not {list, dict, Repeating}.isdisjoint(map(type, values))


def _distinct(file: File, objects: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The objects, none of which may repeat a key."""
    for each in objects:
        if isinstance(each, Repeating):
            keys = sorted(key for key, _ in each.pairs)
            key = next(key for key, following in pairwise(keys) if key == following)
            raise InputError(f"{file.name} repeats the key {quoted(key)} in an object. Keep one.")
    return objects


def _fields(file: File, records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    titles: dict[str, Any] = {}
    for record in _distinct(file, records):
        titles.update(record)
    check_width(file.name, len(titles))
    return {title: [record.get(title) for record in records] for title in titles}


def _table(file: File, columns: dict[str, list[Any]]) -> Source:
    check_width(file.name, len(columns))
    nested = [title for title, cells in columns.items() if _has_containers(cells)]
    plain = [held(title, cells) for title, cells in columns.items() if title not in nested]
    if all(column.title in ("", "id") for column in plain) and (nested or not plain):
        raise too_nested(file.name)
    if nested:
        file = file.noting(not_read(file.name, nested, _NESTED))
    return InMemory(file, [*plain, *(_nested(title, columns[title]) for title in nested)])


def _nested(title: str, cells: list[Any]) -> Held:
    could_be_labels = LABEL_NAME.search(title.lower()) or MEMBERS_NAME.search(title.lower())
    kind = Kind.UNREADABLE if could_be_labels else Kind.OTHER
    return held(title, cells)._replace(content=Content(kind, _NESTED))


def _are_columns(lists: list[list[Any]]) -> bool:
    """Columns repeat their labels, and mostly have one length. Clusters' members do neither."""
    if len(set(map(len, lists))) == 1:
        return any(map(_repeats, lists))
    return any(2 * _repeats(values) >= max(len(values), 4) for values in lists)


def _repeats(values: list[Any]) -> int:
    distinct = set(map(repr, values)) if _has_containers(values) else set(values)
    return len(values) - len(distinct)


def _lists(file: File, lists: dict[Any, list[Any]]) -> Source:
    """Each cluster's members, unless it could as well be each point's clusters."""
    if file.asked.format == "clusters":
        return _members(file, lists)
    items = [item for members in lists.values() for item in members]
    if _has_containers(items):
        raise too_nested(file.name)
    distinct = len({*items})
    has_repeats = distinct < len(items)
    if file.asked.format == "memberships" or (has_repeats and _have_one_each(lists)):
        return _memberships(file, lists)
    if has_repeats:
        _check_overlapping_members(file, lists, distinct)
    return _members(file, lists)


def _have_one_each(lists: dict[Any, list[Any]]) -> bool:
    return all(len(each) == 1 for each in lists.values())


def _memberships(file: File, lists: dict[Any, list[Any]]) -> Source:
    ids = [key for key, labels in lists.items() for _ in labels or [None]]
    labels = [label for each in lists.values() for label in each or [None]]
    defines = MEMBERS._replace(ordered=_have_one_each(lists) and 0 in lists)
    return from_columns(file.defining(defines), {"id": ids, "label": labels})


def _check_overlapping_members(file: File, lists: dict[Any, list[Any]], distinct: int) -> None:
    """Lists that share values are seldom clusters."""
    if 0 in lists and _are_rows(list(lists.values())):
        raise InputError(
            f"The lists in {file.name} look like rows of an id and its label. Save an object from "
            "id to label, or records."
        )
    if _are_columns(list(lists.values())):
        raise InputError(
            f"The lists in {file.name} repeat their values, so they are no clusters' members. Save "
            "one list of labels, or an object from each column's name to its list."
        )
    if len(lists) > distinct:
        raise UnclearError(
            f"{file.name} has more lists than values in them.",
            {"memberships": "each list holds a point's clusters"},
        )


def _are_rows(lists: list[list[Any]]) -> bool:
    if len(lists) < 3 or len(set(map(len, lists))) > 1:
        return False
    firsts, lasts = ({row[at] for row in lists} for at in (0, -1))
    return len(lasts) < len(firsts) == len(lists)


def _members(file: File, lists: dict[Any, list[Any]]) -> Source:
    if any(map(_has_containers, lists.values())):
        raise too_nested(file.name)
    return from_members(file.defining(MEMBERS), lists)
