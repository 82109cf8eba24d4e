"""Where a prediction goes wrong, cluster by cluster and group by group."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display.nouns import (
    group_noun,
    predicted_name,
    row_text,
    size_of,
)
from clustscore.display.outline import (
    NAME,
    PAGE_ROWS,
    Bar,
    Block,
    Cell,
    Number,
    Tabular,
    decimal,
    percent,
    tabular,
    whole,
)
from clustscore.display.scores import MOST_IN_A_LINE
from clustscore.support.caching import once
from clustscore.support.wording import amount, listing, plural, printable
from clustscore.table.groups import group_places, layers_of
from clustscore.table.labels import Label

if TYPE_CHECKING:
    from clustscore.findings.account import Cluster
    from clustscore.results.comparisons import Comparison

_MOST_SHARED = 3


def worst_cluster(result: Comparison) -> Iterator[Block]:
    for worst in result._account.clusters(1):
        if not worst.lost_to:
            yield "Every class was found whole."
            return
        name, lost = row_text(result)(worst.label), worst.lost_to[0]
        yield (
            f"The worst class is {name}: {percent(worst.recall).text} of it was found, and "
            f"{percent(lost.share).text} went to the predicted cluster "
            f"{predicted_name(result, lost.label)}{_whose(result, lost.label)}."
        )
    if "nca" in result.scores:
        yield Bar({"NCA": max(result.scores["nca"], 0), **result._account.loss})


def loss_line(result: Comparison) -> str:
    if "nca" not in result.scores:
        return ""
    losses = sorted(result._account.loss.items(), key=lambda item: -item[1])
    shown = [f"{cause} {_loss_text(loss)}" for cause, loss in losses if loss > 1e-12]
    return f"NCA's loss (1 − NCA), by cause: {', '.join(shown)}" if shown else ""


def _loss_text(loss: float) -> str:
    return f"{loss:.3f}" if round(loss, 3) else "<0.001"


def cluster_table(result: Comparison, most: int) -> Iterator[Block]:
    account = result._account
    rows: list[list[Cell]] = [
        [
            printable(row_text(result)(cluster.label), NAME),
            Number(amount(cluster.size), cluster.size),
            "(none)" if cluster.match is None else predicted_name(result, cluster.match),
            percent(cluster.recall),
            Number("", 0) if cluster.match is None else percent(cluster.precision),
            _lost_to(result, cluster),
        ]
        for cluster in account.clusters(most)
    ]
    if rows:
        yield Tabular(["class", "size", "match", "found", "precision", "mostly lost to"], rows)
    if (k := len(account.recall)) > most:
        perfect = int((account.recall >= 1 - 1e-12).sum())
        yield (f"These are the {most:,} worst of {k:,} classes; {perfect:,} were found whole.")
    yield from _shared_matches(result)
    free = account.unmatched
    if len(free):
        largest = free[(-account.predicted.sums[free]).argsort(kind="stable")[:8]]
        labels, sizes = account.predicted.labels_at(largest), account.predicted.sums[largest]
        pairs = zip(labels.tolist(), sizes.tolist(), strict=True)
        shown = (f"{predicted_name(result, at)} ({size_of(result, size)})" for at, size in pairs)
        yield f"Predicted clusters without a match: {listing(shown, len(free), most=8)}."


def _lost_to(result: Comparison, cluster: Cluster) -> str:
    """To fit a line, only the largest loss says whose match took it."""
    most = 1 if result._table.facts.scope == "local" else None
    texts: list[str] = []
    for to, share in cluster.lost_to[:most]:
        whose = "" if texts else _whose(result, to)
        texts.append(f"{predicted_name(result, to)} ({percent(share).text}{whose})")
    return ", ".join(texts)


def _whose(result: Comparison, predicted: Label) -> str:
    """The reference cluster that it is matched to, unless its own name says so."""
    owner = _owners(result).get(predicted)
    if owner is None or (isinstance(owner, str) and owner == predicted):
        return ""
    return f", matched to {printable(row_text(result)(owner), NAME // 2)}"


@once
def _owners(result: Comparison) -> dict[Label, Label]:
    """By predicted label, for those that meet a cluster that a page can show."""
    account = result._account
    table, is_shown = account.table, np.zeros(len(account.recall), dtype=bool)
    is_shown[account.worst_first[:PAGE_ROWS]] = True
    columns = table.column[is_shown[table.row]]
    columns = columns[account.owner[columns] >= 0]
    theirs = table.predicted.labels_at(columns).tolist()
    ours = table.reference.labels_at(account.owner[columns]).tolist()
    return dict(zip(theirs, ours, strict=True))


def _shared_matches(result: Comparison) -> Iterator[str]:
    """Where several reference clusters have an equal claim, starting with the most of them."""
    account = result._account
    table, cells = account.table, account.passed_over
    columns, claims = np.unique(table.column[cells], return_counts=True)
    for column in columns[(-claims).argsort(kind="stable")[:_MOST_SHARED]]:
        rows = np.append(account.owner[column], table.row[cells[table.column[cells] == column]])
        labels = table.reference.labels_at(rows[:8]).tolist()
        names = [printable(row_text(result)(label), NAME) for label in labels]
        (shared,) = table.predicted.labels_at(np.array([column])).tolist()
        share = percent(account.recall[rows[0]]).text
        yield (
            f"{listing(names, len(rows), most=8)} share the predicted cluster "
            f"{predicted_name(result, shared)}, which holds {share} "
            f"of each. It can match only one, so only {names[0]} counts as found."
        )
    if more := len(columns[_MOST_SHARED:]):
        yield f"The same goes for {plural(more, 'more predicted cluster')}."


def group_table(result: Comparison, most: int) -> Iterator[Block]:
    lead, places = result._indices[0], group_places(result._table)
    scores = result._group_scores
    _, layer = layers_of(result._table)
    sizes = np.bincount(layer, result._table.parts.count)
    merit = lead.merit(scores.get(lead, sizes.astype(float)))
    counts = result._objects[0].by_group if result._is_of_objects else None

    def row(group: Label, at: int) -> dict[str, Cell]:
        cells: dict[str, Cell] = {
            group_noun(result): printable(str(group), NAME),
            "size": Number(amount(sizes[at]), float(sizes[at])),
        }
        for index in [*result._group_scores][:MOST_IN_A_LINE]:
            score = float(scores[index][at])
            cells[index.heading] = decimal(None if np.isnan(score) else score)
        if counts is None:
            return cells | {"right when pooled": decimal(result.group_accuracy.get(group))}
        matched, missed, spurious = map(whole, counts[at].tolist())
        return cells | {"matched": matched, "missed": missed, "spurious": spurious}

    worst_first = sorted(places, key=lambda group: merit[places[group]])
    rows = [row(group, places[group]) for group in worst_first[:most]]
    yield tabular(rows)
    if len(places) > most:
        yield f"These are the {most:,} worst of {plural(len(places), group_noun(result))}."
