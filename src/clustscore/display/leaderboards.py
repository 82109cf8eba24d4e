"""The outline of several ranked comparisons."""

from collections.abc import Callable, Iterator

from clustscore.display.blocks import (
    NAME,
    Block,
    Cell,
    Lines,
    Notes,
    Number,
    Tabular,
    decimal,
    percent,
)
from clustscore.display.comparisons import extent, group_noun, scale_of, uncertainty
from clustscore.findings.comparisons import Findings
from clustscore.findings.rankings import Ranked
from clustscore.support.wording import listing, plural, printable
from clustscore.views.choosing import cluster_counts


def ranking_table(
    ranked: Ranked, most_indices: int | None = None, *, plain: bool = False
) -> Tabular:
    lead, rows = ranked.lead.key, []
    scores = [result.scores[lead] for result in ranked.findings]
    for result in ranked.findings:
        rank, k = 1 + scores.index(result.scores[lead]), cluster_counts(result.table)[1]
        row: dict[str, Cell] = {
            "rank": Number(str(rank), rank),
            "prediction": printable(result.predicted, 2 * NAME),
            "clusters": Number(f"{k:,}", k),
        }
        for index in ranked.indices[:most_indices]:
            row[index.key.upper()] = decimal(result.scores.get(index.key))
            row |= uncertainty(result, lead) if index.key == lead and not plain else {}
        if result.table.groups is not None and not plain:
            row[f"{lead.upper()}, {group_noun(result)} mean"] = decimal(
                result.group_means.get(lead)
            )
        row["worst cluster"] = "".join(
            f"{printable(result.row_text(worst.label), NAME // 2)} ({percent(worst.recall).text})"
            for worst in result.account.clusters(1)
            if worst.recall < 1
        )
        rows.append(row)
    return Tabular(list(rows[0]), [list(row.values()) for row in rows])


def heading(ranked: Ranked) -> str:
    best = ranked.findings[0]
    return (
        f"{best.reference} vs {plural(len(ranked.names), 'prediction')}: {extent(best)}, "
        f"{plural(cluster_counts(best.table)[0], 'reference cluster')}"
    )


def notes_of(ranked: Ranked, which: Callable[[Findings, str], bool] = lambda *_: True) -> list[str]:
    about: dict[str, list[str]] = {}
    for result in ranked.findings:
        for note in result.notes:
            if which(result, note):
                about.setdefault(note, []).append(result.predicted)
    notes = [
        note if len(names) == len(ranked.names) else f"{listing(names)}: {note}"
        for note, names in about.items()
    ]
    # Spurious points differ from one prediction to the next, and are charged for.
    tables = [result.table for result in ranked.findings]
    sizes = {
        t.n
        - (0 if t.reference.background_at is None else t.reference.sums[t.reference.background_at])
        for t in tables
    }
    if max(sizes) - min(sizes) > 1e-9 * max(sizes) and which(ranked.findings[0], ""):
        notes.append("The predictions were scored on different points, so the ranking is not fair.")
    return notes


def of_leaderboard(ranked: Ranked) -> Iterator[Block]:
    yield Lines([heading(ranked)])
    yield ranking_table(ranked)
    yield f"{ranked.lead.key.upper()}: {scale_of(ranked.lead)}."
    yield Notes(notes_of(ranked))
