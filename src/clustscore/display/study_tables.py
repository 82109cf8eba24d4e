"""A study's cells as a table, and the caption that explains it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display.outline import (
    Cell,
    Emphasis,
    Number,
    Tabular,
)
from clustscore.display.styles import Style
from clustscore.errors import InputError
from clustscore.findings.studies.claims import is_fixed
from clustscore.findings.studies.grids import Grid
from clustscore.findings.studies.notes import with_uneven_seeds
from clustscore.findings.studies.stand_ins import stand_in_rule
from clustscore.support.wording import in_words, no_such, plural

if TYPE_CHECKING:
    from clustscore.results.studies import Study

# With more data sets than this, and than methods, the data sets go down the page.
_MOST_ACROSS = 8
_HOW_TUNED = {
    "each": "Each setting is shown as a method of its own.",
    "held-out": (
        "On each data set, a method uses the setting that did best on the other data sets, among "
        "those that were run on this one."
    ),
    "true-k": (
        "On each data set, a method has the setting whose number of clusters is nearest the "
        "reference's."
    ),
    "best": (
        "On each data set, the reference chose each method's best setting: it was picked by its "
        "score against the true labels, which flatters the scores."
    ),
}


def for_a_paper(
    study: Study,
    digits: int | None,
    percent: bool,
    methods: Sequence[str] | Mapping[str, str] | None,
) -> Tabular:
    style, names = Style.of(digits, percent), _names_to_show(study, methods)
    table = cell_table(study, study._grids, style, names)
    text = caption(study, study._grids, style, marks=("Bold", "Underlined"))
    if len(names) < len(study._in_order):
        hidden = plural(len(study._in_order) - len(names), "further method")
        text += f" The best and the ties were found among {hidden} too."
    return table._replace(caption=text)


def _names_to_show(
    study: Study, methods: Sequence[str] | Mapping[str, str] | None
) -> dict[int, str]:
    """By the methods' places."""
    known = study._tuned.rows.methods
    if methods is None:
        return {at: known[at] for at in study._in_order}
    if isinstance(methods, str) or not methods:
        raise InputError("methods is a list of the methods to show, or a mapping to their names.")
    shown = methods if isinstance(methods, Mapping) else {name: name for name in methods}
    for name in shown:
        if name not in known:
            raise no_such("The study", "method", name, known)
    return {known.index(name): str(text) for name, text in shown.items()}


def cell_table(
    study: Study, grids: Sequence[Grid], style: Style, names: Mapping[int, str] | None = None
) -> Tabular:
    """Several indices stand side by side."""
    methods = _names_to_show(study, None) if names is None else names
    data_sets = dict(enumerate(study._rows.data_sets))
    is_turned = len(data_sets) > max(_MOST_ACROSS, len(methods))
    down, across = (data_sets, methods) if is_turned else (methods, data_sets)
    scales = [style.scale_of(grid.index, grid.mean) for grid in grids]
    rows: list[list[Cell]] = []
    for row, name in down.items():
        places = [(column, row) if is_turned else (row, column) for column in across]
        cells = [
            _cell(study, grid, at, style, scale)
            for at in places
            for grid, scale in zip(grids, scales, strict=True)
        ]
        rows.append([name, *cells])
    corner = "data set" if is_turned else "method"
    if len(grids) == 1:
        return Tabular([corner, *across.values()], rows)
    headings = [grid.index.heading for grid in grids]
    spans = [(name, len(grids)) for name in across.values()]
    return Tabular([corner, *headings * len(across)], rows, spans)


def _cell(study: Study, grid: Grid, at: tuple[int, int], style: Style, scale: int) -> Number:
    if not grid.is_present[at]:
        return Number("–", float("-inf"))
    emphasis: Emphasis = "best" if grid.is_best[at] else "tied" if study._ties[grid][at] else None
    spread = "" if isnan(grid.sd[at]) else style.text(grid.sd[at], scale)
    mean = float(grid.mean[at])
    return Number(style.text(mean, scale), mean, emphasis, spread, _mark(grid, at))


def _mark(grid: Grid, at: tuple[int, int]) -> str:
    if grid.is_reported[at]:
        return "†"
    remarks = []
    if grid.is_short[at]:
        remarks.append(f"{grid.runs[at]:.0f} of {grid.usual_runs[at[0]]}")
    if grid.failed[at]:
        remarks.append(f"{grid.failed[at]:.0f} failed")
    return f" ({', '.join(remarks)})" if remarks else ""


def caption(study: Study, grids: Sequence[Grid], style: Style, marks: tuple[str, str]) -> str:
    """`marks` say how the best cells and those tied with them are shown."""
    sentences = [_on_figures(grids, style), *_on_emphasis(study, grids, marks)]
    if any(row.setting for row in study._rows.each):
        sentences.append(_HOW_TUNED[study._design.tuning])
    if study._design.best_reference:
        sentences.append(
            "Of several reference partitions, the one with the best mean counts, for each method "
            "and index."
        )
    if not all(grid.is_present.all() for grid in grids):
        sentences.append("A dash: the method has no score there.")
    if any(grid.is_reported.any() for grid in grids):
        sentences.append(
            "†: as reported elsewhere, from its own runs; tested only if their number and "
            "deviation are given."
        )
    if any(grid.is_short.any() for grid in grids):
        sentences.append("(m of n): the cell has only m of the method's usual n runs.")
    if grids[0].failed.any():
        sentences.append(f"A run that failed counts as {stand_in_rule(grids[0].index)}.")
    return " ".join(sentences)


def _on_figures(grids: Sequence[Grid], style: Style) -> str:
    names = []
    for grid in grids:
        unit = " in percent" if style.scale_of(grid.index, grid.mean) > 1 else ""
        direction = "" if grid.index.greater_is_better else " (lower is better)"
        names.append(grid.index.heading + unit + direction)
    counts = sorted({*grids[0].usual_runs.tolist()} - {0})
    if not counts:
        return f"{', '.join(names)}."
    if counts == [1]:
        return f"{', '.join(names)}, from one run each."
    several = [count for count in counts if count > 1]
    runs = f"{several[0]}" if len(several) == 1 else f"{several[0]} to {several[-1]}"
    once = ", or one run where there is no deviation" if 1 in counts else ""
    return f"{', '.join(names)}: mean ± standard deviation over {runs} runs{once}."


def _on_emphasis(study: Study, grids: Sequence[Grid], marks: tuple[str, str]) -> Iterator[str]:
    best, tied = marks
    yield f"{best}: the best mean on a data set."
    has_claim = np.isin([study._ties[grid] for grid in grids], [True, False])
    if not has_claim.any() or is_run_once(grids[0]):
        yield "The differences within a data set were not tested."
        return
    yield (
        f"{tied}: cannot be told from the best over seeds ({name_of_test(study)} with Šidák's "
        "correction over all pairs of methods, at 5%)."
    )
    is_own = np.array([grid.is_present & ~grid.is_reported for grid in grids])
    is_untested = is_own & ~has_claim
    places = np.flatnonzero(is_untested.any(axis=(0, 1)))
    if names := [study._rows.data_sets[at] for at in places]:
        yield (
            f"On {in_words(names)}, some cells could not be tested, as they or the best have too "
            "few runs, too few seeds in common, or no deviation. So a cell without a mark may be "
            "untested there."
        )


def is_run_once(grid: Grid) -> bool:
    """Whether every method is, so that nothing shows how they vary."""
    return bool(is_fixed(grid).all())


def name_of_test(study: Study) -> str:
    if not study._design.paired:
        return "Welch's t-test"
    grid = study._grids[0]
    if with_uneven_seeds(grid) or grid.is_reported.any():
        return "t-test paired by seed, or Welch's where too few seeds are shared,"
    return "t-test paired by seed"
