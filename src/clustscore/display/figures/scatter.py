"""Points in the plane, with the errors marked."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import count_points
from clustscore.display.figures import style
from clustscore.errors import InputError
from clustscore.findings.account import Account
from clustscore.labellings.clustering import Labels
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, rules_from
from clustscore.support.wording import printable
from clustscore.table.amounts import as_floats
from clustscore.table.labels import label_texts, places_in

_MARKERS = "os^"
_MOST_NAMED = 2 * len(style.PALETTE)


def points(
    xy: ArrayLike, reference: Labels, predicted: Labels, ax: Axes | None, options: Options
) -> Axes:
    paired = pair({"reference": reference, "predicted": predicted}, options)
    rules = rules_from(options)
    counted = count_points(paired, rules)
    warn_of_doubts(counted)
    if counted.facts.scope == "local" or any(vector.sets for vector in paired.vectors.values()):
        raise InputError("A point gets one colour, so its label cannot be local or one of several.")
    account = Account(counted)
    table = account.table
    (rows, row), (columns, column) = (v.numbered(name) for name, v in paired.vectors.items())
    row = places_in(table.reference.labels, rows.tolist())[row[paired.order]]
    missing_as = table.predicted.noise if rules.missing == "noise" else None
    names = [missing_as if label is None else label for label in columns.tolist()]
    column = places_in(table.predicted.labels, names)[column[paired.order]]
    coordinates = as_floats(xy, "coordinates")
    if coordinates.shape != (len(row), 2):
        raise InputError(
            f"xy must have the shape ({len(row)}, 2), not {coordinates.shape}. "
            "Pass two columns, or an embedding in the plane."
        )
    x, y = coordinates.T
    scored = (row >= 0) & (column >= 0)
    wrong = scored & (account.match[row] != column)

    ax = style.axes(ax, (7, 5))
    size = float(np.clip(12_000 / len(row), 2, 28))
    dots: dict[str, Any] = {"s": size, "rasterized": len(row) > 5000}
    ax.scatter(x[~scored], y[~scored], color="#dddddd", lw=0, **dots)
    crosses: dict[str, Any] = {**dots, "s": 8 + 1.5 * size}
    rank = np.argsort(account.worst_first)[row]
    colours, shape = np.array(style.PALETTE), rank // len(style.PALETTE) % len(_MARKERS)
    for at, marker in enumerate(_MARKERS):
        some = scored & (shape == at)
        ax.scatter(
            x[some], y[some], c=colours[rank[some] % len(colours)], marker=marker, lw=0, **dots
        )
    ax.scatter(x[wrong], y[wrong], color="black", marker="x", linewidths=0.6 + size / 40, **crosses)

    named = table.reference.labels[account.worst_first[:_MOST_NAMED]]
    texts = [printable(text, 24) for text in map(label_texts(named), named.tolist())]
    if len(table.reference.labels) > len(_MARKERS) * len(colours):
        texts = []  # the symbols repeat, so a legend would mislead
    keys = [(colours[at % len(colours)], _MARKERS[at // len(colours)]) for at in range(len(texts))]
    handles = [Line2D([], [], color=c, marker=m, ls="") for c, m in [("black", "x"), *keys]]
    legend = ax.legend(
        handles,
        ["error", *texts],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=8,
    )
    for text in legend.get_texts():
        text.set(**style.AS_TYPED)
    partly = (
        f"; the {len(texts)} worst classes are named"
        if 0 < len(texts) < len(table.reference.labels)
        else ""
    )
    style.title(ax, f"{wrong.sum():,} of {scored.sum():,} points misplaced{partly}")
    style.open_frame(ax)
    return ax
