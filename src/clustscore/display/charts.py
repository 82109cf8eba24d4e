"""What the pictures of a comparison show. `figures/` draws them for plots, and `svg` for pages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from clustscore.display.nouns import predicted_name, row_text
from clustscore.findings.account import Account
from clustscore.indices.declaration import Declaration
from clustscore.inference.recalls import jeffreys
from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.wording import amount, printable

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, VERMILION, GREY = "#0072B2", "#E69F00", "#D55E00", "#777777"
MOST_SHOWN = 50
_MOST_ANNOTATED = 16


class HeatMap(NamedTuple):
    title: str
    row_title: str
    column_title: str
    rows: Sequence[str]
    columns: Sequence[str]
    counts: Floats
    # Of each row's whole cluster.
    shares: Floats
    # The first this many rows and columns are matched, along the diagonal.
    matched: int

    @property
    def has_room_for_counts(self) -> bool:
        return max(len(self.rows), len(self.columns)) <= _MOST_ANNOTATED

    def count_text(self, row: int, column: int) -> str:
        count = self.counts[row, column]
        if count >= 1e6:
            return f"{count:.1g}"
        if count >= 1e4:
            return f"{count / 1e3:.0f}k"
        if count >= 100:
            return f"{count:.4g}"
        return f"{count:.2g}" if count else ""


class Dots(NamedTuple):
    """A value for each name, with any interval."""

    title: str
    name_title: str
    value_title: str
    names: Sequence[str]
    values: Floats
    intervals: tuple[Floats, Floats] | None
    # Which stand out, and what that means.
    is_marked: Array
    mark: str
    are_shares: bool = False


def _selection(shown: int, total: int) -> str:
    return "worst first" if shown == total else f"the {shown} worst of {total:,} classes"


def confusion(result: Comparison, most: int = MOST_SHOWN) -> HeatMap:
    account, table = result._account, result._account.table
    rows = account.worst_first[:most]
    rows = rows[np.argsort(account.match[rows] < 0, kind="stable")]
    matches = account.match[rows][account.match[rows] >= 0]
    columns = np.append(matches, _other_columns(account, rows, matches, most))
    counts = _block(account, rows, columns)
    names = [predicted_name(result, label) for label in table.predicted.labels_at(columns).tolist()]
    if counts[:, -1].any():
        names.append("(all others)")
    counts = counts[:, : len(names)]
    beyond = " (those right of the line match no row shown)" if len(names) > len(matches) else ""
    return HeatMap(
        title=f"Outlined cells are matches; {_selection(len(rows), len(table.reference))}",
        row_title=printable(result.reference, 40),
        column_title=printable(result._title, 40) + beyond,
        rows=list(map(row_text(result), table.reference.labels_at(rows).tolist())),
        columns=names,
        counts=counts,
        shares=counts / table.reference.sums[rows, None],
        matched=len(matches),
    )


def _other_columns(account: Account, rows: Array, matches: Array, most: int) -> Array:
    """The columns, besides their matches, that take the largest shares of these rows."""
    table = account.table
    shares = table.count / table.reference.sums[table.row] * np.isin(table.row, rows)
    taken = group_sums(table.column, shares, len(table.predicted))
    taken[matches] = 0
    largest = np.argsort(-taken, kind="stable")[: max(most - len(matches), most // 4)]
    chosen = largest[taken[largest] > 0]
    return chosen[np.argsort(table.predicted.unassigned[chosen], kind="stable")]


def _block(account: Account, rows: Array, columns: Array) -> Array:
    """These rows and columns of the table, and one more column for all the rest."""
    table = account.table
    row_place, column_place = np.full(len(table.reference), -1), np.full(len(table.predicted), -1)
    row_place[rows], column_place[columns] = np.arange(len(rows)), np.arange(len(columns))
    cells = table.as_parts.moved(row_place, column_place)
    cells = cells.where(cells.row >= 0)
    block = np.zeros((len(rows), len(columns) + 1))
    np.add.at(block, (cells.row, cells.column), cells.count)
    return block


def recall(result: Comparison, most: int = MOST_SHOWN) -> Dots:
    account, table = result._account, result._account.table
    rows = account.worst_first[:most]
    sizes = table.reference.sums[rows]
    is_unmatched = account.match[rows] < 0
    intervals, value_title = None, "share of its points in its matched cluster"
    # Weights that are sizes, and groups, make points no independent sample.
    if table.is_whole and table.facts.weights_as != "sizes" and table.groups is None:
        low, high = jeffreys(account.found[rows], sizes, 0.95)
        intervals = low, np.where(is_unmatched, 0, high)
        value_title += ", with 95% interval"
    labels = table.reference.labels_at(rows).tolist()
    names = [printable(row_text(result)(label), 24) for label in labels]
    return Dots(
        title=f"Recall, {_selection(len(rows), len(table.reference))}",
        name_title="class (size)",
        value_title=value_title,
        names=[f"{name} ({amount(size)})" for name, size in zip(names, sizes, strict=True)],
        values=account.recall[rows],
        intervals=intervals,
        is_marked=is_unmatched,
        mark="no match",
        are_shares=True,
    )


def distances(board: Leaderboard) -> Dots:
    names = [*board][:MOST_SHOWN]
    estimate, low, high = np.transpose([(0, 0, 0), *(board._distance(name) for name in names[1:])])
    title = "How far each is behind the first"
    if len(names) < len(board):
        title += f", for the best {len(names)} of {len(board):,}"
    return Dots(
        title=title,
        name_title="",
        value_title=f"{board._lead.heading} difference, with 95% intervals",
        names=[result._title for result in [*board.values()][:MOST_SHOWN]],
        values=estimate,
        intervals=(low, high),
        is_marked=np.array([name not in board.tied for name in names]),
        mark="clearly behind (a dot is the first, or too close to call)",
    )


def scores(board: Leaderboard, index: Declaration) -> Dots:
    """Of those that have the index, best first by it."""
    having = {name: one for name, one in board.items() if index.key in one.scores}
    names = sorted(having, key=lambda name: -index.merit(having[name].scores[index.key]))
    names = names[:MOST_SHOWN]
    results = [having[name] for name in names]
    intervals, value_title = None, index.heading
    if all(index.key in result.intervals for result in results):
        each = [result.intervals[index.key] for result in results]
        intervals = np.array([one.low for one in each]), np.array([one.high for one in each])
        value_title += ", with 95% interval"
    # Only the index that ranks was tested.
    behind = {*board.behind} - {*board.tied} if index is board._lead else set()
    shown = (
        "Predictions" if len(names) == len(having) else f"The {len(names)} best of {len(having):,}"
    )
    return Dots(
        title=f"{shown} against {printable(board._first.reference, 40)}",
        name_title="",
        value_title=value_title,
        names=[result._title for result in results],
        values=np.array([result.scores[index.key] for result in results]),
        intervals=intervals,
        is_marked=np.array([name in behind for name in names]),
        mark="behind the first",
    )
