"""Which columns hold the labels, and which the ids that pair the rows of two files."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise, product

from clustscore.errors import InputError
from clustscore.files.source import Source, folded
from clustscore.files.tokens import are_scores, is_integer, is_number, present, whole_number
from clustscore.support.wording import listing, quoted

_ID_NAME = re.compile(
    r"(cell|node|record|sample|point|item|row|obs|doc|mention|unique)?(id|name)s?|u?uid|key|"
    r"index|idx|(cell)?barcodes?|cell|node|vertex|record|sample|row|unnamed:0|"
)
_LABEL_NAME = re.compile(r"clust|label|entity|class|group|communit|pred|truth|type")
_TOO_MANY_TO_SAMPLE = 200


def label_columns(
    source: Source, names: Sequence[str], taken: Collection[int | None]
) -> tuple[list[int], list[str]]:
    """The named columns, or else all that could be labels, with a note on the others."""
    if names:
        return list(dict.fromkeys(map(source.find, names))), []
    free = [at for at in range(len(source.columns)) if at not in (*taken, source.id_column)]
    free = [at for at in free if not _is_row_name(source, at)]
    if not free or (len(free) == 1 and _is_plainly_an_id(source, free[0])):
        raise InputError(f"{source.name} has no column left for labels. Name one with -r or -p.")
    if len(free) == 1 or len(free) > _TOO_MANY_TO_SAMPLE:
        return free, []
    odd = [
        at
        for at in free
        if _holds_ids(source, at) or are_scores(cells := source.sample(at)) or not any(cells)
    ]
    if len(odd) == len(free):
        odd = [at for at in odd if not _LABEL_NAME.search(source.columns[at].lower())]
    if not odd or len(odd) == len(free):
        return free, []
    titles = listing(source.titles()[at] for at in odd)
    note = f"Not scored, as they hold ids, fractions or nothing: {titles} of {source.name}."
    return [at for at in free if at not in odd], [note]


def _is_row_name(source: Source, column: int) -> bool:
    """The unnamed column of pandas and R, or the empty margin of a sheet."""
    if len(source.columns) == 1 or folded(source.columns[column]) not in ("", "unnamed:0"):
        return False
    return column == 0 or not any(source.sample(column)) or _are_distinct(source.sample(column))


def _is_plainly_an_id(source: Source, column: int) -> bool:
    title, cells = folded(source.columns[column]), source.sample(column)
    named = source.has_names and title and _ID_NAME.fullmatch(title)
    return bool(named) and len(cells) > 2 and _are_distinct(cells)


def _are_distinct(cells: list[str]) -> bool:
    known = present(cells)
    return len(set(known)) == len(known) > 0.9 * len(cells) and not are_scores(known)


def _holds_ids(source: Source, column: int) -> bool:
    if column == source.id_column:
        return True
    if len(source.columns) == 1:
        return False
    title, cells = source.columns[column], source.sample(column)
    if source.has_names and _ID_NAME.fullmatch(folded(title)):
        return 2 * len(set(cells)) > len(cells) and any(cells)
    if not _are_distinct(cells) or _LABEL_NAME.search(title.lower()):
        return False
    # A few distinct numbers may be labels by chance, unless they come first.
    return column == 0 or len(cells) >= 20 or not all(map(is_number, present(cells)))


def _integers(source: Source, column: int) -> list[int] | None:
    numbers = [whole_number(cell) for cell in present(source.sample(column))]
    return None if None in numbers or not numbers else [n for n in numbers if n is not None]


def _counts_from(source: Source, column: int) -> int | None:
    """Where a column that merely numbers the rows starts."""
    numbers = _integers(source, column)
    if numbers and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers)):
        return numbers[0]
    return None


def find_ids(
    sources: tuple[Source, Source], taken: tuple[Collection[int | None], Collection[int | None]]
) -> tuple[tuple[int, int] | None, list[str]]:
    """The columns to join on, or None to pair by position, and a note that says which it is."""
    left, right = sources
    free = [
        [at for at in range(min(len(source.columns), _TOO_MANY_TO_SAMPLE)) if at not in used]
        if len(source.columns) > 1
        else []
        for source, used in zip(sources, taken, strict=True)
    ]
    ids = [[at for at in some if _holds_ids(s, at)] for s, some in zip(sources, free, strict=True)]
    candidates = {*product(ids[0], free[1]), *product(free[0], ids[1])}
    merits = {
        pair: _merit(sources, pair, pair[0] in ids[0] and pair[1] in ids[1])
        for pair in sorted(candidates)
    }
    if any(merits.values()):
        i, j = max(merits, key=lambda pair: merits[pair] or ())
        titles = dict.fromkeys([left.titles()[i], right.titles()[j]])
        on = " and ".join(map(quoted, titles))
        return (i, j), [f"Paired the rows by their ids, in column {on}; --id chooses another."]

    notes = []
    for source, other, found in ((left, right, ids[0]), (right, left, ids[1])):
        for at in found:
            if _counts_from(source, at) is not None and source.is_ordered:
                continue
            numbers, title = _integers(source, at), quoted(source.titles()[at])
            named = at == 0 or _ID_NAME.fullmatch(folded(source.columns[at]))
            if not source.is_ordered or (named and numbers and numbers != sorted(numbers)):
                raise InputError(
                    f"{source.name} has ids in no fixed order, and {other.name} has none to match "
                    "them with. Give both files an id column, and name it with --id."
                )
            notes = [
                f"Paired the rows by position: {source.name} has ids in column {title}, but "
                f"{other.name} has none like them. If it does, name them with --id."
            ]
    return None, notes


def _merit(
    sources: tuple[Source, Source], pair: tuple[int, int], both_ids: bool
) -> tuple[bool, ...] | None:
    """How good a pair of columns is to join on, or None if they do not belong together."""
    sides = list(zip(sources, pair, strict=True))
    values = [set(present(source.sample(at))) for source, at in sides]
    titles = [folded(source.columns[at]) if source.has_names else None for source, at in sides]
    starts = [_counts_from(source, at) for source, at in sides]
    numeric = [_integers(source, at) is not None for source, at in sides]
    common = values[0] & values[1]
    same_title = bool(titles[0]) and titles[0] == titles[1]
    if not both_ids:
        # The other column then repeats some ids, which the join will report.
        shares_text = not all(map(is_integer, common)) and 2 * len(common) >= len(
            values[0] | values[1]
        )
        return (False, False, False) if same_title or shares_text else None
    counters = [start is not None for start in starts]
    if not same_title and any(counters) and (not all(numeric) or len({*starts} - {None}) == 2):
        return None
    plainly_ids = all(
        at in (0, source.id_column) or _ID_NAME.fullmatch(title or "?")
        for (source, at), title in zip(sides, titles, strict=True)
    )
    if not (same_title or common or plainly_ids):
        return None
    # Row numbers come last: a frame that was shuffled and reindexed has them too.
    return not all(counters), bool(common), plainly_ids, same_title
