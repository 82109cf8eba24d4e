"""What each group contributes to the pooled comparison."""

from collections.abc import Iterator, Sequence

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import group_scores
from clustscore.kernels.tally import numbered
from clustscore.matching import lots_for, shown_on_counts
from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.wording import listing, plural, quoted
from clustscore.table.covers import SetTable
from clustscore.table.groups import group_places, layers_of
from clustscore.table.labels import Label
from clustscore.table.table import Table
from clustscore.views.choosing import whole_view
from clustscore.views.partitions import Partitions


def pooled_only(table: Table, indices: Sequence[Declaration]) -> list[Declaration]:
    """The indices that need whole counts, where fractions add up to them over the groups."""
    if table.groups is None or table.parts.count.dtype == table.count.dtype:
        return []
    return [index for index in indices if index.views.of(table).against_fractions(index)]


def scores_by_group(table: Table, indices: Sequence[Declaration]) -> dict[Declaration, Floats]:
    """In the order of the table's groups; NaN where a group has no points."""
    if table.groups is None:
        return {}
    lacking = pooled_only(table, indices)
    usable = [index for index in indices if index not in lacking]
    found = group_scores(usable, table)
    return {index: found[index] for index in usable}


def group_accuracy(table: Table) -> dict[Label, float]:
    """The share of each group's points that are right under the pooled `acc` matching."""
    if table.groups is None:
        return {}
    partitions = Partitions.of(table)
    match = partitions.match(shown_on_counts(partitions.cells, _lots_by_group(partitions.table)))
    parts, right = whole_view(table).right_shares(match)
    assert parts.layer is not None
    found = group_sums(parts.layer, parts.count * right, len(table.groups))
    totals = group_sums(parts.layer, parts.count, len(table.groups))
    filled = totals > 0
    shares = found[filled] / totals[filled]
    return dict(zip(table.groups[filled].tolist(), shares.tolist(), strict=True))


def _lots_by_group(table: Table) -> Iterator[Array]:
    """Cells that are alike when pooled may still have their points in different groups."""
    parts, width = table.parts, len(table.predicted)
    if parts.layer is not None:
        cell = np.searchsorted(table.row * width + table.column, parts.row * width + parts.column)
        lots = group_sums(cell, parts.count * lots_for(parts.layer).astype(float), len(table.count))
        yield lots[~table.predicted.unassigned[table.column]]


def notes_on_groups(table: Table) -> Iterator[str]:
    if table.groups is None:
        return
    filled = group_places(table)
    if empty := [group for group in table.groups.tolist() if group not in filled]:
        yield (
            f"Left out of the means {plural(len(empty), 'group')} with no point to score: "
            f"{listing(map(quoted, empty))}."
        )
    if isinstance(table, SetTable) or table.facts.points == "mentions":
        return
    _, layer = layers_of(table)
    row, height = table.parts.row, len(table.reference)
    clusters, _ = numbered((layer * height + row)[row != table.reference.background_at])
    if lone := np.count_nonzero(np.bincount(clusters // height) == 1):
        yield (
            f"In {lone:,} of {plural(len(filled), 'group')} there is one reference cluster only, "
            "so there most indices are 1 if the prediction has one too, and otherwise 0."
        )
