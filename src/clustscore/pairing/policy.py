"""What is refused in pairing, and what the notes say, whichever engine pairs the sides."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.labellings.labelling import shown
from clustscore.support.terms import either, option
from clustscore.support.wording import listing, plural


class UnpairableError(InputError):
    """The two sides have nothing to be paired by."""


class Lack(NamedTuple):
    """The ids that one side lacks."""

    who: str
    whose: str
    total: int
    # The lowest few.
    ids: Sequence[Any]

    def __str__(self) -> str:
        who = self.who.replace("the ", "The ", 1) if self.who in _SIDES.values() else self.who
        ids = listing(map(shown, self.ids), self.total)
        return f"{who} lacks {plural(self.total, 'id')} of {self.whose} ({ids})"


_SIDES = {"reference": "the reference", "predicted": "the prediction"}


def title(side: str) -> str:
    return _SIDES.get(side, side)


def check_shared(shared: int, lacks: Sequence[Lack], *, files: bool) -> None:
    """`lacks` holds what the second side lacks, then what the first does."""
    ours, theirs = lacks
    if not shared and ours.total and theirs.total:
        a, b = (listing(map(shown, lack.ids[:2])) for lack in lacks)
        way_out = (
            f"Make them agree, name other columns with {option('id')}, or pass "
            f"{option('id', 'none')} to pair the rows by position."
        )
        raise UnpairableError(
            f"No id is in both{' files' if files else ''}: those of {ours.whose} look like {a}, "
            f"and those of {theirs.whose} like {b}. "
            + (way_out if files else "Give both sides the same ids, of the same type.")
        )
    lone = {str(lack.ids[0]) for lack in lacks if lack.total == 1}
    if files and lone == {"0", str(shared + 1)}:
        raise InputError(
            f"Of {ours.whose} and {theirs.whose}, one counts its ids from 0 and the other from 1. "
            "Renumber one, or remove the point 0 if it really is in one file only."
        )


def without_ids(name: str, *, is_file: bool) -> InputError:
    way_out = (
        "Pass dict(zip(ids, values)), or dict(enumerate(values)) if the ids are 0, 1, 2 and so on."
    )
    if is_file:
        way_out = f"Give it a column of ids, and name that with {option('id')}."
    return UnpairableError(f"The other input is paired by id, but {name} has no ids. {way_out}")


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


def check_same_names(kind: str, names: dict[str, Sequence[str]]) -> None:
    """Documents, and the files of two folders, must be on both sides."""
    (first, ours), (last, theirs) = names.items()
    only = [
        f"only {side} has {listing(map(shown, sorted(some)), most=10)}"
        for side, some in ((first, {*ours} - {*theirs}), (last, {*theirs} - {*ours}))
        if some
    ]
    if only:
        raise InputError(
            f"Each {kind} must be on both sides, but {'; '.join(only)}. Add what is lacking, or "
            "remove it from both."
        )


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


def repeated_id(name: str, key: str, rows: Sequence[int], usual_cause: str) -> InputError:
    way_out = f"Keep one row for each point, or name the right column with {option('id')}."
    return InputError(
        f"The id {shown(key)} is repeated in {name}, in rows {rows[0]:,} and {rows[1]:,} of the "
        f"data. {usual_cause or way_out} If clusters overlap, pass {option('overlap', True)}."
    )


def bad_weights(name: str, rows: int, place: str) -> InputError:
    return InputError(
        f"{name} has {plural(rows, 'row')} whose weight is missing, negative or not a finite "
        f"number{place}. Write weights as plain numbers, and 0 to leave a row out."
    )
