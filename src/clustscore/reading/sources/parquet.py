"""Parquet files as one table, with the index of a pandas frame. DuckDB reads a batch at a time.

In SQL the columns are c0, c1 and so on, so no user's name gets there.
"""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.vectors import Vector
from clustscore.reading.sources.database import Session, literal, path_literal, session
from clustscore.reading.sources.file import File, Stamp, changed
from clustscore.reading.sources.rows import Rows, Wanted
from clustscore.reading.sources.scanning import Scan
from clustscore.reading.sources.source import SAMPLE_ROWS, Content, Kind, Source
from clustscore.reading.sources.tokens import LABEL_NAME, labels_from
from clustscore.support.arrays import Array, object_array
from clustscore.support.texts import concatenated
from clustscore.support.waiting import progress
from clustscore.table.labels import Label

_MOST_DIGITS = 38
_ROWS_AT_ONCE = 2**21
_COLUMNS_SAMPLED_AT_ONCE = 64
# Where pandas and Dask put an index that has no name.
_UNNAMED = ("__index_level_0__", "__null_dask_index__")


class Part(NamedTuple):
    path: Path
    # The columns that the names of its folders give.
    values: Mapping[str, str | None] = {}


class _Field(NamedTuple):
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


class Parquet(Source):
    def __init__(self, file: File, parts: Sequence[Part]) -> None:
        self._parts = parts
        self._paths = [path_literal(part.path, file.space) for part in parts]
        self._stamps = [Stamp.of(part.path) for part in parts]
        self._samples: dict[int, list[str]] = {}
        with session(file.name) as database:
            self._stored = _stored_fields(database, self._paths[0])
            self._sizes = [_size(database, path) for path in self._paths]
            self._check_alike(database, file.name)
            self._fields = [*self._stored, *self._derived_fields(database)]
            self._restarting = self._restarting_index(database)
        titles = ["" if field.title in _UNNAMED else field.title for field in self._fields]
        super().__init__(file, titles)

    def _check_alike(self, database: Session, name: str) -> None:
        titles = [field.title for field in self._stored]
        for part, path in zip(self._parts[1:], self._paths[1:], strict=True):
            own = [title for title, _ in _schema(database, path)]
            if own != titles or part.values.keys() != self._parts[0].values.keys():
                raise InputError(
                    f"The parts of {name} have different columns, as {part.path.name} shows. "
                    "Write the data set again with one schema."
                )

    def _derived_fields(self, database: Session) -> Iterator[_Field]:
        stored = {field.title for field in self._stored}
        for at, title in enumerate(self._parts[0].values):
            if title not in stored:
                yield _Field(title, "VARCHAR", f"v{at}", is_spelt=True)
        index = _range_index(database, self._paths[0]) if len(self._parts) == 1 else None
        # PyArrow drops a range of another length, which a slice of the table leaves behind.
        if index is not None and len(index[1]) == self._sizes[0]:
            title, numbers = index
            yield _Field(title, "BIGINT", f"({numbers.start} + ({numbers.step}) * number)")

    def _restarting_index(self, database: Session) -> int | None:
        """Dask numbers the rows of each part from 0, so such an index identifies none."""
        for at, field in enumerate(self._stored):
            if field.title in _UNNAMED and field.is_number and len(self._parts) > 1:
                first_rows = (self._table(part, 0, 1) for part in range(len(self._parts)))
                firsts = [database.rows(f"SELECT {field.value} FROM {row}") for row in first_rows]
                if firsts.count([(0,)]) > 1:
                    return at
        return None

    def _table(self, part: int, start: int, stop: int) -> str:
        """SQL for these rows of a part."""
        names = ", ".join(f"c{at}" for at in range(len(self._stored)))
        values = [
            f"{'NULL' if value is None else literal(value)}::VARCHAR AS v{at}"
            for at, value in enumerate(self._parts[part].values.values())
        ]
        settings = "hive_partitioning = false, file_row_number = true"
        return f"""(SELECT {", ".join(["*", *values])}
            FROM read_parquet({self._paths[part]}, {settings}) AS file({names}, number)
            WHERE number >= {start} AND number < {stop})"""

    @property
    def expected_rows(self) -> int:
        return sum(self._sizes)

    def content(self, column: int) -> Content:
        field = self._fields[column]
        if column == self._restarting:
            return Content(Kind.OTHER, "row numbers that start again in each part")
        if field.digits > _MOST_DIGITS:
            what = f"decimals of {field.digits} digits, which would be rounded past {_MOST_DIGITS}"
            return Content(Kind.UNREADABLE, f"{what}. Save it as text")
        if field.is_nested and not field.is_interval:
            kind = Kind.UNREADABLE if LABEL_NAME.search(field.title.lower()) else Kind.OTHER
            return Content(kind, f"{field.type}, not single values")
        return Content()

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            start = column - column % _COLUMNS_SAMPLED_AT_ONCE
            near = range(start, min(start + _COLUMNS_SAMPLED_AT_ONCE, len(self.columns)))
            self._take_samples([at for at in near if self.content(at).kind is Kind.VALUES])
        return self._samples.get(column, [])

    def _take_samples(self, columns: list[int]) -> None:
        self._check_unchanged()
        texts = ", ".join(["NULL", *(self._fields[at].text for at in columns)])
        rows: list[tuple[Any, ...]] = []
        with session(self.name) as database:
            for part in range(len(self._parts)):
                if len(rows) < SAMPLE_ROWS:
                    table = self._table(part, 0, SAMPLE_ROWS - len(rows))
                    rows += database.rows(f"SELECT {texts} FROM {table} LIMIT {SAMPLE_ROWS}")
        for place, at in enumerate(columns, 1):
            self._samples[at] = [(row[place] or "").strip() for row in rows]

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        field = self._fields[column]
        if field.is_spelt or field.type.startswith("DECIMAL"):
            return labels_from(found, self.file.asked.missing_tokens)
        return super().decode(column, found)

    def _check_unchanged(self) -> None:
        if not all(stamp.holds() for stamp in self._stamps):
            raise changed(self.name)

    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        self._check_unchanged()
        done = 0
        with progress(f"Reading {self.name}", self.expected_rows) as report:
            for part, size in enumerate(self._sizes):
                for start in range(0, max(size, 1), _ROWS_AT_ONCE):
                    stop = min(start + _ROWS_AT_ONCE, size)
                    with session(self.name) as database:
                        batch = self._batch(database, self._table(part, start, stop), wanted)
                    yield batch._replace(size=stop - start)
                    done += stop - start
                    report(done)

    def _batch(self, database: Session, table: str, wanted: Wanted) -> Rows:
        labels = {at: _vector(database, table, self._fields[at]) for at in wanted.labels}
        ids = {at: self._texts(database, table, self._fields[at]) for at in wanted.ids}
        weights = {}
        for at in wanted.weights:
            number = f"coalesce(TRY_CAST({self._fields[at].value} AS DOUBLE), 'nan'::DOUBLE)"
            (weights[at],) = database.columns(f"SELECT {number} FROM {table}")
        return Rows(0, labels, ids, weights)

    def _texts(self, database: Session, table: str, field: _Field) -> Array:
        """By way of CSV, as DuckDB would hand over a Python string for each."""
        copy = self.file.space.new_path()
        database.rows(
            f"COPY (SELECT {field.text} FROM {table}) TO {literal(copy)} (FORMAT csv, HEADER false)"
        )
        found = Scan(self.name, copy, 0, ",", 1).fields(coded=[], spelt=[0])
        texts = concatenated([fields.texts[0] for fields in found])
        copy.unlink()
        return texts


def _vector(database: Session, table: str, field: _Field) -> Vector:
    if field.is_number or field.type == "BOOLEAN":
        (values,) = database.columns(f"SELECT {field.value} FROM {table}")
        return _coded(values)
    kind = f"labels_{os.urandom(8).hex()}"
    distinct = f"SELECT DISTINCT {field.text} AS text FROM {table} WHERE text IS NOT NULL"
    # An enumeration cannot be empty, so "" is always in it.
    database.rows(f"CREATE TEMP TYPE {kind} AS ENUM ({distinct} UNION SELECT '')")
    (texts,) = database.columns(f"SELECT unnest(enum_range(NULL::{kind}))::VARCHAR")
    code = f"coalesce(enum_code({field.text}::{kind})::INTEGER, {len(texts)})"
    (codes,) = database.columns(f"SELECT {code} FROM {table}")
    return Vector(codes.astype(np.min_scalar_type(len(texts))), object_array([*texts, None]))


def _coded(values: Array) -> Vector:
    """From numbers that are masked where they are missing."""
    plain = np.ma.getdata(values)
    codes, first = kernels.factorize_bytes(plain)
    distinct = plain[first].tolist()
    if np.ma.is_masked(values):
        codes[np.ma.getmaskarray(values)] = len(distinct)
    return Vector(codes.astype(np.min_scalar_type(len(distinct))), object_array([*distinct, None]))


def _size(database: Session, path: str) -> int:
    ((rows,),) = database.rows(f"SELECT num_rows FROM parquet_file_metadata({path})")
    return int(rows)


def _schema(database: Session, path: str) -> list[tuple[str, int]]:
    """The columns' true names, as DuckDB changes those that differ only in case, and digits."""
    nodes = database.rows(f"SELECT name, num_children, precision FROM parquet_schema({path})")
    columns, inner = [], 0
    for title, children, precision in nodes[1:]:
        if inner:
            inner -= 1
        else:
            columns.append((title, precision or 0))
        inner += children or 0
    return columns


def _stored_fields(database: Session, path: str) -> list[_Field]:
    described = database.rows(f"DESCRIBE FROM read_parquet({path}, hive_partitioning = false)")
    columns = zip(_schema(database, path), described, strict=True)
    return [
        _Field(title, description[1], f"c{at}", digits)
        for at, ((title, digits), description) in enumerate(columns)
    ]


def _range_index(database: Session, path: str) -> tuple[str, range] | None:
    """An index that pandas kept in the metadata, with its name, unless it is the default."""
    found = database.rows(f"SELECT value FROM parquet_kv_metadata({path}) WHERE key = 'pandas'")
    try:
        ((text,),) = found
        (index,) = json.loads(text)["index_columns"]
        title = str(index["name"] or "")
        numbers = range(int(index["start"]), int(index["stop"]), int(index["step"]))
    except (ValueError, KeyError, TypeError):
        return None
    if (title, numbers.start, numbers.step) == ("", 0, 1):
        return None
    return title, numbers
