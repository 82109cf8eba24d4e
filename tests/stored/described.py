"""All that a user can see of a stored object, as plain data. It runs under every release."""

from collections.abc import Mapping
from dataclasses import asdict, is_dataclass

import clustscore as cs

LABELS = [0, 0, 0, 1, 1, 1], [4, 4, -1, 4, 5, 5]


@cs.index("stored_largest_cell", bounds=(0, 1))
def largest_cell(table):
    return table.to_sparse().max() / table.n


class Predicts:
    def predict(self, _):
        return LABELS[1]


def described(thing):
    if isinstance(thing, list):
        return list(map(described, thing))
    if isinstance(thing, cs.Index):
        return {"key": thing.key, "title": thing.title, "score": thing(*LABELS)}
    if callable(thing):
        return {"score": thing(Predicts(), None, LABELS[0])}
    if isinstance(thing, cs.Confusion):
        return {
            "labels": repr([sorted(map(_sortable, axis)) for axis in (thing.rows, thing.columns)]),
            "counts": thing.to_numpy().tolist(),
            "doubled": _doubled(thing),
        }
    found = {"type": type(thing).__name__}
    if isinstance(thing, cs.Comparison):
        found |= {"table": described(thing.table), "matching": repr(thing.matching)}
        found["notes as stored"] = repr(list(map(str, thing.notes)))
        if "pq" in thing.scores and hasattr(cs, "outcomes"):
            found["images on the page"] = thing.to_html().count("<image")
    if isinstance(thing, cs.Leaderboard):
        if hasattr(thing, "behind"):
            found["behind"] = {name: described(gap) for name, gap in thing.behind.items()}
            found["tied"] = thing.tied
        return found | {"order": repr(list(thing)), "each": described(list(thing.values()))}
    if isinstance(thing, cs.Cuts):
        return found | {"best": thing.best, "rows": thing.to_pandas().to_dict("list")}
    if repr(thing) == "<Clustering: folder>":
        return found | {"with itself": cs.compare(thing, thing).to_dict()}
    if hasattr(thing, "to_dict"):
        return found | {"content": _plain(thing.to_dict())}
    assert is_dataclass(thing)
    return found | {"content": _plain(asdict(thing))}


def _doubled(table):
    try:
        return cs.compare(table + table).to_dict()
    except cs.InputError:
        return "A table without its singletons adds to no other."


def _sortable(label):
    return repr(sorted(label) if isinstance(label, frozenset) else label)


def _plain(value):
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return str(value) if isinstance(value, str) else value
