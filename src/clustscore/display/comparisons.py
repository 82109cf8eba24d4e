"""The outlines of a comparison, of several, and of a dendrogram's cuts."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from clustscore.comparison.leaderboard import Leaderboard
from clustscore.comparison.result import Comparison
from clustscore.display.blocks import (
    Block,
    Cell,
    Lines,
    Notes,
    Number,
    Table,
    decimal,
    percent,
    pvalue,
)
from clustscore.indices.base import Index
from clustscore.support.wording import amount, listing, plural, printable

if TYPE_CHECKING:
    from clustscore.hierarchy import Cuts

_MOST_CLUSTERS = 20
_MOST_IN_A_LINE = 7
_NAME = 40  # characters


def heading(result: Comparison) -> str:
    table = result.table
    return (
        f"{result.reference} vs {result.predicted}: {plural(table.n, 'point')}, "
        f"{table.k_reference:,} reference and {plural(table.k_predicted, 'predicted cluster')}"
    )


def scale_of(index: Index) -> str:
    if index.key == "nca":
        return "0 is no better than an even spread, 1 is identical; every cluster weighs the same"
    return f"{index.title}; {'higher' if index.greater_is_better else 'lower'} is better"


def of_comparison(result: Comparison) -> Iterator[Block]:
    yield Lines([heading(result)])
    lead = result._indices[0]
    if result.intervals or result.chance or len(result.scores) > _MOST_IN_A_LINE:
        yield score_table(result)
        yield f"{lead.key.upper()}: {scale_of(lead)}."
    else:
        first, *others = (f"{key.upper()} {decimal(v).text}" for key, v in result.scores.items())
        lines = [f"{first}   {scale_of(lead)}", "   ".join(others)]
        yield Lines([line.replace(" ", "  ", 1) for line in lines if line])
    yield from cluster_table(result, _MOST_CLUSTERS)
    yield Notes(result.notes)


def _uncertainty(result: Comparison, key: str) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    if found := result.intervals.get(key):
        text = f"{decimal(found.low).text} to {decimal(found.high).text}"
        cells[f"{found.confidence_level:.0%} interval"] = Number(text, found.low)
    if level := result.chance.get(key):
        cells["by chance"], cells["adjusted"] = decimal(level.expected), decimal(level.adjusted)
        cells["p"] = pvalue(level.pvalue)
    return cells


def score_table(result: Comparison) -> Table:
    rows = [
        {
            "index": index.key.upper(),
            "score": decimal(result.scores[index.key]),
            **_uncertainty(result, index.key),
            "name": index.title,
        }
        for index in result._indices
    ]
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def cluster_table(result: Comparison, most: int) -> Iterator[Block]:
    account, (rows, columns) = result._account, result._texts
    noise = {} if account.table.noise is None else {account.table.noise: " (noise)"}

    def predicted(label: object) -> str:
        return printable(columns[label], _NAME // 2) + noise.get(label, "")

    yield Table(
        ["cluster", "size", "match", "found", "precision", "mostly lost to"],
        [
            [
                printable(rows[cluster.label], _NAME),
                Number(amount(cluster.size), cluster.size),
                "(none)" if cluster.match is None else predicted(cluster.match),
                percent(cluster.recall),
                Number("", 0) if cluster.match is None else percent(cluster.precision),
                ", ".join(f"{predicted(to)} ({percent(s).text})" for to, s in cluster.lost_to),
            ]
            for cluster in account.clusters(most)
        ],
    )
    if len(rows) > most:
        whole = int((account.recall == 1).sum())
        yield f"These are the {most:,} worst of {len(rows):,} clusters; {whole:,} were found whole."
    if len(free := account.unmatched):
        labels, sizes = account.table.columns[free], account.table.column_sums[free]
        largest = (-sizes).argsort(kind="stable")[:8]
        pairs = zip(labels[largest].tolist(), sizes[largest].tolist(), strict=True)
        shown = (f"{predicted(label)} ({plural(size, 'point')})" for label, size in pairs)
        yield f"Predicted clusters without a match: {listing(shown, len(free), most=8)}."


def leaderboard_table(ranked: Leaderboard) -> Table:
    lead, rows = ranked._lead.key, []
    scores = [result.scores[lead] for result in ranked.values()]
    for result in ranked.values():
        rank, k = 1 + scores.index(result.scores[lead]), result.table.k_predicted
        row: dict[str, Cell] = {
            "rank": Number(str(rank), rank),
            "prediction": printable(result.predicted, 2 * _NAME),
            "clusters": Number(f"{k:,}", k),
        }
        for index in ranked._indices:
            row[index.key.upper()] = decimal(result.scores.get(index.key))
            row |= _uncertainty(result, lead) if index.key == lead else {}
        worst = result._account.clusters(1)[0]
        name = printable(result._texts[0][worst.label], _NAME // 2)
        row["worst cluster"] = f"{name} ({percent(worst.recall).text})" if worst.recall < 1 else ""
        rows.append(row)
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def leaderboard_heading(ranked: Leaderboard) -> str:
    best = next(iter(ranked.values()))
    return (
        f"{best.reference} vs {plural(len(ranked), 'prediction')}: "
        f"{plural(best.table.n, 'point')}, {plural(best.table.k_reference, 'reference cluster')}"
    )


def leaderboard_notes(ranked: Leaderboard) -> Notes:
    about: dict[str, list[str]] = {}
    for result in ranked.values():
        for note in result.notes:
            about.setdefault(note, []).append(result.predicted)
    notes = [
        note if len(names) == len(ranked) else f"{listing(names)}: {note}"
        for note, names in about.items()
    ]
    if len({result.table.n for result in ranked.values()}) > 1:
        notes.append("The predictions were scored on different points, so the ranking is not fair.")
    return Notes(notes)


def of_leaderboard(ranked: Leaderboard) -> Iterator[Block]:
    yield Lines([leaderboard_heading(ranked)])
    yield leaderboard_table(ranked)
    yield f"{ranked._lead.key.upper()}: {scale_of(ranked._lead)}."
    yield leaderboard_notes(ranked)


def of_cuts(cuts: "Cuts") -> Iterator[Block]:
    sizes, key = cuts.n_clusters.tolist(), cuts._index.key.upper()
    at = sizes.index(cuts.best)
    yield (
        f"Best of {plural(len(sizes), 'cut')}: {plural(cuts.best, 'cluster')}, "
        f"{key} {decimal(cuts.scores[at]).text}. The reference has {cuts._k_reference:,}."
    )
    near = range(len(sizes))[max(0, at - 4) : at + 5]
    rows = [[Number(f"{sizes[i]:,}", sizes[i]), decimal(float(cuts.scores[i]))] for i in near]
    yield Table(["clusters", key], rows)
