"""Indices that match clusters to each other. An unassigned point is never matched."""

from functools import partial

import numpy as np

from clustscore.indices.arithmetic import ratio
from clustscore.indices.catalogue import built_in, paper
from clustscore.indices.closed_forms import RecallSum
from clustscore.matching import (
    best_onto,
    matching_of,
    on_counts,
    on_shares,
    shown_on_counts,
    shown_on_shares,
    total_of,
)
from clustscore.support.arrays import Array, largest_of, spans
from clustscore.support.caching import once
from clustscore.table.cells import Cells
from clustscore.table.covers import SetTable
from clustscore.table.splits import Number, Split, Stacked
from clustscore.views.partitions import Partitions

index = partial(built_in, family="matching", matches=True, unassigned="errors", bias="matching")
SIGNED = (-1.0, 1.0)


def _found(table: Cells) -> Number:
    """max_σ Σ_i c[i,σ(i)] / a[i]"""
    return table.obvious_total or total_of(table, on_shares(table))


def _right(table: Cells) -> Number:
    """max_σ Σ_i c[i,σ(i)]"""
    return total_of(table, on_counts(table))


def _in_common(table: SetTable) -> Cells:
    return Partitions.of(table).cells


def _mean_recall(table: Cells) -> RecallSum:
    return RecallSum(np.full(table.k_reference, 1 / table.k_reference), 0.0, shown_on_shares(table))


def _recall_by_size(table: Cells) -> RecallSum:
    return RecallSum(table.row_sums / table.n, 0.0, shown_on_counts(table))


@index(
    title="Normalised clustering accuracy",
    symbol="NCA",
    formula="(max_σ Σ_i c[i,σ(i)] / a[i] − 1) / (k − 1)",
    source=f"{paper(35)} and 40",
    bounds=SIGNED,
    cover_cells=_in_common,
    takes_soft_shares=True,
    as_recalls=lambda table: _mean_recall(table).above_even_spread(table.k_reference),
    scale="1 is perfect, 0 is no better than one big cluster; every class counts equally",
)
def nca(table: Cells) -> Number:
    """Mean share of each class that is in its matched cluster, scaled so one big cluster gets 0.

    Every reference cluster weighs the same, whatever its size. The score falls below 0 only if
    there are more predicted clusters than reference ones, or unassigned points.

    >>> nca(["a", "a", "b", "b"], [7, 7, 3, 3])
    1.0
    >>> nca(["a", "a", "b", "b"], [7, 7, 7, 3])
    0.5
    >>> nca(["a", "a", "b", "b"], [7, 7, 7, 7])
    0.0
    """
    return ratio(_found(table) - 1, table.k_reference - 1)


@index(
    title="Normalised clustering accuracy, many to one",
    symbol="NCA″",
    formula="as nca, but σ maps the side with more clusters onto the other",
    source="Gagolewski (2025), Section 5",
    bounds=SIGNED,
    takes_stacks=False,
)
def nca_onto(table: Cells) -> Number:
    """NCA when several clusters may share one match. It forgives every split and every merge.

    A prediction of all singletons scores 1, and so does a single cluster. Use it only to compare
    predictions that were all asked for the same number of clusters.

    >>> nca_onto(["a", "a", "b", "b"], [1, 2, 3, 3])
    1.0
    """
    return ratio(best_onto(table) - 1, table.k_reference - 1)


@index(
    title="Clustering accuracy",
    symbol="CA",
    formula="max_σ Σ_i c[i,σ(i)] / a[i] / k",
    source=paper(34),
    cover_cells=_in_common,
    takes_soft_shares=True,
    as_recalls=_mean_recall,
)
def ca(table: Cells) -> Number:
    """Mean share of each reference cluster that is found: balanced accuracy after matching.

    >>> ca(["a", "a", "a", "b"], [7, 7, 7, 7])
    0.5
    """
    return _found(table) / table.k_reference


@index(
    title="Matched (pivoted) accuracy",
    symbol="A",
    formula="max_σ Σ_i c[i,σ(i)] / n",
    source=paper(12),
    cover_cells=_in_common,
    takes_soft_shares=True,
    as_recalls=_recall_by_size,
)
def acc(table: Cells) -> Number:
    """Share of all points that are right under the best matching: the ACC of deep clustering.

    >>> acc(["a", "a", "a", "b"], [7, 7, 7, 7])
    0.75
    """
    return _right(table) / table.n


@index(
    title="Normalised pivoted accuracy",
    symbol="NA",
    formula="(K acc − 1) / (K − 1)",
    source=paper(30),
    bounds=SIGNED,
    as_recalls=lambda table: _recall_by_size(table).above_even_spread(max(table.shape)),
)
def npa(table: Cells) -> Number:
    """Share of all points that are right, scaled so that one in k of them gives 0."""
    return _above_even_spread(_right(table) / table.n, table)


@index(
    title="Braun-Blanquet accuracy",
    symbol="BA",
    formula="max_σ Σ_i c[i,σ(i)] / max(a[i], b[σ(i)]) / K",
    source=paper(36),
)
def ba(table: Cells) -> Number:
    """Mean overlap of matched clusters, each as a share of the larger of the two."""
    return _braun_blanquet(table)


@index(
    title="Normalised Braun-Blanquet accuracy",
    symbol="NBA",
    formula="(ba − E) / (1 − E), E = Σ_i min(a[i], b[i]) / (n K) over sorted sizes",
    source=paper(37),
    bounds=SIGNED,
)
def nba(table: Cells) -> Number:
    """Braun-Blanquet accuracy above that of unrelated clusters of the same sizes."""
    return _normalised_braun_blanquet(table)


@index(
    title="Pair sets index",
    symbol="PSI",
    formula="max(0, nba)",
    source=f"{paper(38)}; Rezaei and Fränti (2016)",
)
def psi(table: Cells) -> Number:
    """Normalised Braun-Blanquet accuracy, with negative scores raised to 0."""
    return np.maximum(0, _normalised_braun_blanquet(table))


@index(
    title="Simplified pair sets index",
    symbol="SPSI",
    formula="max(0, (K ba − 1) / (K − 1))",
    source="Rezaei and Fränti (2016)",
)
def spsi(table: Cells) -> Number:
    """The pair sets index with a baseline that does not depend on the cluster sizes."""
    return np.maximum(0, _above_even_spread(_braun_blanquet(table), table))


@index(title="Purity", symbol="P", formula="Σ_j max_i c[i,j] / n", source=paper(9))
def purity(table: Cells) -> Number:
    """Share of points in the majority of their predicted cluster. Splitting never costs.

    >>> purity(["a", "a", "b", "b"], [1, 2, 3, 4])
    1.0
    """
    _, by_column = largest_cells(table)
    return table.columns.sum(by_column) / table.n


@index(title="Inverse purity", symbol="Pᵀ", formula="Σ_i max_j c[i,j] / n", source=paper(10))
def inverse_purity(table: Cells) -> Number:
    """Share of points in the majority of their reference cluster. Merging never costs."""
    by_row, _ = largest_cells(table)
    return table.rows.sum(by_row) / table.n


@once
def largest_cells(table: Cells) -> tuple[Array, Array]:
    """The maximum of each row and of each column."""
    k, k_predicted = table.shape
    return largest_of(table.row, table.count, k), largest_of(table.column, table.count, k_predicted)


def _padded_size(table: Cells) -> Number:
    return np.maximum(table.k_reference, table.k_predicted)


def _above_even_spread(accuracy: Number, table: Cells) -> Number:
    return ratio(_padded_size(table) * accuracy - 1, _padded_size(table) - 1)


@once
def _braun_blanquet(table: Cells) -> Number:
    larger = np.maximum(table.row_sums[table.row], table.column_sums[table.column])
    return total_of(table, matching_of(table, table.count / larger)) / _padded_size(table)


def _normalised_braun_blanquet(table: Cells) -> Number:
    paired = np.minimum(table.k_reference, table.k_predicted)
    rows = _largest_first(table.row_sums, table.rows, paired)
    columns = _largest_first(table.column_sums, table.columns, paired)
    split = Stacked(paired) if isinstance(table.rows, Stacked) else table.rows
    expected = split.sum(np.minimum(rows, columns)) / table.n / _padded_size(table)
    return ratio(_braun_blanquet(table) - expected, 1 - expected)


def _largest_first(sums: Array, split: Split, most: Number) -> Array:
    if not isinstance(split, Stacked):
        return np.sort(sums)[::-1][:most]
    return np.asarray(sums[np.lexsort((-sums, split.table))][spans(split.starts, most)])
