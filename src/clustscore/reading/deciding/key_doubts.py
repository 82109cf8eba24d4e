"""What speaks against the columns that were taken for ids."""

from clustscore.errors import InputError
from clustscore.reading.asked import BY_POSITION
from clustscore.reading.deciding import probes
from clustscore.reading.deciding.candidates import Candidates, Pair, Side, most_varied
from clustscore.reading.deciding.columns import Column
from clustscore.reading.deciding.own_keys import MOST_TRIED
from clustscore.support.terms import option
from clustscore.support.wording import Doubt, quoted

# Another column is worth a note if it would pair nearly as many rows as the key.
_SHARE_OF_RIVAL = 0.9


def doubts_about_ranks(key: Pair) -> tuple[Doubt, ...]:
    ranks = [column for column in key if column.has_rank_name and column.counts_from is None]
    if not (ranks or key.may_be_ranks):
        return ()
    ours, theirs = key.digests()
    if ours == theirs or (ours.size != theirs.size and not ranks):
        return ()
    column, *_ = ranks or [key.ours if key.theirs.is_plainly_for_ids else key.theirs]
    doubt = Doubt(
        f"Column {quoted(column.title)} of {column.source.name} was taken for ids, but a rank "
        f"would have the same numbers. If the rows are in one order, pass "
        f"{option('id', BY_POSITION)}. If they are ids, name them with {option('id')}."
    )
    return (doubt,)


def doubts_about_chance(files: Candidates, key: Pair) -> tuple[Doubt, ...]:
    """Any two columns of whole numbers may have a few in common, and with an index most."""
    are_numbers = all(column.integers for column in key)
    is_a_guess = not (key.is_named_alike or all(column.has_row_number_name for column in key))
    if not (are_numbers and is_a_guess and key.can_be_held):
        return ()
    shorter = min(probes.length(column.source) for column in key)
    n_paired = files.n_paired([key])
    if n_paired == shorter or (key.are_of_one_kind and 2 * n_paired > shorter):
        return ()
    doubt = Doubt(
        f"Column {quoted(key.ours.title)} of {key.ours.source.name} and column "
        f"{quoted(key.theirs.title)} of {key.theirs.source.name} each lack numbers of the other, "
        f"so they may not be the same ids. Name the right columns with {option('id')}."
    )
    return (doubt,)


def doubts_about_start(key: Pair) -> tuple[Doubt, ...]:
    """The index of a frame that was filtered no longer shows where its count began."""
    for index, ids in (key, key[::-1]):
        if index.is_numbered_index and ids.counts_from == 1 and _may_start_at_zero(index, ids):
            doubt = Doubt(
                f"Column {quoted(ids.title)} of {ids.source.name} counts from 1. If the index of "
                f"{index.source.name} counted from 0, as that of pandas does, every row is off by "
                "one. To be sure, save the ids in both files."
            )
            return (doubt,)
    return ()


def _may_start_at_zero(index: Column, ids: Column) -> bool:
    """An index that began at 0 still has that 0, or at least never reaches the last id."""
    if "0" in index.as_ids:
        return True
    if ids.is_numbered_index:
        return False  # both are R's
    return _stays_below(index, ids)


def _stays_below(column: Column, count: Column) -> bool:
    """Whether its numbers are all less than the number of the count's rows."""
    return not probes.exceeds(column.source, column.at, probes.length(count.source) - 1)


def check_not_shifted(key: Pair) -> None:
    """A frame that was filtered keeps its index in step with ids that began one apart."""
    ours, theirs = key.ours.integers or [], key.theirs.integers or []
    if not key.has_numbered_index or key.has_counter or len(ours) != len(theirs):
        return
    if {a - b for a, b in zip(ours, theirs, strict=True)} in ({1}, {-1}):
        raise InputError(
            f"Row after row, column {quoted(key.ours.title)} of {key.ours.source.name} is off by "
            f"one from column {quoted(key.theirs.title)} of {key.theirs.source.name}. If the rows "
            f"are in one order, pass {option('id', BY_POSITION)}. Otherwise, save the same ids in "
            f"both files, and name them with {option('id')}."
        )


def doubts_about_rivals(files: Candidates, key: Pair) -> tuple[Doubt, ...]:
    """One file may have the same numbers under two names, as a graph's table of vertices has."""
    rivals = [(c, Pair(c, key.theirs)) for c in _rivals(files, files.ours, key.ours, key.theirs)]
    rivals += [(c, Pair(key.ours, c)) for c in _rivals(files, files.theirs, key.theirs, key.ours)]
    for column, pair in rivals[:MOST_TRIED]:
        if files.n_paired([pair]) > _SHARE_OF_RIVAL * files.n_paired([key]):
            doubt = Doubt(
                f"Column {quoted(column.title)} of {column.source.name} has those ids too, but in "
                f"other rows. If that is the column of ids, name it with {option('id')}."
            )
            return (doubt,)
    return ()


def _rivals(files: Candidates, side: Side, chosen: Column, partner: Column) -> list[Column]:
    if not chosen.integers:
        return []
    others = [column for column in side.ids if column.integers not in (None, chosen.integers)]
    named = [column for column in others if column.is_named_for_ids or column.is_named_for_names]
    is_namesake = chosen.name == partner.name and chosen.counts_from is None
    are_indexes = chosen.is_numbered_index and partner.is_numbered_index
    is_whole = are_indexes and files.are_equally_long
    if is_namesake or is_whole or Pair(chosen, partner).are_counters:
        # Against such a key, another count of the rows means nothing.
        return [column for column in named if column.counts_from is None]
    if chosen.is_numbered_index and not are_indexes:
        return [column for column in others if column in named or column.counts_from is not None]
    return named


def doubts_about_index(files: Candidates, key: Pair) -> tuple[Doubt, ...]:
    """A frame's index may have been reset since, so the other columns have to bear it out."""
    if not key.has_numbered_index:
        return _doubts_about_counters(files, key)
    namesakes = [
        pair for pair in files.id_pairs if pair.is_named_alike and not pair.has_numbered_index
    ]
    for ids in namesakes[:MOST_TRIED]:
        if files.mostly_pair([ids]) and ids.contradicts(key):
            raise InputError(_on_contradiction(key, ids))
    ours, theirs = key.digests()
    doubts = _contradictions(files, key, is_key_in_order=ours == theirs)
    is_borne_out = not doubts and (namesakes or files.has_evidence)
    if is_borne_out or ours == theirs or ours.size != theirs.size:
        return doubts
    has_same_numbers = ours.in_any_order == theirs.in_any_order
    on_new_index = _doubts_about_new_index(key, has_same_numbers=has_same_numbers)
    return doubts or on_new_index


def _doubts_about_counters(files: Candidates, key: Pair) -> tuple[Doubt, ...]:
    """Ids that count the rows of both files may have been given as each file was saved."""
    others = [pair for pair in files.shared if pair.ours.at != key.ours.at]
    if not (key.are_counters and (others or files.witnesses)):
        return ()
    ours, theirs = key.digests()
    return _contradictions(files, key, is_key_in_order=ours == theirs)


def _doubts_about_new_index(key: Pair, *, has_same_numbers: bool) -> tuple[Doubt, ...]:
    """After a split or a shuffle, one frame keeps its index, and a new one counts from 0."""
    if has_same_numbers:
        # Predictions that were sorted, and kept their index, are common and pair rightly.
        return (Doubt(_on_new_index(*key, "is shuffled")),) if _is_new_index(key.theirs) else ()
    for kept, new in (key, key[::-1]):
        # The join has better words for the numbers from 0 against those from 1.
        if _is_new_index(new) and not _stays_below(kept, new):
            cause = _on_new_index(kept, new, "has other numbers")
            raise InputError(f"{cause} To pair by those numbers, name them with {option('id')}.")
    return ()


def _is_new_index(column: Column) -> bool:
    if column.counts_from is None:
        return False
    return probes.counts_rows(column.source, column.at, column.counts_from)


def _on_new_index(kept: Column, new: Column, fault: str) -> str:
    return (
        f"The files have as many rows, but column {quoted(kept.title)} of {kept.source.name} "
        f"{fault}, while column {quoted(new.title)} of {new.source.name} only counts its rows, as "
        f"a new frame's index does. If the rows are in one order, pass {option('id', BY_POSITION)}."
    )


def _contradictions(files: Candidates, key: Pair, *, is_key_in_order: bool) -> tuple[Doubt, ...]:
    """Only a doubt, as each file may have its own column of that name, such as the folds."""
    suspects: list[Pair] = []
    for order in files.orders:
        suspects += order.against if is_key_in_order else order.telling
    for pair in most_varied(suspects):
        if pair.contradicts(key):
            return (Doubt(_on_contradiction(key, pair)),)
    return ()


def _on_contradiction(key: Pair, other: Pair) -> str:
    return (
        f"Rows of {key.ours.source.name} and {key.theirs.source.name} that have the same number in "
        f"column {quoted(key.ours.title)} differ in column {quoted(other.ours.title)}, so one "
        f"file may have been numbered anew, which would pair the wrong rows. Name a column of ids "
        f"with {option('id')}, or pass {option('id', BY_POSITION)} if the rows are in one order."
    )
