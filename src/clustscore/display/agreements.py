"""The outline of an agreement between runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from clustscore.display.outline import NAME, Block, Cell, Lines, Notes, Tabular, decimal
from clustscore.findings.agreement import column_means, most_typical_first
from clustscore.support.wording import printable

if TYPE_CHECKING:
    from clustscore.results.agreements import Agreement

_MOST_RUNS = 20


def heading(found: Agreement) -> str:
    return f"{len(found.names):,} runs against each other, by {found._index.heading}"


def verdict(found: Agreement) -> str:
    typical = printable(str(found.most_typical), NAME)
    return f"Mean {decimal(found.mean).text}; the most typical run is {typical}"


def runs_table(found: Agreement, most: int) -> Iterator[Block]:
    names, means = [printable(str(name), NAME) for name in found.names], column_means(found.matrix)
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


def of_agreement(found: Agreement) -> Iterator[Block]:
    yield Lines([heading(found), verdict(found)])
    yield from runs_table(found, _MOST_RUNS)
    yield Notes(found.notes)
