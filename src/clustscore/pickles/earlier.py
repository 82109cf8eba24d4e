"""The pickles of 0.1 and 0.2, which name internal classes. Each becomes plain data first.

`retired` has the modules that they name, and `tests/stored/` a sample of each release.
"""

from collections.abc import Callable
from typing import Any

from clustscore.counting.confusion import confusion_of
from clustscore.labellings.clustering import as_clustering
from clustscore.labellings.labelling import Labelling, Origin
from clustscore.labellings.vectors import Vector
from clustscore.pickles.kinds import KINDS
from clustscore.pickles.tables import Plain, plain_fields, plain_table, table_from
from clustscore.reading.asked import Asked
from clustscore.reading.engines.folders import Folder
from clustscore.reading.read import reopened
from clustscore.reading.sources.file import Stamp
from clustscore.rules.options import Rules
from clustscore.table.table import Table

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


class _Fields:
    """Takes the place of a named tuple."""

    def __new__(cls, *values: Any) -> Any:
        return values


def _table(*values: Any) -> Table:
    arrays = dict(zip(_ARRAYS, values, strict=False))
    _, *rest = values[len(_ARRAYS) :]  # whether it has an empty row or column
    if len(rest) == 2:
        noise, touched = rest
        return table_from(arrays | _NOTHING_ELSE | {"noise": noise, "touched": touched})
    facts, groups, parts, sets = rest
    data = arrays | _NOTHING_ELSE | dict(zip(_FACTS, facts, strict=True)) | {"groups": groups}
    data["known"] = data["known"] and plain_table(data["known"])
    if parts:
        data["parts"] = dict(zip(_PARTS, parts, strict=True))
    if sets:
        data["reference_sets"], data["predicted_sets"] = map(plain_fields, sets)
    return table_from(data)


def _index(**fields: Any) -> Any:
    """Only a user's index was pickled by its fields."""
    return KINDS["Index"].from_plain(fields | {"function": fields["_function"]})


class _Choice:
    """What 0.2 was asked of a file."""

    def __new__(cls, hints: Any, labels: Any, id: Any, _: Any) -> Any:
        names = "format", "header", "encoding", "sheet", "missing_tokens", "overlap"
        return Asked(labels=labels, id=id, **{name: getattr(hints, name) for name in names})


NAMES: dict[str, object] = {
    **{kind.type.__name__: kind.type for kind in KINDS.values()},
    "Account": _Attributes,
    "Findings": _Attributes,
    "Ranked": _Attributes,
    "Scoreboard": _Attributes,
    "Agreements": _Fields,
    "Curve": _Fields,
    "Verdicts": _Fields,
    "Index": _index,
    "Counts": _table,
    "Facts": _Fields,
    "Parts": _Fields,
    "Rules": Rules,
    "as_confusion": confusion_of,
    "as_clustering": as_clustering,
    "Labelling": Labelling,
    "Origin": Origin,
    "Vector": Vector,
    "_reopened": reopened,
    "Folder": Folder,
    "Choice": _Choice,
    "Hints": _Attributes,
    "Stamp": Stamp,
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


# From an instance's attributes to its kind's plain data. A record's attributes already are that.
_AS_PLAIN: dict[str, Callable[[Plain], Plain]] = {
    "Comparison": _comparison,
    "Leaderboard": lambda state: {"comparisons": state["_comparisons"], "behind": None},
    "Agreement": _agreement,
    "Cuts": _cuts,
    "Audit": _audit,
    "Benchmark": _benchmark,
    "scorer": lambda state: state | {"rules": state["rules"]._asdict()},
}


def adopt(empty: object, state: Plain) -> None:
    """Fill an instance that pickle has made, given the attributes that it had."""
    name = next(name for name, kind in KINDS.items() if isinstance(empty, kind.type))
    data = _AS_PLAIN.get(name, dict)(state)
    vars(empty).update(vars(KINDS[name].from_plain(data)))
