"""Parquet files as one table, with the index of a pandas frame. DuckDB reads a batch at a time."""

import json
import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from clustscore import kernels
from clustscore.labellings.vectors import Vector
from clustscore.reading.sources.arrow.parts import Field, OpenPart, Part, opened
from clustscore.reading.sources.database import Session, session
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


class Parquet(Source):
    def __init__(self, file: File, parts: Sequence[Part]) -> None:
        self._stamps = [Stamp.of(part.path) for part in parts]
        self._samples: dict[int, list[str]] = {}
        with session(file.name) as database:
            self._parts = opened(database, file, parts)
            if len(parts) == 1:
                self._parts = [_with_range_index(database, self._parts[0])]
            self._restarting = _restarting_index(database, self._parts)
        titles = [field.title for field in self._parts[0].fields]
        super().__init__(file, ["" if title in _UNNAMED else title for title in titles])

    def _fields(self, column: int) -> set[Field]:
        return {part.fields[column] for part in self._parts}

    @property
    def expected_rows(self) -> int:
        return sum(part.size for part in self._parts)

    def content(self, column: int) -> Content:
        if column == self._restarting:
            return Content(Kind.OTHER, "row numbers that start again in each part")
        for field in sorted(self._fields(column)):
            if field.digits > _MOST_DIGITS:
                what = f"decimals of {field.digits} digits, which would be rounded"
                return Content(Kind.UNREADABLE, f"{what} past {_MOST_DIGITS}. Save it as text")
            if field.is_nested and not field.is_interval:
                return unread(field.title, f"{field.type}, not single values")
        return Content()

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            start = column - column % _COLUMNS_SAMPLED_AT_ONCE
            near = range(start, min(start + _COLUMNS_SAMPLED_AT_ONCE, len(self.columns)))
            self._take_samples([at for at in near if self.content(at).kind is Kind.VALUES])
        return self._samples.get(column, [])

    def _take_samples(self, columns: list[int]) -> None:
        self._check_unchanged()
        rows: list[tuple[Any, ...]] = []
        with session(self.name) as database:
            for part in self._parts:
                if len(rows) < SAMPLE_ROWS:
                    texts = ", ".join(["NULL", *(part.fields[at].text for at in columns)])
                    table = part.rows(0, SAMPLE_ROWS - len(rows))
                    rows += database.rows(f"SELECT {texts} FROM {table} LIMIT {SAMPLE_ROWS}")
        for place, at in enumerate(columns, 1):
            self._samples[at] = [(row[place] or "").strip() for row in rows]

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        if any(field.is_spelt for field in self._fields(column)):
            return labels_from(found, self.file.asked.missing_tokens)
        return super().decode(column, found)

    def _check_unchanged(self) -> None:
        if not all(stamp.holds() for stamp in self._stamps):
            raise changed(self.name)

    def _batches(self, wanted: Wanted) -> Iterator[Rows]:
        self._check_unchanged()
        done = 0
        with progress(f"Reading {self.name}", self.expected_rows) as report:
            for part in self._parts:
                for start in range(0, max(part.size, 1), _ROWS_AT_ONCE):
                    stop = min(start + _ROWS_AT_ONCE, part.size)
                    with session(self.name) as database:
                        batch = self._batch(database, part.rows(start, stop), part.fields, wanted)
                    yield batch._replace(size=stop - start)
                    done += stop - start
                    report(done)

    def _batch(self, database: Session, table: str, fields: list[Field], wanted: Wanted) -> Rows:
        labels = {at: _vector(database, table, fields[at]) for at in wanted.labels}
        ids = {at: self._texts(database, table, fields[at]) for at in wanted.ids}
        weights = {}
        for at in wanted.weights:
            number = f"coalesce(TRY_CAST({fields[at].value} AS DOUBLE), 'nan'::DOUBLE)"
            (weights[at],) = database.columns(f"SELECT {number} FROM {table}")
        return Rows(0, labels, ids, weights)

    def _texts(self, database: Session, table: str, field: Field) -> Array:
        """By way of CSV, as DuckDB would hand over a Python string for each."""
        copy = self.file.space.new_path()
        database.save_as_csv(f"SELECT {field.text} FROM {table}", copy)
        found = Scan(self.name, copy, 0, ",", 1).fields(coded=[], spelt=[0])
        texts = concatenated([fields.texts[0] for fields in found])
        copy.unlink()
        return texts


def unread(title: str, what: str) -> Content:
    """A column that cannot be read is left out, unless it is named as labels are."""
    return Content(Kind.UNREADABLE if LABEL_NAME.search(title.lower()) else Kind.OTHER, what)


def _vector(database: Session, table: str, field: Field) -> Vector:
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


def _restarting_index(database: Session, parts: list[OpenPart]) -> int | None:
    """Dask numbers the rows of each part from 0, so such an index identifies none."""
    for at, field in enumerate(parts[0].fields):
        if field.title in _UNNAMED and field.is_number and len(parts) > 1:
            queries = (f"SELECT {part.fields[at].value} FROM {part.rows(0, 1)}" for part in parts)
            firsts = list(map(database.rows, queries))
            if firsts.count([(0,)]) > 1:
                return at
    return None


def _with_range_index(database: Session, part: OpenPart) -> OpenPart:
    index = _range_index(database, part.path)
    # PyArrow drops a range of another length, which a slice of the table leaves behind.
    if index is None or len(index[1]) != part.size:
        return part
    title, numbers = index
    field = Field(title, "BIGINT", f"({numbers.start} + ({numbers.step}) * number)")
    return part._replace(fields=[*part.fields, field])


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
