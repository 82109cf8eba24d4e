"""Declare indices, and find them by key."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Any

from clustscore.counting.confusion import Confusion
from clustscore.errors import InputError
from clustscore.indices.index import Index
from clustscore.support.wording import quoted, suggestion
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable
from clustscore.table.splits import Number
from clustscore.table.table import Table

_BUILT_IN: dict[str, Index] = {}
_USERS: dict[str, Index] = {}

INDICES: Mapping[str, Index] = MappingProxyType(_BUILT_IN)
_DEFAULTS = {
    "": ("nca", "acc", "ari", "ami", "nmi", "fm"),
    "crisp": ("nca", "acc", "onmi", "omega", "average_f1", "bcubed_f1"),
    "soft": ("nca", "acc"),
}
_MEASURES = "muc", "bcubed", "ceafe", "ceafm", "lea", "blanc"
SETS = {
    "coreference": (
        "conll",
        *(f"{measure}_{part}" for measure in _MEASURES for part in ("precision", "recall", "f1")),
    ),
    "objects": ("pq", "object_f1", "aji", "vi_split", "vi_merge"),
}
# "all" holds these families only for their kind of input.
_SPECIAL = "overlap", "coreference", "objects"

IndexChoice = str | Index | Iterable[str | Index]

# The names of the other columns in tables that have a column for each index.
_RESERVED = frozenset(
    ["all", "reference", "predicted", "n", "k_reference", "k_predicted", "rank", "n_clusters"]
)


def paper(equation: int) -> str:
    return f"Gagolewski (2025), Eq. {equation}"


def built_in(
    family: str,
    title: str,
    symbol: str,
    formula: str,
    source: str,
    *,
    bounds: tuple[float, float] = (0.0, 1.0),
    greater_is_better: bool = True,
    needs_counts: bool = False,
    twin: str | None = None,
    limit: float | None = None,
    has_perfect: bool = True,
    stacks: bool = True,
    charges: bool = False,
    on_covers: Callable[[SetTable], float] | None = None,
    soft: bool = False,
) -> Callable[[Callable[[Cells], Number]], Index]:
    """Put an index in the catalogue under its function's name. A ``twin`` implies whole counts."""

    def declare(function: Callable[[Cells], Number]) -> Index:
        declared = _BUILT_IN[function.__name__] = Index(
            key=function.__name__,
            title=title,
            symbol=symbol,
            family=family,
            formula=formula,
            bounds=bounds,
            greater_is_better=greater_is_better,
            perfect=(1.0 if greater_is_better else 0.0) if has_perfect else None,
            needs_counts=needs_counts or twin is not None,
            twin=twin,
            source=source,
            _function=function,
            _limit=limit,
            _stacks=stacks,
            _charges=charges,
            _on_covers=on_covers,
            _soft=soft,
        )
        return declared

    return declare


def index(
    key: str,
    *,
    title: str | None = None,
    symbol: str | None = None,
    formula: str = "",
    source: str = "",
    bounds: tuple[float, float] = (-math.inf, math.inf),
    greater_is_better: bool = True,
    perfect: float | None = None,
    needs_counts: bool = False,
) -> Callable[[Callable[[Confusion], float]], Index]:
    """Make a function of a `Confusion` an `Index`, usable by itself or by key like a built-in one.

    The function gets a table with no empty row or column, and a column for each unassigned point.
    With `perfect`, identical partitions get that score without a call, and `chance` can adjust.

    Examples:
        >>> @index("largest_overlap", bounds=(0, 1))
        ... def largest_overlap(table):
        ...     return table.to_sparse().max() / table.n
        >>> largest_overlap(["a", "a", "a", "b"], [1, 1, 1, 1])
        0.75
    """
    if not isinstance(key, str) or not key:
        raise InputError('Give the index a key: @index("my_index").')
    # A program that declared "onmi" before there was one keeps its own.
    is_newer = key in ("rmi", "nrmi") or (key in _BUILT_IN and _BUILT_IN[key].family in _SPECIAL)
    if (key in _BUILT_IN and not is_newer) or key in _RESERVED:
        raise InputError(f"The key {key!r} is taken. Choose another, such as 'my_{key}'.")

    _check_scale(bounds, perfect)

    def declare(function: Callable[[Confusion], float]) -> Index:
        _check_arguments(key, function)
        declared = _USERS[key] = Index(
            key=key,
            title=title or key,
            symbol=symbol or key,
            family="user",
            formula=formula,
            bounds=bounds,
            greater_is_better=greater_is_better,
            perfect=None if perfect is None else float(perfect),
            needs_counts=needs_counts,
            twin=None,
            source=source,
            _function=function,
        )
        return declared

    return declare


def _check_scale(bounds: Any, perfect: float | None) -> None:
    try:
        low, high = bounds
        sound = low < high and (perfect is None or low <= perfect <= high)
    except (TypeError, ValueError):
        sound = False
    if not sound:
        raise InputError(
            f"bounds must be the lowest and the highest score, with perfect between them, not "
            f"{quoted(bounds)}. An open end is math.inf."
        )


def _check_arguments(key: str, function: Callable[..., float]) -> None:
    try:
        inspect.signature(function).bind("table")
    except TypeError as error:
        raise InputError(f"The index {key} must be a function of one Confusion.") from error
    except ValueError:  # a compiled function may not say
        pass


def find_index(wanted: str | Index) -> Index:
    if isinstance(wanted, Index):
        return wanted
    if not isinstance(wanted, str):
        raise InputError(
            f"An index is a key or an Index, not {quoted(wanted)}. "
            'To use a function of a Confusion, decorate it with @clustscore.index("key").'
        )
    if found := _USERS.get(wanted) or _BUILT_IN.get(wanted):
        return found
    if wanted in SETS:
        raise InputError(f"{wanted} is several indices. Name one, such as {SETS[wanted][0]}.")
    hint = suggestion(wanted, [*_BUILT_IN, *_USERS, *SETS])
    raise InputError(
        f"There is no index {quoted(wanted)}.{hint} "
        "'clustscore indices' and clustscore.INDICES list them."
    )


def _families(table: Table | None) -> set[str]:
    """The special families that suit this kind of input."""
    if table is None:
        return set()
    if table.overlap:
        return {"overlap"}
    if table.facts.points:
        return {"coreference" if table.facts.points == "mentions" else "objects"}
    if not table.has_background:
        return set()
    return {"coreference"} if table.reference.background is None else {"coreference", "objects"}


def find_indices(wanted: IndexChoice | None, table: Table | None = None) -> dict[Index, bool]:
    """The chosen indices in order, each with whether it was asked for by name."""
    if wanted is None:
        keys: tuple[str, ...] = _DEFAULTS[table.overlap if table else ""]
        if table and table.facts.points == "mentions":
            keys = SETS["coreference"]
        return {_BUILT_IN[key]: False for key in keys}
    chosen: dict[Index, bool] = {}
    for item in (
        wanted if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
    ):
        if item == "all":
            left_out = {*_SPECIAL} - _families(table)
            every = (each for each in _BUILT_IN.values() if each.family not in left_out)
            chosen |= {each: chosen.get(each, False) for each in every}
        elif isinstance(item, str) and item in SETS and item not in _USERS:
            chosen |= {_BUILT_IN[key]: True for key in SETS[item]}
        else:
            chosen[find_index(item)] = True
    if not chosen:
        raise InputError("Name at least one index, such as 'nca', or 'all'.")
    if len({each.key for each in chosen}) < len(chosen):
        raise InputError("Two of the indices have the same key. Give each its own.")
    return chosen
