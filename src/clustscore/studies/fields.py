"""From a run's fields to its data set, method, setting and seed."""

from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from typing import Any

from clustscore.findings.rows import Row, Seed
from clustscore.findings.studies.names import with_details, written
from clustscore.studies.scoring import Run

_OWN = "dataset", "method", "setting", "seed"

# The order in which some fields first came, so that one setting is always written alike.
_Orders = dict[frozenset[str], list[str]]


def data_set_of(name: object, details: Mapping[str, Any]) -> str:
    return with_details("" if name is None else str(name), written(details))


def seed_of(given: object) -> Seed:
    if isinstance(given, Integral) or (isinstance(given, float) and given.is_integer()):
        return int(given)
    if given is None:
        return None
    text = str(given)
    return int(text) if text.removeprefix("-").isdecimal() else text


def rows_of(runs: Iterable[Run], of_data_set: Collection[str], default: str) -> list[Row]:
    """The other fields belong to the setting, unless they are `of_data_set`."""
    orders: _Orders = {}
    return [_row_of(run, of_data_set, default, orders) for run in runs]


def _row_of(run: Run, of_data_set: Collection[str], default: str, orders: _Orders) -> Row:
    fields = {name: value for name, value in run.fields.items() if value is not None}
    names = [name for name in fields if name not in _OWN]
    others = {name: fields[name] for name in orders.setdefault(frozenset(names), names)}
    details = {name: value for name, value in others.items() if name in of_data_set}
    setting = {name: value for name, value in others.items() if name not in of_data_set}
    row = Row(
        data_set=data_set_of(fields.get("dataset"), details) or default,
        method=str(fields.get("method", "")),
        scores={},
        setting=", ".join(filter(None, [str(fields.get("setting", "")), written(setting)])),
        seed=seed_of(fields.get("seed")),
    )
    if run.measures is None:
        return row
    return row._replace(
        scores=run.measures.scores,
        k_reference=run.measures.k_reference,
        k_predicted=run.measures.k_predicted,
        unassigned=run.measures.unassigned,
    )
