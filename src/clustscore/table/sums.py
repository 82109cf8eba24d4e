"""Add tables up, by label."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import Array, offsets
from clustscore.support.wording import quoted
from clustscore.table.covers import SetTable, all_but_sides, as_cover
from clustscore.table.facts import Facts
from clustscore.table.labels import Label, concatenate, in_order
from clustscore.table.parts import Parts
from clustscore.table.sets import one_after_another
from clustscore.table.sides import SetSide
from clustscore.table.table import Pins, Table


def conventions(table: Table) -> dict[str, object]:
    """What tables must agree on to be added, by the option that sets it."""
    return {
        "background": (table.reference.background, table.predicted.background),
        "groups": table.groups is not None,
        "local_labels": table.facts.scope,
        "weights_as": table.facts.weights_as == "sizes",
    }


def check_addable(first: Table, second: Table) -> None:
    if first.facts.dropped_singletons or second.facts.dropped_singletons:
        raise InputError(
            "A singleton of one batch may have company in another. Count the batches without "
            'singletons="drop", and pass that with their sum.'
        )
    if not (
        _suits_noise(first, second.predicted.noise) and _suits_noise(second, first.predicted.noise)
    ):
        raise InputError(
            f"One table has noise={quoted(first.predicted.noise)} and the other "
            f"noise={quoted(second.predicted.noise)}. Count every batch with the same options."
        )
    ours, theirs = conventions(first), conventions(second)
    for name in ours:
        if ours[name] != theirs[name]:
            raise InputError(
                f"The tables differ in {name}=. Count every batch with the same options."
            )


def _suits_noise(table: Table, noise: Label) -> bool:
    """Whether the table would be the same had it been counted with another's noise label."""
    own = table.predicted.noise
    if noise is None or noise == own:
        return True
    return own is None and not table.predicted.having([noise, None]).any()


def merged(tables: Sequence[Table]) -> Table:
    """The sum of tables that `check_addable` has passed."""
    if not any(isinstance(table, SetTable) for table in tables):
        return _sum(tables)
    covers = list(map(as_cover, tables))
    references = _with_all_sets([cover.reference for cover in covers])
    predictions = _with_all_sets([cover.predicted for cover in covers])
    renumbered = [
        SetTable(reference, predicted, **all_but_sides(cover))
        for cover, reference, predicted in zip(covers, references, predictions, strict=True)
    ]
    return as_cover(_sum(renumbered)).with_distinct_lines()


def _with_all_sets(sides: list[SetSide]) -> list[SetSide]:
    sets = one_after_another([side.sets for side in sides])
    starts = offsets(np.array([len(side.sets.sizes) for side in sides]))
    return [
        side.with_sets(side.keys + start, sets) for side, start in zip(sides, starts, strict=False)
    ]


def _sum(tables: Sequence[Table]) -> Table:
    rows, row = _one_axis([(table.reference.keys, table.parts.row) for table in tables])
    columns, column = _one_axis([(table.predicted.keys, table.parts.column) for table in tables])
    groups, layer = _all_groups(tables)
    count = np.concatenate([table.parts.count for table in tables])
    parts = Parts(row, column, count, layer, _all_sizes(tables))
    ignored = [table.ignored for table in tables if table.ignored]
    frame = replace(
        tables[0],
        predicted=replace(tables[0].predicted, noise=_any_noise(tables)),
        facts=_all_facts([table.facts for table in tables]),
        pins=_all_pins([table.pins for table in tables]),
        groups=groups,
        ignored=_sum(ignored) if ignored else None,
    )
    return frame.holding(parts, rows, columns)


def _all_groups(tables: Sequence[Table]) -> tuple[Array | None, Array | None]:
    """Their labels, and each part's group."""
    axes = []
    for table in tables:
        layer = table.parts.layer
        if table.groups is not None and layer is not None:
            axes.append((table.groups, layer))
    return _one_axis(axes) if axes else (None, None)


def _all_sizes(tables: Sequence[Table]) -> Array | None:
    sizes = [table.parts.size for table in tables if table.parts.size is not None]
    return np.concatenate(sizes) if sizes else None


def _any_noise(tables: Sequence[Table]) -> Label:
    noises = (table.predicted.noise for table in tables)
    return next((label for label in noises if label is not None), None)


def _all_pins(several: list[Pins]) -> Pins:
    """Those that were asked for. What follows from the known points has to be found anew."""
    pairs = list(dict.fromkeys(pair for pins in several for pair in pins.asked.items()))
    ours, theirs = {a for a, _ in pairs}, {b for _, b in pairs}
    if len(ours) < len(pairs) or len(theirs) < len(pairs):
        raise InputError("The tables pin a label in two ways. Pass pinned= for their sum instead.")
    return Pins(dict(pairs), by_name=any(pins.by_name for pins in several))


def _all_facts(several: list[Facts]) -> Facts:
    touched: Counter[tuple[str, Label]] = Counter()
    for facts in several:
        touched.update(facts.touched)
    return several[0]._replace(
        weights_as=max(facts.weights_as for facts in several),
        touched=dict(touched),
        notes=tuple(dict.fromkeys(note for facts in several for note in facts.notes)),
    )


def _one_axis(axes: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """From each table's labels, and positions among those: the same for all the tables at once."""
    labels, positions = map(list, zip(*axes, strict=True))
    if all(np.array_equal(some, labels[0]) for some in labels):
        return labels[0], np.concatenate(positions)
    every, place = in_order(concatenate(labels), "table")
    starts = offsets(np.array(list(map(len, labels)))).tolist()
    shifted = [position + start for position, start in zip(positions, starts, strict=False)]
    return every, place[np.concatenate(shifted)]
