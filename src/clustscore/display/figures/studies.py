"""Every run of a study, and its curves along a number that was varied."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from clustscore.display.charts import BLUE
from clustscore.display.figures import style
from clustscore.findings.studies.grids import Grid
from clustscore.findings.studies.names import place_along
from clustscore.inference.settings import student
from clustscore.support.arrays import Floats
from clustscore.support.wording import printable

if TYPE_CHECKING:
    from clustscore.results.studies import Study

_LINES = "-", "--", ":", "-."
_MANY_DOTS = 5000


def study(result: Study, ax: Axes | None = None, grid: Grid | None = None) -> Axes:
    grid = grid or result._grids[0]
    ax = style.axes(ax, study_size(result))
    if result._design.along is not None:
        _curves(result, grid, result._design.along, ax)
    elif len(grid.rows.data_sets) == 1:
        _by_method(result, grid, ax)
    else:
        _by_data_set(result, grid, ax)
    if result._design.tuning == "best":
        style.title(ax, f"{ax.get_title('left')}; the reference chose the settings")
    style.open_frame(ax)
    return ax


def study_size(result: Study) -> tuple[float, float]:
    methods, data_sets = result._tuned.rows.shape
    if result._design.along is not None:
        return 7.5, max(4.2, 0.2 * methods)
    if data_sets == 1:
        return 7.0, style.list_height(methods)
    return 8.0, max(1.2 + data_sets * _band(methods, data_sets), 1 + 0.19 * methods)


def _band(methods: int, data_sets: int) -> float:
    """The height of a data set, in inches."""
    return 0.15 + methods * (0.13 if methods * data_sets <= 80 else 0.045)


def _runs_of(grid: Grid, method: int) -> tuple[Floats, Floats]:
    """Each run's score and data set."""
    row, column = np.divmod(grid.rows.cell, len(grid.rows.data_sets))
    own = (row == method) & ~np.isnan(grid.scores)
    return grid.scores[own], column[own].astype(float)


def _name(grid: Grid, method: int) -> str:
    return printable(grid.rows.methods[method], 36) + (
        "†" if grid.is_reported[method].any() else ""
    )


def _by_method(result: Study, grid: Grid, ax: Axes) -> None:
    random = np.random.default_rng(0)
    for place, method in enumerate(result._in_order):
        scores, _ = _runs_of(grid, method)
        jitter = random.uniform(-0.2, 0.2, len(scores)) * (len(scores) > 1)
        ax.plot(scores, place + jitter, "o", color=BLUE, alpha=0.5, ms=4.5, mew=0)
    places = np.arange(len(result._in_order))
    ax.vlines(grid.mean[result._in_order, 0], places - 0.35, places + 0.35, color="black", lw=1.5)
    style.name_ticks(ax.yaxis, [_name(grid, method) for method in result._in_order])
    ax.set_ylim(len(places) - 0.5, -0.5)
    _finish_dots(grid, ax)


def _by_data_set(result: Study, grid: Grid, ax: Axes) -> None:
    count, (_, data_sets) = len(result._in_order), grid.rows.shape
    is_roomy = count * data_sets <= 80
    for place, method in enumerate(result._in_order):
        shift = 0.8 * ((place + 0.5) / count - 0.5)
        scores, data_set = _runs_of(grid, method)
        ax.plot(
            scores,
            data_set + shift,
            ls="",
            alpha=0.65,
            ms=5 if is_roomy else 3.5,
            mew=0,
            label=_name(grid, method),
            rasterized=len(grid.scores) > _MANY_DOTS,
            **style.look(place),
        )
        middles, reach = np.arange(data_sets) + shift, 0.4 / count
        ax.vlines(
            grid.mean[method], middles - reach, middles + reach, color="black", lw=1, zorder=1.8
        )
    for at in range(0, data_sets, 2):
        ax.axhspan(at - 0.5, at + 0.5, color="#f3f3f3", lw=0, zorder=0)
    style.name_ticks(ax.yaxis, grid.rows.data_sets)
    ax.set_ylim(data_sets - 0.5, -0.5)
    ax.tick_params(labeltop=data_sets > 20)
    style.legend(ax, ax.lines)
    _finish_dots(grid, ax)


def _finish_dots(grid: Grid, ax: Axes) -> None:
    ax.set_xlabel(grid.index.heading, **style.AS_TYPED)
    ax.grid(axis="x", color="#e5e5e5")
    reported = "; † as reported" if grid.is_reported.any() else ""
    failed = "; a failed run stands at the worst" if grid.failed.any() else ""
    style.title(ax, f"A dot for each run, and a line at their mean{reported}{failed}")


def _curves(result: Study, grid: Grid, field: str, ax: Axes) -> None:
    families: dict[str, dict[float, int]] = {}
    for at, name in enumerate(grid.rows.data_sets):
        family, value = place_along(name, field)
        families.setdefault(family, {})[value] = at
    for place, method in enumerate(result._in_order):
        look = style.look(place)
        for number, (family, points) in enumerate(families.items()):
            values = sorted(points)
            columns = [points[value] for value in values]
            means = grid.mean[method, columns]
            label = _name(grid, method) + (f", {family}" if len(families) > 1 else "")
            ax.plot(values, means, ms=4, ls=_LINES[number % len(_LINES)], label=label, **look)
            reach = _reaches(grid, method, columns)
            low, high = (np.clip(means + sign * reach, *grid.index.bounds) for sign in (-1, 1))
            ax.fill_between(values, low, high, color=look["color"], alpha=0.18, lw=0)
    ax.set_xlabel(field, **style.AS_TYPED)
    ax.set_ylabel(grid.index.heading, **style.AS_TYPED)
    ax.grid(color="#e5e5e5")
    style.legend(ax, ax.lines)
    style.title(ax, "The mean over seeds, with its 95% band")


def _reaches(grid: Grid, method: int, columns: list[int]) -> Floats:
    """Of Student's interval for each mean; 0 where there is no deviation."""
    runs, sd = grid.runs[method, columns], grid.sd[method, columns]
    factors = [student(count - 1, 0.95) if count > 1 else 0 for count in runs.tolist()]
    return np.asarray(np.nan_to_num(np.array(factors) * sd / np.sqrt(np.fmax(runs, 1))))
