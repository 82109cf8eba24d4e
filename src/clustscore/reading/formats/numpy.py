"""NumPy's .npy and .npz."""

from functools import partial
from math import prod
from typing import IO, Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, Head, starting_with
from clustscore.reading.sources.arrays import Arrays, as_labels, from_archive
from clustscore.reading.sources.file import (
    MOST_ARRAY,
    ONLY_LABELS,
    Defines,
    File,
    as_damage,
    as_unreadable,
    check_size,
)
from clustscore.reading.sources.memory import Held
from clustscore.reading.sources.source import Source
from clustscore.support.arrays import Array


class _Header(NamedTuple):
    shape: tuple[int, ...]
    dtype: np.dtype[Any]

    @property
    def nbytes(self) -> int:
        return prod(self.shape) * self.dtype.itemsize


def _header_of(content: IO[bytes]) -> _Header:
    npy = np.lib.format
    is_first_version = npy.read_magic(content) == (1, 0)
    read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read(content)
    return _Header(shape, dtype)


def _check_plain(name: str, header: _Header) -> None:
    if header.dtype.hasobject:
        raise InputError(
            f"{name} holds pickled objects, which are never loaded because they can run code. "
            "Save labels.astype(str) instead."
        )


def _end_of_header(content: IO[bytes]) -> int:
    """Its length follows the magic and the version: two bytes in version 1, and four since."""
    start = content.read(12)
    content.seek(0)
    end_of_length = 10 if start[6:7] == b"\1" else 12
    return end_of_length + int.from_bytes(start[8:end_of_length], "little")


def _check_reaches(file: File, end: int) -> None:
    if (size := file.path.stat().st_size) < end:
        raise InputError(
            f"{file.name} is cut short: it has {size:,} bytes, and needs {end:,}. Copy or write it "
            "again."
        )


def _read_npy(file: File) -> Source:
    with as_unreadable(file.name, NPY.title), file.path.open("rb") as content:
        _check_reaches(file, _end_of_header(content))
        header = _header_of(content)
        _check_plain(file.name, header)
        _check_reaches(file, content.tell() + header.nbytes)
        check_size(file.name, header.nbytes, MOST_ARRAY)
        whole = np.load(file.path, allow_pickle=False)
    arrays = {"1": whole}
    if whole.dtype.names:
        arrays = {field: whole[field] for field in whole.dtype.names}
        file = file.defining(Defines())
    plain = {title: np.asarray(array, order="C") for title, array in arrays.items()}
    return Arrays(file, [Held(t, partial(as_labels, array), None) for t, array in plain.items()])


def _is_npz(head: Head) -> bool:
    """Whether it is a ZIP archive whose first part is an array."""
    start = head.content
    first = start[30 : 30 + int.from_bytes(start[26:28], "little")]
    return start.startswith(b"PK\x03\x04") and first.endswith(b".npy")


def _read_npz(file: File) -> Source:
    import zipfile

    # An archive lists its parts at its end, so one that opens is whole.
    with as_damage(file.name, NPZ.title):
        archive = zipfile.ZipFile(file.path)
    headers = {}
    with archive, as_unreadable(file.name, NPZ.title):
        for part in (part for part in archive.namelist() if part.endswith(".npy")):
            with archive.open(part) as content:
                headers[part.removesuffix(".npy")] = _header_of(content)
    shapes = {key: header.shape for key, header in headers.items()}

    def load(key: str) -> Array:
        _check_plain(file.name, headers[key])
        check_size(f"{key} of {file.name}", headers[key].nbytes, MOST_ARRAY)
        with as_unreadable(file.name, NPZ.title), np.load(file.path, allow_pickle=False) as arrays:
            return np.asarray(arrays[key])

    if list(shapes) == ["arr_0"]:
        file = file.defining(ONLY_LABELS)
    return from_archive(file, shapes, load, known={})


NPY = Format(
    name="npy",
    title="a NumPy array",
    evidence=Evidence.MAGIC,
    test=starting_with(b"\x93NUMPY"),
    read=_read_npy,
    endings=(".npy",),
    limit=MOST_ARRAY,
    defines=ONLY_LABELS,
)
NPZ = Format(
    name="npz",
    title="an .npz archive",
    evidence=Evidence.MAGIC,
    test=_is_npz,
    read=_read_npz,
    endings=(".npz",),
)
