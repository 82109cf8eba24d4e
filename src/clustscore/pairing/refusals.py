"""What is refused in pairing, and the way out of each."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling, lowest, places_of, shown
from clustscore.labellings.topics import are_topics, on_topics
from clustscore.pairing.doubts import by_name
from clustscore.pairing.patterns import UncutIdsError, cut, offered, pairing_pattern
from clustscore.support.arrays import Array
from clustscore.support.terms import either, option
from clustscore.support.texts import strings_of, text_array
from clustscore.support.wording import listing, plural


class UnpairableError(InputError):
    """The two sides have nothing to be paired by."""


class Lack(NamedTuple):
    """The ids that one side lacks."""

    # As the subject of a sentence, and as its object.
    who: str
    whose: str
    total: int
    # The lowest few.
    ids: Sequence[Any]

    def __str__(self) -> str:
        ids = listing(map(shown, self.ids), self.total)
        return f"{self.who} lacks {plural(self.total, 'id')} of {self.whose} ({ids})"


_SIDES = {"reference": "the reference", "predicted": "the prediction"}


def title(side: str) -> str:
    return _SIDES.get(side, side)


def subject(side: str) -> str:
    """At the start of a sentence."""
    return _SIDES[side].capitalize() if side in _SIDES else side


def no_shared_id(reference: Labelling, predicted: Labelling, lacks: Sequence[Lack]) -> InputError:
    """`lacks` holds what the second side lacks, then what the first does."""
    ours, theirs = (listing(map(shown, lack.ids[:2])) for lack in lacks)
    are_files = bool(reference.name and predicted.name)
    way_out = "Give both sides the same ids, of the same type."
    for graph, keys in ((reference, lacks[1].ids), (predicted, lacks[0].ids)):
        if graph.vertex_names:
            way_out = f"To go by the vertices' names, pass {by_name(graph.vertex_names, keys)}."
    cause = (
        f"No id is in both{' files' if are_files else ''}: those of {lacks[0].whose} look like "
        f"{ours}, and those of {lacks[1].whose} like {theirs}."
    )
    if not are_files:
        return UnpairableError(f"{cause} {way_out}")
    if any(side.origin and side.origin.is_cut for side in (reference, predicted)):
        way_out = "That is what the pattern leaves of them: give one that leaves them equal."
        return UnpairableError(f"{cause} {way_out}")
    pattern = pairing_pattern(ids_to_cut(reference, predicted))
    if pattern is not None:
        return UncutIdsError(cause, pattern)
    return UnpairableError(f"{cause} {_for_unrelated_ids(reference, predicted)}")


def ids_to_cut(reference: Labelling, predicted: Labelling) -> list[tuple[Array, Array]]:
    """Both sides' ids, if they were read from text."""
    if reference.ids is None or predicted.ids is None or not (reference.spelt and predicted.spelt):
        return []
    return [(reference.ids, predicted.ids)]


def _for_unrelated_ids(*sides: Labelling) -> str:
    way_out = "Make them agree, or name the columns that hold the same ids"
    sizes = {len(side.vector.codes) for side in sides}
    # Tools that sort their rows leave no order to pair by, and singletons agree in any order.
    if len(sizes) == 1 and all(side.ordered and _has_a_pair(side) for side in sides):
        by_position = option("id", "none")
        return f"{way_out}. If the rows are the same points in one order, pass {by_position}."
    return f"{way_out}."


def _has_a_pair(side: Labelling) -> bool:
    codes = side.vector.codes
    return len(kernels.factorize_bytes(codes)[1]) < len(codes)


def check_numbering(shared: int, lacks: Sequence[Lack]) -> None:
    """Two files that each have one id of their own, the lowest or the highest."""
    lone = {str(lack.ids[0]) for lack in lacks if lack.total == 1}
    if lone == {"0", str(shared + 1)}:
        raise InputError(
            f"Of {lacks[0].whose} and {lacks[1].whose}, one counts its ids from 0 and the other "
            "from 1. Renumber one, or remove the point 0 if it really is in one file only."
        )


def without_ids(name: str, *, is_file: bool) -> InputError:
    way_out = (
        "Pass dict(zip(ids, values)), or dict(enumerate(values)) if the ids are 0, 1, 2 and so on."
    )
    if is_file:
        way_out = f"Give it a column of ids, and name that with {option('id')}."
    return UnpairableError(f"The other input is paired by id, but {name} has no ids. {way_out}")


def check_no_topics(name: str, side: Labelling) -> None:
    """A list of pairs for each document was read as clusters, and the pairs as their members."""
    if side.ids is not None and are_topics(side.ids):
        raise InputError(on_topics(name, side.ids[0])) from None


def unequal_lengths(lengths: dict[str, int]) -> InputError:
    found = ", ".join(f"{name} has {length:,}" for name, length in lengths.items())
    return InputError(
        f"The lengths differ: {found}. Give each point one entry on every side, "
        "or pass mappings from id to label."
    )


def unequal_files(
    names: Sequence[str], sizes: Sequence[int], headers: Sequence[bool]
) -> InputError:
    hint = f"If the rows have ids, name them with {option('id')}."
    if abs(sizes[0] - sizes[1]) == 1:
        has = [headers[0] or sizes[0] > sizes[1], headers[1] or sizes[1] > sizes[0]]
        flag = "both" if all(has) else "reference" if has[0] else "predicted"
        how = either("header=True", f"--header {flag}")
        hint = f"If a header was mistaken, say which files have one, as in {how}."
    return InputError(
        f"The lengths differ: {names[0]} has {plural(sizes[0], 'row')} and {names[1]} has "
        f"{sizes[1]:,}. {hint}"
    )


def unequal_shapes(shapes: dict[str, tuple[int, ...]]) -> InputError:
    found = ", ".join(f"{name} is {' × '.join(map(str, shape))}" for name, shape in shapes.items())
    return InputError(f"The shapes differ: {found}. Images pair by pixel, so crop or resize one.")


def check_no_runs(sides: Mapping[str, Labelling]) -> None:
    """Refuse a matrix that is as long or as wide as a vector beside it."""
    lengths = {len(side.vector.codes) for side in sides.values() if side.shape is None}
    for name, side in sides.items():
        if side.may_be_table and len(side.shape or ()) == 2 and lengths & {*(side.shape or ())}:
            raise InputError(
                f"The {name} labels have the shape {side.shape}, and the others are a vector. If "
                "they are several runs, use compare_many(vector, array), or pass one of them."
            )


_MEND = "Add what is lacking, or remove it from both."


def check_same_names(
    kind: str, sides: Sequence[tuple[str, Sequence[str]]], *, are_cut: bool
) -> None:
    """Documents, and the files of two folders, must be on both sides, each given with its name."""
    (first, ours), (last, theirs) = sides
    only = [
        f"only {side} has {listing(map(shown, sorted(some)), most=10)}"
        for side, some in ((first, {*ours} - {*theirs}), (last, {*theirs} - {*ours}))
        if some
    ]
    if not only:
        return
    cause = f"Each {kind} must be on both sides, but {'; '.join(only)}."
    pattern = None
    if not are_cut and {*ours}.isdisjoint(theirs):
        pattern = pairing_pattern([(text_array(ours), text_array(theirs))], least_share=1)
    if pattern is None:
        raise InputError(f"{cause} {_MEND}")
    unpaired = sorted({*cut(ours, pattern)} ^ {*cut(theirs, pattern)})
    if not unpaired:
        raise UncutIdsError(cause, pattern)
    lone = listing(map(shown, unpaired))
    raise InputError(f"{cause} Cut by {offered(pattern)}, all pair but {lone}. {_MEND}")


def empty_rows(count: int) -> tuple[str, ...]:
    return (f"Skipped {plural(count, 'empty row')}.",) if count else ()


def at_row(row: int) -> str:
    return f" (first at row {row:,})"


def at_ids(lowest: Sequence[Any], count: int) -> str:
    return f" (for {listing(map(shown, lowest), count)})" if count else ""


def without_rows(name: str) -> InputError:
    return InputError(f"{name} has a header and no rows.")


def row_without_id(name: str, row: int) -> InputError:
    return InputError(f"Row {row:,} of {name} has no id. Give it one, or remove it.")


def check_rows_distinct(side: Labelling) -> None:
    """If the side is a file's, name the rows of its lowest id that is repeated."""
    if side.ids is None or side.origin is None or not len(side.origin.rows):
        return
    (place,), first = places_of([side.ids])
    if len(first) == len(place):
        return
    repeated = first[np.bincount(place) > 1]
    (key,) = lowest(side.ids[repeated], most=1)
    at = repeated[strings_of(side.ids[repeated]).index(key)]
    rows = sorted(side.origin.rows[row] for row in np.flatnonzero(place == place[at]).tolist())
    way_out = (
        f"Keep one row for each point, or name the right column with {option('id')}. "
        f"If clusters overlap, pass {option('overlap', True)}. If those are different points, and "
        f"both sides list the points in one order, pass {option('id', 'none')}."
    )
    raise InputError(
        f"The id {shown(key)} is repeated in {side.name}, in rows {rows[0]:,} and {rows[1]:,} of "
        f"the data. {side.origin.on_repeats or way_out}"
    ) from None


def bad_weights(name: str, rows: int, place: str) -> InputError:
    return InputError(
        f"{name} has {plural(rows, 'row')} whose weight is missing, negative or not a finite "
        f"number{place}. Write weights as plain numbers, and 0 to leave a row out."
    )
