"""Where one prediction goes wrong."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from clustscore.display.comparisons import predicted_name
from clustscore.display.figures import style
from clustscore.findings.account import Account
from clustscore.findings.comparisons import Findings
from clustscore.inference.recalls import jeffreys
from clustscore.support.arrays import Array, group_sums
from clustscore.support.wording import amount, printable

_MOST_ANNOTATED = 16


def _selection(shown: int, total: int) -> str:
    return "worst first" if shown == total else f"the {shown} worst of {total:,} clusters"


def confusion(result: Findings, ax: Axes | None = None, most: int = style.MOST_SHOWN) -> Axes:
    account = result.account
    table = account.table
    rows = account.worst_first[:most]
    rows = rows[np.argsort(account.match[rows] < 0, kind="stable")]
    matches = account.match[rows][account.match[rows] >= 0]
    columns = np.append(matches, _other_columns(account, rows, matches, most))
    counts = _block(account, rows, columns)
    names = [predicted_name(result, label) for label in table.predicted.labels[columns].tolist()]
    if counts[:, -1].any():
        names.append("(all others)")
    counts = counts[:, : len(names)]

    ax = style.axes(ax, confusion_size(result, most))
    shares, norm = counts / table.reference.sums[rows, None], PowerNorm(0.5, 0, 1)
    image = ax.imshow(shares, cmap="Blues", norm=norm, aspect="auto", interpolation="none")
    bar = ax.figure.colorbar(
        image, ax=ax, format=PercentFormatter(1), ticks=[0, 0.05, 0.25, 0.5, 1]
    )
    bar.set_label("share of the reference cluster")
    if max(counts.shape) <= _MOST_ANNOTATED:
        style.annotate_cells(ax, shares**0.5, lambda i, j: _short(counts[i, j]))
    for at in range(len(matches)):
        ax.add_patch(Rectangle((at - 0.5, at - 0.5), 1, 1, fill=False, ec=style.ORANGE, lw=1.2))
    for size, draw in zip(counts.shape, (ax.axhline, ax.axvline), strict=True):
        if 0 < len(matches) < size:
            draw(len(matches) - 0.5, color="black", lw=1.2)
    style.name_ticks(
        ax.yaxis, [result.row_text(label) for label in table.reference.labels[rows].tolist()]
    )
    style.name_ticks(ax.xaxis, names)
    beyond = "; past the line, no match here" if len(names) > len(matches) else ""
    ax.set_xlabel(printable(result.predicted, 40) + beyond, **style.AS_TYPED)
    ax.set_ylabel(printable(result.reference, 40), **style.AS_TYPED)
    style.title(ax, f"Matches outlined, {_selection(len(rows), len(table.reference.labels))}")
    return ax


def confusion_size(result: Findings, most: int = style.MOST_SHOWN) -> tuple[float, float]:
    table = result.account.table
    k, k_predicted = (
        min(len(table.reference.labels), most),
        min(len(table.predicted.labels), 1.3 * most),
    )
    return min(4.2 + 0.35 * k_predicted, 11), min(2.4 + 0.3 * k, 9)


def _short(count: float) -> str:
    if count >= 1e4:
        return f"{count / 1e3:.0f}k" if count < 1e6 else f"{count:.1g}"
    return f"{count:.4g}" if count >= 100 else f"{count:.2g}" if count else ""


def _other_columns(account: Account, rows: Array, matches: Array, most: int) -> Array:
    """The columns, besides their matches, that take the largest shares of these rows."""
    table = account.table
    shares = table.count / table.reference.sums[table.row] * np.isin(table.row, rows)
    taken = group_sums(table.column, shares, len(table.predicted.labels))
    taken[matches] = 0
    largest = np.argsort(-taken, kind="stable")[: max(most - len(matches), most // 4)]
    chosen = largest[taken[largest] > 0]
    return chosen[np.argsort(chosen == table.predicted.unassigned_at, kind="stable")]


def _block(account: Account, rows: Array, columns: Array) -> Array:
    """These rows and columns of the table, and one more column for all the rest."""
    table = account.table
    row_place, column_place = (
        np.full(len(table.reference.labels), -1),
        np.full(len(table.predicted.labels), -1),
    )
    row_place[rows], column_place[columns] = np.arange(len(rows)), np.arange(len(columns))
    block, kept = np.zeros((len(rows), len(columns) + 1)), row_place[table.row] >= 0
    places = row_place[table.row[kept]], column_place[table.column[kept]]
    np.add.at(block, places, table.count[kept])
    return block


def recall(result: Findings, ax: Axes | None = None, most: int = style.MOST_SHOWN) -> Axes:
    account = result.account
    table, rows = account.table, account.worst_first[:most]
    ax, places = style.axes(ax, recall_size(result, most)), np.arange(len(rows))
    matched = account.match[rows] >= 0
    # Weights that are sizes, and groups, make points no independent sample.
    sampled = table.count.dtype.kind == "i" and table.facts.weights_as != "sizes"
    if sampled := sampled and table.groups is None:
        low, high = jeffreys(account.found[rows], table.reference.sums[rows], 0.95)
        ax.hlines(places[matched], low[matched], high[matched], color=style.BLUE, alpha=0.5, lw=2.5)
    ax.plot(account.recall[rows][matched], places[matched], "o", color=style.BLUE, ms=5)
    if not matched.all():
        ax.plot(
            0 * places[~matched], places[~matched], "X", color=style.VERMILION, label="no match"
        )
        ax.legend(loc="upper right", fontsize=9)
    labels = zip(
        table.reference.labels[rows].tolist(), table.reference.sums[rows].tolist(), strict=True
    )
    names = [f"{printable(result.row_text(name), 24)} ({amount(size)})" for name, size in labels]
    style.name_ticks(ax.yaxis, names)
    ax.set(xlim=(-0.03, 1.03), ylim=(len(rows) - 0.5, -0.5), ylabel="cluster (size)")
    ax.set_xlabel("share found in its match" + (", with 95% interval" if sampled else ""))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(color="#e5e5e5")
    style.open_frame(ax)
    style.title(ax, f"Recall, {_selection(len(rows), len(table.reference.labels))}")
    return ax


def recall_size(result: Findings, most: int = style.MOST_SHOWN) -> tuple[float, float]:
    return 6.0, style.list_height(min(len(result.account.recall), most))
