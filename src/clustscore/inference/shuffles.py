"""Tables of random labels: every one where they are few, and otherwise a way to draw them."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.indices.stacks import Sight
from clustscore.inference.models import Null, Sizes
from clustscore.inference.tables import batches, every_table, random_tables, unstacked
from clustscore.kernels.tally import numbered
from clustscore.support.arrays import Array, Floats, group_sums
from clustscore.support.waiting import interruptibly
from clustscore.table.cells import Cells
from clustscore.table.groups import parts_of_group
from clustscore.table.parts import Parts
from clustscore.table.table import from_parts
from clustscore.table.views import cells_of

_MOST_ENUMERATED, _MOST_TWO_BY_TWO = 10_000, 200_000
# Up to this many points, all partitions are enumerated. They have up to 8! tables each.
_FEW_POINTS = 8
_MOST_DENSE_CELLS = 2**24
# NumPy's hypergeometric sampler stops here.
_MOST_DRAWN, _MOST_SHUFFLED = 10**9 - 1, 10**8


class Drawer(NamedTuple):
    sight: Sight
    # Takes a number of tables, and gives a layer for each.
    draw: Callable[[int, "np.random.Generator"], Parts]
    # About how many cells or points it handles for a table.
    cells: int
    like: Cells | None = None


def every_outcome(sight: Sight, null: Null) -> tuple[Floats, Floats] | None:
    """Each index's score on every possible table, and their probabilities, if they are few."""
    table, plain = sight.table, null.model == "permutation"
    if table.groups is not None or table.facts.weights_as == "sizes":
        return None
    if not plain and table.n > _FEW_POINTS:
        return None
    if plain and min(len(table.reference.keys), len(table.predicted.keys)) == 1:
        return sight.scores(table.as_parts, 1), np.ones(1)
    two_by_two = len(table.reference.keys) == len(table.predicted.keys) == 2
    most = _MOST_TWO_BY_TWO if two_by_two or not plain else _MOST_ENUMERATED
    sight, scores, odds = sight if plain else _roomy(sight, int(table.n), int(table.n)), [], []
    for (rows, p), (columns, q) in product(*(side.every() for side in null.sides(table))):
        if (listed := every_table(rows, columns, most)) is None:
            return None
        stack, probability = listed
        for part in batches("Enumerating", len(stack), stack[0].size):
            scores.append(sight.scores(unstacked(stack[part]), part.stop - part.start))
        odds.append(p * q * probability)
    return np.nan_to_num(np.hstack(scores)), np.concatenate(odds)


def _roomy(sight: Sight, rows: int, columns: int) -> Sight:
    """With room for tables of another shape."""
    nothing = np.empty(0, dtype=np.int64)
    return sight._replace(
        table=from_parts(np.arange(rows), np.arange(columns), Parts(nothing, nothing, nothing))
    )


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


def drawer_for(sight: Sight, null: Null) -> Drawer:
    table = sight.table
    if null.model != "permutation":
        return _with_random_sizes(sight, *null.sides(table))
    parts, like = table.parts, cells_of(table) if sight.view == "partitions" else None
    if parts.size is not None:
        return _by_point(sight, np.rint(parts.count / parts.size).astype(np.int64), like)
    layers = 1 if table.groups is None else len(table.groups)
    cells = (
        len(table.reference.keys)
        * len(table.predicted.keys)
        * layers
        // (layers**2 if table.facts.scope == "pooled" else 1)
    )
    if not _is_dense(cells + 256 * (layers - 1), int(table.n)):
        return _by_point(sight, parts.count, like)
    groups = (
        [parts] if table.groups is None else [parts_of_group(table, at) for at in range(layers)]
    )
    margins = [
        [_margin(at, some.count) for at in (some.row, some.column)]
        for some in groups
        if len(some.row)
    ]

    def draw(size: int, rng: "np.random.Generator") -> Parts:
        found = []
        for (rows, row_sums), (columns, column_sums) in margins:
            some = unstacked(random_tables(row_sums, column_sums, size, rng))
            found.append((rows[some.row], columns[some.column], some.count, some.layer))
        return Parts(*map(np.concatenate, zip(*found, strict=True)))

    return Drawer(sight, draw, max(cells, 1), like)


def _margin(at: Array, count: Array) -> tuple[Array, Array]:
    used, place = numbered(at)
    return used, group_sums(place, count, len(used))


def _by_point(sight: Sight, times: Array, like: Cells | None) -> Drawer:
    """Shuffle the predicted labels among the points of each group."""
    _check_size(n := int(times.sum()), _MOST_SHUFFLED)
    parts = sight.table.parts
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

    return Drawer(sight, draw, n, like)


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


def _with_random_sizes(sight: Sight, reference: Sizes, predicted: Sizes) -> Drawer:
    shape, n = (reference.most_clusters(), predicted.most_clusters()), reference.n
    dense = _is_dense(shape[0] * shape[1], n) and shape[0] * shape[1] <= 2**10

    def draw(size: int, rng: "np.random.Generator") -> Parts:
        margins = reference.drawn(size, rng), predicted.drawn(size, rng)
        if dense:
            return unstacked(random_tables(*margins, size, rng))
        rows, columns = (
            np.repeat(np.tile(np.arange(k), size), sizes.ravel()).reshape(size, n)
            for k, sizes in zip(shape, margins, strict=True)
        )
        return _counted(rows, interruptibly(lambda: rng.permuted(columns, axis=1)))

    _check_size(n, _MOST_DRAWN if dense else _MOST_SHUFFLED)
    return Drawer(_roomy(sight, *shape), draw, shape[0] * shape[1] if dense else n)
