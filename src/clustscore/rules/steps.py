"""What each rule does to the counted table. `STEPS` has them in the order in which they apply."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.rules.naming import check_one_label, ignored_labels, named, pins_of
from clustscore.rules.options import Rules
from clustscore.rules.singletons import without_singletons
from clustscore.support.arrays import Array
from clustscore.support.terms import option
from clustscore.support.wording import amount, quoted
from clustscore.table.covers import SetTable
from clustscore.table.facts import Facts
from clustscore.table.groups import layers_of
from clustscore.table.labels import Label, is_among
from clustscore.table.sides import Side
from clustscore.table.sums import merged
from clustscore.table.table import Pins, Table

# Says, in a sentence, how many of the "reference", "predicted" or "groups" entries are missing and
# where, apart from those of points with these reference labels.
Locator = Callable[[str, list[Label]], str]

_STRAYS = "missed", "spurious"


class Ruling(NamedTuple):
    """The rules, with what was looked up before any point was left out."""

    rules: Rules
    ignored: list[Label]
    noise: Label
    locator: Locator | None
    # Whether the table has been under rules before. A label of None is then flagged, not missing.
    is_again: bool

    def locate(self, side: str) -> str:
        return self.locator(side, self.ignored) if self.locator else ""


def apply_rules(
    table: Table, rules: Rules, locator: Locator | None = None, *, is_again: bool = False
) -> Table:
    check_one_label(rules.noise, "noise", table.predicted.labels)
    check_one_label(rules.background, "background", table.reference.labels, table.predicted.labels)
    noise = None
    if rules.noise is not None:
        noise = named(rules.noise, table.predicted.labels, "noise", "predicted")
    ignored = ignored_labels(rules.ignore, table.reference.labels)
    ruling = Ruling(rules, ignored, noise, locator, is_again)
    for step in STEPS:
        table = step(table, ruling)
    return table


def check_points(table: Table) -> Table:
    if len(table.count):
        return table
    message = "There are no points to score."
    if any(table.facts.touched.values()):
        message += " The rules left every point out: check ignore, noise, background and missing."
    raise InputError(message)


def noting(table: Table, rule: str, label: Label, points: Array) -> Table:
    """Record the points that a rule touched. `findings/rule_notes.py` has their sentences."""
    return _noting_totals(table, {(rule, label): points.sum().item()})


def _noting_totals(table: Table, totals: Mapping[tuple[str, Label], float]) -> Table:
    touched = dict(table.facts.touched)
    for key, total in totals.items():
        touched[key] = touched.get(key, 0) + total
    return table.with_facts(touched=touched)


def leave_out_ignored(table: Table, ruling: Ruling) -> Table:
    if not ruling.ignored:
        return table
    points = table.reference.points_having(ruling.ignored)
    table = _noting_totals(table, {("ignore", label): total for label, total in points.items()})
    gone = table.reference.having(ruling.ignored)
    return replace(table.only(rows=~gone), ignored=_all_ignored(table, gone))


def _all_ignored(table: Table, rows: Array) -> Table | None:
    if isinstance(table, SetTable) or not rows.any():
        return table.ignored
    parts = table.parts.where(rows[table.parts.row])
    ignored = replace(table, ignored=None).holding(parts._replace(size=None, origin=None))
    ignored = replace(ignored.occupied(), facts=Facts(), pins=Pins())
    return merged([table.ignored, ignored]) if table.ignored else ignored


def settle_missing_reference(table: Table, ruling: Ruling) -> Table:
    missing, rule = table.reference.missing, ruling.rules.missing
    if ruling.is_again or rule == "background" or not missing.any():
        return table
    if rule == "raise":
        way_out = f"{option('missing', 'background')} to put them in no cluster"
        if table.predicted.missing.any():
            way_out = (
                f"{option('missing', 'noise')} to leave out only these, and count the points that "
                "have no prediction as unassigned"
            )
        _refuse_missing(table, table.reference, "reference", ruling, way_out)
    table = noting(table, "missing reference", None, table.reference.sums[missing])
    return table.only(rows=~missing)


def settle_missing_prediction(table: Table, ruling: Ruling) -> Table:
    missing, rule = table.predicted.missing, ruling.rules.missing
    if ruling.is_again or rule == "background" or not missing.any():
        return table
    if rule == "raise":
        way_out = f"{option('missing', 'noise')} to count them as unassigned"
        _refuse_missing(table, table.predicted, "predicted", ruling, way_out)
    if rule == "noise":
        return noting(table, "missing as noise", None, table.predicted.sums[missing])
    table = noting(table, "missing predicted", None, table.predicted.sums[missing])
    return table.only(columns=~missing)


def _refuse_missing(table: Table, side: Side, name: str, ruling: Ruling, way_out: str) -> None:
    """Unless they weigh nothing."""
    points = side.sums[side.missing].sum()
    if not points:
        return
    found = (
        ruling.locate(name) or f"{amount(points)} of {amount(table.n)} {name} labels are missing"
    )
    raise InputError(f"{found}. Pass {option('missing', 'drop')} to leave them out, or {way_out}.")


def drop_unassigned_sets(table: Table, ruling: Ruling) -> Table:
    """Among sets, noise and background both become the empty set, so noise must go before that."""
    rules = ruling.rules
    if rules.noise_as != "drop" or not isinstance(table, SetTable):
        return table
    predicted = table.predicted
    background = [None] if rules.missing == "background" else []
    if rules.background is not None:
        background.append(named(rules.background, predicted.labels, "background", "predicted"))
    in_clusters = predicted.without_cluster(ruling.noise)
    for label in background:
        in_clusters = in_clusters.without_cluster(label)
    gone = in_clusters.unassigned & ~predicted.having_only(background)
    if _has_missed_points(table):
        _check_dropped_before(table)
        gone &= ~predicted.unassigned

    noise = predicted.noise
    if ruling.noise is not None:
        noise = ruling.noise
        table = noting(table, "noise", noise, predicted.sums[gone & predicted.having([noise])])
    table = noting(table, "drop noise", noise, predicted.sums[gone])
    return table.only(columns=~gone)


def _has_missed_points(table: Table) -> bool:
    return any(rule == "missed" and points for (rule, _), points in table.facts.touched.items())


def _check_dropped_before(table: Table) -> None:
    if all(rule != "drop noise" for rule, _ in table.facts.touched):
        raise InputError(
            "This table of sets no longer tells unassigned points from those predicted as "
            f"background. Count the labels again with {option('noise_as', 'drop')}."
        )


def flag_background(table: Table, ruling: Ruling) -> Table:
    given = ruling.rules.background
    missing_too = ruling.rules.missing == "background"
    if given is None and (ruling.is_again or not missing_too):
        return table
    ours = theirs = None
    if given is not None:
        ours = named(given, table.reference.labels, "background", "reference")
        theirs = named(given, table.predicted.labels, "background", "predicted")
    if table.has_background:
        if (table.reference.background, table.predicted.background) != (ours, theirs):
            raise _second_label("background", table.reference.background, ours)
        return table

    also = [None] if missing_too else []
    table = _without_common_background(
        table,
        label=ours,
        rows=table.reference.having_only([ours, *also]),
        columns=table.predicted.having_only([theirs, *also]),
        unassigned=table.predicted.having([ruling.noise, table.predicted.noise]),
    )
    return table.with_background(ours, theirs, missing_too=missing_too).occupied()


def _without_common_background(
    table: Table, label: Label, rows: Array, columns: Array, unassigned: Array
) -> Table:
    """Given which rows and columns are background, it also notes what is missed and spurious."""
    parts = table.parts
    not_in_reference, not_predicted = rows[parts.row], columns[parts.column]
    in_neither = not_in_reference & not_predicted
    is_missed = not_predicted & ~not_in_reference
    is_spurious = not_in_reference & ~not_predicted & ~unassigned[parts.column]
    table = noting(table, "background", label, parts.count[in_neither])
    table = noting(table, "missed", label, parts.count[is_missed])
    table = noting(table, "spurious", label, parts.count[is_spurious])
    return table.holding(parts.where(~in_neither)) if in_neither.any() else table


def flag_noise(table: Table, ruling: Ruling) -> Table:
    noise, predicted = ruling.noise, table.predicted
    if noise is None or noise == predicted.noise:
        return table
    if predicted.noise is not None:
        raise _second_label("noise", predicted.noise, noise)
    table = noting(table, "noise", noise, predicted.sums[predicted.having([noise])])
    return table.with_noise(noise)


def _second_label(name: str, has: Label, given: Label) -> InputError:
    return InputError(
        f"This table already has {name}={quoted(has)}, and there can be only one such label. "
        f"Leave {name}={quoted(given)} out, or count the labels again."
    )


def empty_missing_sets(table: Table, _: Ruling) -> Table:
    """Among sets of clusters, what is still missing is in no cluster."""
    if not isinstance(table, SetTable):
        return table
    if table.reference.missing.any() or table.predicted.missing.any():
        return table.with_distinct_lines()
    return table


def drop_noise(table: Table, ruling: Ruling) -> Table:
    if ruling.rules.noise_as != "drop" or isinstance(table, SetTable):
        return table
    predicted = table.predicted
    table = noting(table, "drop noise", predicted.noise, predicted.sums[predicted.unassigned])
    return table.only(columns=~predicted.unassigned)


def settle_missing_groups(table: Table, ruling: Ruling) -> Table:
    if table.groups is None or not is_among(table.groups, [None]).any():
        return table
    # The missing group comes last.
    groups, layer = layers_of(table)
    missing = layer == len(groups) - 1
    table = replace(table, groups=groups[:-1])
    if not missing.any():
        return table
    if ruling.rules.missing != "drop":
        raise InputError(
            f"{ruling.locate('groups')}. Give each point a group, or pass "
            f"{option('missing', 'drop')} to leave them out."
        )
    table = noting(table, "missing group", None, table.parts.count[missing])
    return table.holding(table.parts.where(~missing)).occupied()


def check_sizes(table: Table, ruling: Ruling) -> Table:
    if ruling.rules.weights_as == "sizes" and table.facts.weights_as != "sizes":
        raise InputError(
            f"{option('weights_as', 'sizes')} needs each point's weight. Pass it with the labels "
            f"and {option('sample_weight')}, or leave it out."
        )
    return table


def make_labels_local(table: Table, ruling: Ruling) -> Table:
    if not ruling.rules.local_labels or table.facts.scope == "local":
        return table
    if table.groups is None:
        raise InputError(
            f"{option('local_labels', True)} says that labels hold within a group, so pass "
            f"{option('groups')} too."
        )
    table = table.with_facts(scope="local")
    pins = Pins(in_every_group(table, table.pins.pairs), table.pins.by_name)
    return table.with_pins(pins)


def drop_singletons(table: Table, ruling: Ruling) -> Table:
    if ruling.rules.singletons != "drop" or not len(table.count):
        return table
    if not table.has_background:
        table = table.with_background(None, None, missing_too=False)
    parts = table.parts
    ours = without_singletons(table, table.reference, parts.row)
    theirs = without_singletons(table, table.predicted, parts.column)
    # What is missed and spurious is counted anew.
    touched = {key: n for key, n in table.facts.touched.items() if key[0] not in _STRAYS}
    table = table.with_facts(touched=touched, dropped_singletons=True)
    table = noting(table, "reference singletons", None, parts.count[ours.were_alone])
    table = noting(table, "predicted singletons", None, parts.count[theirs.were_alone])
    table = replace(table, reference=ours.side, predicted=theirs.side)
    table = table.holding(parts._replace(row=ours.line, column=theirs.line)).with_distinct_lines()
    return _without_common_background(
        table,
        label=table.reference.background,
        rows=table.reference.in_no_cluster,
        columns=table.predicted.in_no_cluster,
        unassigned=np.zeros(len(table.predicted), dtype=bool),
    ).occupied()


def pin(table: Table, ruling: Ruling) -> Table:
    pinned = ruling.rules.pinned
    if pinned is None:
        return table
    pairs = in_every_group(table, pins_of(table, pinned))
    if table.pins.pairs and table.pins.pairs != pairs:
        raise InputError("This table already has pinned pairs. Count the labels again for others.")
    return table.with_pins(table.pins._replace(pairs=pairs, by_name=isinstance(pinned, str)))


def in_every_group(table: Table, pairs: Mapping[Label, Label]) -> Mapping[Label, Label]:
    """Where labels are local, a pair is pinned in every group."""
    if table.facts.scope != "local":
        return pairs
    groups, _ = layers_of(table)
    return {(group, a): (group, b) for group in groups.tolist() for a, b in pairs.items()}


STEPS: Sequence[Callable[[Table, Ruling], Table]] = (
    leave_out_ignored,
    settle_missing_reference,
    settle_missing_prediction,
    drop_unassigned_sets,
    flag_background,
    flag_noise,
    empty_missing_sets,
    drop_noise,
    settle_missing_groups,
    check_sizes,
    make_labels_local,
    drop_singletons,
    pin,
)
