"""Results for other programs: JSON and CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from math import isnan
from typing import TYPE_CHECKING, Any

from clustscore.display.nouns import column_text, row_text
from clustscore.display.objects import missed_document
from clustscore.support.wording import printable
from clustscore.table.groups import group_places, table_of_group
from clustscore.table.labels import label_texts
from clustscore.table.table import Table
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard
    from clustscore.results.levels import Levels

SCHEMA = 1


def _sizes(table: Table) -> dict[str, Any]:
    k, k_predicted = cluster_counts(table)
    return {"n": table.n, "k_reference": k, "k_predicted": k_predicted}


def _summary(result: Comparison) -> dict[str, Any]:
    return {"reference": result.reference, "predicted": result.predicted, **_sizes(result._table)}


def comparison_document(result: Comparison) -> dict[str, Any]:
    account, row, column = result._account, row_text(result), column_text(result)
    uncertainty: dict[str, Mapping[str, Any]] = {
        "intervals": result.intervals,
        "chance": result.chance,
    }
    return {
        **_summary(result),
        "scores": dict(result.scores),
        "clusters": [
            vars(cluster)
            | {
                "label": row(cluster.label),
                "match": None if cluster.match is None else column(cluster.match),
                "lost_to": [{"label": column(to), "share": s} for to, s in cluster.lost_to],
            }
            for cluster in account.clusters()
        ],
        "unmatched": list(map(column, account.predicted.labels_at(account.unmatched).tolist())),
        "notes": list(map(str, result.notes)),
        **{
            name: {key: asdict(value) for key, value in found.items()}
            for name, found in uncertainty.items()
            if found
        },
        "loss": dict(account.loss),
        "objects": [asdict(objects.record) for objects in result._objects],
        **missed_document(result),
        **_groups(result),
    }


def _groups(result: Comparison) -> dict[str, Any]:
    if result._table.groups is None:
        return {}
    text = label_texts(result._table.groups)
    scores = {index.key: values.tolist() for index, values in result._group_scores.items()}
    groups = [
        {
            "group": text(group),
            **_sizes(table_of_group(result._table, at)),
            "scores": {key: each[at] for key, each in scores.items() if not isnan(each[at])},
            "accuracy": result.group_accuracy.get(group),
        }
        for group, at in group_places(result._table).items()
    ]
    return {"group_means": dict(result.group_means), "groups": groups}


def ranking_document(board: Leaderboard) -> dict[str, Any]:
    results = list(map(comparison_document, board.values()))
    if len(results) == 1:
        return {"results": results}
    behind = board.behind
    for name, result in zip(board, results, strict=True):
        result["behind"] = asdict(behind[name]) if name in behind else None
    return {"results": results, "tied": [board[name].predicted for name in board.tied]}


def levels_document(result: Levels) -> dict[str, Any]:
    mixed, pairs = {}, {}
    for name, shares in result.mixed.items():
        finest = result._finest[name]
        text = row_text(finest)
        mixed[finest.predicted] = {str(level): share for level, share in shares.items()}
        pairs[finest.predicted] = [
            pair | {"a": text(pair["a"]), "b": text(pair["b"]), "level": str(pair["level"])}
            for pair in result.pairs[name]
        ]
    levels = {str(level): ranking_document(board) for level, board in result.items()}
    return {"levels": levels, "mixed": mixed, "pairs": pairs, "notes": result.notes}


def leaderboard_records(board: Leaderboard) -> list[dict[str, Any]]:
    records = []
    for result in board.values():
        record = _summary(result)
        record |= {index.key: result.scores.get(index.key) for index in board._indices}
        for key, found in result.intervals.items():
            record |= {f"{key}_low": found.low, f"{key}_high": found.high}
        for key, level in result.chance.items():
            shown = vars(level).items()
            record |= {f"{key}_{name}": value for name, value in shown if name != "estimate"}
        records.append(record | {f"{key}_group_mean": x for key, x in result.group_means.items()})
    return records


def to_json(document: Mapping[str, Any]) -> str:
    import json

    return json.dumps({"schema": SCHEMA, **document}, allow_nan=False)


def to_csv(records: Sequence[Mapping[str, Any]]) -> str:
    header = list(dict.fromkeys(key for record in records for key in record))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(csv_cell, header))
    writer.writerows([csv_cell(record.get(key)) for key in header] for record in records)
    return text.getvalue().removesuffix("\n")


def csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return int(value)
    if not isinstance(value, str):
        return value
    # A spreadsheet would run such text as a formula; after an apostrophe it stays text.
    # Text that has such an apostrophe already gets another, so that one can always be taken off.
    is_formula = value.lstrip("'").lstrip().startswith(tuple("=+-@"))
    return "'" + printable(value) if is_formula else printable(value)
