"""AnnData, as .h5ad or as Zarr. Only the obs table is read."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.vectors import Vector, from_codes
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.file import (
    MOST_ARRAY,
    Defines,
    File,
    Stamp,
    as_damage,
    as_unreadable,
    check_size,
)
from clustscore.reading.sources.memory import Held, InMemory, as_texts
from clustscore.reading.sources.source import SAMPLE_ROWS, Source
from clustscore.support.arrays import Array, object_array
from clustscore.support.extras import require_extra
from clustscore.support.texts import LONGEST_PADDED, as_objects, is_padded

_WHAT = "a file with an obs table, as anndata writes it"
_HDF5 = b"\x89HDF\r\n\x1a\n"
_ZARR_MARKS = (".zgroup", "zarr.json")
_WHOLE = slice(None)

# Opens the file as a tree of groups and arrays. h5py and zarr agree on all that is used here.
Opener = Callable[[File], AbstractContextManager[Any]]


class _Obs(InMemory):
    def __init__(self, file: File, opened: Opener) -> None:
        self._opened = opened
        with as_damage(file.name, _WHAT), opened(file) as root, as_unreadable(file.name, _WHAT):
            if "obs" not in root:
                raise InputError(f"{file.name} is not {_WHAT}. Save the labels as CSV.")
            index, *others = self._keys = _keys(root["obs"])
        titles = ["obs_names" if index in ("_index", *others) else index, *others]
        held = [Held(title, partial(self._values, at)) for at, title in enumerate(titles)]
        super().__init__(file, held)
        self._samples: dict[int, list[str]] = {}

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            self._samples[column] = as_texts(self._values(column, slice(SAMPLE_ROWS)))
        return self._samples[column]

    def _vector(self, column: int) -> Vector:
        values, categories = self._stored(column, _WHOLE)
        if categories is None:
            return self._encoded(column, as_objects(values))
        return from_codes(values, as_objects(categories).tolist())

    def _values(self, column: int, rows: slice = _WHOLE) -> Array:
        values, categories = self._stored(column, rows)
        if categories is None:
            return values
        return np.asarray(object_array([*as_objects(categories).tolist(), None])[values])

    def _stored(self, column: int, rows: slice) -> tuple[Array, Array | None]:
        """Its values; or its codes, and the categories that they stand for."""
        self.file.check_unchanged()
        key = self._keys[column]
        with as_unreadable(self.name, _WHAT), self._opened(self.file) as root:
            return _column(f"{key} of {self.name}", root, key, rows)


def _is_group(node: Any) -> bool:
    return hasattr(node, "keys")


def _keys(obs: Any) -> list[str]:
    """The index, and then the columns."""
    if not _is_group(obs):
        return list(obs.dtype.names)
    names = [obs.attrs["_index"], *obs.attrs["column-order"]]
    return [name.decode() if isinstance(name, bytes) else str(name) for name in names]


def _column(name: str, root: Any, key: str, rows: slice) -> tuple[Array, Array | None]:
    obs = root["obs"]
    if not _is_group(obs):  # before anndata 0.7, one compound array
        check_size(name, obs.size * obs.dtype.itemsize, MOST_ARRAY)
        values = _decoded(obs[rows][key])
        listed = f"uns/{key}_categories"
        return values, np.atleast_1d(_array(name, root[listed])) if listed in root else None
    node = obs[key]
    if _is_group(node) and "codes" in node:
        return _array(name, node["codes"], rows), _array(name, node["categories"])
    if "categories" in node.attrs:  # anndata 0.7 refers to them
        link = node.attrs["categories"]
        return _array(name, node, rows), _array(
            name, (obs if isinstance(link, str) else root)[link]
        )
    return _array(name, node, rows), None


def _array(name: str, node: Any, rows: slice = _WHOLE) -> Array:
    from clustscore.reading.sources.heap import texts_in_heap

    if _is_group(node):
        values, missing = _array(name, node["values"], rows), _array(name, node["mask"], rows)
        if not missing.any():
            return values
        return np.where(missing, object_array([None]), as_objects(values))
    check_size(name, node.size * max(node.dtype.itemsize, 8), MOST_ARRAY)
    if rows == _WHOLE and _is_long_hdf5_text(node):
        texts = texts_in_heap(node)
        if texts is not None:
            return texts
    return _decoded(np.asarray(node[rows] if node.shape else node[()]))


def _is_long_hdf5_text(node: Any) -> bool:
    is_text = (node.dtype.metadata or {}).get("vlen") in (str, bytes)
    return is_text and node.ndim == 1 and node.size > SAMPLE_ROWS


def _decoded(values: Array) -> Array:
    """Texts as bytes where HDF5 has them so, and otherwise as strings."""
    if values.dtype.kind in "TU":
        return values.astype(object)
    if values.dtype == object and isinstance(values.flat[0] if values.size else "", bytes):
        return _padded(values)
    return np.ascontiguousarray(values) if is_padded(values) else values


def _padded(values: Array) -> Array:
    if max(map(len, values.tolist())) > LONGEST_PADDED:
        return object_array([value.decode() for value in values.tolist()])
    return values.astype("S")


def _is_hdf5(head: Head) -> bool:
    """A block of the user's own may come first, of 512 bytes or that times a power of two."""
    starts = [0, *(2**power for power in range(9, len(head.content).bit_length()))]
    return any(head.content.startswith(_HDF5, start) for start in starts)


def _read_h5ad(file: File) -> Source:
    require_extra("h5ad", f"Reading {file.name}")
    import h5py

    return _Obs(file, lambda file: h5py.File(file.path, "r"))


def _is_zipped_zarr(head: Head) -> bool:
    if not head.content.startswith(b"PK\x03\x04"):
        return False
    marks = (*_ZARR_MARKS, ".zattrs", ".zarray", ".zarr/")
    is_marked = any(mark.encode() in head.content for mark in marks)
    return is_marked or head.plain_name.endswith(".zarr.zip")


@contextmanager
def _opened_zarr(file: File) -> Iterator[Any]:
    import zipfile

    import zarr

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about what its next specification may change
        if file.path.is_dir():
            yield zarr.open_group(zarr.storage.LocalStore(file.path, read_only=True), mode="r")
            return
        with zipfile.ZipFile(file.path) as archive:
            marks = [part for part in archive.namelist() if part.endswith(_ZARR_MARKS)]
        # A folder that was zipped whole has its root one level down.
        root = min(marks, key=lambda part: part.count("/")).rpartition("/")[0]
        with zarr.storage.ZipStore(file.path, mode="r") as store:
            yield zarr.open_group(store, path=root, mode="r")


def _read_zarr(file: File) -> Source:
    require_extra("zarr", f"Reading {file.name}")
    if file.path.is_dir():
        file = replace(file, stamp=Stamp.of(file.path / "obs"))
    return _Obs(file, _opened_zarr)


H5AD = Format(
    name="h5ad",
    title="HDF5",
    evidence=Evidence.MAGIC,
    test=_is_hdf5,
    read=_read_h5ad,
    endings=(".h5ad",),
    defines=Defines(id_column=0),
)
ZARR = Format(
    name="zarr",
    title="Zarr",
    evidence=Evidence.MAGIC,
    test=_is_zipped_zarr,
    test_folder=lambda file: any((file.path / mark).is_file() for mark in _ZARR_MARKS),
    read=_read_zarr,
    defines=Defines(id_column=0),
)
