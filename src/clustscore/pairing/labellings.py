"""Pair labellings: by id wherever there are ids, and by position as the last resort."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling, RepeatedIdError, id_array, lowest, shown
from clustscore.labellings.vectors import Vector, encode, end_to_end, scattered
from clustscore.pairing import doubts, refusals
from clustscore.pairing.joining import Join, Joiner
from clustscore.pairing.points import Points
from clustscore.pairing.refusals import Lack
from clustscore.rules.options import BY_POINT
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.support.texts import as_objects, trimmed
from clustscore.support.wording import listing, quoted
from clustscore.table.amounts import check_amounts
from clustscore.table.facts import Facts

# By name: the sides, the reference first, and then any of `BY_POINT`, which are not labels.
# The codes of "sample_weight" are the weights themselves.
Inputs = dict[str, Labelling]
Lacking = Mapping[str, tuple[Array, Lack]]


def pair_labellings(inputs: Inputs, joiner: Joiner | None = None) -> Points:
    try:
        return _paired_whole(inputs, joiner or Joiner())
    except refusals.UnpairableError:
        if any(side.otherwise for side in inputs.values()):
            with suppress(InputError):
                others = {name: s.otherwise() if s.otherwise else s for name, s in inputs.items()}
                return _paired_whole(others, Joiner())
        for name, side in inputs.items():
            refusals.check_no_topics(name, side)
        raise


def _paired_whole(inputs: Inputs, joiner: Joiner) -> Points:
    inputs = _with_one_order_of_levels(inputs)
    inputs = _with_ids_to_pair_by(inputs)
    points = pair_part(inputs, joiner, is_whole=True)
    if points.facts.points == "mentions":
        return points
    return with_notes_on_lacks(points)


def with_notes_on_lacks(points: Points) -> Points:
    if not points.lacking:
        return points
    earlier = points.facts.notes
    notes = (*earlier, *(f"{lack}." for _, lack in reversed(list(points.lacking.values()))))
    facts = points.facts._replace(notes=notes)
    return points._replace(facts=facts, lack_notes=range(len(earlier), len(notes)))


def pair_part(inputs: Inputs, joiner: Joiner, *, is_whole: bool = False) -> Points:
    """In a part of two files, it is no fault if the sides share no id."""
    if any(side.ids is not None for side in inputs.values()) or _indexes_differ(inputs):
        points = _by_id(inputs, joiner, is_whole)
    else:
        points = _by_position(inputs)
    vectors = dict(points.vectors)
    weights, groups, known = (vectors.pop(name, None) for name in BY_POINT)
    on_reading = [note for side in inputs.values() for note in side.notes]
    notes = tuple(dict.fromkeys([*on_reading, *points.facts.notes]))
    points = points._replace(
        vectors=vectors, weights=weights and weights.codes, facts=points.facts._replace(notes=notes)
    )
    points = _with_groups(points, groups, inputs)
    if any(side.origin for side in inputs.values()):
        points = points._replace(finder=partial(_in_files, points, inputs))
    return points if known is None else with_known(known, points)


def _with_groups(points: Points, asked: Vector | None, inputs: Inputs) -> Points:
    """Documents, samples and images are groups of their own, within which alone a label holds."""
    local = points.facts._replace(scope="local")
    has_documents = all(inputs[side].documents is not None for side in points.vectors)
    if points.ids is not None and has_documents:
        groups = asked or encode([key[0] for key in points.ids.tolist()], "document")
        return points._replace(groups=groups, facts=local._replace(points="mentions"))
    if points.groups is None:
        return points._replace(groups=asked)
    groups = asked or points.groups
    _check_same_groups(points.groups, groups, inputs)
    return points._replace(groups=groups, facts=local)


def _sides_of(inputs: Inputs) -> list[str]:
    return [name for name in inputs if name not in BY_POINT]


def _check_same_groups(own: Vector, asked: Vector, inputs: Inputs) -> None:
    if own is asked:
        return
    own_codes, asked_codes = (each.numbered("group")[1][~asked.gaps()] for each in (own, asked))
    counts = [[own_codes], [asked_codes], [own_codes, asked_codes]]
    if len({len(kernels.distinct_rows(columns)[1]) for columns in counts}) > 1:
        name = next(side.name for side in inputs.values() if side.groups)
        raise InputError(
            f"The labels of {name} hold within its own samples or images, which are therefore the "
            f"groups. Leave {option('groups')} out."
        )


def _with_one_order_of_levels(inputs: Inputs) -> Inputs:
    """The levels of two MultiIndexes pair by name, if they have the same names."""
    orders: dict[frozenset[object], list[object]] = {}
    reordered = {}
    for name, side in inputs.items():
        levels = list(getattr(side.index, "names", []))
        if len(levels) < 2 or len(set(levels)) < len(levels):
            continue
        order = orders.setdefault(frozenset(levels), levels)
        if order != levels:
            reordered[name] = side._replace(index=side.index.reorder_levels(order))
    return inputs | reordered


def _with_ids_to_pair_by(inputs: Inputs) -> Inputs:
    """A file's rows have an order, so plain labels can go beside them by position."""
    lenders = [name for name, side in inputs.items() if side.lends_order]
    if not lenders:
        return inputs
    plain = [n for n, s in inputs.items() if s.ids is None and (s.index is None or s.is_numbered)]
    bare = [inputs[name].name or refusals.title(name) for name in plain if name not in BY_POINT]
    has_keyed_labels = any(inputs[side].ids is not None for side in _sides_of(inputs))
    first = lenders[0]
    if not bare or (has_keyed_labels and first in BY_POINT):
        return inputs
    lender = inputs[first]
    note = f"Paired the points by position: {lender.name} has ids, but {bare[0]} has none."
    lender = lender._replace(notes=(*lender.notes, note))
    if len(plain) == len(inputs) - 1:
        return inputs | {first: lender._replace(ids=None)}
    # Whatever else has ids still pairs by them.
    _by_position({name: inputs[name] for name in inputs if name in (first, *plain)})
    borrowers = {name: inputs[name]._replace(ids=lender.ids, spelt=True) for name in plain}
    return inputs | {first: lender} | borrowers


def _in_files(points: Points, inputs: Inputs, side: str, chosen: Array) -> str:
    origin = inputs[side].origin if side in inputs else None
    if origin is None:
        return points.where(side, chosen)
    if points.ids is None:
        return origin.around(refusals.at_row(origin.rows[int(chosen.argmax())]))
    return origin.around(refusals.at_ids(lowest(points.ids[chosen]), int(chosen.sum())))


def _indexes_differ(inputs: Inputs) -> bool:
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


def _by_position(inputs: Inputs) -> Points:
    sides = {name: inputs[name] for name in _sides_of(inputs)}
    shape = next((side.shape for side in inputs.values() if side.shape), None)
    lengths = {name: len(side.vector.codes) for name, side in inputs.items()}
    # Equal indexes have already paired the points, whatever their shapes.
    if shape and any(side.index is None for side in inputs.values()):
        shapes = {
            name: side.shape or (lengths[name],)
            for name, side in inputs.items()
            if side.shape or name not in BY_POINT
        }
        if len({*shapes.values()}) > 1:
            refusals.check_no_runs(sides)
            raise refusals.unequal_shapes({_title(n, inputs[n]): s for n, s in shapes.items()})
    if len({*lengths.values()}) > 1:
        raise refusals.unequal_lengths(lengths)
    notes = tuple(doubts.on_thin_images(list(sides.values())))
    return Points(
        {name: side.vector for name, side in inputs.items()},
        groups=next((side.groups for side in sides.values() if side.groups), None),
        facts=Facts(points="pixels" if shape else "", notes=notes),
        shape=shape,
    )


def _title(name: str, side: Labelling) -> str:
    return side.origin.column if side.origin else name


def _by_id(inputs: Inputs, joiner: Joiner, is_whole: bool) -> Points:
    sides = _sides_of(inputs)
    _check_documents([inputs[side] for side in sides[:2]])
    ids = _comparable(inputs)
    try:
        join = joiner.join(ids, sides)
    except RepeatedIdError:
        for side in sides:
            refusals.check_rows_distinct(inputs[side])
        raise
    size = len(join.ids)
    lacking = _lacking(inputs, join, is_whole)
    vectors = {}
    unmarked: dict[str, str] = {}
    for name, given in inputs.items():
        vector, places = given.vector, join.places[name]
        if name in BY_POINT:
            vector, places = vector.take(places < size), places[places < size]
        if name == "sample_weight":
            check_amounts(given.vector.codes, "weights")
            vectors[name], unmarked = _weights(vector.codes, places, join.ids, lacking)
        elif name == sides[0] and len(places) == size:
            vectors[name] = vector
        else:
            vectors[name] = scattered(vector, places, size, name)
    return Points(
        vectors,
        groups=_own_groups(inputs, join),
        ids=join.ids,
        lacking=lacking,
        facts=Facts(notes=tuple(doubts.on_vertex_names(inputs, ids))),
        ordered=inputs[sides[0]].ordered,
        unmarked=unmarked,
    )


def _check_documents(sides: list[Labelling]) -> None:
    documents = [(side.name, side.documents) for side in sides if side.documents is not None]
    if len(documents) == 2:
        are_cut = any(side.origin and side.origin.is_cut for side in sides)
        refusals.check_same_names("document", documents, are_cut=are_cut)


def _weights(
    given: Array, places: Array, ids: Array, lacking: Lacking
) -> tuple[Vector, dict[str, str]]:
    weights = np.full(len(ids), np.nan)
    weights[places] = given
    absent, unmarked = _apart_from_lacking(np.isnan(weights), lacking, "weight")
    if absent.any():
        keys = listing(map(shown, ids[absent][:5]), int(absent.sum()))
        raise InputError(f"sample_weight has no weight for {keys}. Give each id one.")
    return Vector(np.nan_to_num(weights, nan=1)), unmarked


def _own_groups(inputs: Inputs, join: Join) -> Vector | None:
    """Each point's group by the first side that has the point, and has groups of its own."""
    owners = {side: groups for side in _sides_of(inputs) if (groups := inputs[side].groups)}
    if not owners:
        return None
    places, first = np.unique(np.concatenate([join.places[s] for s in owners]), return_index=True)
    return scattered(end_to_end(list(owners.values())).take(first), places, len(join.ids), "group")


def _apart_from_lacking(absent: Array, lacking: Lacking, what: str) -> tuple[Array, dict[str, str]]:
    """A point that one side lacks needs no weight or mark until the rules keep it."""
    unmarked = {side: what for side, (lacked, _) in lacking.items() if absent[lacked].any()}
    for lacked, _ in lacking.values():
        absent = absent & ~lacked
    return absent, unmarked


def _comparable(inputs: Inputs) -> dict[str, Array]:
    """Ids from files stay text among themselves and beside strings, and are otherwise typed."""
    ids = {name: _ids_of(name, side) for name, side in inputs.items()}
    spelt = {name: side for name, side in inputs.items() if side.spelt}
    if len(spelt) in (0, len(inputs)):
        return ids
    if not any(_are_strings(ids[name]) for name in ids if name not in spelt):
        typed = {name: np.asarray(side.typed_ids()) for name, side in spelt.items()}
        if not any(map(_are_strings, typed.values())):
            return ids | typed
    return {name: (as_objects if name in spelt else trimmed)(some) for name, some in ids.items()}


def _ids_of(name: str, side: Labelling) -> Array:
    if side.ids is not None:
        return side.ids
    if side.index is None and len(side.vector.codes):
        raise refusals.without_ids(side.name or name, is_file=bool(side.name))
    return id_array([] if side.index is None else side.index)


def _are_strings(ids: Array) -> bool:
    return len(ids) > 0 and isinstance(ids[0], str)


def _lacking(inputs: Inputs, join: Join, is_whole: bool) -> Lacking:
    if not join.has:
        return {}
    first, *others = join.has
    lacking = {}
    for side in others:
        theirs, ours = _lack(inputs, join, side, first), _lack(inputs, join, first, side)
        if is_whole and ours.total and theirs.total and inputs[side].documents is None:
            shared = int(np.count_nonzero(join.has[first] & join.has[side]))
            if not shared:
                raise refusals.no_shared_id(inputs[first], inputs[side], (theirs, ours))
            if inputs[first].name and inputs[side].name:
                refusals.check_numbering(shared, (theirs, ours))
        for who, lack in ((first, ours), (side, theirs)):
            if lack.total:
                lacking[who] = ~join.has[who], lack
    return lacking


def _lack(inputs: Inputs, join: Join, who: str, whose: str) -> Lack:
    ids = join.lacked(who, whose)
    subject = inputs[who].name or refusals.subject(who)
    return Lack(subject, inputs[whose].name or refusals.title(whose), len(ids), lowest(ids))


_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "1": True, "0": False}


def with_known(known: Vector, points: Points) -> Points:
    values, place = known.numbered("known")
    truths = [_TRUTHS.get(str(value).lower()) for value in values.tolist()]
    unclear = np.array([truth is None for truth in truths], dtype=bool)[place]
    unclear, unmarked = _apart_from_lacking(unclear, points.lacking, "mark of being known")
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
