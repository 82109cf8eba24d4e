"""One index's cells: each method (a row) on each data set (a column), and the ranking."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from clustscore.findings.rows import Rows
from clustscore.findings.studies.design import Absent
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Array, Floats, Ints
from clustscore.support.caching import cached
from clustscore.support.wording import in_natural_order

# Scores that differ by no more than this differ only by rounding.
ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Grid:
    # With one setting in each cell, and with scores for the runs that failed.
    rows: Rows
    index: Declaration
    # For each data set, what a method that is absent there counts as.
    stand_ins: Floats
    absent: Absent

    @cached
    def scores(self) -> Floats:
        return self.rows.scores(self.index.key)

    @cached
    def mean(self) -> Floats:
        """NaN for an absent cell."""
        with np.errstate(invalid="ignore"):
            return self.rows.totals(self.scores) / self.rows.counts(self.scores)

    @cached
    def is_present(self) -> Array:
        return ~np.isnan(self.mean)

    @cached
    def filled(self) -> Floats:
        return np.where(self.is_present, self.mean, self.stand_ins)

    @cached
    def _reported(self) -> list[int]:
        """The rows that are."""
        return [at for at, row in enumerate(self.rows.each) if row.is_reported]

    @cached
    def is_reported(self) -> Array:
        found = np.zeros(self.rows.shape, dtype=bool)
        found.flat[self.rows.cell[self._reported]] = True
        return found

    @cached
    def runs(self) -> Floats:
        """NaN where a paper does not say."""
        runs = self.rows.counts(self.scores)
        for at in self._reported:
            runs.flat[self.rows.cell[at]] = self.rows.each[at].runs or np.nan
        return np.where(self.is_present, runs, 0)

    @cached
    def sd(self) -> Floats:
        """NaN for one run, and where a paper does not say."""
        squares = self.rows.totals((self.scores - self.mean.flat[self.rows.cell]) ** 2)
        sd = np.sqrt(squares / np.where(self.runs > 1, self.runs - 1, np.nan))
        sd[sd < ROUNDING] = 0
        for at in self._reported:
            sd.flat[self.rows.cell[at]] = self.rows.each[at].deviations.get(self.index.key, np.nan)
        return np.asarray(sd)

    @cached
    def failed(self) -> Floats:
        """How many of each cell's runs."""
        return self.rows.totals(np.array([row.is_stand_in for row in self.rows.each], dtype=float))

    @cached
    def usual_runs(self) -> Ints:
        """For each method, the most common number of runs of its own; the larger, in a tie."""
        usual = []
        for runs, is_own in zip(self.runs, self.is_present & ~self.is_reported, strict=True):
            times = Counter(runs[is_own].tolist())
            usual.append(max(times, key=lambda count: (times[count], count), default=0))
        return np.array(usual, dtype=np.int64)

    @cached
    def is_short(self) -> Array:
        is_own = self.is_present & ~self.is_reported
        return np.asarray(is_own & (self.runs < self.usual_runs[:, None]))

    @cached
    def repeats(self) -> Ints:
        """How many of a cell's runs have the very score of an earlier one."""
        order = np.lexsort((self.scores, self.rows.cell))
        cell, scores = self.rows.cell[order], self.scores[order]
        is_repeat = (cell[1:] == cell[:-1]) & (np.diff(scores) <= ROUNDING)
        return np.bincount(cell[1:][is_repeat], minlength=self.mean.size).reshape(self.rows.shape)

    @cached
    def by_seed(self) -> Floats:
        """With a third axis for each data set's seeds; NaN where a method lacks one."""
        places: dict[str, dict[object, int]] = {name: {} for name in self.rows.data_sets}
        seeded = [at for at, row in enumerate(self.rows.each) if row.seed is not None]
        seed = []
        for at in seeded:
            own = places[self.rows.each[at].data_set]
            seed.append(own.setdefault(self.rows.each[at].seed, len(own)))
        found = np.full((self.mean.size, max(seed, default=0) + 1), np.nan)
        found[self.rows.cell[seeded], np.array(seed, dtype=np.int64)] = self.scores[seeded]
        return found.reshape(*self.rows.shape, -1)

    @cached
    def _is_ranked(self) -> Array:
        """A paper that lacks a data set has not failed there, nor has a method that was only
        scored by other indices."""
        has_gaps = self.is_reported.any(axis=1) & ~self.is_present.all(axis=1)
        has_rows = self.rows.counts(np.zeros(len(self.scores))).any(axis=1)
        lacks_index = has_rows & ~self.is_present.any(axis=1)
        return np.asarray(~has_gaps & ~lacks_index)

    @cached
    def ranked_data_sets(self) -> Ints:
        is_run = self.is_present[self._is_ranked]
        counts = is_run.all(axis=0) if self.absent == "drop" else is_run.any(axis=0)
        return np.flatnonzero(counts & self._is_ranked.any())

    @cached
    def ranked_methods(self) -> Ints:
        """Best first. Their names settle a tie."""
        if not len(self.ranked_data_sets):
            return np.zeros(0, dtype=np.int64)
        merits = self.index.merit(self.filled[:, self.ranked_data_sets].mean(axis=1)).round(12)
        place = {name: at for at, name in enumerate(self.rows.methods)}
        by_name = [place[name] for name in in_natural_order(place) if self._is_ranked[place[name]]]
        return np.array(sorted(by_name, key=lambda at: -merits[at]), dtype=np.int64)

    @cached
    def ranked_scores(self) -> Floats:
        """The means that the ranking rests on, best method first, with the stand-ins."""
        return self.filled[np.ix_(self.ranked_methods, self.ranked_data_sets)]

    @cached
    def is_best(self) -> Array:
        """On its data set, among all the cells that are present."""
        merits = np.where(self.is_present, self.index.merit(self.mean), -np.inf)
        return np.asarray(self.is_present & (merits >= merits.max(axis=0) - ROUNDING))

    def ranks(self) -> Floats:
        """In the shape of `ranked_scores`. Methods that tie share the mean of their ranks."""
        merits = self.index.merit(self.ranked_scores).round(12)
        better = (merits[None, :] > merits[:, None]).sum(axis=1)
        equal = (merits[None, :] == merits[:, None]).sum(axis=1)
        return np.asarray(better + (equal + 1) / 2)

    def wins(self) -> Ints:
        """For each ranked method, on how many data sets no other ranked one does better."""
        merits = self.index.merit(self.ranked_scores).round(12)
        is_run = self.is_present[np.ix_(self.ranked_methods, self.ranked_data_sets)]
        return np.asarray((is_run & (merits == merits.max(axis=0, initial=-np.inf))).sum(axis=1))
