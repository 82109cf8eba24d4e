"""Decide which label on one side belongs with which on the other."""

from collections.abc import Mapping, Set
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.support.arrays import Array, Floats
from clustscore.support.wording import listing, quoted
from clustscore.table.amounts import as_floats, check_amounts
from clustscore.table.labels import canonical
from clustscore.table.vectors import Vector, encode, library_of, rereadable, scattered

_WEIGHTS = "sample_weight"


class Points(NamedTuple):
    """Labellings of the same points in the same order, by the name of their side."""

    vectors: dict[str, Vector]
    weights: Floats | None
    ids: list[Any] | None


class _Keyed(NamedTuple):
    ids: list[Any]
    values: Any
    from_sets: bool = False


def pair(sides: dict[str, Any], sample_weight: Any = None) -> Points:
    """Pair sequences by position, mappings by key, sets by member and Series by their index."""
    inputs = {name: _unwrapped(values) for name, values in sides.items()}
    if sample_weight is not None:
        inputs[_WEIGHTS] = _unwrapped(sample_weight)
    keyed = any(isinstance(values, _Keyed) for values in inputs.values())
    return _by_id(inputs) if keyed or _indexes_differ(inputs) else _by_position(inputs)


def is_keyed(values: Any) -> bool:
    return isinstance(_unwrapped(values), _Keyed)


def _unwrapped(values: Any) -> Any:
    if isinstance(values, Mapping):
        return _Keyed(list(values), list(values.values()))
    values = rereadable(values)
    if isinstance(values, list | tuple) and values and all(isinstance(v, Set) for v in values):
        members = [(member, label) for label, cluster in enumerate(values) for member in cluster]
        with suppress(TypeError):
            members = sorted(members)
        return _Keyed([member for member, _ in members], [label for _, label in members], True)
    return values


def _index_of(values: Any) -> Any:
    return values.index if hasattr(values, "iloc") and library_of(values) == "pandas" else None


def _indexes_differ(inputs: dict[str, Any]) -> bool:
    indexes = {
        name: index for name, values in inputs.items() if (index := _index_of(values)) is not None
    }
    first = next(iter(indexes.values()), None)
    if all(index.equals(first) for index in indexes.values()):
        return False
    default = [name for name, index in indexes.items() if _is_default(index)]
    if 0 < len(default) < len(indexes):
        raise InputError(
            f"The indexes of the {' and '.join(indexes)} Series differ, and the {default[0]} one "
            "is the default, so the pairing is ambiguous. To pair by position, pass "
            "series.to_numpy(); to pair by index, pass series.to_dict()."
        )
    return not default


def _is_default(index: Any) -> bool:
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def _by_position(inputs: dict[str, Any]) -> Points:
    weights = _weights(inputs.pop(_WEIGHTS)) if _WEIGHTS in inputs else None
    vectors = {name: encode(values, name) for name, values in inputs.items()}
    lengths = {name: len(vector.codes) for name, vector in vectors.items()}
    if weights is not None:
        lengths[_WEIGHTS] = len(weights)
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length:,}" for name, length in lengths.items())
        raise InputError(
            f"The lengths differ: {found}. Give each point one entry on every side, "
            "or pass mappings from id to label."
        )
    return Points(vectors, weights, None)


def _weights(values: Any) -> Floats:
    weights = as_floats(values, "weights")
    if weights.ndim != 1 and weights.shape[1:] != (1,):
        raise InputError(f"There must be one weight a point, but their shape is {weights.shape}.")
    check_amounts(weights.ravel(), "weights")
    return weights.ravel()


def _by_id(inputs: dict[str, Any]) -> Points:
    sides = {name: _with_ids(values, name) for name, values in inputs.items()}
    weighted = sides.pop(_WEIGHTS, None)
    codes, ids = kernels.factorize_objects([key for side in sides.values() for key in side.ids])
    vectors = {}
    for name, side in sides.items():
        places, codes = codes[: len(side.ids)], codes[len(side.ids) :]
        _refuse_repeats(side, places, name)
        vectors[name] = scattered(encode(side.values, name), places, len(ids), name)
    return Points(vectors, None if weighted is None else _weights_of(ids, weighted), ids)


def _with_ids(values: Any, name: str) -> _Keyed:
    if isinstance(values, _Keyed):
        return values
    if (index := _index_of(values)) is not None:
        return _Keyed(index.tolist(), values)
    raise InputError(
        f"The other input is paired by id, but {name} has no ids. Pass dict(zip(ids, values)), "
        "or dict(enumerate(values)) if the ids are 0, 1, 2 and so on."
    )


def _refuse_repeats(side: _Keyed, places: Array, name: str) -> None:
    repeated = np.flatnonzero(np.bincount(places)[places] > 1)
    if not len(repeated):
        return
    first, second = np.flatnonzero(places == places[repeated[0]])[:2]
    point = side.ids[first]
    point = quoted(canonical(point, name) if isinstance(point, np.integer) else point)
    if side.from_sets:
        raise InputError(
            f"{point} is in two {name} clusters, numbers {side.values[first]} and "
            f"{side.values[second]}. Only partitions can be scored: keep each point in one."
        )
    raise InputError(
        f"The id {point} is repeated in {name}, at positions {first} and {second}. "
        "Give each point one entry."
    )


def _weights_of(ids: list[Any], weighted: _Keyed) -> Floats:
    _refuse_repeats(weighted, kernels.factorize_objects(weighted.ids)[0], _WEIGHTS)
    weight_of = dict(zip(weighted.ids, _weights(weighted.values).tolist(), strict=True))
    if lacking := [quoted(key) for key in ids if key not in weight_of]:
        raise InputError(f"sample_weight has no weight for {listing(lacking)}. Give each id one.")
    return np.array([weight_of[key] for key in ids], dtype=np.float64)
