"""Endless points like the sample's. What a redrawn table scores beyond them is an index's bias."""

from dataclasses import dataclass, replace

import numpy as np

from clustscore.indices.index import of_cells, of_table
from clustscore.inference.samples import Sample
from clustscore.inference.tables import redrawn
from clustscore.support.arrays import Floats
from clustscore.support.caching import cached
from clustscore.table.cells import Cells, Overlaps
from clustscore.table.parts import Parts


def limits(sample: Sample) -> Floats:
    """Each index's score on endless points in the sample's proportions."""
    sight, table = sample.sight, sample.table
    scale = max(1, int(2**29 // table.n))
    whole = np.ceil(table.count * (scale if table.count.dtype.kind == "i" else 2**29 / table.n))
    large = table.holding(Parts(table.row, table.column, whole))
    cells = None if sight.view == "covers" else _endless(sample, table.count)
    found = []
    for index in sight.indices:
        if cells is not None and index.family != "user":
            found.append(of_cells(index, cells))
        else:
            # A user's index gets a column for each unassigned point, so they cannot be endless.
            found.append(
                of_table(index, table if table.predicted.unassigned_at is not None else large)
            )
    return np.array([value or 0.0 for value in found])


def _endless(sample: Sample, count: Floats) -> Cells:
    table, scale = sample.table, 2.0**50 / sample.table.n
    cells = sample.sight.cells(Parts(table.row, table.column, count * scale))
    # Unassigned points as singletons have no limit, so they keep their share of the sample.
    cells.unit = None if cells.unassigned is None else np.full(cells.shape[0], scale)
    return cells


@dataclass(eq=False, repr=False)
class _Diffuse(Cells):
    """With part of each row spread thinly over the columns where it has no cell."""

    thin: Floats | None = None

    @cached
    def overlaps(self) -> Overlaps:
        assert self.thin is not None
        shares = self.column_sums / self.column_sums.sum()
        typical = float(np.exp(shares @ np.log(shares)))
        unseen = np.maximum(1 - np.bincount(self.row, shares[self.column], self.shape[0]), typical)
        size = np.append(self.count, self.thin * typical / unseen)
        rows = np.append(self.row_sums[self.row], self.row_sums)
        columns = self.column_sums.sum() * np.append(shares[self.column], 0 * unseen + typical)
        parts = [size, np.append(self.count, self.thin), rows - size, columns - size]
        if self.unassigned is not None and self.unit is not None:
            alone = self.unit, self.unassigned, self.row_sums - self.unit, 0 * self.unit
            parts = [np.append(*both) for both in zip(parts, alone, strict=True)]
        size, mass, *rests = (np.maximum(part, 0) / self.n for part in parts)
        return Overlaps(size, mass, rests[0], rests[1], self.cells)

    @cached
    def balanced(self) -> Cells:
        assert self.thin is not None
        plain = Cells(self.row, self.column, self.count, self.row_sums, self.column_sums)
        plain = replace(plain, unassigned=self.unassigned, unit=self.unit).balanced
        thin = self.thin / self.row_sums
        sums = plain.column_sums + thin.sum() * self.column_sums / self.column_sums.sum()
        return _Diffuse(
            *(self.row, self.column, plain.count, plain.row_sums, sums),
            plain.unassigned,
            plain.unit,
            thin=thin,
        )


class Smoothed:
    """A population that also has the cells which the sample missed.

    By Good and Turing's estimate, they hold as much of a row as its cells of one point do. That
    much of each row goes to a random column. A lucky sample has few such cells just when its score
    is furthest off, so their number is taken at the high end of what it could be.
    """

    def __init__(self, sample: Sample) -> None:
        self.sample, table = sample, sample.table
        self.inside = table.column != table.predicted.unassigned_at
        lone = (np.add.reduceat(sample.times, sample.starts) == 1) & self.inside
        self.assigned = np.bincount(table.row, table.count * self.inside)
        self.strays = np.bincount(table.row, table.count * lone)
        mean_size = self.assigned.sum() / max(sample.times.sum(), 1)
        unlucky = (3 + 2 * lone.sum() ** 0.5) * mean_size / max(self.assigned.sum(), 1e-300)
        self.strays = np.minimum(self.strays + unlucky * self.assigned, self.assigned)
        self.rate = self.strays / np.maximum(self.assigned, 1e-300)
        sums = np.bincount(table.column, table.count * self.inside)
        self.odds = sums / max(sums.sum(), 1e-300)

    def limits(self) -> Floats:
        table, inside = self.sample.table, self.inside
        landed = self.strays[table.row] * self.odds[table.column]
        kept = table.count * (1 - self.rate[table.row] * inside)
        seen, scale = _endless(self.sample, kept + landed), 2.0**50 / table.n
        thin = np.maximum(self.strays - np.bincount(table.row, landed), 0) * scale
        sums = (np.bincount(table.column, kept) + self.strays.sum() * self.odds)[self.odds > 0]
        cells = _Diffuse(
            *(seen.row, seen.column, seen.count, table.reference.sums * scale, sums * scale),
            *(seen.unassigned, seen.unit, seen.allowed),
            thin=thin,
        )
        cells.n_cells = seen.n_cells + 1  # it is not identical to the reference
        return np.array([of_cells(index, cells) or 0.0 for index in self.sample.sight.indices])

    def drawn(self, size: int, rng: "np.random.Generator") -> Parts:
        parts, table = self.sample.parts, self.sample.table
        times = redrawn(parts.row, self.sample.times, size, rng)
        moved = rng.binomial(
            times, self.rate[parts.row] * (parts.column != table.predicted.unassigned_at)
        )
        layer, kind = moved.nonzero()
        layer, kind = (np.repeat(at, moved[layer, kind]) for at in (layer, kind))
        columns = np.searchsorted(np.cumsum(self.odds), rng.random(len(kind)) * (1 - 1e-9), "right")
        stayed = self.sample.weighed(times - moved)
        old_layer, cell = stayed.nonzero()
        return Parts(
            np.append(table.row[cell], parts.row[kind]),
            np.append(table.column[cell], columns),
            np.append(
                stayed[old_layer, cell],
                np.ones_like(kind) if parts.size is None else parts.size[kind],
            ),
            np.append(old_layer, layer),
        )
