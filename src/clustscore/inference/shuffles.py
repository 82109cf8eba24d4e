"""Tables of random labels: every one where they are few, and otherwise a way to draw them."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.inference.models import Null, Sizes
from clustscore.inference.tables import batches, every_table, random_tables, unstacked
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.waiting import interruptibly
from clustscore.table.groups import group_places, parts_of_group
from clustscore.table.parts import Parts, end_to_end
from clustscore.table.table import empty_table
from clustscore.views.base import View

_MOST_ENUMERATED, _MOST_TWO_BY_TWO = 10_000, 200_000
# Up to this many points, all partitions are enumerated. They have up to 8! tables each.
_FEW_POINTS = 8
_MOST_DENSE_CELLS = 2**24
# Drawing a further group costs as much as this many cells.
_CELLS_FOR_A_GROUP = 256
# NumPy's hypergeometric sampler stops here.
_MOST_DRAWN, _MOST_SHUFFLED = 10**9 - 1, 10**8


class Drawer(NamedTuple):
    # It has the rows and columns of the tables that are drawn.
    view: View
    # Takes a number of tables, and gives a layer for each.
    draw: Callable[[int, "np.random.Generator"], Parts]
    # About how many cells or points it handles for a table.
    cells: int
    keeps_sizes: bool = True

    def scores(
        self, indices: list[Declaration], draws: int, rng: "np.random.Generator"
    ) -> dict[Declaration, Floats]:
        found = []
        for size in batches("Shuffling", draws, self.cells):
            parts = self.draw(size, rng)
            found.append(self.view.scores(indices, parts, size, redrawn=self.keeps_sizes))
        return dict(zip(indices, np.nan_to_num(np.hstack(found)), strict=True))


def every_outcome(
    view: View, indices: list[Declaration], null: Null
) -> tuple[Floats, Floats] | None:
    """Each index's score on every possible table, and their probabilities, if they are few."""
    table = view.table
    if table.groups is not None or table.facts.weights_as == "sizes":
        return None
    reference, predicted = null.sides(table)
    most = _MOST_TWO_BY_TWO
    if null.model != "permutation":
        if table.n > _FEW_POINTS:
            return None
        view = _of_shape(view, reference.n, predicted.n)
    elif min(table.shape) == 1:
        return view.scores(indices, table.as_parts, 1), np.ones(1)
    elif table.shape != (2, 2):
        most = _MOST_ENUMERATED

    scores, odds = [], []
    for (rows, row_odds), (columns, column_odds) in product(reference.every(), predicted.every()):
        listed = every_table(rows, columns, most)
        if listed is None:
            return None
        stack, probability = listed
        odds.append(row_odds * column_odds * probability)
        for size in batches("Enumerating", len(stack), stack[0].size):
            scores.append(view.scores(indices, unstacked(stack[:size]), size))
            stack = stack[size:]
    return np.nan_to_num(np.hstack(scores)), np.concatenate(odds)


def _of_shape(view: View, rows: int, columns: int) -> View:
    return replace(view, table=empty_table(rows, columns))


def _check_size(n: int, most: int) -> None:
    if n > most:
        raise InputError(
            f"Random tables of this shape can be drawn for up to {most:,} points, and this one has "
            f"{n:,}. Use ari, afm or ami, which adjust for chance in closed form."
        )


def _is_dense(cells: int, n: int) -> bool:
    """Whether random tables are quicker to draw whole than by shuffling."""
    dense = cells <= min(max(n, 2**10), _MOST_DENSE_CELLS)
    _check_size(n, _MOST_DRAWN if dense else _MOST_SHUFFLED)
    return dense


def drawer_for(view: View, null: Null) -> Drawer:
    table, parts = view.table, view.table.parts
    if null.model != "permutation":
        return _with_random_sizes(view, *null.sides(table))
    if parts.size is not None:
        return _by_point(view, np.rint(parts.count / parts.size).astype(np.int64))
    layers = 1 if table.groups is None else len(table.groups)
    cells = math.prod(table.shape) * layers
    if table.facts.scope == "pooled":
        cells //= layers**2  # a group has only its own block
    if _is_dense(cells + _CELLS_FOR_A_GROUP * (layers - 1), int(table.n)):
        return _by_table(view, max(cells, 1))
    return _by_point(view, parts.count)


def _by_table(view: View, cells: int) -> Drawer:
    """Draw each group's table whole, with the margins that it has."""
    table = view.table
    groups = [table.parts]
    if table.groups is not None:
        groups = [parts_of_group(table, at) for at in group_places(table).values()]
    margins = [(_margin(own.row, own.count), _margin(own.column, own.count)) for own in groups]

    def draw(size: int, rng: "np.random.Generator") -> Parts:
        found = []
        for (rows, row_sums), (columns, column_sums) in margins:
            stack = random_tables(row_sums, column_sums, size, rng)
            found.append(unstacked(stack).moved(rows, columns))
        return end_to_end(found)

    return Drawer(view, draw, cells)


def _margin(at: Array, count: Array) -> tuple[Array, Array]:
    used, place = numbered(at)
    return used, group_sums(place, count, len(used))


def _by_point(view: View, times: Array) -> Drawer:
    """Shuffle the predicted labels among the points of each group."""
    n, parts = int(times.sum()), view.table.parts
    _check_size(n, _MOST_SHUFFLED)
    order = np.arange(len(times)) if parts.layer is None else np.argsort(parts.layer, kind="stable")
    points = parts._replace(count=times, origin=None).where(np.repeat(order, times[order]))

    def draw(size: int, rng: "np.random.Generator") -> Parts:
        def shuffled() -> Array:
            if points.layer is None:
                return rng.permuted(np.tile(points.column, (size, 1)), axis=1)
            return np.asarray(points.column[np.argsort(points.layer + rng.random((size, n)) / 2)])

        columns = interruptibly(shuffled) if n > 2**20 else shuffled()
        weights = None if points.size is None else np.tile(points.size, size)
        return _counted(np.tile(points.row, (size, 1)), columns, weights)

    return Drawer(view, draw, n)


def _counted(rows: Array, columns: Array, weights: Floats | None = None) -> Parts:
    """From a row of labels for each layer."""
    height = int(rows.max()) + 1
    keys = (rows + height * np.arange(len(rows))[:, None]).ravel()
    if weights is None:
        found_keys, found_columns, i, j, count, _, _ = kernels.count_pairs(keys, columns.ravel())
        key, column = found_keys[i], found_columns[j]
    else:
        found = kernels.weigh_pairs(keys, columns.ravel(), weights)
        assert found is not None
        key, column, count = found
    return Parts(key % height, column, count, key // height)


def _with_random_sizes(view: View, reference: Sizes, predicted: Sizes) -> Drawer:
    n, height, width = reference.n, reference.most_clusters(), predicted.most_clusters()
    is_small = _is_dense(height * width, n) and height * width <= 2**10
    _check_size(n, _MOST_DRAWN if is_small else _MOST_SHUFFLED)

    def draw(size: int, rng: "np.random.Generator") -> Parts:
        row_sums, column_sums = reference.drawn(size, rng), predicted.drawn(size, rng)
        if is_small:
            return unstacked(random_tables(row_sums, column_sums, size, rng))
        rows, columns = _labels_with(row_sums), _labels_with(column_sums)
        return _counted(rows, interruptibly(lambda: rng.permuted(columns, axis=1)))

    cells = height * width if is_small else n
    return Drawer(_of_shape(view, height, width), draw, cells, keeps_sizes=False)


def _labels_with(sizes: Array) -> Array:
    """A row of sorted labels for each row of cluster sizes."""
    draws, k = sizes.shape
    return np.repeat(np.tile(np.arange(k), draws), sizes.ravel()).reshape(draws, -1)
