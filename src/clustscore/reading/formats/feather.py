"""Feather, which is Arrow's file format, and Arrow's stream. Each is copied out as Parquet, a batch
at a time."""

import struct
from collections.abc import Iterator
from typing import Any

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.arrow.parts import Part
from clustscore.reading.sources.arrow.table import Parquet, unread
from clustscore.reading.sources.file import (
    MOST_ARRAY,
    File,
    as_damage,
    as_unreadable,
    check_size,
    ends_with,
)
from clustscore.reading.sources.source import Content, Source
from clustscore.support.extras import require_extra
from clustscore.support.wording import Doubt

_MARK, _MARK_OF_VERSION_1 = b"ARROW1", b"FEA1"
# Each message of a stream starts so, and goes on with its size. A size of 0 ends the stream.
_MESSAGE = b"\xff\xff\xff\xff"
_END_OF_STREAM = _MESSAGE + bytes(4)


class _Copy(Parquet):
    def __init__(self, file: File, left_out: dict[int, Content]) -> None:
        super().__init__(file, [Part(file.path)])
        self._left_out = left_out

    def content(self, column: int) -> Content:
        return self._left_out.get(column) or super().content(column)


def _is_stream(start: bytes) -> bool:
    """Its first message is padded to eight bytes, and opens with an offset into itself."""
    if not start.startswith(_MESSAGE) or len(start) < 12:
        return False
    size, offset = struct.unpack_from("<ii", start, len(_MESSAGE))
    return bool(size % 8 == 0 and 0 < offset < size)


def _is_arrow(head: Head) -> bool:
    marks = _MARK + b"\0", _MARK_OF_VERSION_1 + b"\0"
    return head.content.startswith(marks) or _is_stream(head.content)


def _is_dictionary_of_structs(kind: Any) -> bool:
    import pyarrow

    return bool(pyarrow.types.is_dictionary(kind) and pyarrow.types.is_struct(kind.value_type))


def _stored(kind: Any) -> Any:
    """Parquet can hold no runs, no views of strings, and no dictionary of intervals."""
    import pyarrow

    if _is_dictionary_of_structs(kind):
        return kind.value_type
    if pyarrow.types.is_run_end_encoded(kind):
        return _stored(kind.value_type)
    if pyarrow.types.is_dictionary(kind):
        return pyarrow.dictionary(kind.index_type, _stored(kind.value_type))
    if pyarrow.types.is_large_list(kind):
        return pyarrow.large_list(kind.value_field.with_type(_stored(kind.value_type)))
    plain = {"string_view": pyarrow.large_string(), "binary_view": pyarrow.large_binary()}
    return plain.get(str(kind), kind)


def _can_be_stored(field: Any) -> bool:
    import pyarrow
    from pyarrow import parquet

    try:
        parquet.ParquetWriter(pyarrow.BufferOutputStream(), pyarrow.schema([field])).close()
    except (pyarrow.ArrowException, OSError):
        return False
    return True


def _as_stored(column: Any, kind: Any) -> Any:
    import pyarrow

    if pyarrow.types.is_null(kind):
        return pyarrow.nulls(len(column))
    if _is_dictionary_of_structs(column.type):
        return column.dictionary_decode()
    if pyarrow.types.is_run_end_encoded(column.type):
        from pyarrow import compute

        column = compute.run_end_decode(column)
    return column if kind == column.type else column.cast(kind)


def _copied(file: File, schema: Any, batches: Iterator[Any]) -> Source:
    """A column that Parquet cannot hold is left empty, so the others keep their places."""
    import pyarrow
    from pyarrow import parquet

    fields = [field.with_type(_stored(field.type)) for field in schema]
    left_out = {}
    for at, field in enumerate(fields):
        if not _can_be_stored(field):
            left_out[at] = unread(field.name, f"values of the type {field.type}")
            fields[at] = pyarrow.field(field.name, pyarrow.null())
    stored = pyarrow.schema(fields, schema.metadata)
    copy = file.space.new_path()
    with file.space.writing(), copy.open("wb") as out, parquet.ParquetWriter(out, stored) as writer:
        for batch in batches:
            check_size(f"A batch of {file.name}", batch.get_total_buffer_size(), MOST_ARRAY)
            columns = list(map(_as_stored, batch.columns, stored.types))
            writer.write_batch(pyarrow.record_batch(columns, schema=stored))
    return _Copy(file.copied_to(copy), left_out)


def _read_file(file: File, content: Any) -> Source:
    from pyarrow import ipc

    if not ends_with(file.path, _MARK):
        raise InputError(f"{file.name} is cut short: it lacks its footer. Copy or write it again.")
    with as_unreadable(file.name, FEATHER.title):
        reader = ipc.open_file(content)
        return _copied(file, reader.schema, map(reader.get_batch, range(reader.num_record_batches)))


def _read_stream(file: File, content: Any) -> Source:
    from pyarrow import ipc

    is_whole = ends_with(file.path, _END_OF_STREAM)
    if not is_whole:
        # The format allows that, and a cut between two batches shows in no other way.
        file = file.noting(
            Doubt(f"{file.name} lacks the mark that ends a stream. It may be cut short.")
        )
    as_fault = as_unreadable if is_whole else as_damage
    with as_fault(file.name, "an Arrow stream"):
        reader = ipc.open_stream(content)
        return _copied(file, reader.schema, reader)


def _read(file: File) -> Source:
    require_extra("arrow", f"Reading {file.name}")
    import pyarrow

    with pyarrow.memory_map(str(file.path)) as content:
        start = content.read_at(min(12, content.size()), 0)
        content.seek(0)
        if start.startswith(_MARK_OF_VERSION_1):
            raise InputError(f"{file.name} is Feather of version 1. Save it as version 2.")
        read = _read_stream if _is_stream(start) else _read_file
        return read(file, content)


FEATHER = Format(
    name="feather",
    title="Feather",
    evidence=Evidence.MAGIC,
    test=_is_arrow,
    read=_read,
    endings=(".feather", ".arrow"),
)
