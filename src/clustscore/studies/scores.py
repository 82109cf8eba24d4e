"""Rows from a table of scores."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.findings.rows import Row, Seed
from clustscore.indices.declaration import Declaration
from clustscore.reading.sources.source import folded
from clustscore.reading.sources.spelling import spelling_of
from clustscore.studies.columns import Columns
from clustscore.studies.fields import data_set_of, seed_of
from clustscore.studies.layouts import EMPTY
from clustscore.support.wording import listing, quoted

# A score may pass its bound by this much, as one that was stored in single precision does.
_SLACK = 1e-6
_YES = "1", "true", "yes"

Numbers = list[float | None]


class Scored(NamedTuple):
    rows: list[Row]
    # For each, in words.
    places: list[str]
    # Whether it is a study's own, whose references made it paired.
    is_paired: bool


def rows_in(
    table: Columns,
    indices: Sequence[Declaration],
    along: str | None,
    *,
    data_set: str,
    is_beside_runs: bool,
) -> Scored:
    """`data_set` is for a row that names none."""
    scores = {index.key: _scores(table, index) for index in indices}
    deviations = {index.key: _deviations(table, index) for index in indices}
    k_reference = _numbers(table, "k_reference")
    k_predicted = _numbers(table, "k_predicted")
    unassigned = _numbers(table, "unassigned")
    runs = _counts(table)
    methods = _methods(table)
    data_sets = _data_sets(table, along)
    settings = _texts(table, "setting")
    seeds = _seeds(_texts(table, "seed"))
    marks = _marked_as_reported(table, seeds, is_beside_runs=is_beside_runs)

    rows, places = [], []
    for at in range(len(table.rows)):
        spread = _of_row(deviations, at)
        row = Row(
            data_set=data_sets[at] or data_set,
            method=methods[at],
            scores=_of_row(scores, at),
            setting=settings[at],
            seed=seeds[at],
            k_reference=_whole(k_reference[at]),
            k_predicted=_whole(k_predicted[at]),
            unassigned=unassigned[at],
            is_reported=marks[at] or runs[at] is not None or bool(spread),
            runs=runs[at],
            deviations=spread,
        )
        # A paper that has none of these indices for a data set has not failed there.
        if row.scores or not row.is_reported:
            rows.append(row)
            places.append(_place(table, at))
    return Scored(rows, places, is_paired=any(_says_yes(table, "paired")))


def _place(table: Columns, at: int) -> str:
    return f"row {table.rows[at]} of {table.name}"


def _texts(table: Columns, name: str) -> list[str]:
    return table.by_name.get(name, [""] * len(table.rows))


def _says_yes(table: Columns, name: str) -> list[bool]:
    return [cell.lower() in _YES for cell in table.by_name.get(name, ())]


def _methods(table: Columns) -> list[str]:
    names = _texts(table, "method")
    if "" in names:
        place = _place(table, names.index(""))
        raise InputError(f"There is no method in {place}. Name one, or remove the row.")
    return names


def _data_sets(table: Columns, along: str | None) -> list[str]:
    names = _texts(table, "dataset")
    if "" in names and any(names):
        place = _place(table, names.index(""))
        raise InputError(f"There is no dataset in {place}, though other rows have one. Add it.")
    if along is None or along == "dataset" or along not in table.by_name:
        return names
    values = table.by_name[along]
    return [data_set_of(name, {along: value}) for name, value in zip(names, values, strict=True)]


def _marked_as_reported(table: Columns, seeds: list[Seed], *, is_beside_runs: bool) -> list[bool]:
    if "reported" in table.by_name:
        return _says_yes(table, "reported")
    return [is_beside_runs and seed is None for seed in seeds]


def _seeds(cells: list[str]) -> list[Seed]:
    """pandas writes 1 as 1.0 in a column that has gaps."""
    filled = sorted({*cells} - EMPTY)
    spelt = spelling_of(filled) or str
    by_text = {text: seed_of(spelt(text)) for text in filled}
    return list(map(by_text.get, cells))


def _of_row(columns: dict[str, Numbers], at: int) -> dict[str, float]:
    return {key: value for key, values in columns.items() if (value := values[at]) is not None}


def _whole(value: float | None) -> float | None:
    return int(value) if value is not None and value.is_integer() else value


def column_for(table: Columns, name: str) -> str | None:
    """In any case."""
    if name in table.by_name:
        return name
    return next((each for each in table.by_name if folded(each) == folded(name)), None)


def _numbers(table: Columns, name: str) -> Numbers:
    """None for an empty cell, and for a column that the table lacks."""
    column = column_for(table, name)
    if column is None:
        return [None] * len(table.rows)
    cells = table.by_name[column]
    with suppress(ValueError):
        plain: Numbers = list(map(float, cells))
        if np.isfinite(np.array(plain)).all():
            return plain
    # Beside a decimal point, a comma parts thousands or is a slip.
    comma = "," if any("." in cell for cell in cells) else "."
    values = [None if cell in EMPTY else _number(cell, comma) for cell in cells]
    for at, value in enumerate(values):
        if value is not None and not math.isfinite(value):
            raise InputError(
                f"{_cell(table, column, at)} is {quoted(cells[at])}, which is not a number. Write "
                "one plain number, with any deviation in a column such as acc_sd, or leave it "
                "empty."
            )
    return values


def _number(cell: str, comma: str) -> float:
    try:
        return float(cell.replace(",", comma).replace("−", "-"))
    except ValueError:
        return math.nan


def _cell(table: Columns, column: str, at: int) -> str:
    named = (table.by_name[name][at] for name in ("method", "dataset") if name in table.by_name)
    return (
        f"The {column} in row {table.rows[at]:,} of {table.name} ({listing(filter(None, named))})"
    )


def _scores(table: Columns, index: Declaration) -> Numbers:
    values = _numbers(table, index.key)
    low, high = index.bounds
    found = np.array(values, dtype=np.float64)
    for at in np.flatnonzero((found < low - _SLACK) | (found > high + _SLACK))[:1].tolist():
        raise InputError(
            f"{_cell(table, index.key, at)} is {found[at]:g}, outside that index's range of "
            f"{low:g} to {high:g}. If the scores are in percent, divide them by 100."
        )
    return values


def _deviations(table: Columns, index: Declaration) -> Numbers:
    key, (low, high) = index.key, index.bounds
    values = _numbers(table, f"{key}_sd")
    for at, value in enumerate(values):
        if value is not None and value < 0:
            raise InputError(f"{_cell(table, f'{key}_sd', at)} is negative. Write the deviation.")
        if value is not None and value > high - low:
            raise InputError(
                f"{_cell(table, f'{key}_sd', at)} is {value:g}, more than that index's whole "
                "range. If the deviations are in percent, divide them by 100."
            )
    return values


def _counts(table: Columns) -> list[int | None]:
    values = _numbers(table, "runs")
    for at, value in enumerate(values):
        if value is not None and not (value >= 1 and value.is_integer()):
            raise InputError(
                f"{_cell(table, 'runs', at)} is {value:g}. Write the number of runs, or leave "
                "it empty."
            )
    return [None if value is None else int(value) for value in values]
