"""The groups as the sample: how the pooled score moves when each is left out."""

import math

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.stacks import Sight
from clustscore.inference.tables import batches, layered
from clustscore.support.arrays import Array, Floats
from clustscore.support.terms import option
from clustscore.support.wording import plural
from clustscore.table.table import Table

_MOST_FOLDS = 200
_CELLS_FOR_ALL_FOLDS = 2**15


class Folds:
    """The groups, or sets of them where they are many or the table is large."""

    def __init__(self, table: Table) -> None:
        assert table.groups is not None
        assert table.parts.layer is not None
        sizes = np.bincount(table.parts.layer, table.parts.count, len(table.groups))
        if (groups := int(np.count_nonzero(sizes))) < 3:
            raise InputError(
                f"The groups are the sample, and there must be at least three, but there "
                f"{'is' if groups == 1 else 'are'} {plural(groups, 'group')}. Leave "
                f"{option('groups')} out to take the points as independent."
            )
        most = max(20, _MOST_FOLDS * _CELLS_FOR_ALL_FOLDS // max(len(table.count), 1))
        self.count = min(groups, _MOST_FOLDS, most)
        self.of_group = (np.cumsum(sizes > 0) - 1) % self.count
        shares = np.bincount(self.of_group, sizes) / sizes.sum()
        # A few large groups say less than as many equal ones.
        self.freedom = max(2.0, 1 / float(shares @ shares) - 1)

    def scores(self, sight: Sight) -> Floats:
        """For each index, the score without each fold."""
        table, parts = sight.table, sight.table.parts
        width, fold = len(table.predicted.keys), self.of_group[parts.layer]
        cell = np.searchsorted(table.row * width + table.column, parts.row * width + parts.column)

        def without(left_out: int) -> Array:
            counts = np.bincount(cell, parts.count * (fold != left_out), len(table.count))
            return counts.astype(table.count.dtype if parts.size is None else np.float64)

        found = []
        for some in batches("Leaving groups out", self.count, len(cell)):
            counts = np.array(list(map(without, range(some.start, some.stop))))
            found.append(sight.scores(layered(table, counts), len(counts)))
        return np.nan_to_num(np.hstack(found))

    def error(self, scores: Floats) -> float:
        return math.sqrt((self.count - 1) * float(scores.var()))
