"""Parquet: one file, or a data set in a folder as Spark, Dask, Arrow and Hive write it."""

import re
from pathlib import Path
from urllib.parse import unquote

from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.file import Defines, File, is_clutter
from clustscore.reading.sources.source import Source
from clustscore.reading.sources.tokens import shape_of
from clustscore.support.wording import listing, plural

_ENDINGS = (".parquet", ".pq")
# As Spark, Dask, Arrow, Hive, DuckDB and Polars name the parts.
_PART = re.compile(r"part[-._]?\d.*|[0-9a-f]{32}(-\d+)?\..*|\d{6}_\d+.*|data_\d+\..*|0\d{7}\..*")
# As Hugging Face, Beam and TensorFlow name them, in train-00000-of-00003.parquet.
_SHARD = re.compile(r"(?P<table>.*)-\d+-of-(?P<count>\d+)\b.*")
# The UUID by which a writer keeps its parts apart from those of an earlier write.
_RANDOM = re.compile(r"[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}", re.IGNORECASE)
_MARKERS = ("_SUCCESS", "_metadata", "_common_metadata")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


def _part_paths(folder: Path) -> list[Path] | None:
    """In the order of their numbers. None if the folder holds anything else."""
    found = []
    for path in sorted(folder.iterdir(), key=_by_number):
        is_partition = "=" in path.name and path.is_dir()
        if is_clutter(path) or (path.name.startswith("_") and not is_partition):
            continue
        inner = _part_paths(path) if is_partition else None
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
    if _shards_promised([path.name for path in paths]):
        return True
    return all(path.parent != folder or _PART.fullmatch(path.name) for path in paths)


def _shards_promised(names: list[str]) -> int | None:
    """How many there should be, if these are the shards of one table."""
    shards = [shard for shard in map(_SHARD.fullmatch, names) if shard]
    if len(shards) < len(names) or len({shard.groups() for shard in shards}) != 1:
        return None
    return int(shards[0]["count"])


def _from_folders(folder: Path, path: Path) -> dict[str, str | None]:
    """The columns that the names of a part's folders give."""
    values: dict[str, str | None] = {}
    for name in path.relative_to(folder).parent.parts:
        key, _, value = name.partition("=")
        values[unquote(key)] = None if value == _NO_VALUE else unquote(value)
    return values


def _are_numbered(names: list[str]) -> bool:
    """Whether they differ by numbers alone, before anything random sets them apart."""
    if len({tuple(_RANDOM.findall(name)) for name in names}) > 1:
        names = [_RANDOM.split(name)[0] for name in names]
    return len({*names}) == len(names) and len({*map(shape_of, names)}) == 1


def _with_order(file: File, paths: list[Path]) -> File:
    names = [path.name for path in paths]
    # Rows that were sorted into folders by their values have lost their order.
    if any(path.parent != file.path for path in paths):
        return file.defining(Defines(ordered=False))
    promised = _shards_promised(names)
    if promised and promised != len(names):
        return file.noting(
            f"{file.name} has {plural(len(names), 'part')}, but their names speak of {promised}."
        )
    if promised or _are_numbered(names):
        return file
    if any(map(_RANDOM.search, names)):
        return file.defining(Defines(ordered=False, parts=tuple(names)))
    return file.noting(
        f"The parts of {file.name} are not numbered, and were read in the order of their names: "
        f"{listing(names)}. Without ids, that decides how the rows are paired."
    )


def _read(file: File) -> Source:
    from clustscore.reading.sources.arrow.parquet import ParquetPart
    from clustscore.reading.sources.arrow.table import ArrowTable

    if not file.path.is_dir():
        return ArrowTable(file, [ParquetPart(file, file.path, {})])
    paths = _part_paths(file.path) or []
    parts = [ParquetPart(file, path, _from_folders(file.path, path)) for path in paths]
    return ArrowTable(_with_order(file, paths), parts)


PARQUET = Format(
    name="parquet",
    title="Parquet",
    evidence=Evidence.MAGIC,
    test=starting_with(b"PAR1\x15"),
    test_folder=_is_data_set,
    read=_read,
    endings=_ENDINGS,
)
