"""Pair labellings in memory: by id wherever there are ids, and by position as the last resort."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import (
    KEY_SEPARATOR,
    Labelling,
    check_distinct,
    id_array,
    lowest,
    places_of,
    shown,
)
from clustscore.labellings.vectors import Vector, encode, scattered
from clustscore.pairing import policy
from clustscore.pairing.points import Points
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import listing, quoted
from clustscore.table.amounts import check_amounts
from clustscore.table.counts import Facts
from clustscore.table.options import BY_POINT

Sides = dict[str, Labelling]


def pair_labellings(inputs: Sides) -> Points:
    """The sides by name, the reference first. Those named in `BY_POINT` are not labels, and the
    codes of "sample_weight" are the weights themselves."""
    try:
        return _paired(inputs)
    except policy.UnpairableError:
        if not any(side.otherwise for side in inputs.values()):
            raise
        with suppress(InputError):
            return _paired({n: s.otherwise() if s.otherwise else s for n, s in inputs.items()})
        raise


def _paired(inputs: Sides) -> Points:
    inputs = _with_ids_to_pair_by(inputs)
    notes = tuple(dict.fromkeys(note for side in inputs.values() for note in side.notes))
    keyed = any(side.ids is not None for side in inputs.values()) or _indexes_differ(inputs)
    points = _by_id(inputs) if keyed else _by_position(inputs)
    vectors = points.vectors
    weights, groups, known = (vectors.pop(name, None) for name in BY_POINT)
    facts = points.facts._replace(notes=(*notes, *points.facts.notes))
    if points.ids is not None and all(inputs[side].documents is not None for side in vectors):
        if groups is None:
            groups = encode([key[0] for key in points.ids.tolist()], "document")
        facts = facts._replace(kind="mentions", local=True)
    points = points._replace(weights=weights and weights.codes, groups=groups, facts=facts)
    if any(side.origin for side in inputs.values()):
        points = points._replace(finder=partial(_in_files, points, inputs))
    return points if known is None else with_known(known, points)


def _with_ids_to_pair_by(inputs: Sides) -> Sides:
    """A file's rows have an order, so plain labels can go beside them by position."""
    plain = [n for n, s in inputs.items() if s.ids is None and (s.index is None or s.is_numbered)]
    bare = [inputs[name].name or policy.title(name) for name in plain if name not in BY_POINT]
    files = [n for n, s in inputs.items() if s.ids is not None and s.spelt and s.ordered]
    has_keyed_labels = any(s.ids is not None for n, s in inputs.items() if n not in BY_POINT)
    if not (bare and files) or (has_keyed_labels and files[0] in BY_POINT):
        return inputs
    lender = inputs[first := files[0]]
    note = f"Paired the points by position: {lender.name} has ids, but {bare[0]} has none."
    inputs = inputs | {first: (lender := lender._replace(notes=(*lender.notes, note)))}
    if len(plain) == len(inputs) - 1:
        return inputs | {first: lender._replace(ids=None)}
    # Whatever else has ids still pairs by them.
    _by_position({name: inputs[name] for name in inputs if name in (first, *plain)})
    return inputs | {n: inputs[n]._replace(ids=lender.ids, spelt=True) for n in plain}


def _in_files(points: Points, inputs: Sides, side: str, chosen: Array) -> str:
    if (origin := inputs[side].origin if side in inputs else None) is None:
        return points.where(side, chosen)
    if points.ids is None:
        return origin.around(policy.at_row(int(chosen.argmax()) + 1))
    return origin.around(policy.at_ids(lowest(points.ids[chosen]), int(chosen.sum())))


def _indexes_differ(inputs: Sides) -> bool:
    indexes = {name: side.index for name, side in inputs.items() if side.index is not None}
    first = next(iter(indexes.values()), None)
    if all(index.equals(first) for index in indexes.values()):
        return False
    default = [name for name in indexes if inputs[name].is_numbered]
    if 0 < len(default) < len(indexes):
        raise InputError(
            f"The indexes of the {' and '.join(indexes)} Series differ, and the {default[0]} one "
            "is the default, so the pairing is ambiguous. To pair by position, pass "
            "series.to_numpy(); to pair by index, pass series.to_dict()."
        )
    return not default


def _by_position(inputs: Sides) -> Points:
    shapes = {
        side.name or name: side.shape or (len(side.vector.codes),)
        for name, side in inputs.items()
        if side.shape or name not in BY_POINT
    }
    shape = next((side.shape for side in inputs.values() if side.shape), None)
    if shape and len({*shapes.values()}) > 1:
        raise policy.unequal_shapes(shapes)
    lengths = {name: len(side.vector.codes) for name, side in inputs.items()}
    if len({*lengths.values()}) > 1:
        raise policy.unequal_lengths(lengths)
    vectors = {name: side.vector for name, side in inputs.items()}
    return Points(vectors, facts=Facts(kind="pixels" if shape else ""), shape=shape)


def _by_id(inputs: Sides) -> Points:
    names = [name for name in inputs if name not in BY_POINT]
    titles = {name: inputs[name].name or policy.title(name) for name in names}
    documents = {titles[n]: own for n in names[:2] if (own := inputs[n].documents) is not None}
    if len(documents) == 2:
        policy.check_same_names("document", dict(documents))
    ids = _comparable(inputs)
    try:
        found, first = places_of(list(ids.values()))
    except TypeError as error:
        raise InputError(f"Ids must be hashable ({error}).") from error
    places = dict(zip(ids, found, strict=True))
    for name in ids:
        check_distinct(ids[name], name, places[name])
    size = int(np.searchsorted(first, sum(len(ids[name]) for name in names)))
    every = ids[names[0]]
    if size > len(every):
        every = np.concatenate([ids[name] for name in names])[first[:size]]

    vectors = {n: scattered(inputs[n].vector, places[n], size, n) for n in names}
    lacking = _lacking(inputs, {name: places[name] for name in names}, titles, every)
    unmarked: dict[str, str] = {}
    for name in inputs.keys() - names:
        vector, ours = inputs[name].vector, places[name] < size
        if name != "sample_weight":
            vectors[name] = scattered(vector.take(ours), places[name][ours], size, name)
            continue
        check_amounts(vector.codes, "weights")
        weights = np.full(size, np.nan)
        weights[places[name][ours]] = vector.codes[ours]
        absent, unmarked = apart_from_lacking(np.isnan(weights), lacking, "weight")
        if absent.any():
            keys = listing(map(shown, every[absent][:5]), int(absent.sum()))
            raise InputError(f"sample_weight has no weight for {keys}. Give each id one.")
        vectors[name] = Vector(np.nan_to_num(weights, nan=1))
    notes = () if documents else tuple(f"{lack}." for _, lack in reversed(lacking.values()))
    points = Points(vectors, ids=every, lacking=lacking, facts=Facts(notes=notes))
    return points._replace(ordered=inputs[names[0]].ordered, unmarked=unmarked)


def apart_from_lacking(
    absent: Array, lacking: Mapping[str, tuple[Array, policy.Lack]], what: str
) -> tuple[Array, dict[str, str]]:
    """A point that one side lacks needs no weight or mark until the rules keep it."""
    unmarked = {side: what for side, (lacked, _) in lacking.items() if absent[lacked].any()}
    for lacked, _ in lacking.values():
        absent = absent & ~lacked
    return absent, unmarked


def _comparable(inputs: Sides) -> dict[str, Array]:
    ids = {}
    for name, side in inputs.items():
        if side.ids is not None:
            ids[name] = side.ids
        elif side.index is None and len(side.vector.codes):
            raise policy.without_ids(side.name or name, is_file=bool(side.name))
        else:
            ids[name] = id_array([] if side.index is None else side.index)
    if any(len(some) and isinstance(some[0], str) for some in ids.values()):
        for name, side in inputs.items():
            if side.spelt and isinstance(example := ids[name][:1].tolist()[0], int | tuple):
                spell = str if isinstance(example, int) else _joined
                ids[name] = object_array(list(map(spell, ids[name].tolist())))
    return ids


def _joined(key: tuple[object, ...]) -> str:
    return KEY_SEPARATOR.join(map(str, key))


def _lacking(
    inputs: Sides, places: Mapping[str, Array], titles: Mapping[str, str], every: Array
) -> dict[str, tuple[Array, policy.Lack]]:
    if all(len(some) == len(every) for some in places.values()):
        return {}
    has = {name: np.bincount(some, minlength=len(every)) > 0 for name, some in places.items()}
    first, *others = places

    def lack(who: str, whose: str) -> policy.Lack:
        ids = every[has[whose] & ~has[who]]
        return policy.Lack(titles[who], titles[whose], len(ids), lowest(ids))

    lacking: dict[str, tuple[Array, policy.Lack]] = {}
    for name in others:
        lacks = lack(name, first), lack(first, name)
        if inputs[name].documents is None:
            files = bool(inputs[first].name and inputs[name].name)
            policy.check_shared(int((has[first] & has[name]).sum()), lacks, files=files)
        lacking |= {
            s: (~has[s], one) for s, one in ((first, lacks[1]), (name, lacks[0])) if one.total
        }
    return lacking


_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "1": True, "0": False}


def with_known(known: Vector, points: Points) -> Points:
    values, place = known.numbered("known")
    truths = [_TRUTHS.get(str(value).lower()) for value in values.tolist()]
    unclear = np.array([truth is None for truth in truths], dtype=bool)[place]
    unclear, unmarked = apart_from_lacking(unclear, points.lacking, "mark of being known")
    # Without a label, a point cannot have been known.
    unmarked.pop("reference", None)
    if unclear.any():
        value = values.tolist()[place[unclear.argmax()]]
        raise InputError(
            f"known must be true or false for each point, but it is "
            f"{'missing' if value is None else quoted(value)}{points.where('known', unclear)}. "
            "Pass a mask, not a list of points."
        )
    mask = np.array([bool(truth) for truth in truths], dtype=bool)[place]
    return points._replace(known=mask, unmarked={**unmarked, **points.unmarked})
