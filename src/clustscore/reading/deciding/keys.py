"""Find the columns that pair the rows of two files, or check that position may."""

from collections.abc import Collection, Sequence
from enum import IntEnum, auto
from itertools import combinations, islice, pairwise, product

from clustscore.errors import InputError
from clustscore.reading.deciding.labels import ID_NAME, TOO_MANY_TO_SAMPLE, holds_ids
from clustscore.reading.sources.source import Source, ask, folded
from clustscore.reading.sources.tokens import (
    are_scores,
    is_integer,
    is_number,
    present,
    whole_number,
)
from clustscore.support.terms import either, option
from clustscore.support.wording import quoted

Sources = tuple[Source, Source]
# The columns that identify a row; none, to pair by position.
Key = tuple[int, ...]
# A column of the first file, and its like in the second.
Pair = tuple[int, int]
_MOST_TRIED = 6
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


def own_key(source: Source, taken: Collection[int]) -> Key:
    """The ids of a file that has no partner to show them."""
    width = min(len(source.columns), TOO_MANY_TO_SAMPLE)
    free = [at for at in range(width) if at not in (*taken, source.label_column)]
    has_labels = bool(taken) or source.label_column is not None
    ids = [at for at in free if holds_ids(source, at, labels_are_elsewhere=has_labels)]
    ids = ids[:-1] if ids == free and not has_labels else ids
    named = [at for at in ids if source.has_names and ID_NAME.fullmatch(folded(source.columns[at]))]
    usable = (at for at in (*named, *ids) if _may_identify(source, at))
    if (best := next(usable, None) if source.id_column is None else source.id_column) is None:
        return ()
    others = [at for at in free if at != best and has_labels and not source.may_overlap]
    if source.label_column is not None and not source.may_overlap:
        others += [at for at in taken if at not in (best, source.label_column)]
    pairs = [(at, at) for at in others if not are_scores(source.sample(at))]
    return tuple(at for at, _ in _widened((source, source), (best, best), pairs))


def _may_identify(source: Source, column: int) -> bool:
    is_unnamed = source.has_names and folded(source.columns[column]) in _ROW_NUMBER_TITLES
    if is_unnamed and _counts_from(source, column) is not None:
        return False
    cells = list(filter(None, source.sample(column)))
    return source.may_overlap or len({*cells}) == len(cells)


def _widened(sources: Sources, ids: Pair, others: list[Pair]) -> list[Pair]:
    """With one more column, if ids come again only in another sample, say."""
    if not others or _identifies(sources, [ids]):
        return [ids]
    wider = ([ids, pair] for pair in others[::-1][:_MOST_TRIED])
    return next((key for key in wider if _identifies(sources, key)), [ids])


def find_keys(
    sources: Sources, labels: Sequence[list[int]], weights: Sequence[Collection[int]]
) -> tuple[tuple[Key, Key], list[str]]:
    """The columns to join on, and a note that says which they are.

    For each file, `labels` and `weights` are the columns that the user named for other roles.
    """
    labels = [
        named or ([] if source.label_column is None else [source.label_column])
        for source, named in zip(sources, labels, strict=True)
    ]
    unnamed, free, ids = [], [], []
    for source, named, weight in zip(sources, labels, weights, strict=True):
        width = min(len(source.columns), TOO_MANY_TO_SAMPLE) if len(source.columns) > 1 else 0
        unnamed.append([at for at in range(width) if at not in named])
        free.append([at for at in unnamed[-1] if at not in weight])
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
    first, last = (source.id_column for source in sources)
    is_defined = first is not None and last is not None
    if first is not None and last is not None:
        best = first, last
    by_row_number = not is_defined and best is not None and merits[best][0] == _Evidence.ROW_NUMBERS
    key = [] if best is None else [best]
    # Without -r, a column that both files have is the labels, or is asked about later.
    if shared := [pair for pair in _shared(sources, unnamed) if labels[0] and pair != best]:
        if best is None or by_row_number:
            found = _key_of_several(sources, shared)
            key, by_row_number = found or key, by_row_number and not found
        elif not any(source.may_overlap for source in sources):
            key = _widened(sources, best, shared)
    if not key:
        return ((), ()), _on_position(sources, ids)
    keys = tuple(pair[0] for pair in key), tuple(pair[1] for pair in key)
    titles = dict.fromkeys(s.titles()[at] for s, k in zip(sources, keys, strict=True) for at in k)
    kind, on = "row numbers" if by_row_number else "ids", " and ".join(map(quoted, titles))
    is_plain = is_defined and len(key) == 1 and not any(source.has_names for source in sources)
    return keys, [] if is_plain else [
        f"Paired the rows by their {kind}, in column{'s' * (len(key) > 1)} {on}."
    ]


def _merit(sources: Sources, pair: Pair, both_ids: bool) -> tuple[int, ...] | None:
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


def _shared(sources: Sources, free: list[list[int]]) -> list[Pair]:
    left, right = sources
    if not (left.has_names and right.has_names):
        return []
    places = {folded(right.columns[at]): at for at in free[1]}
    titles = {at: folded(left.columns[at]) for at in free[0]}
    return [(at, places[title]) for at, title in titles.items() if title and title in places]


def _key_of_several(sources: Sources, shared: list[Pair]) -> list[Pair]:
    """Nothing if the shared columns agree row by row, or else those that identify the rows."""

    def rows(side: int) -> str:
        roles = {f"k{n}": (pair[side],) for n, pair in enumerate(shared)}
        return f"(SELECT *, 1 AS here FROM {sources[side].relation(roles)} WHERE NOT blank)"

    def sql() -> str:
        facts = (
            f"bool_or(a.here = b.here AND a.k{n} IS DISTINCT FROM b.k{n}), "
            f"sum(hash(a.k{n})) = sum(hash(b.k{n}))"
            for n in range(len(shared))
        )
        return f"""SELECT count(a.here) = count(b.here), {", ".join(facts)}
            FROM {rows(0)} a POSITIONAL JOIN {rows(1)} b"""

    ((as_long, *facts),) = ask(sources, sql, sources[0].space.rows)
    against, usable = [], []
    for pair, differs, same_values in zip(shared, facts[::2], facts[1::2], strict=True):
        ours, theirs = (set(s.sample(at)) for s, at in zip(sources, pair, strict=True))
        is_id = ID_NAME.fullmatch(folded(sources[0].columns[pair[0]]))
        # A column that holds other values in each file, such as a score, says nothing of order.
        share = len(ours & theirs) / max(min(len(ours), len(theirs)), 1)
        if same_values or (is_id and share) or (share >= 0.5 and not as_long):
            usable.append(pair)
            against += [pair] if differs or not as_long else []
    if not against:
        return []
    usable.sort(key=lambda pair: are_scores(sources[0].sample(pair[0])))
    for key in [*islice(combinations(usable, 2), _MOST_TRIED), usable]:
        if _identifies(sources, key) and _are_the_same_points(sources, key):
            return list(key)
    if not as_long:
        return []
    left, right = sources
    raise InputError(
        f"Column {quoted(left.columns[against[0][0]])} shows that {left.name} and {right.name} "
        "list the points in different orders. Give both columns that tell every point apart, and "
        f"name them with {option('id')}, or pass {option('id', 'none')} to pair by position."
        + either("", " If it holds labels, name it with -p.")
    )


def _keyed(sources: Sources, key: Sequence[Pair], side: int) -> str:
    columns = tuple(pair[side] for pair in key)
    return f"(SELECT id FROM {sources[side].relation({'id': columns})} WHERE NOT blank)"


def _identifies(sources: Sources, key: Sequence[Pair]) -> bool:
    def sql() -> str:
        each = (
            f"(SELECT count(DISTINCT id) = count(*) FROM {_keyed(sources, key, s)})" for s in (0, 1)
        )
        return f"SELECT {' AND '.join(each)}"

    return bool(ask(sources, sql, sources[0].space.rows)[0][0])


def _are_the_same_points(sources: Sources, key: Sequence[Pair]) -> bool:
    """Mostly, at least: two columns of measurements may tell rows apart and still pair none."""

    def sql() -> str:
        return f"""SELECT 2 * count(*) FILTER (a.id = b.id) > least(count(a.id), count(b.id))
            FROM {_keyed(sources, key, 0)} a FULL JOIN {_keyed(sources, key, 1)} b ON a.id = b.id"""

    return bool(ask(sources, sql, sources[0].space.rows)[0][0])


def is_shuffled(source: Source, column: int) -> bool:
    """Whether these are numbered ids in another order than their own."""
    numbers = _integers(source, column)
    named = column == 0 or ID_NAME.fullmatch(folded(source.columns[column]))
    return bool(named and numbers and numbers != sorted(numbers))


def _on_position(sources: Sources, ids: list[list[int]]) -> list[str]:
    notes = []
    for source, other, found in zip(sources, sources[::-1], ids, strict=True):
        for at in found:
            if _counts_from(source, at) is not None and source.is_ordered:
                continue
            title = quoted(source.titles()[at])
            if not source.is_ordered or is_shuffled(source, at):
                raise InputError(
                    f"{source.name} has ids in no fixed order, and {other.name} has none to match "
                    f"them with. Give both files an id column, and name it with {option('id')}."
                )
            notes = [
                f"Paired the rows by position: {source.name} has ids in column {title}, but "
                f"{other.name} has none like them. If it does, name them with {option('id')}."
            ]
    return notes
