"""Feather, which is Arrow's file format. It is copied out as Parquet, a batch at a time."""

from typing import Any

from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.file import MOST_ARRAY, File, as_damage, check_size
from clustscore.reading.sources.parquet import Parquet
from clustscore.reading.sources.parts import Part
from clustscore.reading.sources.source import Source
from clustscore.support.extras import require_extra


def _is_dictionary_of_structs(kind: Any) -> bool:
    import pyarrow

    return bool(pyarrow.types.is_dictionary(kind) and pyarrow.types.is_struct(kind.value_type))


def _as_stored(column: Any) -> Any:
    if _is_dictionary_of_structs(column.type):
        return column.dictionary_decode()
    kind = _stored(column.type)
    return column if kind == column.type else column.cast(kind)


def _stored(kind: Any) -> Any:
    """Parquet can hold neither Polars' views of strings nor a dictionary of intervals."""
    import pyarrow

    if _is_dictionary_of_structs(kind):
        return kind.value_type
    if pyarrow.types.is_dictionary(kind):
        return pyarrow.dictionary(kind.index_type, _stored(kind.value_type))
    if pyarrow.types.is_large_list(kind):
        return pyarrow.large_list(kind.value_field.with_type(_stored(kind.value_type)))
    plain = {"string_view": pyarrow.large_string(), "binary_view": pyarrow.large_binary()}
    return plain.get(str(kind), kind)


def _read(file: File) -> Source:
    require_extra("arrow", f"Reading {file.name}")
    import pyarrow
    from pyarrow import parquet

    copy = file.space.new_path()
    with (
        as_damage(file.name, "a Feather file of version 2"),
        pyarrow.memory_map(str(file.path)) as content,
    ):
        reader = pyarrow.ipc.open_file(content)
        fields = [field.with_type(_stored(field.type)) for field in reader.schema]
        schema = pyarrow.schema(fields, reader.schema.metadata)
        with parquet.ParquetWriter(copy, schema) as writer:
            for at in range(reader.num_record_batches):
                batch = reader.get_batch(at)
                check_size(f"A batch of {file.name}", batch.get_total_buffer_size(), MOST_ARRAY)
                columns = list(map(_as_stored, batch.columns))
                writer.write_batch(pyarrow.record_batch(columns, schema=schema))
    return Parquet(file.copied_to(copy), [Part(copy)])


FEATHER = Format(
    name="feather",
    title="Feather",
    evidence=Evidence.MAGIC,
    test=starting_with(b"ARROW1\0", b"FEA1\0"),
    read=_read,
    endings=(".feather", ".arrow"),
)
