"""The outline of a comparison."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display.nouns import (
    cluster_noun,
    extent,
    group_noun,
    predicted_name,
    row_text,
    size_of,
)
from clustscore.display.objects import fates_line, threshold_table, worst_objects
from clustscore.display.outline import (
    NAME,
    Block,
    Cell,
    Lines,
    Notes,
    Number,
    Tabular,
    decimal,
    percent,
    pvalue,
    tabular,
    whole,
)
from clustscore.indices.catalogue import SETS
from clustscore.indices.declaration import Declaration
from clustscore.support.wording import amount, listing, plural, printable
from clustscore.table.groups import group_places, layers_of
from clustscore.table.labels import Label
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison

_MOST_CLUSTERS = 20
_MOST_IN_A_LINE = 7
_MEASURES = {
    "muc": "MUC", "bcubed": "B-cubed", "ceafe": "CEAF-e", "ceafm": "CEAF-m", "lea": "LEA",
    "blanc": "BLANC",
}  # fmt: skip


def heading(result: Comparison) -> str:
    k, k_predicted = cluster_counts(result._table)
    return (
        f"{result.reference} vs {result.predicted}: {extent(result)}, "
        f"{k:,} reference and {plural(k_predicted, f'predicted {cluster_noun(result)}')}"
    )


def scale_of(index: Declaration) -> str:
    if index.scale:
        return index.scale
    return f"{index.title}; {'higher' if index.greater_is_better else 'lower'} is better"


def of_comparison(result: Comparison) -> Iterator[Block]:
    yield Lines([heading(result)])
    if not result._indices:
        yield Notes(result.notes)
        return
    if result._is_of_objects:
        yield threshold_table(result)
        yield from _scores(result)
        yield fates_line(result._objects[0])
        yield from worst_objects(result, _MOST_CLUSTERS // 2)
    else:
        yield from _scores(result)
        if result._objects:
            yield threshold_table(result)
        yield from cluster_table(result, _MOST_CLUSTERS // (2 if is_coreference(result) else 1))
    yield loss_line(result)
    yield Notes(result.notes)


def _scores(result: Comparison) -> Iterator[Block]:
    lead, on_groups = result._indices[0], list(group_lines(result))
    if is_coreference(result):
        yield coreference_table(result)
    elif result.intervals or result.chance or len(result.scores) > _MOST_IN_A_LINE:
        yield score_table(result)
        yield Lines([f"{lead.heading}: {scale_of(lead)}.", *on_groups])
    else:
        yield Lines([*_score_lines(result), *on_groups])


def _score_lines(result: Comparison) -> Iterator[str]:
    """The first score of each line is set off by two spaces."""

    def score(index: Declaration, gap: str = " ") -> str:
        return f"{index.heading}{gap}{decimal(result.scores[index.key]).text}"

    lead, *others = result._indices
    yield f"{score(lead, '  ')}   {scale_of(lead)}"
    if others:
        yield "   ".join([score(others[0], "  "), *map(score, others[1:])])


def loss_line(result: Comparison) -> str:
    if "nca" not in result.scores:
        return ""
    losses = sorted(result._account.loss.items(), key=lambda item: -item[1])
    shown = [f"{cause} {_loss_text(loss)}" for cause, loss in losses if loss > 1e-12]
    return f"NCA's loss: {', '.join(shown)}" if shown else ""


def _loss_text(loss: float) -> str:
    return f"{loss:.3f}" if round(loss, 3) else "<0.001"


def group_lines(result: Comparison) -> Iterator[str]:
    groups, noun = result._table.groups, group_noun(result)
    if groups is None or is_coreference(result):
        return
    for index in [*result._group_scores][:1]:
        mean = decimal(result.group_means[index.key]).text
        each = dict(zip(groups, result._group_scores[index], strict=True))
        yield f"{index.heading} of each {noun} alone: mean {mean}, {_spread(each)}"
    if result._table.facts.scope != "local" and result.group_accuracy:
        yield f"Right under the pooled matching: {_spread(result.group_accuracy)}"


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


def cluster_table(result: Comparison, most: int) -> Iterator[Block]:
    account = result._account
    rows: list[list[Cell]] = [
        [
            printable(row_text(result)(cluster.label), NAME),
            Number(amount(cluster.size), cluster.size),
            "(none)" if cluster.match is None else predicted_name(result, cluster.match),
            percent(cluster.recall),
            Number("", 0) if cluster.match is None else percent(cluster.precision),
            ", ".join(
                f"{predicted_name(result, to)} ({percent(share).text})"
                for to, share in cluster.lost_to[
                    : 1 if result._table.facts.scope == "local" else None
                ]
            ),
        ]
        for cluster in account.clusters(most)
    ]
    if rows:
        yield Tabular(["cluster", "size", "match", "found", "precision", "mostly lost to"], rows)
    if (k := len(account.recall)) > most:
        perfect = int((account.recall >= 1 - 1e-12).sum())
        yield f"These are the {most:,} worst of {k:,} clusters; {perfect:,} were found whole."
    free = account.unmatched
    if len(free):
        largest = free[(-account.predicted.sums[free]).argsort(kind="stable")[:8]]
        labels, sizes = account.predicted.labels_at(largest), account.predicted.sums[largest]
        pairs = zip(labels.tolist(), sizes.tolist(), strict=True)
        shown = (f"{predicted_name(result, at)} ({size_of(result, size)})" for at, size in pairs)
        yield f"Predicted clusters without a match: {listing(shown, len(free), most=8)}."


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
        for index in [*result._group_scores][:_MOST_IN_A_LINE]:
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
