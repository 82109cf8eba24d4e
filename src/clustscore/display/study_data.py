"""A study as records, and as JSON. Their keys are promised."""

from __future__ import annotations

from dataclasses import asdict
from math import isnan
from typing import TYPE_CHECKING, Any

import numpy as np

from clustscore.findings.studies.claims import Claim
from clustscore.findings.studies.grids import Grid
from clustscore.support.records import Record

if TYPE_CHECKING:
    from clustscore.results.studies import Study


def run_records(study: Study) -> list[Record]:
    keys = [index.key for index in study._indices]
    has_reported = any(row.is_reported for row in study._rows.each)
    records = []
    for row in study._rows.each:
        record = Record(
            dataset=row.data_set,
            method=row.method,
            setting=row.setting or None,
            seed=row.seed,
            k_reference=row.k_reference,
            k_predicted=row.k_predicted,
            unassigned=row.unassigned,
        )
        record.update((key, row.scores.get(key)) for key in keys)
        # Only where they are needed to read the same study back.
        if has_reported:
            record.update(reported=row.is_reported, runs=row.runs)
            record.update((f"{key}_sd", row.deviations.get(key)) for key in keys)
        if study._is_paired_by_references:
            record.update(paired=True)
        records.append(record)
    return records


def cell_records(study: Study, grid: Grid) -> dict[str, dict[str, Record | None]]:
    rows, ties = grid.rows, study._ties[grid]
    settings = settings_of(grid)

    def cell(method: int, data_set: int) -> Record | None:
        at = method, data_set
        if not grid.is_present[at]:
            return None
        return Record(
            mean=float(grid.mean[at]),
            sd=None if isnan(grid.sd[at]) else float(grid.sd[at]),
            runs=None if isnan(grid.runs[at]) else int(grid.runs[at]),
            setting=settings[rows.methods[method], rows.data_sets[data_set]] or None,
            reported=bool(grid.is_reported[at]),
            tied=ties[at],
        )

    return {
        name: {rows.methods[method]: cell(method, data_set) for method in study._in_order}
        for data_set, name in enumerate(rows.data_sets)
    }


def settings_of(grid: Grid) -> dict[tuple[str, str], str]:
    """By method and data set."""
    return {(row.method, row.data_set): row.setting for row in grid.rows.each}


def ranking_records(grid: Grid) -> list[Record]:
    ranks, wins = grid.ranks(), grid.wins()
    return [
        Record(
            method=grid.rows.methods[method],
            mean=float(grid.ranked_scores[place].mean()),
            median=float(np.median(grid.ranked_scores[place])),
            mean_rank=float(ranks[place].mean()),
            wins=int(wins[place]),
            covered=int(grid.is_present[method, grid.ranked_data_sets].sum()),
        )
        for place, method in enumerate(grid.ranked_methods)
    ]


def study_document(study: Study) -> dict[str, Any]:
    table = {
        key: {
            data_set: {method: cell and dict(cell) for method, cell in cells.items()}
            for data_set, cells in by_data_set.items()
        }
        for key, by_data_set in study.table.items()
    }
    return {
        "runs": list(map(dict, study.runs)),
        "table": table,
        "ranking": {key: list(map(dict, each)) for key, each in study.ranking.items()},
        "over_seeds": _claim_document(study._over_seeds),
        "over_datasets": _claim_document(study._over_data_sets),
        "tests": list(map(asdict, study.tests)),
        "failures": list(map(dict, study.failures)),
        "notes": list(map(str, study.notes)),
    }


def _claim_document(claim: Claim) -> dict[str, Any] | None:
    if not claim.tied:
        return None
    behind = {name: asdict(gap) for name, gap in claim.behind.items()}
    return {"tied": list(claim.tied), "behind": behind}
