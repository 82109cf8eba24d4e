"""MATLAB's .mat: SciPy reads up to version 7, and version 7.3 is HDF5."""

from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.sources.memory import MOST_ARRAY, as_damage, check_size, from_arrays
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.extras import require_extra

_WHAT = "a MATLAB file"
_KINDS = "double", "single", "logical", "int", "uint", "cell"


def read_mat(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    with path.open("rb") as file:
        is_hdf5 = file.read(10) == b"MATLAB 7.3"
    if is_hdf5:
        require_extra("h5ad", f"Reading {name}")
    with as_damage(name, _WHAT):
        found = _hdf5_variables(path) if is_hdf5 else _variables(path)
    shapes = {key: shape for key, shape, kind in found if kind.startswith(_KINDS)}

    def load(key: str) -> Array:
        check_size(f"{key} of {name}", 8 * prod(shapes[key]), MOST_ARRAY)
        with as_damage(name, _WHAT):
            array = _hdf5_array(path, key) if is_hdf5 else _array(path, key)
        if array.dtype != object:
            return np.ascontiguousarray(array)
        if any(cell.size > 1 or cell.dtype.kind not in "Uiufb" for cell in array.flat):
            raise InputError(f"The cells of {key} in {name} hold arrays. Save a vector of labels.")
        cells = [cell.item() if cell.size else None for cell in array.flat]
        return object_array(cells).reshape(array.shape)

    return from_arrays(name, shapes, load, hints, space)


def _variables(path: Path) -> list[tuple[str, tuple[int, ...], str]]:
    from scipy.io import whosmat

    return list(whosmat(str(path), appendmat=False))


def _array(path: Path, key: str) -> Array:
    from scipy.io import loadmat

    return np.asarray(loadmat(str(path), appendmat=False, variable_names=[key])[key])


def _kind(node: Any) -> str:
    return str(np.asarray(node.attrs.get("MATLAB_class", "double")).astype(str))


def _hdf5_variables(path: Path) -> list[tuple[str, tuple[int, ...], str]]:
    import h5py

    with h5py.File(path, "r") as file:
        return [
            (key, node.shape[::-1], _kind(node))
            for key, node in file.items()
            if isinstance(node, h5py.Dataset) and not node.attrs.get("MATLAB_empty")
        ]


def _hdf5_array(path: Path, key: str) -> Array:
    import h5py

    def cell(node: Any) -> Array:
        if node.attrs.get("MATLAB_empty"):
            return np.empty(0)
        is_text = _kind(node) == "char"
        return np.array(node[()].astype("<u2").tobytes().decode("utf-16-le") if is_text else node)

    with h5py.File(path, "r") as file:
        # The axes are stored in reverse order.
        array: Array = file[key][()].T
        if array.dtype != object:
            return array
        return object_array([cell(file[link]) for link in array.flat]).reshape(array.shape)
