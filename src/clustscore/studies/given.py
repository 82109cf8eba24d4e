"""Indices that a table of scores names, and that need not be ours."""

import math
from typing import Any

from clustscore.errors import InputError
from clustscore.indices.catalogue import SETS, USERS, IndexChoice, find_index, find_indices
from clustscore.indices.declaration import Declaration
from clustscore.indices.known import INDICES


def given_index(name: str) -> Declaration:
    """Nothing is known of it but its scores. Higher is taken to be better."""
    return Declaration(
        key=name,
        title=name,
        symbol=name,
        short_name=name,
        family="given",
        formula="",
        source="",
        bounds=(-math.inf, math.inf),
        perfect=None,
        function=_only_given,
    )


def _only_given(_: object) -> float:
    """As given in the table of scores; higher is better."""
    raise InputError("This index is known only by its scores.")


def has_all(wanted: IndexChoice | None) -> bool:
    return any(isinstance(each, str) and each == "all" for each in _listed(wanted))


def _listed(wanted: Any) -> list[Any]:
    return [wanted] if isinstance(wanted, str) or not hasattr(wanted, "__iter__") else list(wanted)


def indices_named(wanted: IndexChoice) -> list[Declaration]:
    """Ours under their keys in any case, and any other name as a given index."""
    found: list[Declaration] = []
    for each in _listed(wanted):
        if not isinstance(each, str) or each in SETS or each in USERS:
            found += find_indices(each)
        elif each.lower() in INDICES:
            found.append(find_index(each.lower()))
        elif each != "all":
            found.append(given_index(each))
    return list({index.key: index for index in found}.values())
