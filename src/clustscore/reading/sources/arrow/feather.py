"""A Feather file or an Arrow stream, as the one part of a table."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import pyarrow as pa

from clustscore.reading.sources.arrow.kinds import UnknownKindError, is_number, kind_of
from clustscore.reading.sources.arrow.parts import Field
from clustscore.reading.sources.file import MOST_ARRAY, File, check_size

_LARGE = {"VARCHAR": pa.large_string(), "BLOB": pa.large_binary()}


class FeatherPart:
    def __init__(
        self, file: File, as_fault: Callable[[], AbstractContextManager[None]], *, is_stream: bool
    ) -> None:
        self.path, self._name = file.path, file.name
        self._as_fault, self._is_stream = as_fault, is_stream
        with self.open() as content:
            schema = self._reader(content, []).schema
            self.fields = [_field(at, field) for at, field in enumerate(schema)]
            # No footer has the number of rows, and a column of numbers is the quickest to count.
            quickest = next((at for at, f in enumerate(self.fields) if is_number(f.kind)), 0)
            self.size = sum(map(len, self._stored(content, [quickest]))) if self.fields else 0
        self.metadata: Mapping[bytes, bytes] = schema.metadata or {}

    @contextmanager
    def open(self) -> Iterator[pa.NativeFile]:
        with self._as_fault(), pa.memory_map(os.fsencode(self.path)) as content:
            yield content

    def batches(
        self, content: pa.NativeFile, columns: list[int], rows: int
    ) -> Iterator[list[pa.Array]]:
        for batch in self._stored(content, columns):
            # Arrow takes a file's offsets and codes on trust.
            for column in batch.columns:
                column.validate(full=not pa.types.is_primitive(column.type))
            for start in range(0, len(batch), rows):
                yield list(map(_plain, batch.slice(start, rows).columns))

    def _stored(self, content: pa.NativeFile, columns: list[int]) -> Iterator[pa.RecordBatch]:
        batches = reader = self._reader(content, columns)
        if not self._is_stream:
            batches = map(reader.get_batch, range(reader.num_record_batches))
        for batch in batches:
            check_size(f"A batch of {self._name}", batch.get_total_buffer_size(), MOST_ARRAY)
            yield batch

    def _reader(self, content: pa.NativeFile, columns: list[int]) -> Any:
        # Arrow's own threads would be in the way of a fork.
        options = pa.ipc.IpcReadOptions(included_fields=columns, use_threads=False)
        if self._is_stream:
            # A stream has a position, which threads cannot share.
            return pa.ipc.open_stream(content.get_stream(0, content.size()), options=options)
        return pa.ipc.open_file(content, options=options)


def _field(at: int, stored: pa.Field) -> Field:
    try:
        kind = kind_of(stored.type)
    except UnknownKindError:
        return Field(stored.name, "", at, unknown=f"values of the type {stored.type}")
    return Field(stored.name, kind, at, is_spelt=kind.startswith("DECIMAL"))


def _plain(values: pa.Array) -> pa.Array:
    """Without the extensions, codes, runs, views and short decimals, which few of Arrow's
    functions take."""
    if isinstance(values, pa.ExtensionArray):
        return _plain(values.storage)
    if isinstance(values, pa.DictionaryArray):
        return _plain(values.dictionary).take(values.indices)
    if isinstance(values, pa.RunEndEncodedArray):
        from pyarrow import compute

        return _plain(compute.run_end_decode(values))
    if pa.types.is_decimal(values.type) and values.type.bit_width < 128:
        return values.cast(pa.decimal128(values.type.precision, values.type.scale))
    if pa.types.is_fixed_size_binary(values.type):
        return values
    large = _LARGE.get(kind_of(values.type))
    return values if large is None else values.cast(large)
