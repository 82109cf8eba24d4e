"""Which of a method's settings stands for it on each data set."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.findings.rows import Row, Rows
from clustscore.findings.studies.design import Tuning
from clustscore.findings.studies.names import with_details
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Array, Floats
from clustscore.support.terms import option
from clustscore.support.wording import in_natural_order, listing, quoted

# Figures that differ only by rounding must tie.
_DIGITS = 12


class Tuned(NamedTuple):
    # With one setting in each cell.
    rows: Rows
    notes: list[str]


def tuned(rows: Rows, tuning: Tuning, index: Declaration, stand_ins: Floats) -> Tuned:
    """`stand_ins` are those of the index, for each data set."""
    if tuning == "each":
        return Tuned(_each_apart(rows), [])
    if tuning == "held-out" and len(rows.data_sets) == 1:
        raise InputError(
            f"{option('tuning', 'held-out')} chooses a setting on the other data sets, and "
            f"{quoted(rows.data_sets[0])} is the only one. Add data sets, or pass "
            f"{option('tuning', 'each')} or {option('tuning', 'true-k')}."
        )
    by_method: dict[str, list[Row]] = {}
    for row in rows.each:
        by_method.setdefault(row.method, []).append(row)
    chosen = set()
    notes: list[str] = []
    for method, own in by_method.items():
        settings = _settings_as_methods(own, rows.data_sets)
        merits = _merits(settings, tuning, index, stand_ins).round(_DIGITS)
        is_run = settings.counts(np.zeros(len(own))) > 0
        if tuning == "held-out":
            notes += _on_second_choices(method, settings, merits, is_run)
        merits = np.where(is_run, np.nan_to_num(merits, nan=np.finfo(float).min), -np.inf)
        for at, best in enumerate(merits.argmax(axis=0).tolist()):
            chosen.add((method, settings.methods[best], rows.data_sets[at]))
        if tuning == "true-k":
            notes += _on_ties(method, settings, merits)
    kept = [row for row in rows.each if (row.method, row.setting, row.data_set) in chosen]
    return Tuned(Rows(kept, rows.methods, rows.data_sets), notes)


def _each_apart(rows: Rows) -> Rows:
    if not any(row.setting for row in rows.each):
        return rows
    pairs = dict.fromkeys((row.method, row.setting) for row in rows.each)
    names = {pair: with_details(*pair) for pair in pairs}
    for name, times in Counter(names.values()).items():
        if times > 1:
            raise InputError(
                f"{quoted(name)} is both a method's name and another's with its setting. "
                "Rename one."
            )
    each = [row._replace(method=names[row.method, row.setting]) for row in rows.each]
    return Rows(each, tuple(names.values()), rows.data_sets)


def _settings_as_methods(own: list[Row], data_sets: tuple[str, ...]) -> Rows:
    """In natural order, which so settles ties."""
    settings = in_natural_order(sorted({row.setting for row in own}))
    return Rows([row._replace(method=row.setting) for row in own], tuple(settings), data_sets)


def _merits(settings: Rows, tuning: Tuning, index: Declaration, stand_ins: Floats) -> Floats:
    """For each setting on each data set. The greatest is chosen."""
    if len(settings.methods) == 1:
        return np.zeros(settings.shape)
    if tuning == "true-k":
        return -_distances_from_true_k(settings)
    means = settings.means(index.key)
    if tuning == "best":
        return index.merit(means)
    merits = index.merit(np.where(np.isnan(means), stand_ins, means))
    return np.asarray(merits.sum(axis=1, keepdims=True) - merits)


def _distances_from_true_k(settings: Rows) -> Floats:
    """NaN where no run of the setting has its number of clusters."""
    gaps = np.array(
        [
            np.nan if None in (row.k_predicted, row.k_reference) else _gap(row)
            for row in settings.each
        ]
    )
    if np.isnan(gaps).all():
        raise InputError(
            f"{option('tuning', 'true-k')} needs each run's numbers of clusters. Give the scores "
            "the columns k_reference and k_predicted, or choose another tuning."
        )
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs(settings.totals(gaps) / settings.counts(gaps)))


def _gap(row: Row) -> float:
    return (row.k_predicted or 0) - (row.k_reference or 0)


def _on_second_choices(method: str, settings: Rows, merits: Floats, is_run: Array) -> Iterator[str]:
    has_best = (is_run & (merits == merits.max(axis=0))).any(axis=0)
    lacking = [settings.data_sets[at] for at in np.flatnonzero(is_run.any(axis=0) & ~has_best)]
    if lacking:
        yield (
            f"On {listing(lacking)}, {method} has no run with the setting that is best on the "
            "other data sets. The best of those that were run there was taken."
        )


def _on_ties(method: str, settings: Rows, merits: Floats) -> Iterator[str]:
    are_nearest = (merits == merits.max(axis=0)) & np.isfinite(merits)
    tied = [settings.data_sets[at] for at in np.flatnonzero(are_nearest.sum(axis=0) > 1)]
    if tied:
        yield (
            f"On {listing(tied)}, several settings of {method} come equally near the reference's "
            "number of clusters. The first by name was taken (2 before 10), whatever it scores."
        )
