"""The outline of several ranked comparisons."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from clustscore.display import pictures
from clustscore.display.comparisons import details
from clustscore.display.nouns import cluster_noun, extent, group_noun, row_text
from clustscore.display.outline import (
    NAME,
    Block,
    Cell,
    Either,
    Headline,
    Lines,
    Notes,
    Number,
    Picture,
    Section,
    decimal,
    percent,
    tabular,
    whole,
)
from clustscore.display.scores import glossary, scale_of, uncertainty, with_interval
from clustscore.support.terms import either, option
from clustscore.support.wording import Note, listing, plural, printable
from clustscore.table.labels import Label
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard

# A column with this many times the reference's clusters is more likely a measurement.
_ODDLY_FINE = 50
_MOST_DETAILED = 20


def of_leaderboard(board: Leaderboard) -> Iterator[Block]:
    lead, first = board._lead, board._first
    heading, verdict = _heading(board), _verdict(board)
    headline = verdict or f"{first.predicted} ranks first: {with_interval(first, lead)}"
    yield Either([verdict and f"{verdict}.", Lines([heading])], [Headline(heading, headline)])
    yield Section("Ranking", _ranking(board))
    yield f"{lead.heading}: {scale_of(lead)}."
    yield Either(on_page=_each_in_detail(board))
    yield Notes(notes_of(board))
    yield glossary(board._indices)


def _each_in_detail(board: Leaderboard) -> Iterator[Block]:
    if board._first.intervals:
        yield "Below the ranking, each prediction opens to show where it goes wrong."
    else:
        yield f"To learn whether the lead is more than luck, pass {option('interval', True)}."
    which = "each" if len(board) <= _MOST_DETAILED else f"each of the best {_MOST_DETAILED}"
    yield Section("Where they go wrong", [f"Open {which} for its pictures and its worst cases."])
    for result in islice(board.values(), _MOST_DETAILED):
        title = f"{result.predicted}: {with_interval(result, board._lead)}"
        yield Section(title, details(result), is_folded=True)


def _ranking(board: Leaderboard) -> Iterator[Block]:
    """Intervals and chance get a table of their own, so that each table fits a screen."""
    lead, best = board._lead, board._first
    scores = [result.scores[lead.key] for result in board.values()]
    leading, every = [], []
    for name, result, score in zip(board, board.values(), scores, strict=True):
        row: dict[str, Cell] = {
            "rank": whole(1 + scores.index(score)),
            "prediction": printable(result.predicted, 2 * NAME),
        }
        sureness = uncertainty(result, lead.key) | _behind(board, name)
        leading.append(row | {lead.heading: decimal(score)} | sureness)
        row[f"{cluster_noun(result)}s"] = whole(cluster_counts(result._table)[1])
        for index in board._indices:
            row[index.heading] = decimal(result.scores.get(index.key))
        if result._table.groups is not None:
            mean = decimal(result.group_means.get(lead.key))
            row[f"{lead.heading}, {group_noun(result)} mean"] = mean
        every.append(row | _faults(result))
    if board.behind:
        yield Picture(partial(pictures.distances, board))
    if best.intervals or best.chance:
        yield tabular(leading)
    yield tabular(every)


def _faults(result: Comparison) -> dict[str, Cell]:
    if result._is_of_objects:
        record = result._objects[0].record
        at = f" at {record.iou:g}"
        return {f"missed{at}": whole(record.missed), f"spurious{at}": whole(record.spurious)}
    for worst in result._account.clusters(1):
        if worst.recall < 1:
            name = printable(row_text(result)(worst.label), NAME // 2)
            return {"worst cluster": f"{name} ({percent(worst.recall).text})"}
    return {"worst cluster": ""}


def _distance_text(board: Leaderboard, name: Label) -> str:
    estimate, low, high = board._distance(name)
    # Enough digits to show on which side of 0 the interval ends.
    digits = next((n for n in (3, 4, 5) if low <= 0 or round(low, n)), 6)
    return f"{estimate:z.{digits}f} ({low:z.{digits}f} to {high:z.{digits}f})"


def _behind(board: Leaderboard, name: Label) -> dict[str, Cell]:
    if not board.behind:
        return {}
    if name not in board.behind:
        return {"behind the first": Number("", 0)}
    text = _distance_text(board, name)
    estimate, _, _ = board._distance(name)
    return {"behind the first": Number(text, estimate, "tied" if name in board.tied else None)}


def _verdict(board: Leaderboard) -> str:
    """Without its full stop. Nothing, unless each was compared with the first."""
    if not board.behind:
        return ""
    names = {name: result.predicted for name, result in board.items()}
    tied, index = [printable(names[name], NAME) for name in board.tied], board._lead.heading
    if len(tied) == 1:
        second = [*board][1]
        lead = _distance_text(board, second)
        return f"{tied[0]} is ahead of {printable(names[second], NAME)} by {lead} in {index}"
    first, *others = tied
    if len(others) == 1:
        sentence = f"{first} and {others[0]} cannot be told apart by {index}"
    else:
        # Only distances to the first were tested, so the others may differ among themselves.
        sentence = f"{_some(others)} cannot be told apart from {first}, the first by {index}"
    behind = [printable(names[name], NAME) for name in board if name not in board.tied]
    if len(behind) == 1:
        return f"{sentence}; {behind[0]} is behind"
    return f"{sentence}; the other {len(behind):,} are behind" if behind else sentence


def _some(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) <= 4 else listing(names, most=3)


def _heading(board: Leaderboard) -> str:
    best = board._first
    return (
        f"{best.reference} vs {plural(len(board), 'prediction')}: {extent(best)}, "
        f"{plural(cluster_counts(best._table)[0], f'reference {cluster_noun(best)}')}"
    )


def notes_of(board: Leaderboard) -> list[Note]:
    about: dict[Note, list[str]] = {}
    for result in board.values():
        for note in result._marked_notes():
            about.setdefault(note, []).append(result.predicted)
    notes = [
        note if len(names) == len(board) else note._replace(text=f"{listing(names)}: {note.text}")
        for note, names in about.items()
    ]
    return [*notes, *map(Note, _notes_on_fairness(board))]


def _notes_on_fairness(board: Leaderboard) -> Iterator[str]:
    # Spurious points differ from one prediction to the next, and are charged for.
    tables = [result._table for result in board.values()]
    sizes = {
        t.n
        - (0 if t.reference.background_at is None else t.reference.sums[t.reference.background_at])
        for t in tables
    }
    if max(sizes) - min(sizes) > 1e-9 * max(sizes):
        yield "The predictions were scored on different points, so the ranking is not fair."
    k = cluster_counts(tables[0])[0]
    odd = [
        one.predicted for one in board.values() if cluster_counts(one._table)[1] > _ODDLY_FINE * k
    ]
    if 0 < len(odd) < len(tables):
        yield (
            f"{listing(odd)}: over {_ODDLY_FINE} times as many clusters as the reference. Leave "
            f"measurements out{either('', ', by naming each prediction with -p')}."
        )
