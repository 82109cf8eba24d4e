"""The critical-difference diagram: mean ranks, with bars across methods that do not differ."""

from __future__ import annotations

from collections.abc import Iterator
from math import comb
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from clustscore.display.charts import BLUE, VERMILION
from clustscore.display.figures import style
from clustscore.findings.studies.grids import Grid
from clustscore.support.wording import plural, printable

if TYPE_CHECKING:
    from clustscore.results.studies import Study

_LEVEL = 0.05
# How far apart the bars are, in lines of names.
_BAR = 0.45


def ranks(result: Study, ax: Axes | None = None, grid: Grid | None = None) -> Axes:
    grid = grid or result._grids[0]
    means = grid.ranks().mean(axis=1)
    order = np.argsort(means, kind="stable")
    names, means = [grid.rows.methods[at] for at in grid.ranked_methods[order]], means[order]
    apart = {
        frozenset([test.method_a, test.method_b])
        for test in result._tests_by(grid)
        if test.pvalue < _LEVEL
    }
    bars, count = list(_alike(names, apart)), len(names)

    ax = style.axes(ax, ranks_size(result))
    for at, (first, last) in enumerate(bars):
        depth = 0.5 + _BAR * at
        ax.plot(means[[first, last]], [depth] * 2, color=VERMILION, lw=4, solid_capstyle="round")
    top, half = 1 + _BAR * len(bars), -(-count // 2)
    for at, (name, mean) in enumerate(zip(names, means, strict=True)):
        is_left = at < half
        edge, depth = (1, top + at) if is_left else (count, top + count - 1 - at)
        ax.plot([mean, mean, edge], [0, depth, depth], color=BLUE, lw=1, zorder=1, clip_on=False)
        ax.annotate(
            f"{printable(name, 36)} ({mean:.2f})",
            (edge, depth),
            (-5 if is_left else 5, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            fontsize=9,
            **style.AS_TYPED,
        )
    ax.set(xlim=(1, count), ylim=(top + half - 0.5, 0), yticks=[])
    ax.xaxis.tick_top()
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.spines[["left", "right", "bottom"]].set_visible(False)
    data_sets = plural(len(grid.ranked_data_sets), "data set")
    style.title(ax, f"Mean rank by {grid.index.heading} on {data_sets}; 1 is best")
    # Wilcoxon's least p-value is 2 / 2ⁿ, and Holm multiplies it by the number of pairs.
    if comb(count, 2) * 2 / 2 ** len(grid.ranked_data_sets) >= 0.05:
        style.title(ax, f"{ax.get_title('left')}. Too few to tell any two apart.")
    return ax


def ranks_size(result: Study) -> tuple[float, float]:
    return 8.0, 1.4 + 0.18 * len(result._in_order)


def _alike(names: list[str], apart: set[frozenset[str]]) -> Iterator[tuple[int, int]]:
    """The first and the last of each longest run of neighbours in which no two differ."""
    reached = 0
    for first in range(len(names)):
        last = first
        while last + 1 < len(names):
            run = names[first : last + 1]
            if any(frozenset([name, names[last + 1]]) in apart for name in run):
                break
            last += 1
        if last > max(first, reached):
            yield first, last
            reached = last
