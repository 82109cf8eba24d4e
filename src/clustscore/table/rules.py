"""The rules for ignored, unassigned and missing labels, applied to the counted table."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypedDict, cast

import numpy as np

from clustscore.errors import InputError
from clustscore.support.arrays import Array
from clustscore.support.wording import amount, check_choice, quoted, suggestion
from clustscore.table.counts import Counts, from_found
from clustscore.table.labels import Label, canonical, is_among
from clustscore.table.vectors import rereadable

NoiseAs = Literal["singletons", "drop"]
Missing = Literal["raise", "drop", "noise"]


class RuleOptions(TypedDict, total=False):
    ignore: Any
    noise: Hashable
    noise_as: NoiseAs
    missing: Missing


class Options(RuleOptions, total=False):
    """The keyword options of every function that takes labels."""

    sample_weight: Any


class Rules(NamedTuple):
    ignore: Any = None
    noise: Label = None
    noise_as: NoiseAs = "singletons"
    missing: Missing = "raise"

    def ignored(self, labels: Array) -> list[Label]:
        """The labels to leave out. A tuple is one label if it is among these, else several."""
        if self.ignore is None:
            return []
        several = isinstance(self.ignore, Iterable) and not isinstance(self.ignore, str | bytes)
        if isinstance(self.ignore, tuple | frozenset):
            several = not is_among(labels, [self.ignore]).any()
        is_scalar = getattr(self.ignore, "ndim", None) == 0
        given = self.ignore if several and not is_scalar else [self.ignore]
        return list(dict.fromkeys(_one_label(label, "ignore") for label in given))


# Says where the first missing labels of a side are, as the end of a sentence.
Locator = Callable[[str], str]


def rules_from(options: RuleOptions) -> Rules:
    given: dict[str, Any] = {key: value for key, value in options.items() if key != "sample_weight"}
    for option in given.keys() - Rules._fields:
        hint = suggestion(option, [*Rules._fields, "sample_weight"])
        raise TypeError(f"Unexpected keyword argument {option!r}.{hint}")
    rules = Rules(**given | {"ignore": rereadable(given.get("ignore"))})
    check_choice("noise_as", rules.noise_as, ("singletons", "drop"))
    check_choice("missing", rules.missing, ("raise", "drop", "noise"))
    return rules if rules.noise is None else rules._replace(noise=_one_label(rules.noise, "noise"))


def reusable(options: Options) -> Options:
    """The options with any generator read, so that they can go with more than one count."""
    return cast(Options, {key: rereadable(value) for key, value in options.items()})


def _one_label(given: object, option: str) -> Label:
    if not isinstance(given, Hashable) and getattr(given, "ndim", 1):
        raise InputError(f"{option} takes a label, not {quoted(given)}.")
    label = canonical(given, option)
    if label is None:
        raise InputError(f'{option} cannot be a missing value. Use missing="drop" or "noise".')
    return label


def apply_rules(
    table: Counts, rules: Rules, locate: Locator | None = None, *, ruled: bool = False
) -> Counts:
    """Ignore first, then settle the missing labels, then the noise.

    In a table that is already ``ruled``, a column labelled None is unassigned and not missing.
    """
    if rules.ignore is not None:
        table = _without_ignored(table, rules.ignored(table.rows))
    if not ruled:
        table = _without_missing(table, rules, locate)
    if rules.noise is not None:
        table = _with_noise(table, rules.noise)
    if rules.noise_as == "drop":
        table = _without_noise(table)
    if not len(table.count):
        left_out = " The rules left every point out: check ignore, noise and missing."
        raise InputError(
            f"There are no points to score.{left_out if any(table.touched.values()) else ''}"
        )
    return table


def _noting(table: Counts, rule: str, label: Label, points: Array) -> Counts:
    total = table.touched.get((rule, label), 0) + points.sum().item()
    return replace(table, touched={**table.touched, (rule, label): total})


def _everything(labels: Array) -> Array:
    return np.ones(len(labels), dtype=bool)


def _without_ignored(table: Counts, ignored: list[Label]) -> Counts:
    gone = is_among(table.rows, ignored)
    sizes = dict(zip(table.rows[gone].tolist(), table.row_sums[gone].tolist(), strict=True))
    touched = dict(table.touched)
    for label in ignored:
        touched["ignore", label] = touched.get(("ignore", label), 0) + sizes.get(label, 0)
    return replace(table.only(~gone, _everything(table.columns)), touched=touched)


def _without_missing(table: Counts, rules: Rules, locate: Locator | None) -> Counts:
    def refusal(side: str, points: Array) -> InputError:
        way_out = 'Pass missing="drop" to leave them out'
        if side == "predicted":
            way_out += ', or missing="noise" to count them as unassigned'
        return InputError(
            f"{amount(points.sum())} of {amount(table.row_sums.sum())} {side} labels are missing"
            f"{locate(side) if locate else ''}. {way_out}."
        )

    if table.rows.dtype == object and (gone := is_among(table.rows, [None])).any():
        if rules.missing == "raise" and table.row_sums[gone].any():
            raise refusal("reference", table.row_sums[gone])
        table = _noting(table, "missing reference", None, table.row_sums[gone])
        table = table.only(~gone, _everything(table.columns))
    if table.columns.dtype == object and (gone := is_among(table.columns, [None])).any():
        if rules.missing == "raise" and table.column_sums[gone].any():
            raise refusal("predicted", table.column_sums[gone])
        if rules.missing == "noise":
            return _noting(table, "missing as noise", None, table.column_sums[gone])
        table = _noting(table, "missing predicted", None, table.column_sums[gone])
        table = table.only(_everything(table.rows), ~gone)
    return table


def _with_noise(table: Counts, noise: Label) -> Counts:
    if table.noise is not None:
        if table.noise != noise:
            raise InputError(
                f"This table already has noise={quoted(table.noise)}, and there can be only one "
                f"such label. Leave noise={quoted(noise)} out, or count the labels again."
            )
        return table
    table = _noting(table, "noise", noise, table.column_sums[is_among(table.columns, [noise])])
    if table.unassigned_column is not None:
        columns = table.columns.copy()
        columns[table.unassigned_column] = noise
        joined = from_found(table.rows, columns, table.row, table.column, table.count)
        table = replace(joined, touched=table.touched)
    return replace(table, noise=noise)


def _without_noise(table: Counts) -> Counts:
    gone = is_among(table.columns, [table.noise])
    table = _noting(table, "drop noise", table.noise, table.column_sums[gone])
    return table.only(_everything(table.rows), ~gone)
