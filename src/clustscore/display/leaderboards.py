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
    tabular,
    whole,
)
from clustscore.display.comparisons import scale_of, uncertainty
from clustscore.display.nouns import cluster_noun, extent, group_noun
from clustscore.findings.comparisons import Findings
from clustscore.findings.rankings import Ranked
from clustscore.support.terms import either
from clustscore.support.wording import listing, plural, printable
from clustscore.table.labels import Label
from clustscore.views.choosing import cluster_counts

# A column with this many times the reference's clusters is more likely a measurement.
_ODDLY_FINE = 50


def ranking_tables(ranked: Ranked) -> Iterator[Tabular]:
    """Intervals and chance get a table of their own, so that each table fits a screen."""
    lead, best = ranked.lead, ranked.findings[0]
    scores = [result.scores[lead.key] for result in ranked.findings]
    leading, every = [], []
    for name, result, score in zip(ranked.names, ranked.findings, scores, strict=True):
        row: dict[str, Cell] = {
            "rank": whole(1 + scores.index(score)),
            "prediction": printable(result.predicted, 2 * NAME),
        }
        sureness = uncertainty(result, lead.key) | _behind(ranked, name)
        leading.append(row | {lead.heading: decimal(score)} | sureness)
        row[f"{cluster_noun(result)}s"] = whole(cluster_counts(result.table)[1])
        for index in ranked.indices:
            row[index.heading] = decimal(result.scores.get(index.key))
        if result.table.groups is not None:
            mean = decimal(result.group_means.get(lead.key))
            row[f"{lead.heading}, {group_noun(result)} mean"] = mean
        every.append(row | _faults(result))
    if best.intervals or best.chance:
        yield tabular(leading)
    yield tabular(every)


def _faults(result: Findings) -> dict[str, Cell]:
    if result.is_of_objects:
        record = result.objects[0].record
        at = f" at {record.iou:g}"
        return {f"missed{at}": whole(record.missed), f"spurious{at}": whole(record.spurious)}
    for worst in result.account.clusters(1):
        if worst.recall < 1:
            name = printable(result.row_text(worst.label), NAME // 2)
            return {"worst cluster": f"{name} ({percent(worst.recall).text})"}
    return {"worst cluster": ""}


def distance(ranked: Ranked, name: Label) -> tuple[float, float, float]:
    """How much worse than the first it is, and the ends of that, also by a distance."""
    assert ranked.behind is not None
    gap = ranked.behind[name]
    if ranked.lead.greater_is_better:
        return gap.estimate, gap.low, gap.high
    return -gap.estimate, -gap.high, -gap.low


def _distance_text(ranked: Ranked, name: Label) -> str:
    estimate, low, high = distance(ranked, name)
    # Enough digits to show on which side of 0 the interval ends.
    digits = next((n for n in (3, 4, 5) if low <= 0 or round(low, n)), 6)
    return f"{estimate:z.{digits}f} ({low:z.{digits}f} to {high:z.{digits}f})"


def _behind(ranked: Ranked, name: Label) -> dict[str, Cell]:
    if not ranked.behind:
        return {}
    if name not in ranked.behind:
        return {"behind the first": Number("", 0)}
    text = _distance_text(ranked, name)
    estimate, _, _ = distance(ranked, name)
    return {"behind the first": Number(f"tied: {text}" if name in ranked.tied else text, estimate)}


def verdict(ranked: Ranked) -> str:
    """Nothing, unless each was compared with the first."""
    if not ranked.behind:
        return ""
    names = {
        name: result.predicted for name, result in zip(ranked.names, ranked.findings, strict=True)
    }
    tied, index = [printable(names[name], NAME) for name in ranked.tied], ranked.lead.heading
    if len(tied) == 1:
        second = ranked.names[1]
        lead = _distance_text(ranked, second)
        return f"{tied[0]} is ahead of {printable(names[second], NAME)} by {lead} in {index}."
    first, *others = tied
    if len(others) == 1:
        sentence = f"{first} and {others[0]} cannot be told apart by {index}"
    else:
        # Only distances to the first were tested, so the others may differ among themselves.
        sentence = f"{_some(others)} cannot be told apart from {first}, the first by {index}"
    behind = [printable(names[name], NAME) for name in ranked.names if name not in ranked.tied]
    if len(behind) == 1:
        return f"{sentence}; {behind[0]} is behind."
    return f"{sentence}; the other {len(behind):,} are behind." if behind else f"{sentence}."


def _some(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) <= 4 else listing(names, most=3)


def heading(ranked: Ranked) -> str:
    best = ranked.findings[0]
    return (
        f"{best.reference} vs {plural(len(ranked.names), 'prediction')}: {extent(best)}, "
        f"{plural(cluster_counts(best.table)[0], f'reference {cluster_noun(best)}')}"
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
    k = cluster_counts(tables[0])[0]
    odd = [
        one.predicted for one in ranked.findings if cluster_counts(one.table)[1] > _ODDLY_FINE * k
    ]
    if 0 < len(odd) < len(tables) and which(ranked.findings[0], ""):
        notes.append(
            f"{listing(odd)}: over {_ODDLY_FINE} times as many clusters as the reference. Leave "
            f"measurements out{either('', ', by naming each prediction with -p')}."
        )
    return notes


def of_leaderboard(ranked: Ranked) -> Iterator[Block]:
    yield verdict(ranked)
    yield Lines([heading(ranked)])
    yield from ranking_tables(ranked)
    yield f"{ranked.lead.heading}: {scale_of(ranked.lead)}."
    yield Notes(notes_of(ranked))
