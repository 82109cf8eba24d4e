"""The type of a column, by its name in SQL. Types whose values are spelt alike share a name."""

import pyarrow as pa

NO_TYPE = '"NULL"'
INTEGERS = {
    "int8": "TINYINT", "int16": "SMALLINT", "int32": "INTEGER", "int64": "BIGINT",
    "uint8": "UTINYINT", "uint16": "USMALLINT", "uint32": "UINTEGER", "uint64": "UBIGINT",
}  # fmt: skip
FLOATS = {"halffloat": "FLOAT", "float": "FLOAT", "double": "DOUBLE"}
_PLAIN = {
    **INTEGERS,
    **FLOATS,
    **dict.fromkeys(["string", "large_string", "string_view"], "VARCHAR"),
    **dict.fromkeys(["binary", "large_binary", "binary_view", "fixed_size_binary"], "BLOB"),
    **dict.fromkeys(["date32", "date64"], "DATE"),
    **dict.fromkeys(["time32", "time64"], "TIME"),
    "bool": "BOOLEAN",
    # Parquet has no durations, and holds their ticks.
    "duration": "BIGINT",
    "null": NO_TYPE,
}
_LISTS = pa.ListType, pa.LargeListType, pa.FixedSizeListType, pa.ListViewType, pa.LargeListViewType


class UnknownKindError(Exception):
    """A type that Parquet cannot hold either, such as a union."""


def kind_of(stored: pa.DataType) -> str:
    if isinstance(stored, pa.BaseExtensionType):
        return "UUID" if stored.extension_name == "arrow.uuid" else kind_of(stored.storage_type)
    if isinstance(stored, pa.DictionaryType | pa.RunEndEncodedType):
        return kind_of(stored.value_type)
    if isinstance(stored, pa.MapType):
        return f"MAP({kind_of(stored.key_type)}, {kind_of(stored.item_type)})"
    if isinstance(stored, _LISTS):
        return f"{kind_of(stored.value_type)}[]"
    if isinstance(stored, pa.StructType) and stored.num_fields:
        members = (f"{_name(field.name)} {kind_of(field.type)}" for field in stored)
        return f"STRUCT({', '.join(members)})"
    if pa.types.is_decimal(stored) and stored.scale >= 0:
        return f"DECIMAL({stored.precision},{stored.scale})"
    if pa.types.is_timestamp(stored):
        return "TIMESTAMP WITH TIME ZONE" if stored.tz else "TIMESTAMP"
    if kind := _PLAIN.get(str(stored).partition("[")[0]):
        return kind
    raise UnknownKindError


def _name(member: str) -> str:
    return member if member.isidentifier() and member not in ("left", "right") else f'"{member}"'


def is_number(kind: str) -> bool:
    return kind in INTEGERS.values() or kind in FLOATS.values()


def is_nested(kind: str) -> bool:
    return kind.endswith("]") or kind.startswith(("STRUCT", "MAP"))


def is_interval(kind: str) -> bool:
    """As `pandas.cut` gives."""
    return kind.startswith('STRUCT("left" ') and kind.count(",") == 1
