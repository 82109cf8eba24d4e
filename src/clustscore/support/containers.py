"""Recognise other libraries' containers without importing any of them."""

import sys
from collections.abc import Iterable, Set
from enum import Enum
from functools import lru_cache
from typing import Any

_LIBRARIES = ("pandas", "polars", "pyarrow", "torch", "xarray", "dask", "igraph")


def library_of(value: object) -> str:
    """Which library's type this is, or derives from."""
    return _library_of_type(type(value))  # type: ignore[arg-type]


@lru_cache(maxsize=256)
def _library_of_type(kind: type) -> str:
    modules = (base.__module__.partition(".")[0] for base in kind.__mro__)
    return next((name for name in modules if name in _LIBRARIES), "")


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def is_graph_clustering(value: object) -> bool:
    """igraph's partitions and covers, which list each cluster's vertices by index."""
    return library_of(value) == "igraph" and hasattr(value, "graph") and hasattr(value, "sizes")


def rereadable(values: Any) -> Any:
    """A generator, a view or the like as a list; anything else as it is."""
    only_iterable = (
        isinstance(values, Iterable)
        and not isinstance(values, list | tuple | range | str | bytes | Set | Enum)
        and not (hasattr(values, "__array__") or hasattr(values, "keys") or is_sparse(values))
        and not is_graph_clustering(values)
    )
    return list(values) if only_iterable else values


def fit_for_numpy(values: Any) -> Any:
    """Polars' integers of 128 bits, which NumPy lacks, as a list; anything else as it is."""
    if library_of(values) == "polars" and str(getattr(values, "dtype", "")).endswith("Int128"):
        return values.to_list()
    return values


def column_names(frame: Any) -> Any:
    """None for anything but a data frame."""
    return getattr(frame, "column_names" if library_of(frame) == "pyarrow" else "columns", None)
