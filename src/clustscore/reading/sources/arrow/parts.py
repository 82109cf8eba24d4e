"""The parts of a Parquet table, and the columns of each. No part is trusted to be like another.

In SQL the columns are c0, c1 and so on, so no user's name gets there.
"""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.reading.sources.database import Session, literal, path_literal
from clustscore.reading.sources.file import File, ends_with
from clustscore.support.wording import listing

_ROW_NUMBER = "file_row_number"
# The type of a column in which a part has nothing but None.
_NO_TYPE = '"NULL"'
# Parquet's schema is a tree, which comes as a list of its nodes.
_Nodes = tuple[tuple[Any, ...], ...]


class Part(NamedTuple):
    path: Path
    # The columns that the names of its folders give.
    values: Mapping[str, str | None] = {}


class Field(NamedTuple):
    """A column of one part."""

    title: str
    type: str
    # Its value, in SQL.
    value: str
    digits: int = 0
    # Whether its text may spell numbers, as in a CSV file.
    is_spelt: bool = False

    @property
    def is_float(self) -> bool:
        return self.type in ("FLOAT", "DOUBLE")

    @property
    def is_number(self) -> bool:
        return self.is_float or (self.type.endswith(("INT", "INTEGER")) and "HUGE" not in self.type)

    @property
    def is_nested(self) -> bool:
        return self.type.endswith("]") or self.type.startswith(("STRUCT", "MAP"))

    @property
    def is_interval(self) -> bool:
        """As `pandas.cut` gives."""
        return self.type.startswith('STRUCT("left" ') and self.type.count(",") == 1

    @property
    def text(self) -> str:
        if not (self.is_float or self.type.startswith("DECIMAL")):
            return f"{self.value}::VARCHAR"
        whole = f"CASE WHEN {self.value} % 1 = 0 THEN TRY_CAST({self.value} AS HUGEINT) END"
        return f"coalesce({whole}::VARCHAR, nullif({self.value}::VARCHAR, 'nan'))"


class OpenPart(NamedTuple):
    # Its path, in SQL.
    path: str
    size: int
    # SQL for its rows, each with its `number` from 0.
    table: str
    fields: list[Field]

    def rows(self, start: int, stop: int) -> str:
        return f"(FROM {self.table} WHERE number >= {start} AND number < {stop})"


def opened(database: Session, file: File, parts: Sequence[Part]) -> list[OpenPart]:
    """Each with its fields in the first one's order, and with types that give equal labels."""
    schemas: dict[_Nodes, list[Field]] = {}
    found = []
    for part in parts:
        _check_whole(file, part)
        path = path_literal(part.path, file.space)
        nodes = _nodes(database, path)
        if nodes not in schemas:
            schemas[nodes] = _stored_fields(database, path, nodes)
        stored = schemas[nodes]
        fields = [*stored, *_folders_fields(part, stored)]
        found.append(OpenPart(path, _size(database, path), _table(path, stored, part), fields))
    columns = _columns(file.name, parts, [each.fields for each in found])
    alike = list(map(_alike, columns))
    return [each._replace(fields=[c[at] for c in alike]) for at, each in enumerate(found)]


def _check_whole(file: File, part: Part) -> None:
    if not ends_with(part.path, b"PAR1"):
        where = file.name
        if part.path != file.path:
            where += os.sep + str(part.path.relative_to(file.path))
        raise InputError(
            f"{where} is cut short: it lacks Parquet's footer. Copy or write it again."
        )


def _size(database: Session, path: str) -> int:
    ((rows,),) = database.rows(f"SELECT num_rows FROM parquet_file_metadata({path})")
    return int(rows)


def _nodes(database: Session, path: str) -> _Nodes:
    kind = "type, repetition_type, converted_type, logical_type, scale"
    return tuple(
        database.rows(f"SELECT name, num_children, precision, {kind} FROM parquet_schema({path})")
    )


def _top_nodes(nodes: _Nodes) -> Iterator[tuple[str, int]]:
    """The columns' true names, as DuckDB changes those that differ only in case, and digits."""
    inner = 0
    for title, children, precision, *_ in nodes[1:]:
        if inner:
            inner -= 1
        else:
            yield title, precision or 0
        inner += children or 0


def _stored_fields(database: Session, path: str, nodes: _Nodes) -> list[Field]:
    described = database.rows(f"DESCRIBE FROM read_parquet({path}, hive_partitioning = false)")
    columns = zip(_top_nodes(nodes), described, strict=True)
    return [
        Field(title, kind, f"c{at}", digits, is_spelt=kind.startswith("DECIMAL"))
        for at, ((title, digits), (_, kind, *_)) in enumerate(columns)
    ]


def _folders_fields(part: Part, stored: list[Field]) -> Iterator[Field]:
    titles = {field.title for field in stored}
    for at, title in enumerate(part.values):
        if title not in titles:
            yield Field(title, "VARCHAR", f"v{at}", is_spelt=True)


def _table(path: str, stored: list[Field], part: Part) -> str:
    content = f"read_parquet({path}, hive_partitioning = false, {_ROW_NUMBER} = true)"
    if any(field.title.lower() == _ROW_NUMBER for field in stored):
        # DuckDB's own numbers, by which it can skip rows, need that name.
        plain = f"read_parquet({path}, hive_partitioning = false)"
        content = f"(SELECT *, row_number() OVER () - 1 FROM {plain})"
    names = ", ".join([*(field.value for field in stored), "number"])
    values = [
        f"{'NULL' if value is None else literal(value)}::VARCHAR AS v{at}"
        for at, value in enumerate(part.values.values())
    ]
    return f"(SELECT {', '.join(['*', *values])} FROM {content} AS file({names}))"


def _columns(name: str, parts: Sequence[Part], fields: list[list[Field]]) -> list[list[Field]]:
    """For each column, its field in every part."""
    named = list(map(_by_name, fields))
    for part, own in zip(parts, named, strict=True):
        if odd := sorted({title for title, _ in own.keys() ^ named[0].keys()}):
            raise InputError(
                f"The parts of {name} have different columns: only one of {parts[0].path.name} and "
                f"{part.path.name} has {listing(odd)}. Write the data set again with one schema."
            )
    return [[own[key] for own in named] for key in named[0]]


def _by_name(fields: list[Field]) -> dict[tuple[str, int], Field]:
    """Columns of one name are told apart by their order."""
    seen: Counter[str] = Counter()
    named = {}
    for field in fields:
        seen[field.title] += 1
        named[field.title, seen[field.title]] = field
    return named


def _alike(column: list[Field]) -> list[Field]:
    """Numbers of any types compare as they are. Beside anything else, all values become text."""
    types = {field.type for field in column}
    if len(types) == 1:
        return column
    typed = [field for field in column if field.type != _NO_TYPE]
    if all(field.is_number or field.type == "BOOLEAN" for field in typed):
        empty = Field(column[0].title, "INTEGER", "NULL::INTEGER")
        return [empty if field.type == _NO_TYPE else field for field in column]
    return [_as_text(field, types) for field in column]


def _as_text(field: Field, types: set[str]) -> Field:
    """Spelt as the other parts spell the same value."""
    if field.is_nested:
        return field
    text = field.text
    if field.type == "DATE" and any(kind.startswith("TIMESTAMP") for kind in types):
        text = f"{field.value}::TIMESTAMP::VARCHAR"
    if field.type == "BLOB" and "VARCHAR" in types:
        text = f"decode({field.value})"
    return field._replace(type="VARCHAR", value=text)
