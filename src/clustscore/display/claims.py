"""What a study supports, in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display.outline import (
    NAME,
    Cell,
    Tabular,
)
from clustscore.display.study_tables import is_run_once, name_of_test
from clustscore.findings.studies.claims import Claim
from clustscore.findings.studies.grids import Grid
from clustscore.findings.studies.notes import absent_cells, cells_where, short_cells
from clustscore.findings.studies.stand_ins import stand_in_rule
from clustscore.support.wording import in_words, listing, printable

if TYPE_CHECKING:
    from clustscore.results.studies import Study

_MOST_NAMED = 6


def on_seeds(study: Study) -> str:
    claim, grid = study._over_seeds, study._grids[0]
    if not claim.tied:
        return f"No claim is made over seeds, as {claim.why_none}."
    count = len(grid.ranked_data_sets)
    where = "on this data set" if count == 1 else f"on these {count:,} data sets"
    if study._design.along is not None:
        where = f"averaged along {study._design.along}"
    how = _how(study, name_of_test(study))
    if not (grid.sd > 0).any():
        how = f"mean {grid.index.heading}; no method varies here, so any gap counts"
    text = f"Over seeds, {where}: {_finding(claim, grid)} ({how})."
    if is_run_once(grid):
        text += " This holds only if no method is random, as each was run once."
    return text + _on_others(claim, grid)


def on_data_sets(study: Study) -> str:
    claim, grid = study._over_data_sets, study._grids[0]
    if not claim.tied:
        return f"No claim is made about other data sets, as {claim.why_none}."
    how = _how(study, f"paired t-test over {len(grid.ranked_data_sets):,} data sets")
    text = f"On other data sets like these: {_finding(claim, grid)} ({how})."
    return text if study._over_seeds.tied else text + _on_others(claim, grid)


def _how(study: Study, test: str) -> str:
    return f"mean {study._indices[0].heading}; {test} with Šidák's correction, at 5%"


def _finding(claim: Claim, grid: Grid) -> str:
    first, *tied = claim.tied
    gaps = {name: gap for name, gap in claim.behind.items() if name not in tied}
    worse = [name for name, gap in gaps.items() if grid.index.merit(gap.estimate) > 0]
    better = [name for name in gaps if name not in worse]
    parts = {"is behind": _some(better), "cannot be told apart from": _some(tied)}
    if len(worse) > _MOST_NAMED or len(worse) == len(claim.behind) > 2:
        parts["is ahead of"] = f"{'the' if better or tied else 'all'} {len(worse)} other methods"
    else:
        parts = {"is ahead of": _some(worse), **parts}
    clauses = [f"{verb} {names}" for verb, names in parts.items() if names]
    joint = ", and " if len(clauses) < 3 else "; it "
    return f"{printable(first, 2 * NAME)} {joint.join(clauses)}"


def _some(names: Sequence[str]) -> str:
    return in_words(names, most=_MOST_NAMED)


def _on_others(claim: Claim, grid: Grid) -> str:
    """What the claim leaves out, and what is thin in it."""
    untested: dict[str, list[str]] = {}
    for at, name in enumerate(grid.rows.methods):
        if name not in claim.tied and name not in claim.behind:
            untested.setdefault(_why_untested(grid, at), []).append(name)
    text = "".join(f" Not tested, {why}: {_some(names)}." for why, names in untested.items())
    if better := _untested_and_better(claim, grid):
        has = "has" if len(better) == 1 else "have"
        text += f" But {_some(better)} {has} a better mean than {_some(claim.tied[:1])}."
    if lacking := [*absent_cells(grid), *cells_where(grid, grid.failed > 0)]:
        text += (
            " This claim rests on runs that are absent or failed, for "
            f"{listing(lacking, most=3)}; each counts as {stand_in_rule(grid.index)}."
        )
    if short := short_cells(grid):
        text += f" This claim rests on fewer runs than usual for {listing(short, most=3)}."
    return text


def _untested_and_better(claim: Claim, grid: Grid) -> list[str]:
    names = [grid.rows.methods[at] for at in grid.ranked_methods]
    merits = grid.index.merit(grid.ranked_scores.mean(axis=1)).round(12)
    first = merits[names.index(claim.tied[0])]
    better = [name for name, merit in zip(names, merits, strict=True) if merit > first]
    return [name for name in better if name not in claim.behind]


def _why_untested(grid: Grid, method: int) -> str:
    if method not in grid.ranked_methods:
        return "for lack of a score on some data set"
    if (grid.is_reported[method] & np.isnan(grid.runs[method] + grid.sd[method])).any():
        return "for lack of a number of runs or a deviation"
    return "for too few runs"


def along(study: Study, field: str) -> Tabular:
    """Who is ahead at each value."""
    grid = study._grids[0]
    rows: list[list[Cell]] = [
        [name, _finding_at(grid, study._ties[grid][:, at].tolist(), at)]
        for at, name in enumerate(grid.rows.data_sets)
        if grid.is_present[:, at].any()
    ]
    return Tabular([f"along {field}", f"by {grid.index.heading}, over seeds"], rows)


def _finding_at(grid: Grid, ties: list[bool | None], data_set: int) -> str:
    methods = grid.rows.methods
    first, *_ = best = [methods[at] for at in np.flatnonzero(grid.is_best[:, data_set])]
    by_tie: dict[bool | None, list[str]] = {True: [], False: [], None: []}
    for at in np.flatnonzero(grid.is_present[:, data_set]):
        if methods[at] != first:
            by_tie[ties[at]].append(methods[at])
    tied, behind, untested = by_tie.values()
    if not (tied or behind) or is_run_once(grid):
        return f"best mean, not tested: {_some(best)}"
    text = f"{first} is ahead"
    if tied:
        text = f"{first} cannot be told apart from {in_words(tied, most=3)}"
        text += f"; {len(behind)} behind" if behind else ""
    elif untested:
        text += f" of {in_words(behind, most=3)}"
    return f"{text}; not tested: {in_words(untested, most=3)}" if untested else text


def limits(study: Study) -> str:
    """What no claim covers."""
    grid = study._grids[0]
    counts = [count for count in grid.usual_runs.tolist() if count > 1]
    if not counts:
        return ""
    missed = 1 - 0.05 ** (1 / min(counts))
    return (
        f"What the claims do not cover: {min(counts)} runs cannot rule out that a method "
        f"sometimes collapses, even on up to {missed:.0%} of its seeds. More seeds on the same "
        "points say nothing about new points. So a method that leads with every seed may lead by "
        "a single data point."
    )
