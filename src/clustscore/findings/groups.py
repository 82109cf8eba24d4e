"""What each group contributes to the pooled comparison."""

from collections.abc import Iterator

import numpy as np

from clustscore.findings.account import column_of_each_row
from clustscore.kernels.tally import numbered
from clustscore.matching import on_counts
from clustscore.support.arrays import group_sums
from clustscore.support.wording import listing, plural, quoted
from clustscore.table.covers import SetTable, as_cover
from clustscore.table.groups import group_places, pooled
from clustscore.table.labels import Label, places_in
from clustscore.table.meetings import meetings
from clustscore.table.table import Table
from clustscore.table.views import cells_of, partitions


def group_accuracy(table: Table) -> dict[Label, float]:
    """The share of each group's points that are right under the pooled `acc` matching."""
    if table.groups is None:
        return {}
    seen, size = partitions(table), len(table.groups)
    match = column_of_each_row(table, on_counts(cells_of(table)))
    scored = as_cover(pooled(table)).in_reference() if table.overlap else seen
    parts = scored.parts
    assert parts.layer is not None
    if isinstance(scored, SetTable):
        ours, theirs = scored.reference.sets, scored.predicted.sets
        right = np.zeros(len(parts.count))
        rows = places_in(seen.reference.labels, ours.labels.tolist())
        columns = places_in(seen.predicted.labels, theirs.labels.tolist())
        for at, i, j in meetings(scored, parts):
            matched = match[rows[ours.cluster[i]]] == columns[theirs.cluster[j]]
            np.add.at(right, at, np.minimum(ours.share[i], theirs.share[j]) * matched)
    else:
        right = match[parts.row] == parts.column
    found, totals = (group_sums(parts.layer, x, size) for x in (parts.count * right, parts.count))
    filled = totals > 0
    shares = found[filled] / totals[filled]
    return dict(zip(table.groups[filled].tolist(), shares.tolist(), strict=True))


def notes_on_groups(table: Table) -> Iterator[str]:
    if table.groups is None:
        return
    filled = group_places(table)
    if empty := [group for group in table.groups.tolist() if group not in filled]:
        yield (
            f"Left out of the means {plural(len(empty), 'group')} with no point to score: "
            f"{listing(map(quoted, empty))}."
        )
    parts = table.parts
    if isinstance(table, SetTable) or table.facts.points == "mentions" or parts.layer is None:
        return
    keys = (parts.layer * len(table.reference.labels) + parts.row)[
        parts.row != table.reference.background_at
    ]
    if lone := np.count_nonzero(np.bincount(numbered(keys)[0] // len(table.reference.labels)) == 1):
        yield (
            f"In {lone:,} of {plural(len(filled), 'group')} there is one reference cluster only, "
            "so there most indices are 1 if the prediction has one too, and otherwise 0."
        )
