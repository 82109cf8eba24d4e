"""What pairs the rows of two files? Position is the last resort, and needs evidence too."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, islice, product

from clustscore.errors import InputError
from clustscore.reading.asked import BY_POSITION
from clustscore.reading.choices import Choice, first_answer
from clustscore.reading.deciding.candidates import Candidates, Pair, Side, columns_of
from clustscore.reading.deciding.counters import is_tied_by_chance, rather_than_counter
from clustscore.reading.deciding.key_doubts import (
    check_not_shifted,
    doubts_about_chance,
    doubts_about_index,
    doubts_about_ranks,
    doubts_about_rivals,
    doubts_about_start,
)
from clustscore.reading.deciding.objections import (
    check_measurements,
    check_order,
    check_ordered,
    notes_on_lone_ids,
    notes_on_unchecked,
)
from clustscore.reading.deciding.own_keys import MOST_TRIED, named_key, names_a_key, own_key
from clustscore.reading.deciding.plan import Key, Plan
from clustscore.reading.sources.mentions import Mentions
from clustscore.reading.sources.tokens import is_integer, is_number
from clustscore.support.terms import either
from clustscore.support.wording import Doubt, quoted

Keys = Choice[tuple[Key, Key]]
NO_KEYS: tuple[Key, Key] = (), ()
_LEAD_OF_IDS = 1.1


def mentions(files: Candidates) -> Keys | None:
    if isinstance(files.ours.source, Mentions):
        return Choice(NO_KEYS, "a mention's id is its document and its span")
    return None


def users_word(files: Candidates) -> Keys | None:
    if all(side.reading.asked.id is None for side in files.sides):
        return None
    ours, theirs = _asked_key(files.ours, files.theirs), _asked_key(files.theirs, files.ours)
    if len(ours) != len(theirs):
        raise InputError(
            f"{files.ours.source.name} would be paired on {len(ours)} columns and "
            f"{files.theirs.source.name} on {len(theirs)}. Name the same number of id columns for "
            "each."
        )
    notes = tuple(
        Doubt(f"Paired the rows by position, though their order in {source.name} means nothing.")
        for source in (files.ours.source, files.theirs.source)
        if not (ours or source.defines.ordered or files.plan.is_one_file)
    )
    return Choice((ours, theirs), "it was asked for", notes)


def _asked_key(side: Side, other: Side) -> Key:
    source, name, others_name = side.source, side.reading.asked.id, other.reading.asked.id
    is_only_the_others = name == others_name and not names_a_key(source, name)
    if is_only_the_others and names_a_key(other.source, name):
        # A format that defines its ids needs no name for them.
        if source.defines.id_column is not None:
            return own_key(source, side.labels).value
        try:
            return named_key(source, name or ())
        except InputError as error:
            twice = either("", " Give --id twice to name one in each file.")
            raise InputError(f"{error}{twice}") from error
    if name is None and (others_name == BY_POSITION or names_a_key(source, others_name)):
        name = others_name
    return own_key(source, side.labels).value if name is None else named_key(source, name)


def one_file(files: Candidates) -> Keys | None:
    if not files.plan.is_one_file:
        return None
    if not files.ours.source.may_overlap:
        return Choice(NO_KEYS, "both labellings are in one file")
    own = own_key(files.ours.source, files.ours.labels + files.theirs.labels)
    return Choice((own.value, own.value), own.because)


def both_formats_define_them(files: Candidates) -> Keys | None:
    ours, theirs = (side.source.defines for side in files.sides)
    if ours.id_column is None or theirs.id_column is None:
        return None
    key = [Pair(files.ours.column(ours.id_column), files.theirs.column(theirs.id_column))]
    if key[0].are_counters and key[0].has_numbered_index and _have_plain_ids(files):
        return None
    if ours.layer_column is not None and theirs.layer_column is not None:
        key.append(
            Pair(files.ours.column(ours.layer_column), files.theirs.column(theirs.layer_column))
        )
    found = _joined_on(files, key, "both formats define their ids")
    is_plain = len(found.value[0]) == 1 and not (ours.has_names or theirs.has_names)
    return found._replace(notes=()) if is_plain else found


def _have_plain_ids(files: Candidates) -> bool:
    """Beside the count of rows. One file's may be the other's index, if that has no others."""
    pairs = [pair for pair in files.id_pairs if pair.common and not pair.are_counters]
    if all(len(side.ids) > 1 for side in files.sides):
        pairs = [pair for pair in pairs if pair.are_of_one_kind]
    return any(files.mostly_pair([p]) and not p.may_be_ranks for p in pairs[:MOST_TRIED])


def one_format_defines_them(files: Candidates) -> Keys | None:
    for pair in files.id_pairs:
        is_defined = any(c.is_the_formats_id and not c.is_numbered_index for c in pair)
        if is_defined and pair.common and not pair.are_counters:
            return _joined_on(files, [pair], "one format defines its ids, and the other has them")
    return None


def ids_alike(files: Candidates) -> Keys | None:
    pairs = [pair for pair in files.id_pairs if any(pair.likeness) and not pair.are_counters]
    pair = _best_of(files, pairs)
    if pair is not None and is_tied_by_chance(files, pair):
        pair = _best_of(files, [pair for pair in pairs if not is_tied_by_chance(files, pair)])
    if pair is None:
        return None
    how = "share values" if pair.common else "are named alike, or stand where ids do"
    return _joined_on(files, [pair], f"both files have distinct values there, which {how}")


def _best_of(files: Candidates, pairs: list[Pair]) -> Pair | None:
    """Numbers share some values with the rows' numbers by chance, so all the rows decide."""
    if not pairs:
        return None
    best = pairs[0]
    as_likely = [pair for pair in pairs if pair.likeness == best.likeness]
    if len(as_likely) > 1 and best.common and not best.is_named_alike:
        best = max(as_likely[:MOST_TRIED], key=lambda pair: _merit(files, pair))
    return rather_than_counter(files, best) if best.has_counter else best


def _merit(files: Candidates, pair: Pair) -> float:
    """A count of the rows pairs with any small numbers, so it has to pair clearly more."""
    has_lead = pair.are_named_for_ids and not pair.has_counter
    return files.n_paired([pair]) * (_LEAD_OF_IDS if has_lead else 1)


def named_counters(files: Candidates) -> Keys | None:
    for pair in files.id_pairs:
        is_named = not all(column.has_row_number_name for column in pair)
        if pair.are_counters and any(pair.likeness) and is_named:
            return _joined_on(files, [pair], "both files number their rows under a name")
    return None


def text_ids(files: Candidates) -> Keys | None:
    """Their first values differ, but those further down may agree."""
    if any(not side.labels and side.ids == side.free for side in files.sides):
        return None  # one of these columns must be the labels, with a sample of singletons
    for pair in files.id_pairs:
        if not any(is_number(value) for column in pair for value in column.as_ids):
            return _joined_on(files, [pair], "both files have distinct text there")
    return None


def several_shared_columns(files: Candidates) -> Keys | None:
    if not files.order.against:
        return None
    # A mere count of the rows would identify them in any order.
    usable = [p for p in files.order.telling if p in files.order.against or not p.are_counters]
    telling = sorted(usable, key=lambda pair: pair.ours.holds_scores)
    for key in [*islice(combinations(telling, 2), MOST_TRIED), telling]:
        if files.identify(key) and files.mostly_pair(key):
            return _noted(key, "ids", "the rows' order differs, and these columns identify them")
    return None


def row_numbers(files: Candidates) -> Keys | None:
    """A frame that was shuffled and reindexed has them too, so they prove no more than position."""
    for pair in files.id_pairs:
        if pair.are_counters and any(pair.likeness):
            check_order(files)
            keys = _noted([pair], "row numbers", "both files number their rows")
            return _with_doubts(files, pair, keys)
    return None


def ids_on_one_side(files: Candidates) -> Keys | None:
    """The other column repeats some of them, which the join will report."""
    pairs = {
        *product(files.ours.ids, files.theirs.free),
        *product(files.ours.free, files.theirs.ids),
    }
    for pair in sorted(map(Pair._make, pairs), key=lambda pair: columns_of([pair])):
        if pair.ours in files.ours.ids and pair.theirs in files.theirs.ids:
            continue
        every = pair.ours.as_ids | pair.theirs.as_ids
        shares_text = not all(map(is_integer, pair.common)) and 2 * len(pair.common) >= len(every)
        if pair.is_named_alike or shares_text:
            return _joined_on(files, [pair], "one file has ids, and the other a column like them")
    return None


def position(files: Candidates) -> Keys:
    check_order(files)
    check_measurements(files)
    for side, other in (files.sides, files.sides[::-1]):
        check_ordered(side, other)
    notes = notes_on_lone_ids(files, "position") or notes_on_unchecked(files)
    return Choice(NO_KEYS, "the files share no ids, and nothing speaks against their order", notes)


RULES = (
    mentions,
    users_word,
    one_file,
    both_formats_define_them,
    one_format_defines_them,
    ids_alike,
    named_counters,
    text_ids,
    several_shared_columns,
    row_numbers,
    ids_on_one_side,
)


def choose_keys(plan: Plan) -> Plan:
    files = Candidates(plan)
    keys = first_answer(RULES, files) or position(files)
    ours, theirs = (Choice(key, keys.because, keys.notes) for key in keys.value)
    reference, predicted = replace(plan.reference, ids=ours), replace(plan.predicted, ids=theirs)
    return replace(plan, reference=reference, predicted=predicted)


def _joined_on(files: Candidates, key: list[Pair], because: str) -> Keys:
    """With one more shared column, if the ids come again only in another sample, say."""
    others = [pair for pair in files.shared if columns_of([pair]) != columns_of(key)]
    may_overlap = any(side.source.may_overlap for side in files.sides)
    if others and not may_overlap and not files.identify(key):
        for pair in others[::-1][:MOST_TRIED]:
            if files.identify([*key, pair]):
                because += f", and they come again only with another {quoted(pair.ours.title)}"
                return _noted([*key, pair], "ids", because)
    keys = _noted(key, "ids", because)
    return _with_doubts(files, key[0], keys) if len(key) == 1 else keys


def _with_doubts(files: Candidates, pair: Pair, keys: Keys) -> Keys:
    check_not_shifted(pair)
    doubts = (
        doubts_about_index(files, pair)
        or doubts_about_start(pair)
        or doubts_about_ranks(pair)
        or doubts_about_chance(files, pair)
        or doubts_about_rivals(files, pair)
    )
    notes = keys.notes
    if pair.are_counters and pair.has_numbered_index and not files.has_evidence:
        notes = notes_on_lone_ids(files, "row number") or notes
    return keys._replace(notes=(*notes, *doubts))


def _noted(key: Sequence[Pair], kind: str, because: str) -> Keys:
    titles = dict.fromkeys([*(pair.ours.title for pair in key), *(p.theirs.title for p in key)])
    columns = "columns" if len(key) > 1 else "column"
    note = f"Paired the rows by their {kind}, in {columns} {' and '.join(map(quoted, titles))}."
    return Choice(columns_of(key), because, (note,))
