"""How methods fare across data sets."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from clustscore.display.charts import BLUE, GREY, MOST_SHOWN, VERMILION
from clustscore.display.figures import style
from clustscore.findings.standings import standings
from clustscore.indices.declaration import Declaration
from clustscore.support.wording import plural

if TYPE_CHECKING:
    from clustscore.results.benchmarks import Benchmark

_MOST_DATA_SETS = 80


def ranking(result: Benchmark, ax: Axes | None = None, index: Declaration | None = None) -> Axes:
    chosen = index or result._indices[0]
    best_first = standings(result._rows, chosen)[:MOST_SHOWN]
    ax, total = style.axes(ax, ranking_size(result)), len(result._data_sets)
    jitter = np.random.default_rng(0).uniform(-0.25, 0.25, total)
    names = []
    for place, standing in enumerate(best_first):
        best = result._rows.means(chosen.key)[result._methods.index(standing.method)]
        ax.plot(best, place + jitter, ".", color=GREY, alpha=0.45, ms=5, mew=0)
        quartiles = standing.lower_quartile, standing.upper_quartile
        ax.plot(quartiles, [place] * 2, color=BLUE, lw=4, alpha=0.6, solid_capstyle="butt")
        ax.plot(standing.value, place, "D", color=BLUE, mec="white", ms=7)
        failed = f" ({total - standing.covered} failed)" if standing.covered < total else ""
        names.append(standing.method + failed)
    style.name_ticks(ax.yaxis, names)
    ax.set_ylim(len(best_first) - 0.5, -0.5)
    ax.set_xlabel(f"{chosen.heading}: median, quartiles and each data set", **style.AS_TYPED)
    ax.grid(axis="x", color="#e5e5e5")
    style.open_frame(ax)
    methods = len(result._methods)
    shown = f"The {len(names)} best of {methods} methods" if len(names) < methods else "Methods"
    style.title(ax, f"{shown} on {plural(total, 'data set')}")
    return ax


def ranking_size(result: Benchmark) -> tuple[float, float]:
    return 7.0, style.list_height(min(len(result._methods), MOST_SHOWN))


def heatmap(result: Benchmark, ax: Axes | None = None, index: Declaration | None = None) -> Axes:
    chosen = index or result._indices[0]
    methods = [standing.method for standing in standings(result._rows, chosen)[:MOST_SHOWN]]
    best = result._rows.means(chosen.key)[[result._methods.index(method) for method in methods]].T
    merit = np.nan_to_num(best if chosen.greater_is_better else -best, nan=-1)
    rows = np.argsort(merit.mean(axis=1), kind="stable")[:_MOST_DATA_SETS]
    best = best[rows]

    ax, known = style.axes(ax, heatmap_size(result)), best[~np.isnan(best)]
    norm = Normalize(known.min(initial=0), known.max(initial=1))
    colours = colormaps["cividis" if chosen.greater_is_better else "cividis_r"]
    image = ax.imshow(best, cmap=colours, norm=norm, aspect="auto", interpolation="none")
    bar = ax.figure.colorbar(image, ax=ax, shrink=min(1, 15 / len(rows) + 0.2), aspect=25)
    bar.set_label(chosen.heading, **style.AS_TYPED)
    if len(methods) <= 14 and len(rows) <= 25:
        level = np.asarray(norm(best))
        darkness = 1 - level if chosen.greater_is_better else level
        style.annotate_cells(ax, darkness, lambda i, j: f"{best[i, j]:.2f}".replace("nan", ""))
    failed_on, failed = np.nonzero(np.isnan(best))
    ax.scatter(failed, failed_on, marker="x", color=VERMILION, s=25)
    style.name_ticks(ax.yaxis, [result._data_sets[row] for row in rows])
    style.name_ticks(ax.xaxis, methods)
    total = len(result._data_sets)
    shown = (
        "Hardest data sets first" if len(rows) == total else f"The {len(rows)} hardest of {total}"
    )
    style.title(ax, shown + ("; × is a failure" if np.isnan(best).any() else ""))
    return ax


def heatmap_size(result: Benchmark) -> tuple[float, float]:
    rows = min(len(result._data_sets), _MOST_DATA_SETS)
    return min(3.5 + 0.42 * len(result._methods), 12), 0.6 + style.list_height(rows)
