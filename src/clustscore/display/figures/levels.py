"""Each level's scores against the predictions' numbers of clusters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from clustscore.display.figures import style
from clustscore.display.scores import figure_heading
from clustscore.support.wording import classes, printable
from clustscore.table.labels import Label

if TYPE_CHECKING:
    from clustscore.results.levels import Levels

SIZE = 8.0, 4.2
# Numbers of clusters that span more than this factor get a logarithmic axis.
_WIDE = 8


def levels(result: Levels, ax: Axes | None = None) -> Axes:
    ax = style.axes(ax, SIZE)
    curves = [_curve(result, level, style.look(at), ax) for at, level in enumerate(result)]
    sizes = [*map(result._n_predicted, result._in_order), *map(result._n_clusters, result)]
    _count_clusters_along(ax, min(sizes), max(sizes))
    ax.set_ylabel(figure_heading(result._finest), **style.AS_TYPED)
    ax.margins(y=0.1)
    ax.grid(axis="y", color="#e5e5e5")
    style.legend(ax, curves)
    style.title(ax, "A dot for each prediction. A dotted line at each level's number of classes")
    style.open_frame(ax)
    return ax


def _curve(result: Levels, level: Label, look: dict[str, Any], ax: Axes) -> Line2D:
    board, lead, names = result[level], result._finest._lead, result._in_order
    k = result._n_clusters(level)
    sizes = [result._n_predicted(name) for name in names]
    figures = result._grid[level]
    scores = [figures.get(name, np.nan) for name in names]
    label = f"{printable(str(level), 24)} ({classes(k)})"
    (curve,) = ax.plot(sizes, scores, ms=5 if len(names) <= 60 else 2, lw=1, label=label, **look)
    ax.axvline(k, color=look["color"], ls=":", lw=1.2, zorder=1)
    for name in board._best_by(lead)[:1]:
        place = result._n_predicted(name), figures[name]
        ax.plot(*place, "o", ms=11, mfc="none", color=look["color"])
        ax.annotate(
            printable(board[name]._title, 24),
            place,
            xytext=(0, 9 if lead.greater_is_better else -16),
            textcoords="offset points",
            ha="center",
            fontsize=9,
            bbox={"fc": "white", "ec": "none", "pad": 0.5},
            **style.AS_TYPED,
        )
    return curve


def _count_clusters_along(ax: Axes, fewest: int, most: int) -> None:
    ax.set_xlabel("number of clusters in the prediction")
    if fewest == 0 or most <= _WIDE * fewest:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        return
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 1000 * fewest else (1,)))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
