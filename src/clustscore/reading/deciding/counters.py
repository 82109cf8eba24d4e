"""A count of the rows shares values with any small numbers, so that alone ties it to no column."""

from clustscore.reading.deciding import probes
from clustscore.reading.deciding.candidates import Candidates, Pair
from clustscore.reading.deciding.own_keys import MOST_TRIED


def rather_than_counter(files: Candidates, counted: Pair) -> Pair:
    """However well the count is named, a column beside it may hold the ids."""
    beside = [pair for pair in files.id_pairs if _could_replace(pair, counted)]
    if not beside:
        return counted
    return max([counted, *beside[:MOST_TRIED]], key=lambda pair: _merit(files, pair))


def _could_replace(pair: Pair, counted: Pair) -> bool:
    """It keeps the other file's column, and has something better than a second count."""
    partner = next(column for column in counted if column.counts_from is None)
    if pair == counted or partner not in pair:
        return False
    column = pair.theirs if pair.ours is partner else pair.ours
    return column.counts_from is None or column.is_named_for_names


def _merit(files: Candidates, pair: Pair) -> tuple[int, bool, int]:
    names = sum(column.is_named_for_names for column in pair)
    return files.n_paired([pair]), pair.is_named_alike, names


def is_tied_by_chance(files: Candidates, counted: Pair) -> bool:
    """Whether the other column is rather an amount, a rank or the ids of something else."""
    if counted.is_named_alike or not counted.has_counter:
        return False
    counts = [p for p in files.id_pairs if p.are_counters and set(p).intersection(counted)]
    if not counts and all(column.is_plainly_for_ids for column in counted):
        return False
    namesakes = [pair for pair in counts if pair.is_named_alike]
    is_as_long = probes.length(files.ours.source) == probes.length(files.theirs.source)
    if not files.mostly_pair([counted]):
        return is_as_long or bool(namesakes)
    if not (namesakes and is_as_long):
        return False
    has_rank = any(column.has_rank_name for column in counted)
    return has_rank or files.n_paired([counted]) < files.n_paired(namesakes[:1])
