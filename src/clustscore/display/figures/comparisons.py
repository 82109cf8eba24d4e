"""Where one prediction goes wrong, and how several rank."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from clustscore.display.charts import BLUE, ORANGE, VERMILION, Dots, HeatMap
from clustscore.display.figures import style


def confusion(chart: HeatMap, ax: Axes | None = None) -> Axes:
    height, width = chart.shares.shape
    ax = style.axes(ax, (min(4.2 + 0.35 * width, 11), min(2.4 + 0.3 * height, 9)))
    norm = PowerNorm(0.5, 0, 1)
    image = ax.imshow(chart.shares, cmap="Blues", norm=norm, aspect="auto", interpolation="none")
    ticks = [0, 0.05, 0.25, 0.5, 1]
    bar = ax.figure.colorbar(image, ax=ax, format=PercentFormatter(1), ticks=ticks)
    bar.set_label("share of the class")
    if chart.has_room_for_counts:
        style.annotate_cells(ax, chart.shares**0.5, chart.count_text)
    for at in range(chart.matched):
        ax.add_patch(Rectangle((at - 0.5, at - 0.5), 1, 1, fill=False, ec=ORANGE, lw=1.2))
    if 0 < chart.matched < height:
        ax.axhline(chart.matched - 0.5, color="black", lw=1.2)
    if 0 < chart.matched < width:
        ax.axvline(chart.matched - 0.5, color="black", lw=1.2)
    style.name_ticks(ax.yaxis, chart.rows)
    style.name_ticks(ax.xaxis, chart.columns)
    ax.set_xlabel(chart.column_title, **style.AS_TYPED)
    ax.set_ylabel(chart.row_title, **style.AS_TYPED)
    style.title(ax, chart.title)
    return ax


def dots(chart: Dots, ax: Axes | None = None) -> Axes:
    places, plain = np.arange(len(chart.names)), ~chart.is_marked
    ax = style.axes(ax, (6.0, style.list_height(len(places))))
    if chart.intervals:
        low, high = chart.intervals
        # A cluster without a match has nothing to be unsure of.
        shown = plain | (high > low)
        colours = np.where(plain, BLUE, VERMILION)[shown].tolist()
        ax.hlines(places[shown], low[shown], high[shown], colors=colours, alpha=0.5, lw=2.5)
    ax.plot(chart.values[plain], places[plain], "o", color=BLUE, ms=5)
    if chart.is_marked.any():
        marked = chart.values[chart.is_marked], places[chart.is_marked]
        ax.plot(*marked, "X", color=VERMILION, label=chart.mark)
        ax.legend(loc="upper right" if chart.are_shares else "best", fontsize=9)
    style.name_ticks(ax.yaxis, chart.names)
    ax.set(ylim=(len(places) - 0.5, -0.5), ylabel=chart.name_title)
    ax.set_xlabel(chart.value_title, **style.AS_TYPED)
    if chart.are_shares:
        ax.set_xlim(-0.03, 1.03)
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(color="#e5e5e5")
    style.open_frame(ax)
    style.title(ax, chart.title)
    return ax
