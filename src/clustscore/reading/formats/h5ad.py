"""AnnData's .h5ad. Only the obs columns are read."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.sources.memory import MOST_ARRAY, InMemory, Loader, as_damage, check_size
from clustscore.reading.sources.source import Hints, Source
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.extras import require_extra

_WHAT = "a file with an obs table, as anndata 0.7 and later write it"


def read_h5ad(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    require_extra("h5ad", f"Reading {name}")
    import h5py

    def column(key: str) -> Array:
        with as_damage(name, _WHAT), h5py.File(path, "r") as file:
            return _values(f"{key} of {name}", file["obs"][key])

    with as_damage(name, _WHAT), h5py.File(path, "r") as file:
        if "obs" not in file:
            raise InputError(f"{name} is HDF5, but is not {_WHAT}. Save the labels as CSV.")
        names = [file["obs"].attrs["_index"], *file["obs"].attrs["column-order"]]
        index, *keys = (key.decode() if isinstance(key, bytes) else str(key) for key in names)
    titles = ["obs_names" if index in ("_index", *keys) else index, *keys]
    loaders: list[Loader] = [partial(column, key) for key in (index, *keys)]
    source = InMemory(name, list(zip(titles, loaders, strict=True)), hints, space)
    source.id_column = 0
    return source


def _values(name: str, node: Any) -> Array:
    if hasattr(node, "keys") and "mask" in node:
        values = _values(name, node["values"])
        return np.where(_read(name, node["mask"]), object_array([None]), values)
    if hasattr(node, "keys"):
        codes, categories = node["codes"], node["categories"]
    elif "categories" in node.attrs:
        codes, categories = node, node.file[node.attrs["categories"]]
    else:
        return _read(name, node)
    return np.asarray(object_array([*_values(name, categories).tolist(), None])[_read(name, codes)])


def _read(name: str, node: Any) -> Array:
    check_size(name, node.size * max(node.dtype.itemsize, 8), MOST_ARRAY)
    return np.asarray(node.asstr("utf-8")[()] if node.dtype.kind in "OS" else node[()])
