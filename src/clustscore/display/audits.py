"""The outlines of audits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from clustscore.display.outline import Block, Lines, Notes, Tabular
from clustscore.findings.properties.audits import Verdict
from clustscore.findings.properties.declarations import PROPERTIES
from clustscore.support.wording import Note

if TYPE_CHECKING:
    from clustscore.results.audits import Audit

_MOST_TABLES = 4


def _sign(verdict: Verdict) -> str:
    if verdict.counterexample is None:
        return "+"
    return "!" if None in verdict.counterexample.values else "-"


def _distances(audits: Sequence[Audit]) -> Notes:
    names = [audit.index for audit in audits if audit._is_distance]
    return Notes([Note(f"{name} is a distance, so 1 minus it was audited.") for name in names])


def _shortfalls(audits: Sequence[Audit]) -> Iterator[Note]:
    for audit in audits:
        for key, verdict in audit.items():
            strictness = PROPERTIES[key].strictness
            if strictness is not None and verdict.strict is False:
                yield Note(f"{audit.index} {strictness.shortfall}.")


def of_audit(audit: Audit) -> Iterator[Block]:
    held = sum(verdict.holds for verdict in audit.values())
    yield f"{audit.index}: no counterexample to {held} of the {len(audit)} properties"
    for name, verdict in audit.items():
        lines = [f"{_sign(verdict)} {name:<4} {PROPERTIES[name].meaning}"]
        details = [str(verdict)]
        if found := verdict.counterexample:
            shown = zip(found.tables[:_MOST_TABLES], found.values, strict=False)
            details += [
                f"{t}" if value is None else f"{t} scores {value:.6g}" for t, value in shown
            ]
            details += ["and so on"] if len(found.tables) > _MOST_TABLES else []
        yield Lines(lines + [f"       {line}" for line in details])
    yield "Rows are classes. Finding no counterexample is evidence, not a proof."
    yield _distances([audit])


def of_audits(audits: Sequence[Audit], properties: str) -> Iterator[Block]:
    keys = list(audits[0])
    flag = "" if properties == "paper" else f" --properties {properties}"
    yield Tabular(["index", *keys], [[a.index, *map(_sign, a.values())] for a in audits])
    legend = [
        ["+", "No counterexample was found. That is evidence, not a proof."],
        ["-", f"There is a counterexample; 'clustscore audit KEY{flag}' shows it."],
    ]
    if any(_sign(verdict) == "!" for audit in audits for verdict in audit.values()):
        legend.append(["!", "The index raised, or returned no number; that shows the table too."])
    yield Tabular(None, legend + [[key, PROPERTIES[key].meaning] for key in keys])
    yield Notes(list(_shortfalls(audits)))
    yield _distances(audits)
