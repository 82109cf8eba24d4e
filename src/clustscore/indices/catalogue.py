"""The built-in indices, and how indices are found by key or chosen for a table."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib import import_module
from typing import Any

from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index, as_index, declaration_of
from clustscore.support.wording import quoted, suggestion
from clustscore.table.cells import Cells
from clustscore.table.splits import Number
from clustscore.table.table import Table

# In the catalogue's order. A file is imported only if an index is not found in those before it.
_FILES = (
    "matched",
    "pairs",
    "information",
    "pointwise",
    "reduced",
    "overlap",
    "coreference",
    "objects",
)
USERS: dict[str, Index] = {}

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
SPECIAL_FAMILIES = "overlap", "coreference", "objects"

IndexChoice = str | Index | Iterable[str | Index]


def paper(equation: int) -> str:
    return f"Gagolewski (2025), Eq. {equation}"


def built_in(**declared: Any) -> Callable[[Callable[[Cells], Number]], Index]:
    """Make an index of a function, whose name is its key, with the fields of `Declaration`.

    A distance is perfect at 0, and an index that has a `twin` needs whole counts.
    """
    if not declared.get("greater_is_better", True):
        declared["perfect"] = 0.0
    if "twin" in declared:
        declared["needs_counts"] = True

    def declare(function: Callable[[Cells], Number]) -> Index:
        return as_index(Declaration(key=function.__name__, function=function, **declared))

    return declare


@cache
def _declared_in(file: str) -> Mapping[str, Index]:
    contents = vars(import_module(f"clustscore.indices.{file}")).values()
    return {each.key: each for each in contents if isinstance(each, Index)}


def every_built_in() -> dict[str, Index]:
    return {key: index for file in _FILES for key, index in _declared_in(file).items()}


def built_in_named(key: str) -> Index | None:
    for file in _FILES:
        if index := _declared_in(file).get(key):
            return index
    return None


def built_in_index(key: str) -> Declaration:
    index = built_in_named(key)
    assert index is not None, key
    return declaration_of(index)


def find_index(wanted: str | Index) -> Declaration:
    if isinstance(wanted, Index):
        return declaration_of(wanted)
    if not isinstance(wanted, str):
        raise InputError(
            f"An index is a key or an Index, not {quoted(wanted)}. "
            'To use a function of a Confusion, decorate it with @clustscore.index("key").'
        )
    if found := USERS.get(wanted) or built_in_named(wanted):
        return declaration_of(found)
    if wanted in SETS:
        raise InputError(f"{wanted} is several indices. Name one, such as {SETS[wanted][0]}.")
    hint = suggestion(wanted, [*every_built_in(), *USERS, *SETS])
    raise InputError(
        f"There is no index {quoted(wanted)}.{hint} "
        "'clustscore indices' and clustscore.INDICES list them."
    )


def find_indices(wanted: IndexChoice | None, table: Table | None = None) -> dict[Declaration, bool]:
    """The chosen indices in order, each with whether it was asked for by name."""
    if wanted is None:
        return {built_in_index(key): False for key in _default_keys(table)}
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        wanted = [wanted]
    chosen: dict[Declaration, bool] = {}
    for item in wanted:
        if item == "all":
            for index in _all_that_suit(table):
                chosen.setdefault(index, False)
        elif isinstance(item, str) and item in SETS and item not in USERS:
            chosen |= {built_in_index(key): True for key in SETS[item]}
        else:
            chosen[find_index(item)] = True
    if not chosen:
        raise InputError("Name at least one index, such as 'nca', or 'all'.")
    if len({each.key for each in chosen}) < len(chosen):
        raise InputError("Two of the indices have the same key. Give each its own.")
    return chosen


def _default_keys(table: Table | None) -> tuple[str, ...]:
    if table is None:
        return _DEFAULTS[""]
    if table.facts.points == "mentions":
        return SETS["coreference"]
    return _DEFAULTS[table.overlap]


def _all_that_suit(table: Table | None) -> list[Declaration]:
    left_out = {*SPECIAL_FAMILIES} - _special_families_for(table)
    every = every_built_in().values()
    return [declaration_of(index) for index in every if index.family not in left_out]


def _special_families_for(table: Table | None) -> set[str]:
    if table is None:
        return set()
    if table.overlap:
        return {"overlap"}
    if table.facts.points:
        return {"coreference" if table.facts.points == "mentions" else "objects"}
    if not table.has_background:
        return set()
    return {"coreference"} if table.reference.background is None else {"coreference", "objects"}
