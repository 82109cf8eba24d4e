"""The pickles of 0.1 and 0.2, which name internal classes. Each becomes the data of version 3.

Nothing here knows today's classes, apart from the public ones that a pickle makes and then fills.
`retired` has the modules that these pickles name, and `tests/stored/` a sample of each release.
"""

from collections.abc import Callable
from typing import Any

from clustscore.pickles import restore
from clustscore.pickles.kinds import KINDS, kind_of

Plain = dict[str, Any]
_VERSION = 3

# Each tuple lists the fields of an old class, in their order.
_ARRAYS = "rows", "columns", "row", "column", "count", "row_sums", "column_sums"
_PARTS = "row", "column", "count", "layer", "size", "origin"
_FACTS = (
    "noise",
    "background",
    "pins",
    "pins_by_name",
    "known",
    "local_labels",
    "is_pooled",
    "weights_as",
    "points",
    "touched",
    "notes",
)
_SETS = "labels", "sizes", "cluster", "soft"
_LABELLING = (
    "vector",
    "ids",
    "index",
    "shape",
    "name",
    "notes",
    "spelt",
    "ordered",
    "documents",
    "otherwise",
    "coordinates",
    "origin",
)
_HINTS = "format", "header", "encoding", "sheet", "missing_tokens", "overlap"
# In their order, each with the value that held before it was added.
_RULES: Plain = {
    "ignore": None,
    "noise": None,
    "noise_as": "singletons",
    "missing": "raise",
    "background": None,
    "pinned": None,
    "local_labels": False,
    "weights_as": "repeats",
    "singletons": "keep",
}
_NOTHING_ELSE: Plain = {
    "reference_sets": None,
    "predicted_sets": None,
    "groups": None,
    "parts": None,
    "background": None,
    "pins": {},
    "pins_by_name": False,
    "known": None,
    "ignored": None,
    "local_labels": False,
    "weights_as": "",
    "points": "",
    "dropped_singletons": False,
    "notes": (),
}


class _Attributes:
    """Takes the place of a class whose instances were pickled with their attributes."""


def _named_tuple(convert: Callable[..., Any] = lambda *values: values) -> type:
    """Takes the place of one. Pickle insists on a class, and makes it from the fields' values."""
    return type("Fields", (), {"__new__": lambda _, *values: convert(*values)})


def _table(*values: Any) -> Plain:
    data = dict(zip(_ARRAYS, values, strict=False)) | _NOTHING_ELSE
    _, *rest = values[len(_ARRAYS) :]  # whether it has an empty row or column
    if len(rest) == 2:
        noise, touched = rest
        return data | {"noise": noise, "touched": touched}
    facts, data["groups"], parts, sets = rest
    data |= dict(zip(_FACTS, facts, strict=True))
    if parts:
        data["parts"] = dict(zip(_PARTS, parts, strict=True))
    if sets:
        data["reference_sets"], data["predicted_sets"] = map(_sets, sets)
    return data


def _sets(sets: object) -> Plain:
    return {name: vars(sets)[name] for name in _SETS}


def _vector(codes: Any, labels: Any, sets: object) -> Plain:
    return {"codes": codes, "labels": labels, "sets": None if sets is None else _sets(sets)}


def _origin(column: str, remark: str) -> Plain:
    return {"column": column, "remark": remark, "rows": (), "is_cut": False, "on_repeats": ""}


def _labelling(*values: Any) -> Plain:
    fields = dict(zip(_LABELLING, values, strict=True))
    return {"labelling": fields | {"lends_order": False, "groups": None}}


def _asked(hints: object, labels: Any, id: Any, _: Any) -> Plain:
    added_since: Plain = {"id_pattern": None, "extras": {}, "alone": False}
    given = {name: getattr(hints, name) for name in _HINTS}
    return given | {"labels": labels, "id": id} | added_since


def _file(name: str, asked: Plain, stamp: tuple[Any, Any], whole: Plain | None) -> Plain:
    path, state = stamp
    labelling = whole and whole["labelling"]
    return {"file": name, "asked": asked, "path": str(path), "state": state, "labelling": labelling}


def _rules(*values: Any) -> Plain:
    return _RULES | dict(zip(_RULES, values, strict=False))


def _index(**fields: Any) -> Any:
    """Only a user's index was pickled by its fields."""
    return restore("Index", _VERSION, fields | {"function": fields["_function"]})


NAMES: dict[str, object] = {
    **{name: kind.type for name, kind in KINDS.items()},
    "_Scorer": KINDS["scorer"].type,
    "Account": _Attributes,
    "Findings": _Attributes,
    "Hints": _Attributes,
    "Ranked": _Attributes,
    "Scoreboard": _Attributes,
    "Agreements": _named_tuple(),
    "Curve": _named_tuple(),
    "Facts": _named_tuple(),
    "Parts": _named_tuple(),
    "Stamp": _named_tuple(),
    "Verdicts": _named_tuple(),
    "Choice": _named_tuple(_asked),
    "Folder": _named_tuple(lambda name, asked: {"folder": name, "asked": asked}),
    "Labelling": _named_tuple(_labelling),
    "Origin": _named_tuple(_origin),
    "Rules": _named_tuple(_rules),
    "Vector": _named_tuple(_vector),
    "Counts": _table,
    "Index": _index,
    "_reopened": _file,
    "as_clustering": lambda data: restore("Clustering", _VERSION, data),
    "as_confusion": lambda data: restore("Confusion", _VERSION, data),
}


def _comparison(state: Plain) -> Plain:
    indices = state["_indices"] if "_indices" in state else vars(state["_findings"])["indices"]
    return state | {"indices": indices, "iou": (0.5, 0.75, 0.9), "scenes": []}


def _agreement(state: Plain) -> Plain:
    return state | {"index": state["_found"][0]}


def _cuts(state: Plain) -> Plain:
    if "_curve" in state:
        *_, index, k = state["_curve"]
        return state | {"index": index, "k_reference": k}
    return state | {"index": state["_index"], "k_reference": state["_k_reference"]}


def _audit(state: Plain) -> Plain:
    is_distance = state["_found"][1] if "_found" in state else state["_is_distance"]
    return state | {"is_distance": is_distance, "verdicts": state["_verdicts"]}


def _benchmark(state: Plain) -> Plain:
    names = "readings", "failures", "notes", "indices", "methods", "data_sets", "perfect"
    if "_board" in state:
        return {name: vars(state["_board"])[name] for name in names}
    return {name: state[name if name in state else f"_{name}"] for name in names}


# From an instance's attributes to its kind's plain data. The others' attributes already are that.
_AS_PLAIN: dict[str, Callable[[Plain], Plain]] = {
    "Comparison": _comparison,
    "Leaderboard": lambda state: {"comparisons": state["_comparisons"], "behind": None},
    "Agreement": _agreement,
    "Cuts": _cuts,
    "Audit": _audit,
    "Benchmark": _benchmark,
}


def adopt(empty: object, state: Plain) -> None:
    """Fill an instance that pickle has made, given the attributes that it had."""
    kind = kind_of(empty)
    data = _AS_PLAIN.get(kind, dict)(state)
    vars(empty).update(vars(restore(kind, _VERSION, data)))
