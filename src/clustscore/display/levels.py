"""The outline of several predictions against the levels of one reference."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from clustscore.display import pictures
from clustscore.display.leaderboards import dispute, notes_of, ranking
from clustscore.display.nouns import extent, new_data, row_text
from clustscore.display.outline import (
    NAME,
    PAGE_ROWS,
    Block,
    Cell,
    Either,
    Headline,
    Lines,
    Notes,
    Picture,
    Section,
    Tabular,
    decimal,
    percent,
    whole,
)
from clustscore.display.scores import figure_heading, glossary, in_a_phrase, scale_of
from clustscore.indices.declaration import Declaration
from clustscore.support.wording import Note, classes, in_words, listing, plural, printable
from clustscore.table.labels import Label
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard
    from clustscore.results.levels import Levels

_TEXT_ROWS = 25
_MOST_NAMED = 20
# A smaller share would be printed as 0.000.
_LEAST_SHARE = 0.0005
# With levels, most predictions are too fine or too coarse for some. The grid shows that.
_ON_SHAPE = {("more",), ("fewer",), ("below 0",), ("above nca",)}
_CHOSEN = (
    "The reference chose these winners: they were picked by their scores against your labels. A "
    "setting that you pick without true labels will probably score lower."
)


def of_levels(result: Levels) -> Iterator[Block]:
    finest = result._finest
    fullest = _fullest(result.values())
    heading = (
        f"{plural(len(result), 'level')} vs {plural(len(finest), 'prediction')}: {extent(fullest)}"
    )
    yield Either([Lines([heading])], [Headline(heading, _headline(result))])
    for level in result:
        yield " ".join(_verdict(result, level))
    if len(finest) > 1:
        yield _CHOSEN
    yield Section("Each prediction at each level", _grid(result))
    yield Section("What gets mixed", _mixing(result))
    yield from _rankings(result)
    yield Notes(notes_of_levels(result))
    yield glossary(finest._indices)


def _fullest(boards: Iterable[Leaderboard]) -> Comparison:
    every = (one for board in boards for one in board.values())
    return max(every, key=lambda one: one._table.n)


def _name(name: Label) -> str:
    return printable(str(name), NAME)


def _names(board: Leaderboard, names: Iterable[Label], most: int = _MOST_NAMED) -> str:
    return in_words([_name(board[name]._title) for name in names], most)


def _headline(result: Levels) -> str:
    each = []
    for level, board in result.items():
        best = board._best_by(board._lead)
        doubt = " (no clear lead)" if len(board.tied) > len(best) or board._rivals else ""
        each.append(f"{_names(board, best, most=3)} for {_name(level)}{doubt}")
    return f"Best by {figure_heading(result._finest)}: {'; '.join(each)}"


def _verdict(result: Levels, level: Label) -> Iterator[str]:
    board = result[level]
    best = board._best_by(board._lead)
    n_classes = result._n_clusters(level)
    size = classes(n_classes)
    fullest = _fullest([board])
    if fullest._table.n < _fullest(result.values())._table.n:
        size += f", on {extent(fullest)}"
    subject = f"For {_name(level)} ({size})"
    score = in_a_phrase(board[best[0]], board._lead)
    if len(board) == 1:
        yield f"{subject}: {score}."
        return
    if board._rivals:
        yield f"{subject}: {dispute(board)}."
        return
    yield f"{subject}, {_names(board, best)} {'is' if len(best) == 1 else 'tie as'} best: {score}."
    for name in best[:_MOST_NAMED]:
        own, _ = cluster_counts(board[name]._table)
        if own < n_classes:
            yield f"But {_names(board, [name])} is scored on only {classes(own)}."
    if close := [name for name in board.tied if name not in best]:
        yield f"On {new_data(board._first)}, {_names(board, close)} may do as well."
    yield from _dissent(board, best)


def _dissent(board: Leaderboard, best: list[Label]) -> Iterator[str]:
    by_choice: dict[str, list[str]] = {}
    for index in board._indices:
        own = board._best_by(index)
        if own and not set(own) & set(best):
            by_choice.setdefault(_names(board, own, most=3), []).append(index.heading)
    for choice, indices in by_choice.items():
        yield f"{in_words(indices)} {'prefers' if len(indices) == 1 else 'prefer'} {choice}."


def _grid(result: Levels) -> Iterator[Block]:
    lead = result._finest._lead
    yield Picture(partial(pictures.levels, result))
    yield Either(_rows(result, _TEXT_ROWS), _rows(result, PAGE_ROWS))
    legend = f"Each level's column holds {figure_heading(result._finest)}: {scale_of(lead)}."
    stars = " A * marks the best." if len(result._finest) > 1 else ""
    yield Either([legend + stars], [legend])


def _rows(result: Levels, most: int) -> Iterator[Block]:
    names = result._in_order
    shown = names if len(names) <= most else _best_few(result, most)
    header = ["prediction", "clusters", *map(_name, result), "fits best"]
    columns = [_column(board, result._finest._lead, shown) for board in result.values()]
    rows: list[list[Cell]] = []
    for name, scores in zip(shown, zip(*columns, strict=True), strict=True):
        title, fits = result._finest[name]._title, map(_name, result._fits_best(name))
        rows.append([_name(title), whole(result._n_predicted(name)), *scores, listing(fits)])
    yield Tabular(header, rows)
    if len(shown) < len(names):
        yield f"These are the best {len(shown)} of {len(names):,}. CSV and the frames have all."


def _best_few(result: Levels, most: int) -> list[Label]:
    per_level = max(most // len(result), 1)
    chosen = {name for figures in result._grid.values() for name in list(figures)[:per_level]}
    return [name for name in result._in_order if name in chosen]


def _column(board: Leaderboard, lead: Declaration, names: list[Label]) -> Iterator[Cell]:
    best = board._best_by(lead) if len(board) > 1 else []
    figures = board._figures(lead)
    for name in names:
        score = decimal(figures.get(name))
        yield score._replace(emphasis="best") if name in best else score


def _mixing(result: Levels) -> Iterator[Block]:
    *_, finest = result
    name, *_ = result._grid[finest]
    best = result[finest][name]
    subject = _name(best._title)
    mixed, pairs = result._mixed[name], result._pairs[name]
    if not pairs:
        yield f"{subject} mixes no two classes of {_name(finest)}."
        return
    yield f"{subject} mixes these classes of {_name(finest)} most:"
    text = row_text(best)
    shown = [pair for pair in pairs if pair["share"] >= _LEAST_SHARE] or pairs[:1]
    rows: list[list[Cell]] = [
        [
            _name(text(pair["a"])),
            _name(text(pair["b"])),
            _name(pair["level"]),
            decimal(pair["share"]),
        ]
        for pair in shown
    ]
    yield Tabular(["class", "mixed with", "they differ in", "share"], rows)
    yield (
        "A share is 0.5 if the two classes together make up one cluster, and 0 if they never meet."
    )
    total = percent(sum(mixed.values())).text
    yield (
        f"If all classes were equally large, {total} of a point's cluster would on average differ "
        f"from it in {_name(finest)}:"
    )
    yield Tabular(None, list(_near_to_far(mixed)))


def _near_to_far(mixed: dict[Label, float]) -> Iterator[list[Cell]]:
    coarsest, *finer = mixed
    for level, parent in reversed(list(zip(finer, mixed, strict=False))):
        how_far = "near" if level == finer[-1] else "further"
        yield [how_far, f"same {_name(parent)}, other {_name(level)}", percent(mixed[level])]
    yield ["far", f"other {_name(coarsest)}", percent(mixed[coarsest])]


def _rankings(result: Levels) -> Iterator[Block]:
    """Text has them only for the intervals and chance levels, which the grid has no room for."""
    first = result._finest._first
    is_for_pages = not (first.intervals or first.chance)
    for level, board in result.items():
        title = f"The ranking for {_name(level)}"
        blocks = [Either(in_text=[f"{title}:"]), *ranking(board)]
        yield Section(title, blocks, is_for_pages=is_for_pages, is_folded=True)


def notes_of_levels(result: Levels) -> list[Note]:
    """A note that holds at every level stands once, and any other names its levels."""
    levels_by_note: dict[Note, list[str]] = {}
    for level, board in result.items():
        expected = _ON_SHAPE if board is result._finest else _ON_SHAPE | {("oddly fine",)}
        for note in notes_of(board, result._in_order):
            if note.gist is None or note.gist.kind not in expected:
                levels_by_note.setdefault(note, []).append(_name(level))
    notes = list(map(Note, result._notes_on_levels))
    for note, levels in levels_by_note.items():
        notes.append(note if len(levels) == len(result) else _at_some_levels(note, levels))
    return notes


def _at_some_levels(note: Note, levels: list[str]) -> Note:
    text = note.text
    # The label is no slip of the keys, since another level has it.
    if note.gist and note.gist.kind == ("never ignored",):
        text = (
            f"No point has the ignored {note.gist.figure} at this level, so none is left out for "
            "that. To leave points out everywhere, give them that label at every level."
        )
    return Note(f"For {in_words(levels)}: {text}", note.is_routine)
