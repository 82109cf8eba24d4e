"""The scores of instance segmentation, where an object can be missed or spurious."""

from collections.abc import Callable
from functools import partial
from math import inf

import numpy as np

from clustscore.indices.arithmetic import ratio
from clustscore.indices.catalogue import built_in
from clustscore.indices.entropy import entropies
from clustscore.matching import Matching, matching_of, total_of
from clustscore.support.arrays import Array, Floats, largest_of
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.splits import Number
from clustscore.views.choosing import MENTIONS

index = partial(
    built_in,
    family="objects",
    views=MENTIONS,
    points="pixels",
    identical_is_perfect=False,
    bias="maxima",
)
NUNEZ = "Nunez-Iglesias et al. (2013)"
# np.arange(0.5, 1, 0.05) holds 0.6000000000000001, which an IoU of 3/5 is meant to reach.
# Fractional weights can likewise put an IoU of just a half on either side of it.
_ROUNDING = 1e-12
_TIE_BREAK = 1e-9


@once
def unions(table: Cells) -> Array:
    return np.asarray(table.row_sums[table.row] + table.column_sums[table.column] - table.count)


@once
def ious(table: Cells) -> Floats:
    return np.asarray(table.count / unions(table))


def mostly_void(table: Cells) -> Array:
    """Which predicted objects lie more than half among ignored points."""
    if table.void is None:
        return np.zeros(table.shape[1], dtype=bool)
    return np.asarray(table.void() > table.column_sums)


def matched_cells(
    table: Cells, threshold: float, match: Callable[[Cells, Array, Array], Matching] = matching_of
) -> Array:
    """Which cells match one to one at this IoU or more: the most pairs, then the most overlap."""
    overlaps = ious(table)
    reach = overlaps >= threshold - _ROUNDING
    if threshold > 0.5 + _ROUNDING and table.allowed is None:
        return reach
    # All the overlaps together are worth less than one more pair. Of equal partners, one that the
    # void would spare is left over.
    bonus = np.max(np.minimum(table.k_reference, table.k_predicted)) + 1
    weights = bonus + overlaps - _TIE_BREAK * mostly_void(table)[table.column]
    found = match(table, weights, reach)
    partner = np.full(table.shape[0], -1)
    partner[found.row] = found.column
    return np.asarray(partner[table.row] == table.column)


def spared(table: Cells, matched: Array) -> Array:
    """Which predicted objects have no match and yet are not spurious (Kirillov et al. 2019)."""
    is_spared = mostly_void(table)
    is_spared[table.column[matched]] = False
    return is_spared


@once
def _over_half(table: Cells) -> Array:
    matched = ious(table) > 0.5 + _ROUNDING
    return np.asarray(matched if table.allowed is None else matched & table.allowed)


@once
def _from_half(table: Cells) -> Array:
    return matched_cells(table, 0.5)


def _objects(table: Cells, matched: Array) -> Number:
    return table.k_reference + table.k_predicted - table.columns.sum(spared(table, matched))


def _pixels(table: Cells) -> Number:
    return table.n + table.n_spurious


@once
def _best_partners(table: Cells) -> tuple[Number, Number]:
    """What all the objects share with their best partners, and their unions with the unused."""
    k, iou = table.shape[0], ious(table)
    best = iou == largest_of(table.row, iou, k)[table.row]
    shared = largest_of(table.row, table.count * best, k)
    best &= table.count == shared[table.row]
    sizes = table.column_sums[table.column]
    union = table.n + table.rows.sum(largest_of(table.row, sizes * best, k) - shared)
    used = total_of(table, matching_of(table, sizes, best, pinned=False))
    return table.rows.sum(shared), union + table.columns.sum(table.column_sums) - used


@index(
    title="Panoptic quality",
    symbol="PQ",
    formula="Σ of the IoUs over ½ / ((k + k′) / 2), IoU = c[i,j] / (a[i] + b[j] − c[i,j])",
    source="Kirillov et al. (2019)",
    counts_objects=True,
    group_weight=lambda table: _objects(table, _over_half(table)),
)
def pq(table: Cells) -> Number:
    """How many objects are found, and how well: F1 times the mean IoU of the pairs over a half."""
    matched = _over_half(table)
    return ratio(2 * table.cells.sum(ious(table) * matched), _objects(table, matched))


@index(
    title="Object F1",
    symbol="F1_obj",
    short_name="F1",
    formula="2 · the pairs matched at IoU ≥ ½ / (k + k′)",
    source="Caicedo et al. (2019)",
    counts_objects=True,
    group_weight=lambda table: _objects(table, _from_half(table)),
)
def object_f1(table: Cells) -> Number:
    """F1 over objects, of which one is found if its match has an IoU of a half or more."""
    matched = _from_half(table)
    return ratio(2 * table.cells.sum(matched), _objects(table, matched))


@index(
    title="Aggregated Jaccard index",
    symbol="AJI",
    formula=(
        "Σ_i c[i,j(i)] / (Σ_i (a[i] + b[j(i)] − c[i,j(i)]) + Σ unused b[j]), j(i) has the best IoU"
    ),
    source="Kumar et al. (2017)",
    group_weight=lambda table: _best_partners(table)[1],
)
def aji(table: Cells) -> Number:
    """Each object's overlap with its best partner over their unions, charging for unused ones.

    Of partners with equal IoU the larger is taken, and then those that leave the least unused.
    """
    shared, union = _best_partners(table)
    return ratio(shared, union)


@index(
    title="Split half of VI",
    symbol="VI_split",
    short_name="VI split",
    formula="H′ − mi",
    source=NUNEZ,
    bounds=(0.0, inf),
    greater_is_better=False,
    background_as_singletons=True,
    bias="smooth",
    group_weight=_pixels,
)
def vi_split(table: Cells) -> Number:
    """How far objects are cut up, in nats. Each missed point is a piece of its own."""
    if table.missed is table.spurious is None:
        return entropies(table).predicted_left
    loose = sum(x for x in (table.missed, table.unassigned) if x is not None)
    pieces = table.cells.sum(table.count * np.log(table.row_sums[table.row] / table.count))
    crumbs = table.rows.sum(loose * np.log(np.maximum(table.row_sums, 1)))
    return ratio(pieces + crumbs, _pixels(table))


@index(
    title="Merge half of VI",
    symbol="VI_merge",
    short_name="VI merge",
    formula="H − mi",
    source=NUNEZ,
    bounds=(0.0, inf),
    greater_is_better=False,
    background_as_singletons=True,
    bias="smooth",
    group_weight=_pixels,
)
def vi_merge(table: Cells) -> Number:
    """How far objects are run together, in nats. Each spurious point is an object of its own."""
    if table.missed is table.spurious is None:
        return entropies(table).reference_left
    loose = 0 if table.spurious is None else table.spurious
    pieces = table.cells.sum(table.count * np.log(table.column_sums[table.column] / table.count))
    crumbs = table.columns.sum(loose * np.log(np.maximum(table.column_sums, 1)))
    return ratio(pieces + crumbs, _pixels(table))
