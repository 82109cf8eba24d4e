"""The scores along a dendrogram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from clustscore.display.charts import BLUE, GREY, ORANGE
from clustscore.display.figures import style

if TYPE_CHECKING:
    from clustscore.results.cuts import Cuts


def cuts(result: Cuts, ax: Axes | None = None) -> Axes:
    sizes, scores = result.n_clusters, result.scores
    ax = style.axes(ax, (6.5, 3.8))
    ax.plot(sizes, scores, ".-" if len(sizes) <= 60 else "-", color=BLUE)
    best = scores[sizes == result.best]
    ax.plot(result.best, best, "D", color=ORANGE, label=f"best cut: {result.best}")
    if sizes[0] <= (k := result._k_reference) <= sizes[-1]:
        ax.axvline(k, color=GREY, ls=":", label=f"reference: {k}", zorder=1)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel("number of clusters")
    ax.set_ylabel(result._index.heading, **style.AS_TYPED)
    ax.legend(fontsize=9)
    style.open_frame(ax)
    return ax
