"""Scores by group, and runs against each other."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from clustscore.display.charts import BLUE, GREY, MOST_SHOWN, ORANGE
from clustscore.display.figures import style
from clustscore.display.nouns import group_noun
from clustscore.support.wording import printable

if TYPE_CHECKING:
    from clustscore.results.agreements import Agreement
    from clustscore.results.comparisons import Comparison

_MOST_INDICES = 7


def groups(result: Comparison, ax: Axes | None = None) -> Axes:
    assert result._table.groups is not None
    indices = [*result._group_scores][:_MOST_INDICES]
    ax = style.axes(ax, groups_size(result))
    count = len(result._table.groups)
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, count) * (count > 5)
    for place, index in enumerate(indices):
        dots: dict[str, Any] = {
            "ms": 9 if count <= 30 else 5,
            "alpha": 0.6 if count <= 300 else 0.2,
            "mew": 0,
        }
        each = result._group_scores[index], place + jitter
        ax.plot(
            *each,
            ".",
            color=GREY,
            label=f"each {group_noun(result)}",
            rasterized=count > 2000,
            **dots,
        )
        ax.plot(result.group_means[index.key], place, "|", color=BLUE, ms=18, mew=2.5, label="mean")
        ax.plot(result.scores[index.key], place, "D", color=ORANGE, mec="white", label="pooled")
    ax.legend(
        handles=ax.lines[:3],
        ncols=3,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=9,
    )
    style.name_ticks(ax.yaxis, [index.heading for index in indices])
    ax.set_ylim(max(len(indices), 1) - 0.5, -0.5)
    ax.grid(axis="x", color="#e5e5e5")
    style.open_frame(ax)
    style.title(ax, f"Scores by {group_noun(result)}")
    return ax


def groups_size(result: Comparison) -> tuple[float, float]:
    return 7.0, 0.9 + 0.4 * min(len(result._indices), _MOST_INDICES)


def agreement(result: Agreement, ax: Axes | None = None) -> Axes:
    ax, runs = style.axes(ax, agreement_size(result)), len(result.names)
    others = np.ma.masked_array(result.matrix, np.eye(runs, dtype=bool))
    colours = "cividis" if result._index.greater_is_better else "cividis_r"
    image = ax.imshow(others, cmap=colours, aspect="auto", interpolation="none")
    ax.figure.colorbar(image, ax=ax).set_label(result._index.heading, **style.AS_TYPED)
    if runs <= 14:
        level = np.asarray(image.norm(result.matrix))
        darkness = 1 - level if result._index.greater_is_better else level
        style.annotate_cells(ax, darkness, lambda i, j: "" if i == j else f"{others[i, j]:.2f}")
    titles = result._titles
    named = range(0, runs, -(-runs // MOST_SHOWN))
    for axis in (ax.xaxis, ax.yaxis):
        style.name_ticks(axis, [printable(titles[at], 24) for at in named], named)
    ax.set_ylabel("as the reference")
    style.title(ax, f"Agreement of {runs:,} runs: mean {result.mean:.3f}")
    return ax


def agreement_size(result: Agreement) -> tuple[float, float]:
    side = min(2.4 + 0.35 * len(result.names), 9)
    return side + 1.4, side
