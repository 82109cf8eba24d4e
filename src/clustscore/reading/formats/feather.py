"""Feather, which is Arrow's file format. It is copied out as Parquet, a batch at a time."""

from pathlib import Path

from clustscore.reading.formats.parquet import Parquet
from clustscore.reading.sources.memory import MOST_ARRAY, as_damage, check_size
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.extras import require_extra


def read_feather(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    require_extra("arrow", f"Reading {name}")
    import pyarrow
    from pyarrow import parquet

    copy = space.new_path()
    with as_damage(name, "a Feather file of version 2"), pyarrow.memory_map(str(path)) as file:
        reader = pyarrow.ipc.open_file(file)
        # Parquet cannot hold Polars' views of strings.
        plain = {"string_view": pyarrow.large_string(), "binary_view": pyarrow.large_binary()}

        def stored(kind: pyarrow.DataType) -> pyarrow.DataType:
            if pyarrow.types.is_dictionary(kind):
                return pyarrow.dictionary(kind.index_type, stored(kind.value_type))
            return plain.get(str(kind), kind)

        fields = [field.with_type(stored(field.type)) for field in reader.schema]
        schema = pyarrow.schema(fields, reader.schema.metadata)
        with parquet.ParquetWriter(copy, schema) as writer:
            for at in range(reader.num_record_batches):
                batch = reader.get_batch(at)
                check_size(f"A batch of {name}", batch.get_total_buffer_size(), MOST_ARRAY)
                writer.write_batch(batch.cast(schema))
    return Parquet(name, copy, hints, space)
