"""The groups as the sample: how the pooled score moves when each is left out."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.inference.means import means_of
from clustscore.inference.tables import batches, layered
from clustscore.support.arrays import Array, Floats
from clustscore.support.terms import option
from clustscore.support.wording import plural
from clustscore.table.groups import layers_of
from clustscore.table.table import Table
from clustscore.views.base import View

_MOST_FOLDS = 200
_CELLS_FOR_ALL_FOLDS = 2**15


class Folds:
    """The groups, or sets of them where they are many or the table is large."""

    def __init__(self, table: Table) -> None:
        labels, layer = layers_of(table)
        sizes = np.bincount(layer, table.parts.count, len(labels))
        groups = int(np.count_nonzero(sizes))
        if groups < 3:
            raise InputError(
                f"To say how other groups might score takes at least three, but there "
                f"{'is' if groups == 1 else 'are'} {plural(groups, 'group')}. Leave "
                f"{option('groups')} out to take the points as independent."
            )
        most = max(20, _MOST_FOLDS * _CELLS_FOR_ALL_FOLDS // max(len(table.count), 1))
        self.count = min(groups, _MOST_FOLDS, most)
        self.of_group = (np.cumsum(sizes > 0) - 1) % self.count
        shares = np.bincount(self.of_group, sizes) / sizes.sum()
        # A few large groups say less than as many equal ones: Kish's 1 / Σ share² of those.
        self.freedom = max(2.0, 1 / float(shares @ shares) - 1)

    def scores(self, view: View, indices: Sequence[Declaration]) -> Floats:
        """For each index, the score without each fold."""
        table, parts = view.table, view.table.parts
        width, fold = len(table.predicted), self.of_group[parts.layer]
        if means := means_of(view, indices):
            return means.without_each(parts._replace(layer=fold), self.count)
        cell = np.searchsorted(table.row * width + table.column, parts.row * width + parts.column)
        dtype = table.count.dtype if parts.size is None else np.float64

        def without(left_out: int) -> Array:
            return np.bincount(cell, parts.count * (fold != left_out), len(table.count))

        found, folds = [], iter(range(self.count))
        for size in batches("Leaving groups out", self.count, len(cell)):
            counts = np.array([without(at) for at in islice(folds, size)]).astype(dtype)
            found.append(view.scores(indices, layered(table, counts), size))
        return np.nan_to_num(np.hstack(found))

    def error(self, scores: Floats) -> float:
        """The jackknife's standard error from g folds: √((g − 1) / g · Σ (score − mean)²)."""
        return math.sqrt((self.count - 1) * float(scores.var()))
