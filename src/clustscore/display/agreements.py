"""The outline of an agreement between runs."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from clustscore.display import pictures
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
)
from clustscore.display.scores import glossary
from clustscore.findings.agreement import column_means, most_typical_first
from clustscore.support.wording import Note, printable

if TYPE_CHECKING:
    from clustscore.results.agreements import Agreement

_MOST_RUNS = 20


def of_agreement(found: Agreement) -> Iterator[Block]:
    heading, verdict = _heading(found), _verdict(found)
    yield Either([Lines([heading, verdict])], [Headline(heading, verdict)])
    table = Either(_runs_table(found, _MOST_RUNS), _runs_table(found, PAGE_ROWS))
    yield Section("Runs", [Picture(partial(pictures.agreement, found)), table])
    yield Notes([Note(text, is_routine=True) for text in found.notes])
    yield glossary([found._index])


def _heading(found: Agreement) -> str:
    return f"{len(found.names):,} runs against each other, by {found._index.heading}"


def _verdict(found: Agreement) -> str:
    typical = printable(found._titles[found.names.index(found.most_typical)], NAME)
    return f"Mean {decimal(found.mean).text}; the most typical run is {typical}"


def _runs_table(found: Agreement, most: int) -> Iterator[Block]:
    names, means = [printable(title, NAME) for title in found._titles], column_means(found.matrix)
    sign = 1 if found._index.greater_is_better else -1
    rows: list[list[Cell]] = []
    for at in most_typical_first(found.matrix, found._index)[:most].tolist():
        others = [
            i for i in (sign * found.matrix[:, at]).argsort(kind="stable").tolist() if i != at
        ]
        ends = [[decimal(found.matrix[i, at].item()), names[i]] for i in (others[-1], others[0])]
        rows.append([names[at], decimal(means[at].item()), *ends[0], *ends[1]])
    yield Tabular(["run", "mean", "best", "with", "worst", "with"], rows)
    if len(names) > most:
        yield f"These are the {most} most typical of {len(names):,} runs."
