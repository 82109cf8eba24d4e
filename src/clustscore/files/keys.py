"""Without --id: find the columns that pair the rows of two files, or check that position may."""

from collections.abc import Collection
from enum import IntEnum, auto
from itertools import pairwise, product

from clustscore.errors import InputError
from clustscore.files.roles import ID_NAME, TOO_MANY_TO_SAMPLE, holds_ids
from clustscore.files.source import Source, folded
from clustscore.files.tokens import is_integer, is_number, present, whole_number
from clustscore.support.wording import quoted

Sources = tuple[Source, Source]
_ROW_NUMBER_TITLES = (None, "", "index", "unnamed:0")


class _Evidence(IntEnum):
    """Why two columns may be the same ids, from the weakest reason to the strongest."""

    # The other column repeats some of them, which the join will report.
    IDS_ON_ONE_SIDE = auto()
    # A frame that was shuffled and reindexed has them too.
    ROW_NUMBERS = auto()
    # Their first values differ, but those further down may agree.
    TEXT_IDS = auto()
    NAMED_COUNTERS = auto()
    LIKE_IDS = auto()


def find_ids(
    sources: Sources, labels: list[list[int]], weights: list[Collection[int]]
) -> tuple[tuple[int, int] | None, list[str]]:
    """The columns to join on, or None to pair by position, and a note that says which it is.

    For each file, `labels` and `weights` are the columns that the user named as such.
    """
    free, ids = [], []
    for source, named, weight in zip(sources, labels, weights, strict=True):
        width = min(len(source.columns), TOO_MANY_TO_SAMPLE) if len(source.columns) > 1 else 0
        free.append([at for at in range(width) if at not in (*named, *weight)])
        ids.append(
            [at for at in free[-1] if holds_ids(source, at, labels_are_elsewhere=bool(named))]
        )
    merits = {
        (i, j): merit
        for i, j in sorted({*product(ids[0], free[1]), *product(free[0], ids[1])})
        if (merit := _merit(sources, (i, j), i in ids[0] and j in ids[1]))
    }
    if any(not labels[side] and ids[side] == free[side] for side in (0, 1)):
        # One of these columns must be the labels, with a sample of singletons.
        merits = {pair: merit for pair, merit in merits.items() if merit[0] != _Evidence.TEXT_IDS}
    best = max(merits, key=merits.__getitem__, default=None)
    by_row_number = best is not None and merits[best][0] == _Evidence.ROW_NUMBERS
    # Without -r, a column that both files have is the labels, or is asked about later.
    if labels[0] and (best is None or by_row_number):
        _refuse_another_order(sources, free)
    if best is None:
        return None, _on_position(sources, ids)
    titles = dict.fromkeys(source.titles()[at] for source, at in zip(sources, best, strict=True))
    kind, on = "row numbers" if by_row_number else "ids", " and ".join(map(quoted, titles))
    return best, [f"Paired the rows by their {kind}, in column {on}; --id chooses another."]


def _merit(sources: Sources, pair: tuple[int, int], both_ids: bool) -> tuple[int, ...] | None:
    """How good a pair of columns is to join on, or None if they do not belong together."""
    sides = list(zip(sources, pair, strict=True))
    values = [set(present(source.sample(at))) for source, at in sides]
    titles = [folded(source.columns[at]) if source.has_names else None for source, at in sides]
    common, every = values[0] & values[1], values[0] | values[1]
    same_title = bool(titles[0]) and titles[0] == titles[1]
    if not both_ids:
        shares_text = not all(map(is_integer, common)) and 2 * len(common) >= len(every)
        return (_Evidence.IDS_ON_ONE_SIDE,) if same_title or shares_text else None
    starts = [_counts_from(source, at) for source, at in sides]
    numeric = all(_integers(source, at) for source, at in sides)
    if not same_title and starts != [None, None] and (not numeric or {*starts} == {0, 1}):
        return None
    plainly_ids = all(
        at in (0, source.id_column) or (title is not None and ID_NAME.fullmatch(title))
        for (source, at), title in zip(sides, titles, strict=True)
    )
    if not (same_title or common or plainly_ids):
        return None if any(map(is_number, every)) else (_Evidence.TEXT_IDS,)
    evidence = _Evidence.LIKE_IDS
    if None not in starts:
        named = any(title not in _ROW_NUMBER_TITLES for title in titles)
        evidence = _Evidence.NAMED_COUNTERS if named else _Evidence.ROW_NUMBERS
    return evidence, bool(common), plainly_ids, same_title


def _integers(source: Source, column: int) -> list[int] | None:
    numbers = [whole_number(cell) for cell in present(source.sample(column))]
    return None if None in numbers or not numbers else [n for n in numbers if n is not None]


def _counts_from(source: Source, column: int) -> int | None:
    """Where a column that merely numbers the rows starts."""
    numbers = _integers(source, column)
    if numbers and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers)):
        return numbers[0]
    return None


def _refuse_another_order(sources: Sources, free: list[list[int]]) -> None:
    """Refuse where a column that both files have, such as part of a key, shows a shuffle."""
    left, right = sources
    if not (left.has_names and right.has_names):
        return
    places = {folded(right.columns[at]): at for at in free[1]}
    for at in free[0]:
        if (title := folded(left.columns[at])) not in places or not title:
            continue
        ours, theirs = left.sample(at), right.sample(places[title])
        differ = any(a != b for a, b in zip(ours, theirs, strict=False))
        alike = set(ours) & set(theirs) if ID_NAME.fullmatch(title) else False
        if differ and (alike or sorted(ours) == sorted(theirs)):
            raise InputError(
                f"Column {quoted(left.columns[at])} shows that {left.name} and {right.name} list "
                "the points in different orders. Give both files one column that tells every "
                "point apart, and name it with --id. If it holds labels, name it with -p."
            )


def _on_position(sources: Sources, ids: list[list[int]]) -> list[str]:
    notes = []
    for source, other, found in zip(sources, sources[::-1], ids, strict=True):
        for at in found:
            if _counts_from(source, at) is not None and source.is_ordered:
                continue
            numbers, title = _integers(source, at), quoted(source.titles()[at])
            named = at == 0 or ID_NAME.fullmatch(folded(source.columns[at]))
            if not source.is_ordered or (named and numbers and numbers != sorted(numbers)):
                raise InputError(
                    f"{source.name} has ids in no fixed order, and {other.name} has none to match "
                    "them with. Give both files an id column, and name it with --id."
                )
            notes = [
                f"Paired the rows by position: {source.name} has ids in column {title}, but "
                f"{other.name} has none like them. If it does, name them with --id."
            ]
    return notes
