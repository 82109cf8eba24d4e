"""The numerators and denominators behind the scores of coreference.

A corpus is one table with a block for each document, so its scores add numerators and denominators
over the documents, as the reference scorer does. An unassigned mention is an entity of its own.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clustscore.indices.arithmetic import choose, harmonic_mean, ratio, ratio_or_zero
from clustscore.indices.pair_counts import counted_pairs
from clustscore.matching import matching_of, on_counts, total_of
from clustscore.support.arrays import Array, group_sums
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.splits import Number, Stacked


class Fractions(NamedTuple):
    """A measure's precision and recall, each as a numerator and a denominator."""

    right: Number
    predicted: Number
    found: Number
    wanted: Number

    def precision(self) -> Number:
        return ratio(self.right, self.predicted)

    def recall(self) -> Number:
        return ratio(self.found, self.wanted)

    def f1(self) -> Number:
        return ratio(self.f1_or_zero(), self.predicted + self.wanted > 0)

    def precision_or_zero(self) -> Number:
        return ratio_or_zero(self.right, self.predicted)

    def recall_or_zero(self) -> Number:
        return ratio_or_zero(self.found, self.wanted)

    def f1_or_zero(self) -> Number:
        return harmonic_mean(self.precision_or_zero(), self.recall_or_zero())


def _alone(table: Cells) -> Array:
    return np.zeros(table.shape[0], np.int64) if table.unassigned is None else table.unassigned


def _n_predicted(table: Cells) -> Number:
    return table.n - table.n_missed + table.n_spurious


def _sizes(table: Cells) -> tuple[Array, Array, Array]:
    """Each cell's count, and the sizes of its two entities."""
    sums = table.row_sums[table.row], table.column_sums[table.column]
    return table.count.astype(np.float64), *sums


@once
def muc(table: Cells) -> Fractions:
    kept = table.cells.sum(table.count) - table.n_cells
    predicted = table.columns.sum(table.column_sums) - table.k_predicted
    return Fractions(kept, predicted, kept, table.n - table.k_reference)


def bcubed(table: Cells) -> Fractions:
    c, a, b = _sizes(table)
    right = table.cells.sum(c * c / b) + table.n_unassigned
    found = table.cells.sum(c * c / a) + table.rows.sum(_alone(table) / table.row_sums)
    return Fractions(right, _n_predicted(table), found, table.n)


def _aligned(table: Cells, similarity: Array, to_a_singleton: Array) -> Number:
    """The best alignment, in which an entity may settle for one of its unassigned mentions."""
    least = to_a_singleton * (_alone(table) > 0)
    gain = similarity - least[table.row]
    return table.rows.sum(least) + total_of(table, matching_of(table, gain, gain > 0))


@once
def ceafe(table: Cells) -> Fractions:
    c, a, b = _sizes(table)
    total = _aligned(table, 2 * c / (a + b), 2 / (table.row_sums + 1))
    return Fractions(total, table.k_predicted + table.n_unassigned, total, table.k_reference)


@once
def ceafm(table: Cells) -> Fractions:
    if table.unassigned is None:
        total = total_of(table, on_counts(table))
    else:
        total = _aligned(table, table.count, np.ones_like(table.row_sums))
    return Fractions(total, _n_predicted(table), total, table.n)


@once
def lea(table: Cells) -> Fractions:
    c, a, b = _sizes(table)
    # A singleton has one link, to itself, which only a singleton on the other side has too.
    unassigned_singletons = table.rows.sum(_alone(table) * (table.row_sums == 1))
    singletons = table.cells.sum((a == 1) & (b == 1)) + unassigned_singletons
    right = table.cells.sum(c * (c - 1) / np.maximum(b - 1, 1))
    found = table.cells.sum(c * (c - 1) / np.maximum(a - 1, 1))
    return Fractions(right + singletons, _n_predicted(table), found + singletons, table.n)


def _pairs_in_documents(table: Cells, by_row: Array, by_column: Array) -> Number:
    """The ordered pairs, among these mentions of each row and column, that share a document."""
    if table.blocks is None:
        total = 1.0 * (table.rows.sum(by_row) + table.columns.sum(by_column))
        return total * (total - 1)
    document = table.blocks()
    size = 1 + int(document.max(initial=0))
    # With local labels, each table of a stack is either one document or a copy of the corpus.
    if isinstance(table.rows, Stacked) and isinstance(table.columns, Stacked):
        document = document + size * np.append(table.rows.table, table.columns.table)
    documents, place = np.unique(document, return_inverse=True)
    totals = np.bincount(place, np.append(by_row, by_column))
    pairs = np.bincount(documents // size, totals * (totals - 1), np.size(table.n))
    return pairs if isinstance(table.rows, Stacked) else pairs.item()


@once
def blanc(table: Cells) -> tuple[Fractions, Fractions]:
    """Over the pairs that are linked, and over those that are not."""
    links = counted_pairs(table)
    rows = group_sums(table.row, table.count, table.shape[0]) + _alone(table)
    columns = group_sums(table.column, table.count, table.shape[1])
    linked = table.rows.sum(rows * (rows - 1.0)) + table.columns.sum(columns * (columns - 1.0))
    none = np.zeros(table.shape[1])
    apart = _pairs_in_documents(table, rows, none) - linked + links.both
    wanted = _pairs_in_documents(table, table.row_sums, none) - links.in_reference
    predicted = _pairs_in_documents(table, _alone(table), table.column_sums) - links.in_prediction
    return (
        Fractions(links.both, links.in_prediction, links.both, links.in_reference),
        Fractions(apart, predicted, apart, wanted),
    )


def blanc_mean(table: Cells, part: Callable[[Fractions], Number]) -> Number:
    """A kind of pair that the reference lacks is left out, as in the reference scorer."""
    linked, unlinked = blanc(table)
    kinds = 1 * (linked.wanted > 0) + 1 * (unlinked.wanted > 0)
    same_mentions = table.n_missed + table.n_spurious == 0
    mean = ratio_or_zero(part(linked) + part(unlinked), kinds)
    return choose(kinds == 0, 1.0 * same_mentions, mean)
