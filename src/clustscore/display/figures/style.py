"""Colours that the colour-blind can tell apart, and text that is never read as mathematics."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.lines import Line2D

from clustscore.display.charts import BLUE, GREY, ORANGE, VERMILION
from clustscore.support.arrays import Floats
from clustscore.support.wording import printable

PALETTE = (BLUE, ORANGE, "#009E73", "#CC79A7", "#56B4E9", "#F0E442", VERMILION, GREY)
# Yellow is too faint for thin marks.
_COLOURS = [colour for colour in PALETTE if colour != "#F0E442"]
_MARKERS = "osD^"
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def list_height(rows: int) -> float:
    return 1.5 + 0.28 * min(rows, 12) + 0.15 * max(rows - 12, 0)


def name_ticks(axis: Axis, names: Sequence[str], places: Sequence[float] | None = None) -> None:
    texts = [printable(name, most=36) for name in names]
    crowded = isinstance(axis, XAxis) and len(texts) * (2 + max(map(len, texts), default=0)) > 50
    axis.set_ticks(
        range(len(texts)) if places is None else places,
        texts,
        fontsize=9 if len(texts) <= 25 else 7,
        rotation=90 if crowded else 0,
        **AS_TYPED,
    )
    axis.set_tick_params(length=0)


def title(ax: Axes, text: str) -> None:
    ax.set_title(text, loc="left", fontsize=10, **AS_TYPED)


def open_frame(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)


def annotate_cells(ax: Axes, darkness: Floats, text: Callable[[int, int], str]) -> None:
    size = 9 if max(darkness.shape) <= 8 else 7
    for (i, j), dark in np.ndenumerate(darkness):
        colour = "white" if dark > 0.55 else "black"
        ax.text(j, i, text(i, j), ha="center", va="center", color=colour, fontsize=size)


def look(place: int) -> dict[str, Any]:
    lap = place // len(_COLOURS)
    return {"color": _COLOURS[place % len(_COLOURS)], "marker": _MARKERS[lap % len(_MARKERS)]}


def legend(ax: Axes, lines: Sequence[Line2D]) -> None:
    # Given no handles, Matplotlib would leave out a name that starts with an underscore.
    box = ax.legend(
        list(lines),
        ["x"] * len(lines),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=9,
    )
    for text, line in zip(box.get_texts(), lines, strict=True):
        text.set(text=line.get_label(), **AS_TYPED)
