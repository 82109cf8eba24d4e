"""The outline of an agreement between runs."""

from collections.abc import Iterator

from clustscore.display.blocks import NAME, Block, Cell, Lines, Notes, Tabular, decimal
from clustscore.findings.agreement import Agreements
from clustscore.support.wording import printable

_MOST_RUNS = 20


def heading(found: Agreements) -> str:
    return f"{len(found.names):,} runs against each other, by {found.measure.heading}"


def verdict(found: Agreements) -> str:
    typical = printable(str(found.names[found.best_first[0]]), NAME)
    return f"Mean {decimal(found.mean).text}; the most typical run is {typical}"


def runs_table(found: Agreements, most: int) -> Iterator[Block]:
    names, means = [printable(str(name), NAME) for name in found.names], found.column_means
    sign = 1 if found.measure.greater_is_better else -1
    rows: list[list[Cell]] = []
    for at in found.best_first[:most].tolist():
        others = [
            i for i in (sign * found.matrix[:, at]).argsort(kind="stable").tolist() if i != at
        ]
        ends = [[decimal(found.matrix[i, at].item()), names[i]] for i in (others[-1], others[0])]
        rows.append([names[at], decimal(means[at].item()), *ends[0], *ends[1]])
    yield Tabular(["run", "mean", "best", "with", "worst", "with"], rows)
    if len(names) > most:
        yield f"These are the {most} most typical of {len(names):,} runs."


def of_agreement(found: Agreements) -> Iterator[Block]:
    yield Lines([heading(found), verdict(found)])
    yield from runs_table(found, _MOST_RUNS)
    yield Notes(found.notes)
