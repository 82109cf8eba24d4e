"""The outline of a comparison of objects."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from clustscore.display.nouns import group_noun
from clustscore.display.outline import NAME, Block, Cell, Number, Tabular, decimal, whole
from clustscore.findings.thresholds import FATES
from clustscore.support.arrays import Array
from clustscore.support.wording import amount, plural, printable
from clustscore.table.labels import label_texts
from clustscore.table.sides import LocalSide, Side

if TYPE_CHECKING:
    from clustscore.findings.objects import Objects
    from clustscore.results.comparisons import Comparison


def threshold_table(result: Comparison) -> Tabular:
    header = ["IoU", "matched", "missed", "spurious", "precision", "recall", "F1", "AP", "PQ"]
    rows: list[list[Cell]] = [
        [
            Number(f"{record.iou:g}", record.iou),
            *map(whole, (record.matched, record.missed, record.spurious)),
            *map(decimal, (record.precision, record.recall, record.f1)),
            *map(decimal, (record.average_precision, record.pq)),
        ]
        for record in (objects.record for objects in result._objects)
    ]
    return Tabular(header, rows)


def fates_line(objects: Objects) -> str:
    record, at = objects.record, f"At IoU {objects.threshold:g}"
    if not record.missed:
        return f"{at}, every reference object has a match." if record.matched else ""
    counts = np.bincount(objects.fates[objects.is_missed], minlength=len(FATES))
    fates = [f"{counts[fate]:,} {FATES[fate]}" for fate in (-counts).argsort() if counts[fate]]
    verb = "has" if record.missed == 1 else "have"
    return f"{at}, {plural(record.missed, 'reference object')} {verb} no match: {', '.join(fates)}."


def worst_objects(result: Comparison, most: int) -> Iterator[Block]:
    """Those without a match at the first threshold."""
    objects = result._objects[0]
    table, worst = objects.table, objects.worst_first[:most]
    nearest = objects.nearest[worst]
    partners = np.full(len(worst), "", dtype=object)
    partners[nearest >= 0] = _names(table.predicted, objects.columns[nearest[nearest >= 0]])
    columns = {
        **_images(result, table.reference, objects.rows[worst]),
        "object": _names(table.reference, objects.rows[worst]),
        "size": _sizes(objects.cells.row_sums[worst]),
        "best IoU": list(map(decimal, objects.best_iou[worst].tolist())),
        "with": partners.tolist(),
        "fate": [FATES[fate] for fate in objects.fates[worst]],
    }
    yield from _listed(columns, objects.record.missed, "worst", "missed object")


def missed_document(result: Comparison) -> dict[str, Any]:
    """For JSON: every object without a match at the first threshold, worst first."""
    if not result._objects:
        return {}
    objects = result._objects[0]
    table, worst = objects.table, objects.worst_first
    rows, nearest = objects.rows[worst], objects.nearest[worst]
    partners = np.full(len(worst), None)
    partners[nearest >= 0] = _spelt(table.predicted, objects.columns[nearest[nearest >= 0]])
    groups = _groups(table.reference, rows)
    columns = {
        "group": [None] * len(worst) if groups is None else list(map(str, groups.tolist())),
        "label": _spelt(table.reference, rows),
        "size": objects.cells.row_sums[worst].tolist(),
        "best_iou": objects.best_iou[worst].tolist(),
        "nearest": partners.tolist(),
        "fate": [FATES[fate] for fate in objects.fates[worst]],
    }
    records = zip(*columns.values(), strict=True)
    return {"missed_objects": [dict(zip(columns, record, strict=True)) for record in records]}


def largest_spurious(result: Comparison, most: int) -> Iterator[Block]:
    objects = result._objects[0]
    spurious, sizes = np.flatnonzero(objects.is_spurious), objects.cells.column_sums
    largest = spurious[(-sizes[spurious]).argsort(kind="stable")[:most]]
    columns = {
        **_images(result, objects.table.predicted, objects.columns[largest]),
        "predicted object": _names(objects.table.predicted, objects.columns[largest]),
        "size": _sizes(sizes[largest]),
    }
    yield from _listed(columns, len(spurious), "largest", "spurious object")


def _listed(columns: dict[str, list[Cell]], total: int, which: str, noun: str) -> Iterator[Block]:
    rows = list(zip(*columns.values(), strict=True))
    if rows:
        yield Tabular(list(columns), rows)
    if len(rows) < total:
        yield f"These are the {len(rows):,} {which} of {plural(total, noun)}."


def _images(result: Comparison, side: Side, lines: Array) -> dict[str, list[Cell]]:
    groups = _groups(side, lines)
    return {} if groups is None else {group_noun(result): _texts(groups)}


def _groups(side: Side, lines: Array) -> Array | None:
    return side.groups[side.group[lines]] if isinstance(side, LocalSide) else None


def _own_labels(side: Side, lines: Array) -> Array:
    if isinstance(side, LocalSide):
        return np.asarray(side.own[side.keys[lines] % len(side.own)])
    return side.labels_at(lines)


def _names(side: Side, lines: Array) -> list[Cell]:
    return _texts(_own_labels(side, lines))


def _spelt(side: Side, lines: Array) -> list[str]:
    text = label_texts(side.own if isinstance(side, LocalSide) else side.labels)
    return list(map(text, _own_labels(side, lines).tolist()))


def _texts(labels: Array) -> list[Cell]:
    return [printable(str(label), NAME) for label in labels.tolist()]


def _sizes(sizes: Array) -> list[Cell]:
    return [Number(amount(size), size) for size in sizes.tolist()]
