"""One Parquet file, as a part of a table."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

# `pyarrow.parquet` has it too, but first loads the clients of S3 and other stores. This one takes
# no URI, and finds columns by their place, so their names may repeat or have dots.
from pyarrow._parquet import ParquetReader

from clustscore.errors import InputError
from clustscore.reading.sources.arrow.kinds import kind_of
from clustscore.reading.sources.arrow.parts import Field
from clustscore.reading.sources.file import File, as_unreadable, ends_with

_MARK = b"PAR1"
# The footer is followed by its size, and by the mark.
_TAIL = 4 + len(_MARK)
# Without a buffer, a row group's whole column is read at once.
_BUFFER = 2**18
# The key of Arrow's own schema, as Thrift stores it, and another of the same length.
_SCHEMA_KEY, _OTHER_KEY = b"\x18\x0cARROW:schema\x18", b"\x18\x0cARROW:unused\x18"
# Parquet's types that PyArrow hands over as mere bytes.
_KINDS = {"UUID": "UUID", "Interval": "INTERVAL", "Enum": "VARCHAR", "JSON": "VARCHAR"}


class ParquetPart:
    def __init__(self, file: File, path: Path, from_folders: Mapping[str, str | None]) -> None:
        self.path, self._name = path, file.name
        _check_whole(file, path)
        with self.open() as content:
            self._footer = _footer(content)
            schema = self._reader(content, []).schema_arrow
            self._leaves = _leaves(schema)
            self.fields = [self._field(at, field) for at, field in enumerate(schema)]
        self.size: int = self._footer.num_rows
        self.metadata: Mapping[bytes, bytes] = self._footer.metadata or {}
        for title, value in from_folders.items():
            if title not in schema.names:
                self.fields.append(Field(title, "VARCHAR", value, is_spelt=True))

    def _field(self, at: int, stored: pa.Field) -> Field:
        kind = kind_of(stored.type)
        if not stored.type.num_fields:
            logical = str(self._footer.schema.column(self._leaves[at][0]).logical_type)
            kind = _KINDS.get(logical, kind)
            if kind == "TIME" and "isAdjustedToUTC=true" in logical:
                kind = "TIME WITH TIME ZONE"
        return Field(stored.name, kind, at, is_spelt=pa.types.is_decimal(stored.type))

    @contextmanager
    def open(self) -> Iterator[pa.NativeFile]:
        with as_unreadable(self._name, "Parquet"), pa.OSFile(os.fsencode(self.path)) as content:
            yield content

    def batches(
        self, content: pa.NativeFile, columns: list[int], rows: int
    ) -> Iterator[list[pa.Array]]:
        leaves = [leaf for at in columns for leaf in self._leaves[at]]
        texts = [self._leaves[at][0] for at in columns if self.fields[at].kind == "VARCHAR"]
        reader = self._reader(content, list(filter(self._is_a_dictionary, texts)))
        groups = range(self._footer.num_row_groups)
        # Arrow's own threads would be in the way of a fork.
        for batch in reader.iter_batches(rows, groups, leaves, use_threads=False):
            yield batch.columns

    def _reader(self, content: pa.NativeFile, as_dictionaries: list[int]) -> Any:
        reader = ParquetReader()
        reader.open(
            content,
            metadata=self._footer,
            read_dictionary=as_dictionaries,
            buffer_size=_BUFFER,
            pre_buffer=False,
            coerce_int96_timestamp_unit="us",
        )
        return reader

    def _is_a_dictionary(self, leaf: int) -> bool:
        """Whether it is stored as codes into few texts. Others would pile up, batch on batch."""
        for group in range(self._footer.num_row_groups):
            chunk = self._footer.row_group(group).column(leaf)
            is_small = chunk.total_uncompressed_size < 2**20 + 4 * chunk.num_values
            if not is_small or any(name.startswith("DELTA") for name in chunk.encodings):
                return False
        return True


def _check_whole(file: File, path: Path) -> None:
    if not ends_with(path, _MARK):
        where = file.name
        if path != file.path:
            where += os.sep + str(path.relative_to(file.path))
        raise InputError(
            f"{where} is cut short: it lacks Parquet's footer. Copy or write it again."
        )


def _footer(content: pa.NativeFile) -> Any:
    """Without Arrow's own schema, so that a column's type is Parquet's whoever wrote it.

    PyArrow would refuse a whole file for one type in that schema, such as Polars' Int128.
    """
    end = content.size()
    size = int.from_bytes(content.read_at(4, max(end - _TAIL, 0)), "little")
    size = min(size + _TAIL, end)
    footer = content.read_at(size, end - size).replace(_SCHEMA_KEY, _OTHER_KEY)
    reader = ParquetReader()
    reader.open(pa.BufferReader(footer))
    return reader.metadata


def _leaves(schema: pa.Schema) -> list[range]:
    """Parquet stores a nested column as several plain ones. Which are whose?"""
    found, done = [], 0
    for kind in schema.types:
        found.append(range(done, done + _count_leaves(kind)))
        done = found[-1].stop
    return found


def _count_leaves(kind: pa.DataType) -> int:
    return sum(_count_leaves(kind.field(at).type) for at in range(kind.num_fields)) or 1
