"""Runs' scores under their data sets and methods, from which every ranking of methods follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clustscore.support.arrays import Floats, Ints, group_sums
from clustscore.support.caching import cached

Seed = int | str | None


class Row(NamedTuple):
    """One run, or what a paper reports of several."""

    data_set: str
    method: str
    # By the index's key. A run that failed has none.
    scores: Mapping[str, float]
    setting: str = ""
    seed: Seed = None
    k_reference: float | None = None
    k_predicted: float | None = None
    # The share of the points that are in no predicted cluster.
    unassigned: float | None = None
    is_reported: bool = False
    # Of a reported row, where the paper gives them.
    runs: int | None = None
    deviations: Mapping[str, float] = {}
    # Whether the scores only stand in for those of a run that failed.
    is_stand_in: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """A cell is a method on a data set, and may have no run."""

    each: Sequence[Row]
    methods: tuple[str, ...]
    data_sets: tuple[str, ...]

    @classmethod
    def of(cls, each: Sequence[Row]) -> "Rows":
        """With the methods and the data sets in the order in which they first come."""
        methods = dict.fromkeys(row.method for row in each)
        data_sets = dict.fromkeys(row.data_set for row in each)
        return cls(each, tuple(methods), tuple(data_sets))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.methods), len(self.data_sets)

    @cached
    def cell(self) -> Ints:
        """Each row's, as a place in an array of `shape` that is flattened."""
        width = len(self.data_sets)
        start = {name: at * width for at, name in enumerate(self.methods)}
        column = {name: at for at, name in enumerate(self.data_sets)}
        places = [start[row.method] + column[row.data_set] for row in self.each]
        return np.array(places, dtype=np.int64)

    def scores(self, key: str) -> Floats:
        """NaN for a row that lacks the index."""
        return np.array([row.scores.get(key, np.nan) for row in self.each], dtype=np.float64)

    def totals(self, values: Floats) -> Floats:
        """For each cell, the sum of its rows' values, apart from NaN."""
        totals = group_sums(self.cell, np.nan_to_num(values), self.shape[0] * self.shape[1])
        return np.asarray(totals, dtype=np.float64).reshape(self.shape)

    def counts(self, values: Floats) -> Floats:
        """For each cell, how many of its rows' values are not NaN."""
        return self.totals((~np.isnan(values)).astype(np.float64))

    def means(self, key: str) -> Floats:
        """Each method's (a row) mean on each data set (a column); NaN where it has no score."""
        scores = self.scores(key)
        with np.errstate(invalid="ignore"):
            return self.totals(scores) / self.counts(scores)
