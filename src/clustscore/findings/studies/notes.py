"""What could mislead a reader of a study's table."""

import re
from collections.abc import Iterator

import numpy as np

from clustscore.findings.rows import Rows
from clustscore.findings.studies.claims import is_fixed
from clustscore.findings.studies.design import Design
from clustscore.findings.studies.grids import Grid
from clustscore.findings.studies.stand_ins import stand_in_rule
from clustscore.support.arrays import Array
from clustscore.support.wording import listing, plural, quoted

_NUMBER = re.compile(r"(?<==)\d+(?:\.\d+)?")


def notes_on_cells(grid: Grid, design: Design) -> Iterator[str]:
    methods = grid.rows.methods
    if design.tuning == "best":
        yield (
            "The reference chose each method's best setting on each data set. That flatters the "
            "scores, most of all those of a method with many settings."
        )
    if once := [methods[at] for at in np.flatnonzero(is_fixed(grid) & grid.is_present.any(axis=1))]:
        yield (
            "These methods were run once on each data set, so they are assumed not to be random: "
            f"{listing(once)}."
        )
    yield from _on_ranking(grid)
    if absent := absent_cells(grid):
        yield (
            f"No run for {plural(len(absent), 'cell')}: {listing(absent)}. Each counts as "
            f"{stand_in_rule(grid.index)}, and as having no randomness."
        )
    if design.paired and (uneven := with_uneven_seeds(grid)):
        yield (
            f"On {listing(uneven)}, the methods were not all run with the same seeds. A paired "
            "test takes only those that two methods share, so its gap may differ from the table's."
        )
    if short := short_cells(grid):
        yield f"Fewer runs than the method usually has: {listing(short)}."


def notes_on_spelling(rows: Rows) -> Iterator[str]:
    """R writes 1 where Python writes 1.0."""
    for names in (dict.fromkeys(row.setting for row in rows.each), rows.data_sets):
        first: dict[str, str] = {}
        for name in names:
            plain = _NUMBER.sub(lambda number: str(float(number[0])), name)
            if first.setdefault(plain, name) != name:
                yield (
                    f"{quoted(first[plain])} and {quoted(name)} count as different. If they are "
                    "the same, spell them alike."
                )
                break


def _on_ranking(grid: Grid) -> Iterator[str]:
    if not len(grid.ranked_methods):
        yield "The methods do not all have scores on any one data set, so none is ranked."
        return
    methods, data_sets = grid.rows.methods, grid.rows.data_sets
    if unranked := [name for at, name in enumerate(methods) if at not in grid.ranked_methods]:
        yield (
            f"Out of the ranking, as no {grid.index.heading} is reported on some data set: "
            f"{listing(unranked)}."
        )
    if dropped := [name for at, name in enumerate(data_sets) if at not in grid.ranked_data_sets]:
        yield f"Out of the ranking, as some method has no run there: {listing(dropped)}."


def with_uneven_seeds(grid: Grid) -> list[str]:
    has_seed = ~np.isnan(grid.by_seed)
    is_seeded = has_seed.sum(axis=2, keepdims=True) > 1
    lacks_one = is_seeded & ~has_seed & (has_seed & is_seeded).any(axis=0)
    return [grid.rows.data_sets[at] for at in np.flatnonzero(lacks_one.any(axis=(0, 2)))]


def absent_cells(grid: Grid) -> list[str]:
    """Those that count in the ranking."""
    is_ranked = np.zeros(grid.rows.shape, dtype=bool)
    is_ranked[np.ix_(grid.ranked_methods, grid.ranked_data_sets)] = True
    return cells_where(grid, is_ranked & ~grid.is_present)


def cells_where(grid: Grid, chosen: Array) -> list[str]:
    methods, data_sets = grid.rows.methods, grid.rows.data_sets
    return [f"{methods[row]} on {data_sets[column]}" for row, column in np.argwhere(chosen)]


def short_cells(grid: Grid) -> list[str]:
    counts = [
        f"{grid.runs[row, column]:.0f} of {grid.usual_runs[row]}"
        for row, column in np.argwhere(grid.is_short)
    ]
    names = cells_where(grid, grid.is_short)
    return [f"{name} ({count})" for name, count in zip(names, counts, strict=True)]
