"""The outline of several ranked comparisons."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display import pictures
from clustscore.display.comparisons import details
from clustscore.display.nouns import cluster_noun, extent, group_noun, new_data, row_text
from clustscore.display.outline import (
    NAME,
    Block,
    Cell,
    Either,
    Emphasis,
    Headline,
    Lines,
    Notes,
    Number,
    Picture,
    Section,
    Tabular,
    decimal,
    percent,
    tabular,
    whole,
)
from clustscore.display.scores import glossary, in_a_phrase, mean_heading, scale_of, uncertainty
from clustscore.indices.declaration import Declaration
from clustscore.support.terms import either
from clustscore.support.wording import Gist, Note, listing, plural, printable
from clustscore.table.labels import Label
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from clustscore.display.styles import Style
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard

# A column with this many times the reference's clusters is more likely a measurement.
_ODDLY_FINE = 50
_MOST_DETAILED = 20


def of_leaderboard(board: Leaderboard) -> Iterator[Block]:
    lead, first = board._lead, board._first
    heading, verdict = _heading(board), _verdict(board)
    headline = verdict or f"{first._title} ranks first: {in_a_phrase(first, lead)}"
    scope = _scope(board)
    sentence = verdict and f"{verdict}. {scope}".rstrip()
    yield Either([sentence, Lines([heading])], [Headline(heading, headline), scope])
    yield Section("Ranking", ranking(board))
    yield f"{lead.heading}: {scale_of(lead)}."
    yield Either(on_page=_each_in_detail(board))
    yield Notes(notes_of(board))
    yield glossary(board._indices)


def _scope(board: Leaderboard) -> str:
    if not board.behind:
        return ""
    study = either("cs.study", "clustscore study")
    sample = new_data(board._first)
    return f"That holds for these runs, on {sample}. To compare methods over seeds, use {study}."


def for_a_paper(board: Leaderboard, style: Style) -> Tabular:
    """It shows what the report ranks by, which with local labels is the groups' means."""
    names = list(board._figures(board._lead))
    columns: list[list[Cell]] = [[board[name]._title for name in names]]
    columns += [_column_for_a_paper(board, index, names, style) for index in board._indices]
    header = ["prediction", *(index.heading for index in board._indices)]
    caption = _caption(board, style)
    return Tabular(header, list(zip(*columns, strict=True)), caption=caption)


def _column_for_a_paper(
    board: Leaderboard, index: Declaration, names: list[Label], style: Style
) -> list[Cell]:
    figures = board._figures(index)
    scores = np.array([figures.get(name, np.nan) for name in names])
    scale, best = style.scale_of(index, scores), board._best_by(index)
    tied = board.tied if index is board._lead and _shows_distances(board) else []
    cells: list[Cell] = []
    for name, score in zip(names, scores.tolist(), strict=True):
        emphasis: Emphasis = "best" if name in best else "tied" if name in tied else None
        cells.append(Number("–" if isnan(score) else style.text(score, scale), score, emphasis))
    return cells


def _caption(board: Leaderboard, style: Style) -> str:
    sentences = [f"{_heading(board)}."]
    if board._means:
        sentences.append(f"Each score is the mean over the {group_noun(board._first)}s.")
    if style.percent:
        sentences.append("Shares are in percent.")
    sentences.append("Bold: the best score.")
    if _shows_distances(board):
        sentences.append(
            f"Underlined: cannot be told from the first by {_heading_of(board, board._lead)}, for "
            f"these runs on {new_data(board._first)} (at 5%, with Šidák's correction)."
        )
    return " ".join(sentences)


def _each_in_detail(board: Leaderboard) -> Iterator[Block]:
    if board._first.intervals:
        yield "Below the ranking, each prediction opens to show where it goes wrong."
    else:
        how = either("pass interval=True to compare_many", "add --interval to clustscore compare")
        yield f"To learn whether the lead is more than luck, {how}."
    which = "each" if len(board) <= _MOST_DETAILED else f"each of the best {_MOST_DETAILED}"
    yield Section("Where they go wrong", [f"Open {which} for its pictures and its worst cases."])
    for result in islice(map(board.__getitem__, board._figures(board._lead)), _MOST_DETAILED):
        title = f"{result._title}: {in_a_phrase(result, board._lead)}"
        yield Section(title, details(result), is_folded=True)


def ranking(board: Leaderboard) -> Iterator[Block]:
    """Intervals and chance get a table of their own, so that each table fits a screen."""
    lead, best, ranked = board._lead, board._first, board._figures(board._lead)
    figures = list(ranked.values())
    leading, every = [], []
    for name, figure in ranked.items():
        result = board[name]
        row: dict[str, Cell] = {
            "rank": whole(1 + figures.index(figure)),
            "prediction": printable(result._title, 2 * NAME),
        }
        if board._means:
            row[mean_heading(result, lead)] = decimal(figure)
        score = {_heading_of(board, lead): decimal(result.scores[lead.key])}
        leading.append(row | score | uncertainty(result, lead.key) | _behind(board, name))
        every.append(row | _scores(board, result) | _faults(result))
    if _shows_distances(board):
        yield Picture(partial(pictures.distances, board))
    if best.intervals or best.chance:
        yield tabular(leading)
    yield tabular(every)


def _heading_of(board: Leaderboard, index: Declaration) -> str:
    is_beside_mean = board._means and index is board._lead
    return f"pooled {index.heading}" if is_beside_mean else index.heading


def _scores(board: Leaderboard, result: Comparison) -> dict[str, Cell]:
    lead = board._lead
    cells: dict[str, Cell] = {f"{cluster_noun(result)}s": whole(cluster_counts(result._table)[1])}
    for index in board._indices:
        cells[_heading_of(board, index)] = decimal(result.scores.get(index.key))
    if result._table.groups is not None:
        cells[mean_heading(result, lead)] = decimal(result.group_means.get(lead.key))
    return cells


def _shows_distances(board: Leaderboard) -> bool:
    """They are distances from the first when pooled, which the groups' means may not put first."""
    return bool(board.behind) and not board._rivals


def _faults(result: Comparison) -> dict[str, Cell]:
    if result._is_of_objects:
        record = result._objects[0].record
        at = f" at {record.iou:g}"
        return {f"missed{at}": whole(record.missed), f"spurious{at}": whole(record.spurious)}
    for worst in result._account.clusters(1):
        if worst.recall < 1:
            name = printable(row_text(result)(worst.label), NAME // 2)
            return {"worst class": f"{name} ({percent(worst.recall).text})"}
    return {"worst class": ""}


def _distance_text(board: Leaderboard, name: Label) -> str:
    estimate, low, high = board._distance(name)
    # Enough digits to show on which side of 0 the interval ends.
    digits = next((n for n in (3, 4, 5) if low <= 0 or round(low, n)), 6)
    return f"{estimate:z.{digits}f} ({low:z.{digits}f} to {high:z.{digits}f})"


def _behind(board: Leaderboard, name: Label) -> dict[str, Cell]:
    if not _shows_distances(board):
        return {}
    if name not in board.behind:
        return {"behind the first": Number("", 0)}
    text = _distance_text(board, name)
    estimate, _, _ = board._distance(name)
    return {"behind the first": Number(f"tied: {text}" if name in board.tied else text, estimate)}


def _verdict(board: Leaderboard) -> str:
    """Without its full stop. Nothing, unless there is more to say than who is first."""
    if board._rivals:
        return dispute(board)
    if not board.behind:
        return ""
    names = {name: result._title for name, result in board.items()}
    tied = [printable(names[name], NAME) for name in board.tied]
    index = _heading_of(board, board._lead)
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


def dispute(board: Leaderboard) -> str:
    first = printable(board._first._title, NAME)
    rival = printable(board[board._rivals[0]]._title, NAME)
    return (
        f"No prediction is ahead in {board._lead.heading}: {first} is first when pooled, but "
        f"{rival} does as well or better by the mean of the {group_noun(board._first)}s"
    )


def _some(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) <= 4 else listing(names, most=3)


def _heading(board: Leaderboard) -> str:
    best = board._first
    return (
        f"{best.reference} vs {plural(len(board), 'prediction')}: {extent(best)}, "
        f"{plural(cluster_counts(best._table)[0], f'reference {cluster_noun(best)}')}"
    )


def notes_of(board: Leaderboard, order: Iterable[Label] | None = None) -> list[Note]:
    """One of each kind, with the predictions that it is about, best first or in this `order`."""
    by_kind: dict[object, list[tuple[str, Note]]] = {}
    for result in map(board.__getitem__, order or board):
        for note in result._marked_notes():
            kind = note.gist.kind if note.gist else note.text
            by_kind.setdefault(kind, []).append((result._title, note))
    # That some methods leave no point unassigned is no news, if another does.
    if len(by_kind.get(("no noise",), ())) < len(board):
        by_kind.pop(("no noise",), None)
    notes = [_as_one(alike, len(board)) for alike in by_kind.values()]
    return [*notes, *_notes_on_fairness(board)]


def _as_one(alike: list[tuple[str, Note]], predictions: int) -> Note:
    names = [name for name, _ in alike]
    _, first = alike[0]
    if first.gist and any(note != first for _, note in alike):
        each = [
            f"{printable(name, NAME)} ({note.gist.figure})" for name, note in alike if note.gist
        ]
        text = f"{first.gist.sentence} This holds for {listing(each, most=_MOST_DETAILED)}."
        return first._replace(text=text)
    if len(names) == predictions:
        return first
    return first._replace(text=f"{listing(names)}: {first.text}")


def _notes_on_fairness(board: Leaderboard) -> Iterator[Note]:
    # Spurious points differ from one prediction to the next, and are charged for.
    tables = [result._table for result in board.values()]
    sizes = {
        t.n
        - (0 if t.reference.background_at is None else t.reference.sums[t.reference.background_at])
        for t in tables
    }
    if max(sizes) - min(sizes) > 1e-9 * max(sizes):
        yield Note("The predictions were scored on different points, so the ranking is not fair.")
    k = cluster_counts(tables[0])[0]
    odd = [one._title for one in board.values() if cluster_counts(one._table)[1] > _ODDLY_FINE * k]
    if 0 < len(odd) < len(tables):
        text = (
            f"{listing(odd)}: over {_ODDLY_FINE} times as many clusters as the reference. If that "
            "is a measurement and no clustering, leave it "
            f"out{either('', ', by naming each prediction with -p')}."
        )
        yield Note(text, gist=Gist(("oddly fine",), text, ""))
