"""A population like the sample, but which also has the cells that the sample missed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.inference.samples import Sample
from clustscore.inference.tables import Bootstrap, layered
from clustscore.support.arrays import Floats
from clustscore.support.caching import cached
from clustscore.table.cells import Cells, Overlaps
from clustscore.table.parts import Parts, end_to_end
from clustscore.views.base import ENDLESS_POINTS, CellView


@dataclass(eq=False, repr=False)
class _Diffuse(Cells):
    """With part of each row spread thinly over the columns where it has no cell."""

    thin: Floats | None = None

    @cached
    def overlaps(self) -> Overlaps:
        assert self.thin is not None
        assigned = self.column_sums.sum()
        shares = self.column_sums / assigned
        # The thin part counts as many equal cells, in columns of the geometric mean size.
        typical = float(np.exp(shares @ np.log(shares)))
        unseen = np.maximum(1 - np.bincount(self.row, shares[self.column], self.shape[0]), typical)
        size = np.append(self.count, self.thin * typical / unseen)
        mass = np.append(self.count, self.thin)
        row_size = np.append(self.row_sums[self.row], self.row_sums)
        column_size = assigned * np.append(shares[self.column], np.full(len(unseen), typical))
        rest_of_row, rest_of_column = row_size - size, column_size - size
        if self.unassigned is not None and self.unit is not None:
            size, mass = np.append(size, self.unit), np.append(mass, self.unassigned)
            rest_of_row = np.append(rest_of_row, self.row_sums - self.unit)
            rest_of_column = np.append(rest_of_column, np.zeros_like(self.unit))
        return Overlaps(
            size=size.clip(min=0) / self.n,
            mass=mass.clip(min=0) / self.n,
            rest_of_row=rest_of_row.clip(min=0) / self.n,
            rest_of_column=rest_of_column.clip(min=0) / self.n,
            split=self.cells,
        )

    @cached
    def balanced(self) -> Cells:
        assert self.thin is not None
        plain = Cells(self.row, self.column, self.count, self.row_sums, self.column_sums)
        plain = replace(plain, unassigned=self.unassigned, unit=self.unit).balanced
        thin = self.thin / self.row_sums
        landed = thin.sum() * self.column_sums / self.column_sums.sum()
        return _Diffuse(
            row=self.row,
            column=self.column,
            count=plain.count,
            row_sums=plain.row_sums,
            column_sums=plain.column_sums + landed,
            unassigned=plain.unassigned,
            unit=plain.unit,
            thin=thin,
        )


class Smoothed:
    """By Good and Turing's estimate, the missed cells hold as much of a row as its cells of one
    point do. That much of each row strays to a random column.

    A lucky sample has few such cells just when its score is furthest off, so their number m is
    taken at the high end of what it could be, m + 2√m + 3.
    """

    def __init__(self, sample: Sample, view: CellView) -> None:
        self.sample, self.view = sample, view
        table = view.table
        self.is_assigned = table.column != table.predicted.unassigned_at
        is_lone = (np.add.reduceat(sample.times, sample.starts) == 1) & self.is_assigned
        assigned = np.bincount(table.row, table.count * self.is_assigned)
        mean_size = assigned.sum() / max(sample.times.sum(), 1)
        unlucky = (3 + 2 * is_lone.sum() ** 0.5) * mean_size / max(assigned.sum(), 1e-300)
        lone = np.bincount(table.row, table.count * is_lone)
        # How much of each row strays, that as a share of it, and the odds of each column.
        self.strays = np.minimum(lone + unlucky * assigned, assigned)
        self.rate = self.strays / np.maximum(assigned, 1e-300)
        sums = np.bincount(table.column, table.count * self.is_assigned)
        self.odds = sums / max(sums.sum(), 1e-300)

    def endless_scores(self, indices: Sequence[Declaration]) -> Floats:
        table = self.view.table
        scale = ENDLESS_POINTS / table.n
        landed = self.strays[table.row] * self.odds[table.column]
        kept = table.count * (1 - self.rate[table.row] * self.is_assigned)
        seen = self.view.endless_cells(kept + landed)
        thin = np.maximum(self.strays - np.bincount(table.row, landed), 0)
        column_sums = np.bincount(table.column, kept) + self.strays.sum() * self.odds
        cells = _Diffuse(
            row=seen.row,
            column=seen.column,
            count=seen.count,
            row_sums=table.reference.sums * scale,
            column_sums=column_sums[self.odds > 0] * scale,
            unassigned=seen.unassigned,
            unit=seen.unit,
            allowed=seen.allowed,
            thin=thin * scale,
        )
        cells.n_cells = seen.n_cells + 1  # it is not identical to the reference
        return np.array([index.of_cells(cells) or 0.0 for index in indices])

    @cached
    def _bootstrap(self) -> Bootstrap:
        return Bootstrap(self.sample.parts.row, self.sample.times)

    def drawn(self, size: int, rng: "np.random.Generator") -> Parts:
        """A layer for each of `size` samples."""
        parts, table = self.sample.parts, self.view.table
        times = self._bootstrap.drawn(size, rng)
        rate = self.rate[parts.row] * (parts.column != table.predicted.unassigned_at)
        moved = rng.binomial(times, rate)
        layer, kind = moved.nonzero()
        repeats = moved[layer, kind]
        layer, kind = np.repeat(layer, repeats), np.repeat(kind, repeats)
        column = np.searchsorted(np.cumsum(self.odds), rng.random(len(kind)) * (1 - 1e-9), "right")
        count = np.ones_like(kind) if parts.size is None else parts.size[kind]
        stayed = layered(table, self.sample.weighed(times - moved))
        return end_to_end([stayed, Parts(parts.row[kind], column, count, layer)])
