"""The scores along a dendrogram."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from clustscore.display.charts import BLUE, GREY, ORANGE
from clustscore.display.figures import style
from clustscore.findings.hierarchy.cuts import Curve


def cuts(result: Curve, ax: Axes | None = None) -> Axes:
    sizes, scores = result.n_clusters, result.scores
    ax = style.axes(ax, (6.5, 3.8))
    ax.plot(sizes, scores, ".-" if len(sizes) <= 60 else "-", color=BLUE)
    best = scores[sizes == result.best]
    ax.plot(result.best, best, "D", color=ORANGE, label=f"best cut: {result.best}")
    if sizes[0] <= (k := result.k_reference) <= sizes[-1]:
        ax.axvline(k, color=GREY, ls=":", label=f"reference: {k}", zorder=1)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel("number of clusters")
    ax.set_ylabel(result.measure.heading, **style.AS_TYPED)
    ax.legend(fontsize=9)
    style.open_frame(ax)
    return ax
