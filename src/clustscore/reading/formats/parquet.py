"""Parquet: one file, or a data set in a folder as Spark, Dask, Arrow and Hive write it."""

import re
from pathlib import Path
from urllib.parse import unquote

from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.file import Defines, File, is_clutter
from clustscore.reading.sources.parquet import Parquet, Part
from clustscore.reading.sources.source import Source

_ENDINGS = (".parquet", ".pq")
# As Spark, Dask, Arrow, Hive, DuckDB and Polars name the parts.
_PART = re.compile(r"part[-._]?\d.*|[0-9a-f]{32}(-\d+)?\..*|\d{6}_\d+.*|data_\d+\..*|0\d{7}\..*")
_MARKERS = ("_SUCCESS", "_metadata", "_common_metadata")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


def _part_paths(folder: Path) -> list[Path] | None:
    """In the order of their numbers. None if the folder holds anything else."""
    found = []
    for path in sorted(folder.iterdir(), key=_by_number):
        if path.name.startswith((".", "_")) or is_clutter(path):
            continue
        inner = _part_paths(path) if path.is_dir() and "=" in path.name else None
        if inner is not None:
            found += inner
        elif path.is_file() and _is_parquet(path):
            found.append(path)
        else:
            return None
    return found


def _by_number(path: Path) -> list[str]:
    return [
        piece.zfill(20) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", path.name)
    ]


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as content:
        return content.read(4) == b"PAR1"


def _is_data_set(file: File) -> bool:
    """Files that people named, such as one for each donor, are not the parts of one table."""
    folder = file.path
    paths = _part_paths(folder)
    if not paths:
        return False
    if folder.suffix.lower() in _ENDINGS or any((folder / name).exists() for name in _MARKERS):
        return True
    return all(path.parent != folder or _PART.fullmatch(path.name) for path in paths)


def _part(folder: Path, path: Path) -> Part:
    values: dict[str, str | None] = {}
    for name in path.relative_to(folder).parent.parts:
        key, _, value = name.partition("=")
        values[unquote(key)] = None if value == _NO_VALUE else unquote(value)
    return Part(path, values)


def _read(file: File) -> Source:
    if not file.path.is_dir():
        return Parquet(file, [Part(file.path)])
    parts = [_part(file.path, path) for path in _part_paths(file.path) or []]
    # Rows that were sorted into folders by their values have lost their order.
    is_partitioned = any(part.values for part in parts)
    return Parquet(file.defining(Defines(ordered=not is_partitioned)), parts)


PARQUET = Format(
    name="parquet",
    title="Parquet",
    evidence=Evidence.MAGIC,
    test=starting_with(b"PAR1\x15"),
    test_folder=_is_data_set,
    read=_read,
    endings=_ENDINGS,
)
