"""What each group contributes to the pooled comparison."""

from collections.abc import Iterator, Sequence

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import group_scores
from clustscore.kernels.tally import numbered
from clustscore.matching import lots_for, shown_on_counts
from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.wording import Gist, Note, listing, plural, quoted
from clustscore.table.covers import SetTable
from clustscore.table.groups import group_places, layers_of
from clustscore.table.labels import Label
from clustscore.table.table import Table
from clustscore.views.choosing import whole_view
from clustscore.views.mentions import Mentions
from clustscore.views.partitions import Partitions


def pooled_only(table: Table, indices: Sequence[Declaration]) -> list[Declaration]:
    """The indices that need whole counts, where fractions add up to them over the groups."""
    if table.groups is None or table.parts.count.dtype == table.count.dtype:
        return []
    return [index for index in indices if index.views.of(table).against_fractions(index)]


def scores_by_group(table: Table, indices: Sequence[Declaration]) -> dict[Declaration, Floats]:
    """In the order of the table's groups; NaN where a group has no points."""
    if table.groups is None or not table.n:
        return {}
    lacking = pooled_only(table, indices)
    usable = [index for index in indices if index not in lacking]
    found = group_scores(usable, table)
    return {index: found[index] for index in usable}


def group_accuracy(table: Table) -> dict[Label, float]:
    """The share of each group's points that are right under the pooled `acc` matching."""
    if table.groups is None or not table.n:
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


def is_led_by_means(table: Table, index: Declaration) -> bool:
    """Whether the groups' mean says more than the pooled score.

    Local labels never span two groups, and an index of partitions gives credit for that. Those of
    mentions and objects are pooled by their fields' own conventions.
    """
    if table.facts.scope != "local" or len(group_places(table)) < 2:
        return False
    return not isinstance(index.views.of(table), Mentions) and not pooled_only(table, [index])


def notes_on_groups(table: Table, indices: Sequence[Declaration]) -> Iterator[Note]:
    if table.groups is None:
        return
    if any(is_led_by_means(table, index) for index in indices):
        yield Note(
            "Each group has its own labels, so every prediction keeps the groups apart. A pooled "
            "score such as NCA, ARI or AMI gives credit for that. The means of the groups do "
            "not, so prefer those."
        )
    filled = group_places(table)
    if empty := [group for group in table.groups.tolist() if group not in filled]:
        count = plural(len(empty), "group")
        text = (
            f"Left out of the means {count} with no point to score: {listing(map(quoted, empty))}."
        )
        sentence = "Left out of the means the groups with no point to score."
        yield Note(text, gist=Gist(("empty groups",), sentence, count))
    if isinstance(table, SetTable) or table.facts.points == "mentions":
        return
    _, layer = layers_of(table)
    row, height = table.parts.row, len(table.reference)
    clusters, _ = numbered((layer * height + row)[row != table.reference.background_at])
    if lone := np.count_nonzero(np.bincount(clusters // height) == 1):
        count = f"{lone:,} of {plural(len(filled), 'group')}"
        rest = (
            "there is only one reference cluster. In such a group, most indices are 1 if the "
            "prediction also has one cluster, and otherwise 0."
        )
        yield Note(f"In {count} {rest}", gist=Gist(("lone",), f"In some groups {rest}", count))
