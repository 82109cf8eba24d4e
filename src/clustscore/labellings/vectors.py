"""One labelling, in whatever container, as integer codes that a kernel can count."""

import sys
from collections.abc import Set
from datetime import datetime
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, narrowed, object_array, offsets
from clustscore.support.containers import is_sparse, library_of
from clustscore.support.wording import quoted
from clustscore.table.labels import concatenate, fractional_label, in_order, unambiguous
from clustscore.table.sets import NO_SET, Sets, one_after_another, one_each


class Vector(NamedTuple):
    """Point ``i`` has the label ``labels[codes[i]]``; without ``labels``, the code is the label.

    With ``sets``, the code is the number of the point's set of clusters.
    """

    codes: Array
    labels: Array | None = None
    sets: Sets | None = None

    def decode(self, codes: Array) -> Array:
        """The labels of codes that a kernel has widened to int64."""
        if self.labels is not None:
            return self.labels[codes]
        if self.codes.dtype == np.uint64 and len(codes) and codes.min() < 0:
            return codes.view(np.uint64).astype(object)
        return codes

    def numbered(self, side: str) -> tuple[Array, Array]:
        """The labels that occur, in order, and each point's place among them."""
        if self.labels is None and self.codes.dtype == np.int64 and len(self.codes):
            return numbered(self.codes)
        codes, first = kernels.factorize_bytes(self.codes)
        labels, place = in_order(self.decode(self.codes[first].astype(np.int64)), side)
        return labels, place[codes]

    def take(self, at: Array | slice) -> "Vector":
        return self._replace(codes=self.codes[at])

    def values(self) -> Array:
        """Each point's label."""
        labels, place = self.numbered("given")
        return np.asarray(labels[place])

    def first_of_sets(self) -> "Vector":
        """With each point in the first of its clusters, if it has sets of those."""
        if not self.sets:
            return self
        first = np.append(self.sets.cluster, -1)[self.sets.starts]
        by_set = np.append(np.where(self.sets.sizes > 0, first, -1), -1)
        return from_codes(by_set[self.codes], self.sets.labels.tolist())

    def gaps(self) -> Array:
        """Which points have no label."""
        if self.sets:
            return np.asarray(self.codes == NO_SET)
        labels, place = self.numbered("given")
        return np.asarray((place == len(labels) - 1) & (len(labels) > 0 and labels[-1] is None))


def encode(values: Any, side: str) -> Vector:
    if isinstance(values, np.ndarray):
        return _from_numpy(values, side)
    if isinstance(values, list | tuple):
        return _from_objects(values if type(values) is list else list(values), side)
    if (library := library_of(values)) in _READERS and _is_column(values, library):
        return _READERS[library](values, side)
    if isinstance(values, range) or hasattr(values, "__array__"):
        return _from_numpy(as_array(values, side), side)
    raise InputError(
        f"The {side} labels must be a sequence, a mapping or a list of member sets, "
        f"not {quoted(values)}.{_hint(values)}"
    )


def _is_column(values: object, library: str) -> bool:
    """Whether it holds values, unlike a library's scalars and group-bys."""
    return library == "polars" or hasattr(values, "__array__")


def _hint(values: object) -> str:
    if isinstance(values, str | PathLike):
        return " For a file, pass cs.read(path), or run: clustscore compare REFERENCE PREDICTED."
    if isinstance(values, Set):
        return " A set has no order to pair points by."
    if is_sparse(values):
        return " For counts, use Confusion(matrix); for memberships, Clustering.from_memberships."
    return ""


def not_a_vector(side: str, what: str) -> InputError:
    return InputError(
        f"The {side} labels must be one-dimensional, but {what}. For an image or a volume, "
        "pass an array of integers or labels.ravel(); for several images, stack them and pass "
        "groups= and local_labels=True; for soft or one-hot memberships, use "
        "np.argmax(labels, axis=1) or Clustering.from_memberships; for lists of members, "
        "Clustering.from_clusters; for several runs, compare_many."
    )


def check_no_probabilities(values: Array, side: str) -> None:
    """Refuse a matrix of fractions, such as `predict_proba` gives."""
    if values.ndim != 2 or values.dtype.kind != "f" or values.shape[1] < 2:
        return
    if np.any(np.isfinite(values) & (values != np.floor(values))):
        raise InputError(
            f"The {side} labels are fractions of shape {values.shape}. If each row holds a point's "
            "probabilities, pass array.argmax(axis=1) for its likeliest cluster, or "
            "Clustering.from_memberships(array) to keep the shares."
        )


def as_array(values: Any, side: str) -> Array:
    try:
        return np.asarray(values)
    except (TypeError, RuntimeError) as error:
        raise InputError(f"The {side} labels cannot be read as a NumPy array: {error}") from error


def _from_numpy(values: Array, side: str) -> Vector:
    if values.ndim != 1:
        if values.shape[1:] != (1,):
            raise not_a_vector(side, f"their shape is {values.shape}")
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
    return _from_objects(values if kind == "O" else values.tolist(), side)


def _whole_floats(values: Array, side: str) -> Array | None:
    """The floats as integers, or None if some are missing or too large for that."""
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int64)
    odd = values[whole != values]
    fractional = odd[(odd != np.floor(odd)) & (odd == odd)]
    if len(fractional):
        raise fractional_label(fractional[0], side)
    return None if len(odd) or np.any(values >= np.float64(2**63)) else whole


def _from_objects(values: list[Any] | Array, side: str) -> Vector:
    try:
        codes, first = kernels.factorize_objects(values)
    except TypeError as error:
        nested = [value for value in values if isinstance(value, list | np.ndarray)]
        if not nested:
            raise InputError(
                f"The {side} labels must be hashable ({error}). Clusters given by their members "
                "go in a list of sets, with nothing else in it."
            ) from error
        if any(len(v) != 1 if isinstance(v, list) else v.size != 1 for v in nested):
            raise not_a_vector(side, "they hold lists or arrays") from error
        return _from_objects([_only_item(value) for value in values], side)
    labels = picked(values, first)
    if datetime in set(map(type, labels)) and any(map(_has_a_zone, labels)):
        return _from_datetimes(values)
    return Vector(codes, labels)


def _has_a_zone(label: Any) -> bool:
    return type(label) is datetime and label.tzinfo is not None


def _from_datetimes(values: list[Any] | Array) -> Vector:
    """Only the second pass through a repeated hour has a `fold`."""
    values = [unambiguous(v) if type(v) is datetime and v.fold else v for v in values]
    codes, first = kernels.factorize_objects(values)
    return Vector(codes, picked(values, first))


def picked(values: list[Any] | Array, at: Array) -> Array:
    if isinstance(values, np.ndarray):
        return np.asarray(values[at])
    return object_array(list(map(values.__getitem__, at.tolist())))


def _only_item(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return None if np.ma.is_masked(value) else value.item()
    return value[0] if isinstance(value, list) else value


def scattered(vector: Vector, positions: Array, size: int, side: str) -> Vector:
    """A longer vector with these labels at these positions, and missing ones elsewhere."""
    if len(positions) == size:
        # Narrow codes stay in the cache while they land all over.
        narrow = _narrowed(vector.codes) if size > 2**21 else vector.codes
        codes = np.empty_like(narrow)
        codes[positions] = narrow
        return vector._replace(codes=codes.astype(vector.codes.dtype, copy=False))
    if vector.sets:
        codes = np.full(size, NO_SET)
    elif vector.labels is not None and vector.labels.dtype == object:
        # The codes stay what they are, so that the parts of a large file still agree on them.
        codes = np.full(size, -1, dtype=np.min_scalar_type(-2 - len(vector.labels)))
        vector = vector._replace(labels=np.append(vector.labels, object_array([None])))
    else:
        labels, place = vector.numbered(side)
        codes, vector = np.full(size, -1), from_codes(place, labels.tolist())
    codes[positions] = vector.codes
    return vector._replace(codes=codes)


def _narrowed(codes: Array) -> Array:
    if codes.dtype.kind not in "iu" or codes.min() < 0:
        return codes
    return codes.astype(np.min_scalar_type(codes.max()), copy=False)


def end_to_end(vectors: list[Vector]) -> Vector:
    """One vector's points after another's."""
    if not any(vector.sets for vector in vectors):
        codes, labels, done = [], [], 0
        for vector in vectors:
            own, place = vector.numbered("given")
            codes.append(narrowed(place + done))
            labels.append(own)
            done += len(own)
        return Vector(np.concatenate(codes), concatenate(labels))
    every = list(map(_with_sets, vectors))
    starts = offsets(np.array([len(sets.sizes) for _, sets in every]))
    codes = [np.where(c == NO_SET, c, c + at) for (c, _), at in zip(every, starts, strict=False)]
    return Vector(np.concatenate(codes), sets=one_after_another([sets for _, sets in every]))


def _with_sets(vector: Vector) -> tuple[Array, Sets]:
    if vector.sets:
        return vector.codes, vector.sets
    (labels, place), gaps = vector.numbered("given"), vector.gaps()
    return np.where(gaps, NO_SET, place), one_each(labels[: len(labels) - int(gaps.any())])


def from_codes(codes: Array, categories: list[Any]) -> Vector:
    """Codes in which -1 is missing."""
    return Vector(codes, object_array([*categories, None]))


def only_column(frame: Any, side: str) -> Any:
    if frame.shape[1] != 1:
        raise not_a_vector(side, f"this frame has {frame.shape[1]} columns, so choose one")
    return frame.iloc[:, 0] if library_of(frame) == "pandas" else frame[frame.columns[0]]


def _from_pandas(values: Any, side: str) -> Vector:
    if values.ndim == 2:
        values = only_column(values, side)
    if isinstance(values.dtype, np.dtype):
        return _from_numpy(values.to_numpy(), side)
    if values.dtype.name == "category":
        categorical = getattr(values, "array", values)
        return from_codes(categorical.codes, categorical.categories.tolist())
    if getattr(values.dtype, "storage", "") == "pyarrow" and values.dtype.kind in "OU":
        return _from_arrow(sys.modules["pyarrow"].array(values), side)
    codes, categories = values.factorize()
    return from_codes(codes, categories.tolist())


def _from_polars(values: Any, side: str) -> Vector:
    polars = sys.modules["polars"]
    if isinstance(values, polars.DataFrame):
        values = only_column(values, side)
    if not isinstance(values, polars.Series):
        raise InputError(f"For the columns of a {type(values).__name__}, use Confusion.from_frame.")
    if values.dtype == polars.String:
        if found := kernels.factorize_texts(values):
            return Vector(found[0], object_array(found[1]))
        values = values.cast(polars.Enum(values.drop_nulls().unique()))
    if values.dtype in (polars.Categorical, polars.Enum):
        present = values.drop_nulls().unique()
        categories = np.full(int(present.to_physical().max() or 0) + 1, None)
        categories[present.to_physical().to_numpy()] = present.to_list()
        codes = values.to_physical().cast(polars.Int64).fill_null(-1)
        return from_codes(codes.to_numpy(), categories.tolist())
    if values.dtype.is_temporal():
        return _from_polars_times(values)
    fits_numpy = values.dtype.is_integer() and not str(values.dtype).endswith("Int128")
    if fits_numpy and not values.null_count():
        return Vector(values.to_numpy())
    return _from_objects(values.to_list(), side)


def _from_polars_times(values: Any) -> Vector:
    """They are told apart by their ticks, as Python's times have no nanoseconds."""
    polars = sys.modules["polars"]
    present = values.drop_nulls().unique().sort()
    times, ticks = present.to_list(), present.to_physical().to_numpy()
    if values.dtype == polars.Time or getattr(values.dtype, "time_unit", "") == "ns":
        kind = "M8[ns]" if values.dtype == polars.Datetime else "m8[ns]"
        times = _with_nanoseconds(times, ticks.view(kind))
    codes = np.searchsorted(ticks, values.to_physical().fill_null(0).to_numpy())
    codes[values.is_null().to_numpy()] = -1
    return from_codes(codes, times)


def _with_nanoseconds(times: list[Any], exact: Array) -> list[Any]:
    """Python's times where they lose nothing, and otherwise NumPy's."""
    are_whole = (exact.view(np.int64) % 1000 == 0).tolist()
    each = zip(times, exact, are_whole, strict=True)
    return [time if is_whole else precise for time, precise, is_whole in each]


def _from_arrow(values: Any, side: str) -> Vector:
    arrow = sys.modules["pyarrow"]
    if isinstance(values, arrow.Table | arrow.RecordBatch):
        if values.num_columns != 1:
            raise not_a_vector(side, f"this table has {values.num_columns} columns, so choose one")
        values = values.column(0)
    if arrow.types.is_integer(values.type) and not values.null_count:
        return Vector(np.asarray(values))
    whole = values if isinstance(values, arrow.ChunkedArray) else arrow.chunked_array([values])
    if "string" in str(values.type)[:12] and (found := kernels.factorize_texts(whole)):
        return Vector(found[0], object_array(found[1]))
    if _holds_intervals(values.type):
        ends = [each and (each["left"], each["right"]) for each in _storage(values).to_pylist()]
        return _from_objects(ends, side)
    try:
        values = values.dictionary_encode()
    except NotImplementedError:
        return _from_objects(values.to_pylist(), side)
    if isinstance(values, arrow.ChunkedArray):
        values = values.unify_dictionaries().combine_chunks()
    codes = values.indices.cast("int64").fill_null(-1) if values.null_count else values.indices
    return from_codes(np.asarray(codes), _arrow_labels(values.dictionary))


def _arrow_labels(distinct: Any) -> list[Any]:
    arrow = sys.modules["pyarrow"]
    if distinct.type != arrow.time64("ns"):
        return list(distinct.to_pylist())
    times = distinct.cast(arrow.time64("us"), safe=False).to_pylist()
    ticks = np.asarray(distinct.cast("int64").fill_null(0))
    return _with_nanoseconds(times, ticks.view("m8[ns]"))


def _holds_intervals(kind: Any) -> bool:
    """Those of `pandas.cut`, which Arrow would hand over as dicts."""
    return getattr(getattr(kind, "value_type", kind), "extension_name", "") == "pandas.interval"


def _storage(values: Any) -> Any:
    arrow = sys.modules["pyarrow"]
    chunks = getattr(values, "chunks", [values])
    if arrow.types.is_dictionary(values.type):
        chunks = [chunk.dictionary_decode() for chunk in chunks]
    return arrow.chunked_array([chunk.storage for chunk in chunks])


def _from_tensor(values: Any, side: str) -> Vector:
    values = values.detach()
    if values.is_floating_point():
        values = values.double()  # NumPy has no bfloat16
    return _from_numpy(as_array(values, side), side)


_READERS = {
    "pandas": _from_pandas,
    "polars": _from_polars,
    "pyarrow": _from_arrow,
    "torch": _from_tensor,
}
