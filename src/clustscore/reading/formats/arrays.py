"""NumPy's .npy and .npz."""

import zipfile
from functools import partial
from math import prod
from pathlib import Path

import numpy as np

from clustscore.reading.sources.memory import (
    MOST_ARRAY,
    InMemory,
    as_damage,
    as_labels,
    check_size,
    from_arrays,
    from_vector,
)
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array


def read_npy(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    with as_damage(name, "a NumPy array"):
        array = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
    check_size(name, array.nbytes, MOST_ARRAY)
    # A copy, as the file may change while its labels are in use.
    if fields := array.dtype.names:
        loaders = [(f, partial(as_labels, name, np.array(array[f]), hints)) for f in fields]
        return InMemory(name, list(loaders), hints, space)
    labels = as_labels(name, np.array(array, order="C"), hints)
    return from_vector(name, lambda: labels, hints, space)


def is_npz(head: bytes) -> bool:
    """Whether it is a ZIP archive whose first part is an array."""
    first = head[30 : 30 + int.from_bytes(head[26:28], "little")]
    return head.startswith(b"PK\x03\x04") and first.endswith(b".npy")


def read_npz(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    shapes, sizes, npy = {}, {}, np.lib.format
    with as_damage(name, "an .npz archive"), zipfile.ZipFile(path) as archive:
        for part in (part for part in archive.namelist() if part.endswith(".npy")):
            with archive.open(part) as file:
                is_first = npy.read_magic(file) == (1, 0)
                header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
                shape, _, dtype = header(file)
            shapes[part[:-4]], sizes[part[:-4]] = shape, prod(shape) * dtype.itemsize

    def load(key: str) -> Array:
        check_size(f"{key} of {name}", sizes[key], MOST_ARRAY)
        with as_damage(name, "an .npz archive"), np.load(path, allow_pickle=False) as arrays:
            return np.asarray(arrays[key])

    source = from_arrays(name, shapes, load, hints, space)
    source.has_names = source.columns != ["arr_0"]
    return source
