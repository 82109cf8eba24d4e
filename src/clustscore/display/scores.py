"""A comparison's scores, as lines or as a table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display.nouns import (
    group_noun,
)
from clustscore.display.outline import (
    NAME,
    Block,
    Cell,
    Lines,
    Number,
    Section,
    Tabular,
    decimal,
    pvalue,
    tabular,
)
from clustscore.indices.catalogue import SETS
from clustscore.indices.declaration import Declaration
from clustscore.support.wording import printable
from clustscore.table.labels import Label

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard

MOST_IN_A_LINE = 7
_MEASURES = {
    "muc": "MUC", "bcubed": "B-cubed", "ceafe": "CEAF-e", "ceafm": "CEAF-m", "lea": "LEA",
    "blanc": "BLANC",
}  # fmt: skip


def scale_of(index: Declaration) -> str:
    if index.scale:
        return index.scale
    return f"{index.title}; {'higher' if index.greater_is_better else 'lower'} is better"


def glossary(indices: Iterable[Declaration]) -> Section:
    rows = [[index.heading, f"{index.title}. {index.meaning}"] for index in indices]
    return Section("What the indices mean", [Tabular(None, rows)], is_for_pages=True)


def with_interval(result: Comparison, index: Declaration) -> str:
    text = f"{index.heading} {decimal(result.scores[index.key]).text}"
    if found := result.intervals.get(index.key):
        text += f" ({decimal(found.low).text} to {decimal(found.high).text})"
    return text


def mean_heading(result: Comparison, index: Declaration) -> str:
    return f"{index.heading}, {group_noun(result)} mean"


def figure_heading(board: Leaderboard) -> str:
    """Of the figure by which a report orders the predictions."""
    return mean_heading(board._first, board._lead) if board._means else board._lead.heading


def in_a_phrase(result: Comparison, index: Declaration) -> str:
    pooled, mean = with_interval(result, index), result._leading_mean(index)
    if mean is None:
        return pooled
    return f"{mean_heading(result, index)} {decimal(mean).text}; pooled {pooled}"


def in_brief(result: Comparison) -> Iterator[Block]:
    lead, on_groups = result._indices[0], list(group_lines(result))
    if result._leading_mean(lead) is not None:
        yield Lines([*on_groups, *_other_means(result)])
        yield f"Pooled over the {group_noun(result)}s:"
        on_groups = []
    if is_coreference(result):
        yield coreference_table(result)
    elif result.intervals or result.chance or len(result.scores) > MOST_IN_A_LINE:
        yield score_table(result)
        yield Lines([f"{lead.heading}: {scale_of(lead)}.", *on_groups])
    else:
        yield Lines([*_score_lines(result), *on_groups])


def _other_means(result: Comparison) -> Iterator[str]:
    others = [*result._group_scores][1:MOST_IN_A_LINE]
    if others:
        means = (f"{i.heading} {decimal(result.group_means[i.key]).text}" for i in others)
        yield f"Other means: {'   '.join(means)}"


def _score_lines(result: Comparison) -> Iterator[str]:
    """The first score of each line is set off by two spaces."""

    def score(index: Declaration, gap: str = " ") -> str:
        return f"{index.heading}{gap}{decimal(result.scores[index.key]).text}"

    lead, *others = result._indices
    yield f"{score(lead, '  ')}   {scale_of(lead)}"
    if others:
        yield "   ".join([score(others[0], "  "), *map(score, others[1:])])


def in_full(result: Comparison) -> Iterator[Block]:
    yield coreference_table(result) if is_coreference(result) else score_table(result)


def group_lines(result: Comparison) -> Iterator[str]:
    groups, noun = result._table.groups, group_noun(result)
    if groups is None or is_coreference(result):
        return
    for index in [*result._group_scores][:1]:
        mean = decimal(result.group_means[index.key]).text
        each = dict(zip(groups, result._group_scores[index], strict=True))
        yield f"{index.heading} of each {noun} alone: mean {mean}, {_spread(each)}"
    if result._table.facts.scope != "local" and result.group_accuracy:
        spread = _spread(result.group_accuracy)
        yield f"Accuracy of each, if a cluster stands for the same class in all: {spread}"


def _spread(scores: Mapping[Label, float]) -> str:
    known = {group: float(score) for group, score in scores.items() if not np.isnan(score)}
    low, high = (end(known, key=known.__getitem__) for end in (min, max))
    if low == high:
        return f"all {decimal(known[low]).text}"
    ends = (f"{decimal(known[at]).text} ({printable(str(at), NAME // 2)})" for at in (low, high))
    return "from {} to {}".format(*ends)


def is_coreference(result: Comparison) -> bool:
    return (*result.scores,) == SETS["coreference"] and not (result.intervals or result.chance)


def coreference_table(result: Comparison) -> Tabular:
    def cell(key: str) -> Number:
        return decimal(100 * result.scores[key], 2)

    rows: list[list[Cell]] = [
        [title, *(cell(f"{measure}_{part}") for part in ("recall", "precision", "f1"))]
        for measure, title in _MEASURES.items()
    ]
    rows.append(["CoNLL", decimal(None), decimal(None), cell("conll")])
    return Tabular(["in %", "recall", "precision", "F1"], rows)


def uncertainty(result: Comparison, key: str) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    if found := result.intervals.get(key):
        text = f"{decimal(found.low).text} to {decimal(found.high).text}"
        cells[f"{found.confidence_level:.0%} interval"] = Number(text, found.low)
    if level := result.chance.get(key):
        cells["by chance"], cells["adjusted"] = decimal(level.expected), decimal(level.adjusted)
        cells["p"] = pvalue(level.pvalue)
    return cells


def score_table(result: Comparison) -> Tabular:
    means = result.group_means
    rows = [
        {
            "index": index.heading,
            "score": decimal(result.scores[index.key]),
            **uncertainty(result, index.key),
            **({f"{group_noun(result)} mean": decimal(means.get(index.key))} if means else {}),
            "name": index.title,
        }
        for index in result._indices
    ]
    return tabular(rows)
