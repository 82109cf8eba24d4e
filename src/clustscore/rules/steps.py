"""The rules for ignored, missing, unassigned and background labels, on the counted table."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from clustscore.errors import InputError
from clustscore.rules.naming import SIDES, named, pins_of
from clustscore.rules.options import Rules, several_labels
from clustscore.support.arrays import Array, object_array
from clustscore.support.terms import option
from clustscore.support.wording import amount, quoted
from clustscore.table.covers import sides, with_distinct_sets
from clustscore.table.labels import Label, is_among
from clustscore.table.sets import NO_SET
from clustscore.table.table import Table

# Says, in a sentence, how many of the "reference", "predicted" or "groups" entries are missing and
# where, apart from those of points with these reference labels.
Locator = Callable[[str, list[Label]], str]


def apply_rules(
    table: Table, rules: Rules, locate: Locator | None = None, *, ruled: bool = False
) -> Table:
    """Ignore first; then settle missing labels, background, noise, missing groups and pins.

    In a table that is already ``ruled``, a label of None is flagged and not missing.
    """
    noise = None if rules.noise is None else named(rules.noise, table.labels(1), "noise", 1)
    ignored = ignored_labels(table, rules)
    if ignored:
        table = _without_ignored(table, ignored)
    if not ruled:
        table = _without_missing(table, rules, lambda side: locate and locate(side, ignored))
    if rules.background is not None or (rules.missing == "background" and not ruled):
        table = _with_background(table, rules, noise)
    if noise is not None:
        table = _with_noise(table, noise)
    if table.sets and not ruled:
        table = _settled(table)
    if rules.noise_as == "drop":
        table = _without_noise(table)
    if table.groups is not None and is_among(table.groups, [None]).any():
        table = _without_missing_groups(table, rules, locate and locate("groups", ignored))
    if rules.weights_as == "sizes" and table.facts.weighing != "sizes":
        raise InputError(
            f"{option('weights_as', 'sizes')} needs each point's weight. Pass it with the labels "
            f"and {option('sample_weight')}, or leave it out."
        )
    if rules.local_labels and not table.facts.local:
        table = _made_local(table)
    if rules.pinned is not None:
        table = with_pins(table, pins_of(table, rules.pinned))
        table = table.knowing(pins_names=isinstance(rules.pinned, str))
    return table


def check_points(table: Table) -> Table:
    if not len(table.count):
        rules = "check ignore, noise, background and missing"
        left_out = f" The rules left every point out: {rules}."
        raise InputError(
            f"There are no points to score.{left_out if any(table.facts.touched.values()) else ''}"
        )
    return table


def ignored_labels(table: Table, rules: Rules) -> list[Label]:
    if rules.ignore is None:
        return []
    labels, given = table.labels(0), rules.ignore
    is_one = isinstance(given, tuple | frozenset) and bool(is_among(labels, [given]).any())
    wanted = several_labels(given, "ignore", is_one=is_one)
    present = set(labels[is_among(labels, wanted)].tolist())
    return [label if label in present else named(label, labels, "ignore", 0) for label in wanted]


def noting(table: Table, rule: str, label: Label, points: Array) -> Table:
    touched = table.facts.touched
    total = touched.get((rule, label), 0) + points.sum().item()
    return table.knowing(touched={**touched, (rule, label): total})


def _without(table: Table, side: int, gone: Array, rule: str, label: Label = None) -> Table:
    table = noting(table, rule, label, (table.row_sums, table.column_sums)[side][gone])
    kept = [np.ones(len(table.rows), dtype=bool), np.ones(len(table.columns), dtype=bool)]
    kept[side] = ~gone
    return table.only(*kept)


def _without_ignored(table: Table, ignored: list[Label]) -> Table:
    if table.sets:
        for label in ignored:
            table = _without(table, 0, table.having(0, [label]), "ignore", label)
        return table
    gone = table.having(0, ignored)
    sizes = dict(zip(table.rows[gone].tolist(), table.row_sums[gone].tolist(), strict=True))
    touched = dict(table.facts.touched)
    for label in ignored:
        touched["ignore", label] = touched.get(("ignore", label), 0) + sizes.get(label, 0)
    return table.only(~gone, np.ones(len(table.columns), dtype=bool)).knowing(touched=touched)


def _without_missing(table: Table, rules: Rules, locate: Callable[[str], str | None]) -> Table:
    for side, name in enumerate(SIDES):
        axis, sums = ((table.rows, table.row_sums), (table.columns, table.column_sums))[side]
        if (axis.dtype != object and not table.sets) or not (
            gone := table.having(side, [None])
        ).any():
            continue
        if rules.missing == "raise" and sums[gone].any():
            found = locate(name) or (
                f"{amount(sums[gone].sum())} of {amount(table.n)} {name} labels are missing"
            )
            noise = f", or {option('missing', 'noise')} to count them as unassigned"
            nowhere = f", or {option('missing', 'background')} to put them in no cluster"
            raise InputError(
                f"{found}. Pass {option('missing', 'drop')} to leave them out"
                f"{noise if side else nowhere}."
            )
        if rules.missing == "noise" and side:
            table = noting(table, "missing as noise", None, sums[gone])
        elif rules.missing != "background":
            table = _without(table, side, gone, f"missing {name}")
    return table


def _with_background(table: Table, rules: Rules, noise: Label) -> Table:
    flags: list[Label] = [None, None]
    if rules.background is not None:
        flags = [named(rules.background, table.labels(s), "background", s) for s in (0, 1)]
    if table.facts.background is not None:
        if list(table.facts.background) != flags:
            raise _second_label("background", table.facts.background[0], flags[0])
        return table
    also = [None] if rules.missing == "background" else []
    rows, columns = (table.having(side, [flags[side], *also]) for side in (0, 1))
    if table.sets:
        rows, columns = (
            found & (np.append(sets.sizes, 1)[axis] == 1)
            for found, sets, axis in zip(
                (rows, columns), table.sets, (table.rows, table.columns), strict=True
            )
        )
    parts = table.pieces
    neither = rows[parts.row] & columns[parts.column]
    unassigned = table.having(1, [noise, table.facts.noise])[parts.column]
    for rule, points in (
        ("background", parts.count[neither]),
        ("missed", parts.count[columns[parts.column] & ~neither]),
        ("spurious", parts.count[rows[parts.row] & ~neither & ~unassigned]),
    ):
        table = noting(table, rule, flags[0], points)
    if neither.any():
        table = table.holding(parts.where(~neither))
    if table.sets:
        reference, predicted = (
            s.where(~s.are([f])) for s, f in zip(table.sets, flags, strict=True)
        )
        table = with_distinct_sets(replace(table, sets=(reference, predicted)))
    elif rows.sum() > 1 or columns.sum() > 1 or (also and flags[0] is not None):
        table = table.renamed(
            np.where(rows, object_array(flags[:1]), table.rows),
            np.where(columns, object_array(flags[1:]), table.columns),
        )
    return table.knowing(background=tuple(flags)).occupied()


def _second_label(name: str, has: Label, given: Label) -> InputError:
    return InputError(
        f"This table already has {name}={quoted(has)}, and there can be only one such label. "
        f"Leave {name}={quoted(given)} out, or count the labels again."
    )


def _with_noise(table: Table, noise: Label) -> Table:
    if table.facts.noise is not None:
        if table.facts.noise != noise:
            raise _second_label("noise", table.facts.noise, noise)
        return table
    table = noting(table, "noise", noise, table.column_sums[table.having(1, [noise])])
    if table.sets:
        reference, predicted = table.sets
        table = replace(table, sets=(reference, predicted.where(~predicted.are([noise]))))
        table = with_distinct_sets(table)
    elif table.unassigned_column is not None:
        columns = table.columns.copy()
        columns[table.unassigned_column] = noise
        table = table.renamed(table.rows, columns)
    return table.knowing(noise=noise)


def _settled(table: Table) -> Table:
    """What is still missing is in no cluster."""
    return with_distinct_sets(table) if NO_SET in table.columns or NO_SET in table.rows else table


def _without_noise(table: Table) -> Table:
    if table.sets:
        gone = sides(table)[1].sizes[table.columns] == 0
    else:
        gone = np.arange(len(table.columns)) == table.unassigned_column
    return _without(table, 1, gone, "drop noise", table.facts.noise)


def _without_missing_groups(table: Table, rules: Rules, found: str | None) -> Table:
    parts = table.pieces
    assert table.groups is not None
    # The missing group comes last.
    gone: Array = np.asarray(parts.layer) == len(table.groups) - 1
    table = replace(table, groups=table.groups[:-1])
    if not gone.any():
        return table
    if rules.missing != "drop":
        raise InputError(
            f"{found}. Give each point a group, or pass {option('missing', 'drop')} to leave "
            "them out."
        )
    table = noting(table, "missing group", None, parts.count[gone])
    return table.holding(parts.where(~gone)).occupied()


def _made_local(table: Table) -> Table:
    if table.groups is None:
        raise InputError(
            f"{option('local_labels', True)} says that labels hold within a group, so pass "
            f"{option('groups')} too."
        )
    return with_pins(table.knowing(local=True, pins={}, taught=None), dict(table.facts.pins))


def with_pins(table: Table, pins: dict[Label, Label]) -> Table:
    """Where labels are local, a pair is pinned in every group."""
    if table.facts.local and table.groups is not None:
        pins = {(g, a): (g, b) for g in table.groups.tolist() for a, b in pins.items()}
    if table.facts.pins and table.facts.pins != pins:
        raise InputError("This table already has pinned pairs. Count the labels again for others.")
    return table.knowing(pins=pins)
