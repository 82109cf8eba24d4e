"""Add tables up, by label."""

from collections import Counter
from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import Array, offsets
from clustscore.support.wording import quoted
from clustscore.table.covers import as_cover, with_distinct_sets
from clustscore.table.labels import Label, concatenate, in_order
from clustscore.table.sets import one_after_another
from clustscore.table.table import Facts, Parts, Table


def conventions(table: Table) -> dict[str, object]:
    """What tables must agree on to be added, by the option that sets it."""
    facts = table.facts
    return {
        "background": facts.background,
        "groups": table.groups is not None,
        "local_labels": facts.local,
        "weights_as": facts.weighing == "sizes",
    }


def check_addable(first: Table, second: Table) -> None:
    ours, theirs = conventions(first), conventions(second)
    differing = [name for name in ours if ours[name] != theirs[name]]
    declared, other = (second, first) if first.facts.noise is None else (first, second)
    noise = declared.facts.noise
    if noise != other.facts.noise and (
        other.facts.noise is not None or other.having(1, [noise, None]).any()
    ):
        raise InputError(
            f"One table has noise={quoted(first.facts.noise)} and the other "
            f"noise={quoted(second.facts.noise)}. Count every batch with the same options."
        )
    if differing:
        raise InputError(
            f"The tables differ in {differing[0]}=. Count every batch with the same options."
        )


def merged(tables: list[Table]) -> Table:
    """The sum of tables that `check_addable` has passed."""
    total = replace(tables[0], facts=_all_facts([table.facts for table in tables]))
    if any(table.sets for table in tables):
        tables = list(map(as_cover, tables))
        sets = [table.sets for table in tables if table.sets]
        total.sets = (
            one_after_another([s[0] for s in sets]),
            one_after_another([s[1] for s in sets]),
        )
        starts = [offsets(np.array([len(s[side].sizes) for s in sets])) for side in (0, 1)]
        tables = [
            replace(table, rows=table.rows + i, columns=table.columns + j)
            for table, i, j in zip(tables, *starts, strict=False)
        ]
    pieces = [table.pieces for table in tables]
    rows, row = _one_axis([t.rows for t in tables], [p.row for p in pieces])
    columns, column = _one_axis([t.columns for t in tables], [p.column for p in pieces])
    parts = Parts(row, column, np.concatenate([piece.count for piece in pieces]))
    if layers := [piece.layer for piece in pieces if piece.layer is not None]:
        total.groups, layer = _one_axis([t.groups for t in tables if t.groups is not None], layers)
        parts = parts._replace(layer=layer)
    if sizes := [piece.size for piece in pieces if piece.size is not None]:
        parts = parts._replace(size=np.concatenate(sizes))
    total = total.holding(parts, rows, columns)
    return with_distinct_sets(total) if total.sets else total


def _all_facts(several: list[Facts]) -> Facts:
    touched: Counter[tuple[str, Label]] = Counter()
    for facts in several:
        touched.update(facts.touched)
    pairs = dict.fromkeys(pair for facts in several for pair in facts.pins.items())
    if len({a for a, _ in pairs}) < len(pairs) or len({b for _, b in pairs}) < len(pairs):
        raise InputError("The tables pin a label in two ways. Pass pinned= for their sum instead.")
    return several[0]._replace(
        noise=next((facts.noise for facts in several if facts.noise is not None), None),
        pins=dict(list(pairs)),
        weighing=max(facts.weighing for facts in several),
        touched=dict(touched),
        notes=tuple(dict.fromkeys(note for facts in several for note in facts.notes)),
    )


def _one_axis(labels: list[Array], positions: list[Array]) -> tuple[Array, Array]:
    if all(np.array_equal(some, labels[0]) for some in labels):
        return labels[0], np.concatenate(positions)
    every, place = in_order(concatenate(labels), "table")
    starts = offsets(np.array(list(map(len, labels)))).tolist()
    shifted = [position + start for position, start in zip(positions, starts, strict=False)]
    return every, place[np.concatenate(shifted)]
