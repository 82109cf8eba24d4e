"""Runs' scores under their data sets and methods, from which every ranking of methods follows."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from clustscore.support.arrays import Floats, Ints, group_sums


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """A row for each run, held as columns. A method or a data set may have no run."""

    methods: tuple[str, ...]
    data_sets: tuple[str, ...]
    # Each run's, as a place among those.
    method: Ints
    data_set: Ints
    # By the index's key.
    scores: Mapping[str, Floats]

    def means(self, key: str) -> Floats:
        """Each method's (a row) mean on each data set (a column); NaN where it has no run."""
        shape = len(self.methods), len(self.data_sets)
        size = shape[0] * shape[1]
        cell = self.method * shape[1] + self.data_set
        totals = group_sums(cell, self.scores[key], size)
        runs = np.bincount(cell, minlength=size)
        means = np.divide(totals, runs, out=np.full(size, np.nan), where=runs > 0)
        return np.asarray(means.reshape(shape))
