"""NumPy's .npy and .npz."""

import zipfile
from functools import partial
from math import prod

import numpy as np

from clustscore.reading.formats.base import Evidence, Format, Head, starting_with
from clustscore.reading.sources.arrays import Arrays, as_labels, from_archive
from clustscore.reading.sources.file import (
    MOST_ARRAY,
    ONLY_LABELS,
    Defines,
    File,
    as_damage,
    check_size,
)
from clustscore.reading.sources.memory import Held
from clustscore.reading.sources.source import Source
from clustscore.support.arrays import Array


def _read_npy(file: File) -> Source:
    with as_damage(file.name, "a NumPy array"):
        # A map reads only the header, and finds a file that is cut short.
        check_size(file.name, np.load(file.path, mmap_mode="r").nbytes, MOST_ARRAY)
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
    shapes, sizes, npy = {}, {}, np.lib.format
    with as_damage(file.name, NPZ.title), zipfile.ZipFile(file.path) as archive:
        for part in (part for part in archive.namelist() if part.endswith(".npy")):
            with archive.open(part) as content:
                is_first = npy.read_magic(content) == (1, 0)
                header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
                shape, _, dtype = header(content)
            key = part.removesuffix(".npy")
            shapes[key], sizes[key] = shape, prod(shape) * dtype.itemsize

    def load(key: str) -> Array:
        check_size(f"{key} of {file.name}", sizes[key], MOST_ARRAY)
        with as_damage(file.name, NPZ.title), np.load(file.path, allow_pickle=False) as arrays:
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
