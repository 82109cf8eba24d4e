"""A count of the rows shares values with any small numbers, so that alone ties it to no column."""

from clustscore.reading.deciding.candidates import Candidates, Pair
from clustscore.reading.deciding.columns import Column
from clustscore.reading.deciding.own_keys import MOST_TRIED


def rather_than_counter(files: Candidates, counted: Pair) -> Pair:
    """However well the count is named, a column beside it may hold the ids."""
    beside = [pair for pair in files.id_pairs if _could_replace(pair, counted)]
    plausible = [pair for pair in beside[:MOST_TRIED] if files.mostly_pair([pair])]
    if not plausible:
        return counted
    return max([counted, *plausible], key=lambda pair: _merit(files, pair, counted))


def _partner(counted: Pair) -> Column:
    """The column that is no count."""
    return next(column for column in counted if column.counts_from is None)


def _could_replace(pair: Pair, counted: Pair) -> bool:
    """It keeps the other file's column, and has something better than just a second count."""
    partner = _partner(counted)
    if pair == counted or partner not in pair:
        return False
    column = pair.theirs if pair.ours is partner else pair.ours
    if column.counts_from is None or column.is_named_for_names:
        return True
    # Beside an index, a count under a name was put there on purpose.
    return counted.has_numbered_index and not pair.has_numbered_index


def _merit(files: Candidates, pair: Pair, counted: Pair) -> tuple[int, ...]:
    names = sum(column.is_named_for_names for column in pair)
    # Every frame has an index, so it says less than any numbers that were saved on purpose.
    has_own_numbers = not pair.has_counter and not any(column.has_rank_name for column in pair)
    beats_index = has_own_numbers and counted.has_numbered_index and not pair.has_numbered_index
    return files.n_paired([pair]), pair.is_named_alike, names, beats_index


def is_tied_by_chance(files: Candidates, counted: Pair) -> bool:
    """Whether the other column is rather an amount, a rank or the ids of something else."""
    if counted.is_named_alike or not counted.has_counter:
        return False
    partner = _partner(counted)
    counts = [pair for pair in files.id_pairs if pair.are_counters]
    namesakes = [pair for pair in counts if pair.is_named_alike and not pair.has_numbered_index]
    if not files.mostly_pair([counted]):
        could_pair_by_counts = bool(namesakes or (counts and files.are_equally_long))
        return could_pair_by_counts or not _is_meant_for_ids(partner)
    if not (namesakes and files.are_equally_long):
        return False
    return partner.has_rank_name or files.n_paired([counted]) < files.n_paired(namesakes[:1])


def _is_meant_for_ids(column: Column) -> bool:
    """In a file without names, nothing says otherwise."""
    return column.is_named_for_ids or column.has_row_number_name or column.is_the_formats_id
