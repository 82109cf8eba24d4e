"""Indices that match clusters to each other. An unassigned point is never matched."""

from functools import partial

import numpy as np

from clustscore.indices.base import ratio
from clustscore.indices.catalogue import built_in, paper
from clustscore.matching import best_matching, best_onto, on_counts, on_shares
from clustscore.support.arrays import Array
from clustscore.support.caching import once
from clustscore.table.cells import Cells

index = partial(built_in, "matching")
SIGNED = (-1.0, 1.0)


@index(
    "Normalised clustering accuracy",
    "NCA",
    "(max_σ Σ_i c[i,σ(i)] / a[i] − 1) / (k − 1)",
    f"{paper(35)} and 40",
    bounds=SIGNED,
)
def nca(table: Cells) -> float:
    """Mean share of each reference cluster that is found, above what an even spread would find.

    Every reference cluster weighs the same, whatever its size. The score falls below 0 only if
    there are more predicted clusters than reference ones, or unassigned points.

    >>> nca(["a", "a", "b", "b"], [7, 7, 3, 3])
    1.0
    >>> nca(["a", "a", "b", "b"], [7, 7, 7, 3])
    0.5
    >>> nca(["a", "a", "b", "b"], [7, 7, 7, 7])
    0.0
    """
    return ratio(on_shares(table).total - 1, table.k_reference - 1)


@index(
    "Normalised clustering accuracy, many to one",
    "NCA″",
    "as nca, but σ maps the side with more clusters onto the other",
    "Gagolewski (2025), Section 5",
    bounds=SIGNED,
)
def nca_onto(table: Cells) -> float:
    """NCA when several clusters may share one match. It forgives every split and every merge.

    A prediction of all singletons scores 1, and so does a single cluster. Use it only to compare
    predictions that were all asked for the same number of clusters.

    >>> nca_onto(["a", "a", "b", "b"], [1, 2, 3, 3])
    1.0
    """
    return ratio(best_onto(table) - 1, table.k_reference - 1)


@index("Clustering accuracy", "CA", "max_σ Σ_i c[i,σ(i)] / a[i] / k", paper(34))
def ca(table: Cells) -> float:
    """Mean share of each reference cluster that is found: balanced accuracy after matching.

    >>> ca(["a", "a", "a", "b"], [7, 7, 7, 7])
    0.5
    """
    return on_shares(table).total / table.k_reference


@index("Matched (pivoted) accuracy", "A", "max_σ Σ_i c[i,σ(i)] / n", paper(12))
def acc(table: Cells) -> float:
    """Share of all points that are right under the best matching: the ACC of deep clustering.

    >>> acc(["a", "a", "a", "b"], [7, 7, 7, 7])
    0.75
    """
    return on_counts(table).total / table.n


@index("Normalised pivoted accuracy", "NA", "(K acc − 1) / (K − 1)", paper(30), bounds=SIGNED)
def npa(table: Cells) -> float:
    """Share of all points that are right, above what an even spread would get right."""
    return _above_even_spread(on_counts(table).total / table.n, table)


@index("Braun-Blanquet accuracy", "BA", "max_σ Σ_i c[i,σ(i)] / max(a[i], b[σ(i)]) / K", paper(36))
def ba(table: Cells) -> float:
    """Mean overlap of matched clusters, each as a share of the larger of the two."""
    return _braun_blanquet(table)


@index(
    "Normalised Braun-Blanquet accuracy",
    "NBA",
    "(ba − E) / (1 − E), E = Σ_i min(a[i], b[i]) / (n K) over sorted sizes",
    paper(37),
    bounds=SIGNED,
)
def nba(table: Cells) -> float:
    """Braun-Blanquet accuracy above that of unrelated clusters of the same sizes."""
    return _normalised_braun_blanquet(table)


@index("Pair sets index", "PSI", "max(0, nba)", f"{paper(38)}; Rezaei and Fränti (2016)")
def psi(table: Cells) -> float:
    """Normalised Braun-Blanquet accuracy, with negative scores raised to 0."""
    return max(0, _normalised_braun_blanquet(table))


@index(
    "Simplified pair sets index",
    "SPSI",
    "max(0, (K ba − 1) / (K − 1))",
    "Rezaei and Fränti (2016)",
)
def spsi(table: Cells) -> float:
    """The pair sets index with a baseline that does not depend on the cluster sizes."""
    return max(0, _above_even_spread(_braun_blanquet(table), table))


@index("Purity", "P", "Σ_j max_i c[i,j] / n", paper(9))
def purity(table: Cells) -> float:
    """Share of points in the majority of their predicted cluster. Splitting never costs.

    >>> purity(["a", "a", "b", "b"], [1, 2, 3, 4])
    1.0
    """
    return float(largest_cells(table)[1].sum()) / table.n


@index("Inverse purity", "Pᵀ", "Σ_i max_j c[i,j] / n", paper(10))
def inverse_purity(table: Cells) -> float:
    """Share of points in the majority of their reference cluster. Merging never costs."""
    return float(largest_cells(table)[0].sum()) / table.n


@once
def largest_cells(table: Cells) -> tuple[Array, Array]:
    """The maximum of each row and of each column."""
    by_row, by_column = np.zeros_like(table.row_sums), np.zeros_like(table.column_sums)
    np.maximum.at(by_row, table.row, table.count)
    np.maximum.at(by_column, table.column, table.count)
    return by_row, by_column


def _padded_size(table: Cells) -> int:
    return max(table.k_reference, table.k_predicted)


def _above_even_spread(accuracy: float, table: Cells) -> float:
    return ratio(_padded_size(table) * accuracy - 1, _padded_size(table) - 1)


@once
def _braun_blanquet(table: Cells) -> float:
    larger = np.maximum(table.row_sums[table.row], table.column_sums[table.column])
    shape = table.k_reference, table.k_predicted
    found = best_matching(table.row, table.column, table.count / larger, shape)
    return found.total / _padded_size(table)


def _normalised_braun_blanquet(table: Cells) -> float:
    paired = min(table.k_reference, table.k_predicted)
    rows, columns = (np.sort(sums)[::-1][:paired] for sums in (table.row_sums, table.column_sums))
    expected = float(np.minimum(rows, columns).sum()) / table.n / _padded_size(table)
    return ratio(_braun_blanquet(table) - expected, 1 - expected)
