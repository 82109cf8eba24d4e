"""One labelling, in whatever container, as integer codes that a kernel can count."""

import sys
import warnings
from collections.abc import Iterable, Set
from enum import Enum
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import quoted
from clustscore.table.labels import fractional_label, in_order


class Vector(NamedTuple):
    """Point ``i`` has the label ``labels[codes[i]]``; without ``labels``, the code is the label."""

    codes: Array
    labels: Array | None = None

    def decode(self, codes: Array) -> Array:
        """The labels of codes that a kernel has widened to int64."""
        if self.labels is not None:
            return self.labels[codes]
        if self.codes.dtype == np.uint64 and len(codes) and codes.min() < 0:
            return codes.view(np.uint64).astype(object)
        return codes

    def numbered(self, side: str) -> tuple[Array, Array]:
        """The labels that occur, in order, and each point's place among them."""
        codes, first = kernels.factorize_bytes(self.codes)
        labels, place = in_order(self.decode(self.codes[first].astype(np.int64)), side)
        return labels, place[codes]


def library_of(value: object) -> str:
    """Which library's type this is, or derives from, found without importing any."""
    modules = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((name for name in modules if name in _READERS), "")


def encode(values: Any, side: str) -> Vector:
    if isinstance(values, np.ndarray):
        return _from_numpy(values, side)
    if isinstance(values, list | tuple):
        return _from_objects(values if type(values) is list else list(values), side)
    if (library := library_of(values)) and _is_column(values, library):
        return _READERS[library](values, side)
    if isinstance(values, range) or hasattr(values, "__array__"):
        return _from_numpy(_as_array(values, side), side)
    raise InputError(
        f"The {side} labels must be a sequence, a mapping or a list of member sets, "
        f"not {quoted(values)}.{_hint(values)}"
    )


def _is_column(values: object, library: str) -> bool:
    """Whether it holds values, unlike a library's scalars and group-bys."""
    return library == "polars" or hasattr(values, "__array__")


def _hint(values: object) -> str:
    if isinstance(values, str | PathLike):
        return " To score files, use the command: clustscore compare REFERENCE PREDICTED."
    if isinstance(values, Set):
        return " A set has no order to pair points by."
    return " For a sparse table of counts, use Confusion(matrix)." if is_sparse(values) else ""


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def rereadable(values: Any) -> Any:
    """A generator, a view or the like as a list; anything else as it is."""
    only_iterable = (
        isinstance(values, Iterable)
        and not isinstance(values, list | tuple | range | str | bytes | Set | Enum)
        and not (hasattr(values, "__array__") or hasattr(values, "keys") or is_sparse(values))
    )
    return list(values) if only_iterable else values


def _not_a_vector(side: str, what: str) -> InputError:
    return InputError(
        f"The {side} labels must be one-dimensional, but {what}. For an image or a volume, "
        "pass labels.ravel(); for soft or one-hot memberships, use Confusion.from_memberships; "
        "for lists of members, make each a set."
    )


def _as_array(values: Any, side: str) -> Array:
    try:
        return np.asarray(values)
    except (TypeError, RuntimeError) as error:
        raise InputError(f"The {side} labels cannot be read as a NumPy array: {error}") from error


def _from_numpy(values: Array, side: str) -> Vector:
    if values.ndim != 1:
        if values.shape[1:] != (1,):
            raise _not_a_vector(side, f"their shape is {values.shape}")
        values = values.reshape(-1) if not isinstance(values, np.matrix) else values.A1
    if type(values) is not np.ndarray:
        if np.ma.is_masked(values):
            masked = np.ma.getmaskarray(values)
            present = _from_numpy(np.asarray(values)[~masked], side)
            return scattered(present, np.flatnonzero(~masked), len(values), side)
        values = np.asarray(values)
    if not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder())
    kind = values.dtype.kind
    if kind in "iu":
        return Vector(values)
    if kind == "b":
        return Vector(values.view(np.uint8).clip(max=1), object_array([False, True]))
    if kind == "f" and (whole := _whole_floats(values, side)) is not None:
        return Vector(whole)
    if kind in "fSUmM" and values.itemsize:
        codes, first = kernels.factorize_bytes(values)
        return Vector(codes, object_array(values[first]))
    return _from_objects(values.tolist(), side)


def _whole_floats(values: Array, side: str) -> Array | None:
    """The floats as integers, or None if some are missing or too large for that."""
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int64)
    odd = values[whole != values]
    fractional = odd[(odd != np.floor(odd)) & (odd == odd)]
    if len(fractional):
        raise fractional_label(fractional[0], side)
    return None if len(odd) or np.any(values >= np.float64(2**63)) else whole


def _from_objects(values: list[Any], side: str) -> Vector:
    try:
        codes, labels = kernels.factorize_objects(values)
    except TypeError as error:
        nested = [value for value in values if isinstance(value, list | np.ndarray)]
        if not nested:
            raise InputError(
                f"The {side} labels must be hashable ({error}). Clusters given by their members "
                "go in a list of sets, with nothing else in it."
            ) from error
        if any(len(v) != 1 if isinstance(v, list) else v.size != 1 for v in nested):
            raise _not_a_vector(side, "they hold lists or arrays") from error
        return _from_objects([_only_item(value) for value in values], side)
    if len(labels) == len(values) > 1 and all(isinstance(v, tuple | range | Set) for v in labels):
        warnings.warn(
            f"Each of the {side} labels is a different collection, such as {quoted(labels[0])}, so "
            "each counts as one point in a cluster of its own. For clusters' members, pass a list "
            "of sets; for pairs of id and label, a dict.",
            stacklevel=2,
        )
    return Vector(codes, object_array(labels))


def _only_item(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return None if np.ma.is_masked(value) else value.item()
    return value[0] if isinstance(value, list) else value


def scattered(vector: Vector, positions: Array, size: int, side: str) -> Vector:
    """A longer vector with these labels at these positions, and missing ones elsewhere."""
    labels, place = vector.numbered(side)
    codes = np.full(size, -1)
    codes[positions] = place
    return _from_codes(codes, labels.tolist())


def _from_codes(codes: Array, categories: list[Any]) -> Vector:
    """Codes in which -1 is missing."""
    return Vector(codes, object_array([*categories, None]))


def only_column(frame: Any, side: str) -> Any:
    if frame.shape[1] != 1:
        raise _not_a_vector(side, f"this frame has {frame.shape[1]} columns, so choose one")
    return frame.iloc[:, 0] if library_of(frame) == "pandas" else frame[frame.columns[0]]


def _from_pandas(values: Any, side: str) -> Vector:
    if values.ndim == 2:
        values = only_column(values, side)
    if isinstance(values.dtype, np.dtype):
        return _from_numpy(values.to_numpy(), side)
    if values.dtype.name == "category":
        categorical = getattr(values, "array", values)
        return _from_codes(categorical.codes, categorical.categories.tolist())
    codes, categories = values.factorize()
    return _from_codes(codes, categories.tolist())


def _from_polars(values: Any, side: str) -> Vector:
    polars = sys.modules["polars"]
    if isinstance(values, polars.DataFrame):
        values = only_column(values, side)
    if not isinstance(values, polars.Series):
        raise InputError(f"For the columns of a {type(values).__name__}, use Confusion.from_frame.")
    if values.dtype == polars.String:
        values = values.cast(polars.Enum(values.drop_nulls().unique()))
    if values.dtype in (polars.Categorical, polars.Enum):
        present = values.drop_nulls().unique()
        categories = np.full(int(present.to_physical().max() or 0) + 1, None)
        categories[present.to_physical().to_numpy()] = present.to_list()
        codes = values.to_physical().cast(polars.Int64).fill_null(-1)
        return _from_codes(codes.to_numpy(), categories.tolist())
    if values.dtype.is_integer() and values.dtype != polars.Int128 and not values.null_count():
        return Vector(values.to_numpy())
    return _from_objects(values.to_list(), side)


def _from_arrow(values: Any, side: str) -> Vector:
    arrow = sys.modules["pyarrow"]
    if isinstance(values, arrow.Table | arrow.RecordBatch):
        if values.num_columns != 1:
            raise _not_a_vector(side, f"this table has {values.num_columns} columns, so choose one")
        values = values.column(0)
    if arrow.types.is_integer(values.type) and not values.null_count:
        return Vector(np.asarray(values))
    try:
        values = values.dictionary_encode()
    except NotImplementedError:
        return _from_objects(values.to_pylist(), side)
    if isinstance(values, arrow.ChunkedArray):
        values = values.unify_dictionaries().combine_chunks()
    codes = values.indices.cast("int64").fill_null(-1) if values.null_count else values.indices
    return _from_codes(np.asarray(codes), values.dictionary.to_pylist())


def _from_tensor(values: Any, side: str) -> Vector:
    values = values.detach()
    if values.is_floating_point():
        values = values.double()  # NumPy has no bfloat16
    return _from_numpy(_as_array(values, side), side)


_READERS = {
    "pandas": _from_pandas,
    "polars": _from_polars,
    "pyarrow": _from_arrow,
    "torch": _from_tensor,
}
