"""Formats that store typed columns: Parquet, NumPy's .npy and AnnData's .h5ad."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.files.source import SAMPLE_ROWS, Hints, Source
from clustscore.files.tokens import labels_from
from clustscore.files.workspace import Workspace, literal
from clustscore.support.arrays import Array, object_array
from clustscore.support.extras import require_extra
from clustscore.support.wording import quoted
from clustscore.table.labels import Label
from clustscore.table.vectors import encode


def _text(value: Any) -> str:
    if value is None or value != value:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


class Parquet(Source):
    def __init__(self, name: str, path: Path, hints: Hints, space: Workspace) -> None:
        scan = f"read_parquet({literal(path)}, hive_partitioning = false)"
        schema = [column[:2] for column in space.rows(f"DESCRIBE SELECT * FROM {scan}")]
        if index := _range_index(path, space):
            title, start, step = index
            scan = f"(SELECT *, {start} + ({step}) * (row_number() OVER () - 1) FROM {scan})"
            schema.append((title, "BIGINT"))
        # Where pandas puts an index that has no name.
        titles = ["" if title == "__index_level_0__" else title for title, _ in schema]
        super().__init__(name, titles, hints, space)
        self._types = [kind for _, kind in schema]
        self._table = f"{scan} AS file({', '.join(f'c{at}' for at in range(len(schema)))})"

    def _is_float(self, column: int) -> bool:
        return self._types[column] in ("FLOAT", "DOUBLE")

    def _as_text(self, column: int) -> str:
        if not (self._is_float(column) or self._types[column].startswith("DECIMAL")):
            return f"c{column}::VARCHAR"
        whole = f"CASE WHEN c{column} % 1 = 0 THEN TRY_CAST(c{column} AS HUGEINT)::VARCHAR END"
        return f"coalesce({whole}, nullif(c{column}::VARCHAR, 'nan'))"

    def sample(self, column: int) -> list[str]:
        sql = f"SELECT {self._as_text(column)} FROM {self._table} LIMIT {SAMPLE_ROWS}"
        return [text or "" for (text,) in self.space.rows(sql)]

    def relation(self, roles: dict[str, int]) -> str:
        chosen = []
        for role, at in roles.items():
            kind = self._types[at]
            if kind.endswith("]") or kind.startswith(("STRUCT", "MAP")):
                raise InputError(
                    f"Column {quoted(self.columns[at])} of {self.name} holds {kind}, not single "
                    "values. Choose another with -r or -p."
                )
            if role == "weight":
                chosen.append(f"TRY_CAST(c{at} AS DOUBLE) AS weight")
            elif role != "id" and (self._is_float(at) or "INT" in kind or kind == "BOOLEAN"):
                chosen.append(f"c{at} AS {role}")
            else:
                chosen.append(f"{self._as_text(at)} AS {role}")
        return f"(SELECT {', '.join(chosen)}, false AS blank FROM {self._table})"

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        if self._types[column].startswith("DECIMAL"):
            return labels_from(found, self.hints.missing_tokens)
        return super().decode(column, found)


def _range_index(path: Path, space: Workspace) -> tuple[str, int, int] | None:
    """The name, start and step of an index that pandas kept in the metadata, if not the default."""
    sql = f"SELECT value FROM parquet_kv_metadata({literal(path)}) WHERE key = 'pandas'"
    try:
        ((text,),) = space.rows(sql)
        (index,) = json.loads(text)["index_columns"]
        found = str(index["name"] or ""), int(index["start"]), int(index["step"])
    except (ValueError, KeyError, TypeError):
        return None
    return None if found == ("", 0, 1) else found


class InMemory(Source):
    """Columns that load when they are first needed. DuckDB sees the codes of their labels."""

    def __init__(
        self,
        name: str,
        loaders: list[tuple[str, Callable[[], Array]]],
        hints: Hints,
        space: Workspace,
    ) -> None:
        super().__init__(name, [title for title, _ in loaders], hints, space)
        self._loaders = [load for _, load in loaders]
        self._loaded: dict[int, Array] = {}
        self._labels: dict[int, Array] = {}

    def _values(self, column: int) -> Array:
        if column not in self._loaded:
            self._loaded[column] = self._loaders[column]()
        return self._loaded[column]

    def sample(self, column: int) -> list[str]:
        return [_text(value) for value in self._values(column)[:SAMPLE_ROWS].tolist()]

    def relation(self, roles: dict[str, int]) -> str:
        columns: dict[str, Array] = {}
        for role, at in roles.items():
            values = self._values(at)
            if not len(values):
                raise InputError(f"{self.name} holds no labels: it is empty.")
            if role == "id":
                columns[role] = object_array([_text(value).strip() for value in values.tolist()])
            elif role == "weight":
                columns[role] = np.array([_weight(value) for value in values.tolist()])
            else:
                side = f"{self.name} {self.columns[at] if self.has_names else ''}".strip()
                self._labels[at], columns[role] = encode(values, side).numbered(side)
        chosen = ("nullif(id::VARCHAR, '') AS id" if role == "id" else role for role in roles)
        return f"(SELECT {', '.join(chosen)}, false AS blank FROM {self.space.view_of(columns)})"

    def decode(self, column: int, found: list[Any]) -> list[Label]:
        labels = self._labels[column].tolist()
        return super().decode(column, [None if code is None else labels[code] for code in found])


def _weight(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def read_npy(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError) as error:
        if "object" in str(error).lower():
            raise InputError(
                f"{name} holds pickled objects, which are never loaded because they can run code. "
                "Save labels.astype(str) instead."
            ) from error
        raise InputError(f"{name} is cut short or damaged: {error}.") from error
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise InputError(
            f"{name} holds an array of shape {array.shape}, and labels are a vector. For an image "
            "save labels.ravel(); for memberships use Confusion.from_memberships in Python."
        )
    array = np.asarray(array).reshape(-1)
    if fields := array.dtype.names:
        return InMemory(name, [(f, partial(_plain, array[f])) for f in fields], hints, space)
    source = InMemory(name, [("1", partial(_plain, array))], hints, space)
    source.has_names = False
    return source


def _plain(values: Array) -> Array:
    return np.char.decode(values, errors="backslashreplace") if values.dtype.kind == "S" else values


def read_h5ad(name: str, path: Path, hints: Hints, space: Workspace) -> Source:
    require_extra("h5ad", f"Reading {name}")
    import h5py

    def read(reader: Callable[[Any], Any]) -> Any:
        try:
            with h5py.File(path, "r") as file:
                return reader(file["obs"])
        except (OSError, KeyError, AttributeError, IndexError) as error:
            raise InputError(
                f"{name} is cut short, or has no obs table as anndata 0.7 and later write it."
            ) from error

    def column(key: str) -> Array:
        values: Array = read(lambda obs: _h5ad_values(obs[key]))
        return values

    index, keys = read(lambda obs: (obs.attrs["_index"], list(obs.attrs["column-order"])))
    loaders = [("obs_names" if index in ("_index", *keys) else index, partial(column, index))]
    source = InMemory(
        name, [*loaders, *((key, partial(column, key)) for key in keys)], hints, space
    )
    source.id_column = 0
    return source


def _h5ad_values(node: Any) -> Array:
    if hasattr(node, "keys") and "mask" in node:
        return np.where(node["mask"][()], object_array([None]), _h5ad_values(node["values"]))
    if hasattr(node, "keys"):
        codes, categories = node["codes"], node["categories"]
    elif "categories" in node.attrs:
        codes, categories = node, node.file[node.attrs["categories"]]
    else:
        values: Array = node.asstr()[()] if node.dtype.kind in "OS" else node[()]
        return values
    return np.asarray(object_array([*_h5ad_values(categories).tolist(), None])[codes[()]])
