"""Which columns of a file hold labels, and which hold ids."""

import re
from collections.abc import Collection, Sequence

from clustscore.errors import InputError
from clustscore.reading.sources.source import Source, folded
from clustscore.reading.sources.tokens import are_scores, is_number, present
from clustscore.support.terms import option
from clustscore.support.wording import listing

ID_NAME = re.compile(
    r"(cell|node|record|sample|point|item|row|obs|doc|mention|unique)?(id|name)s?|u?uid|key|"
    r"index|idx|(cell)?barcodes?|cell|node|vertex|record|sample|row|unnamed:0|"
)
_LABEL_NAME = re.compile(r"clust|label|entity|class|group|communit|pred|truth|type")
TOO_MANY_TO_SAMPLE = 200


def label_columns(
    source: Source, names: Sequence[str], taken: Collection[int | None]
) -> tuple[list[int], list[str]]:
    """The named columns, or else all that could be labels, with a note on the others."""
    if names:
        return list(dict.fromkeys(map(source.find, names))), []
    if source.label_column is not None and source.label_column not in taken:
        return [source.label_column], []
    free = [at for at in range(len(source.columns)) if at not in (*taken, source.id_column)]
    free = [at for at in free if not _is_row_name(source, at)]
    if not free or (len(free) == 1 and _is_plainly_an_id(source, free[0])):
        raise InputError(
            f"{source.name} has no column left for labels. Name one with {option('column')}."
        )
    if len(free) == 1 or len(free) > TOO_MANY_TO_SAMPLE:
        return free, []
    odd = [
        at
        for at in free
        if holds_ids(source, at) or are_scores(source.sample(at)) or _is_mostly_empty(source, at)
    ]
    if len(odd) == len(free):
        odd = [at for at in odd if not _LABEL_NAME.search(source.columns[at].lower())]
    if not odd or len(odd) == len(free):
        return free, []
    titles = listing(source.titles()[at] for at in odd)
    note = f"Not scored, as they hold ids, fractions or next to nothing: {titles} of {source.name}."
    return [at for at in free if at not in odd], [note]


def _is_mostly_empty(source: Source, column: int) -> bool:
    """As a column of remarks is. One that is named for labels has to be quite empty."""
    cells = source.sample(column)
    most = 0 if _LABEL_NAME.search(source.columns[column].lower()) else (len(cells) - 1) // 2
    return sum(map(bool, cells)) <= most


def _is_row_name(source: Source, column: int) -> bool:
    """The unnamed column of pandas and R, or the empty margin of a sheet."""
    if len(source.columns) == 1 or folded(source.columns[column]) not in ("", "unnamed:0"):
        return False
    return column == 0 or not any(source.sample(column)) or _are_distinct(source.sample(column))


def _is_plainly_an_id(source: Source, column: int) -> bool:
    title, cells = folded(source.columns[column]), source.sample(column)
    named = source.has_names and title and ID_NAME.fullmatch(title)
    return bool(named) and len(cells) > 2 and _are_distinct(cells)


def _are_distinct(cells: list[str]) -> bool:
    known = present(cells)
    return len(set(known)) == len(known) > 0.9 * len(cells) and not are_scores(known)


def holds_ids(source: Source, column: int, *, labels_are_elsewhere: bool = False) -> bool:
    if column == source.id_column:
        return True
    if len(source.columns) == 1 or column == source.label_column or source.shape(column):
        return False
    title, cells = source.columns[column], source.sample(column)
    if source.has_names and ID_NAME.fullmatch(folded(title)):
        return (source.may_overlap or 2 * len(set(cells)) > len(cells)) and any(cells)
    if not _are_distinct(cells) or (_LABEL_NAME.search(title.lower()) and not labels_are_elsewhere):
        return False
    # A few distinct numbers may be labels by chance, unless they come first.
    return column == 0 or len(cells) >= 20 or not all(map(is_number, present(cells)))
