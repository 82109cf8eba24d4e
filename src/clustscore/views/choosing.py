"""The one place where a view is chosen."""

from typing import NamedTuple

from clustscore.table.covers import SetTable
from clustscore.table.table import Table
from clustscore.views.base import View, WholeView
from clustscore.views.covers import Covers
from clustscore.views.mentions import Mentions
from clustscore.views.partitions import Partitions


class Views(NamedTuple):
    """The view that an index takes of each kind of table. Overlap is always seen as `Covers`."""

    plain: type[View]
    with_background: type[View]
    # Where the clusters came as sets, so that a point may be in none.
    with_sets: type[View]

    def of(self, table: Table) -> View:
        if table.overlap:
            return Covers.of(table)
        if table.has_background:
            return self.with_background.of(table)
        if isinstance(table, SetTable):
            return self.with_sets.of(table)
        return self.plain.of(table)


PARTITIONS = Views(Partitions, with_background=Partitions, with_sets=Partitions)
MENTIONS = Views(Mentions, with_background=Mentions, with_sets=Mentions)
MENTIONS_GIVEN_BACKGROUND = Views(Partitions, with_background=Mentions, with_sets=Partitions)
COVERS_UNLESS_PLAIN = Views(Partitions, with_background=Covers, with_sets=Covers)


def whole_view(table: Table) -> WholeView:
    return Covers.of(table) if table.overlap else Mentions.of(table)


def cluster_counts(table: Table) -> tuple[int, int]:
    """k and k′. Given a background, the predicted clusters that are wholly spurious count too."""
    return MENTIONS_GIVEN_BACKGROUND.of(table).shape
