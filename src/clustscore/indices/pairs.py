"""Indices that count pairs of points."""

from functools import partial

from clustscore.indices.arithmetic import ratio, sqrt
from clustscore.indices.catalogue import built_in, paper
from clustscore.indices.pair_counts import all_pairs, distinct_pairs
from clustscore.table.cells import Cells
from clustscore.table.splits import Number
from clustscore.views.choosing import MENTIONS_GIVEN_BACKGROUND

index = partial(built_in, family="pairs", for_overlap="omega")
SIGNED = (-1.0, 1.0)


@index(
    title="Rand index",
    symbol="R",
    formula="(TP + TN) / N",
    source=f"{paper(2)}; Rand (1971)",
    twin="rand_limit",
    from_rand=lambda rand, n: rand,
    is_linear=True,
)
def rand(table: Cells) -> Number:
    """Share of pairs that both sides put together or both keep apart. Near 1 if k is large."""
    return distinct_pairs(table).rand()


@index(
    title="Fowlkes–Mallows index",
    symbol="FM",
    formula="TP / √(P Q)",
    source=f"{paper(4)}; Fowlkes and Mallows (1983)",
    twin="fm_limit",
    is_linear=True,
)
def fm(table: Cells) -> Number:
    """Geometric mean of precision and recall over pairs of points."""
    return distinct_pairs(table).fowlkes_mallows()


@index(
    title="Adjusted Rand index",
    symbol="AR",
    formula="(TP − P Q / N) / ((P + Q) / 2 − P Q / N)",
    source=f"{paper(20)}; Hubert and Arabie (1985)",
    bounds=(-0.5, 1.0),
    twin="nr",
    is_linear=True,
)
def ari(table: Cells) -> Number:
    """Agreement on pairs of points, above chance. Large clusters hold most pairs, and dominate.

    >>> ari(["a", "a", "b", "b"], [7, 7, 3, 3])
    1.0
    >>> ari(["a", "a", "b", "b"], [7, 3, 7, 3])
    -0.5
    """
    return distinct_pairs(table).adjusted_rand()


@index(
    title="Adjusted Fowlkes–Mallows index",
    symbol="AFM",
    formula="(TP − P Q / N) / (√(P Q) − P Q / N)",
    source=paper(21),
    bounds=SIGNED,
    twin="nfm",
    is_linear=True,
)
def afm(table: Cells) -> Number:
    """The Fowlkes–Mallows index above chance. In practice it is close to ARI."""
    return distinct_pairs(table).adjusted_fowlkes_mallows()


@index(
    title="Limiting Rand index",
    symbol="R′",
    formula="rand, with x² / 2 pairs among x points",
    source=paper(15),
    from_rand=lambda rand, n: 1 - (1 - rand) * (1 - 1 / n),
    is_linear=True,
)
def rand_limit(table: Cells) -> Number:
    """The Rand index that the table's proportions would give with infinitely many points."""
    return all_pairs(table).rand()


@index(
    title="Limiting Fowlkes–Mallows index",
    symbol="FM′",
    formula="fm, with x² / 2 pairs among x points",
    source=paper(16),
    is_linear=True,
)
def fm_limit(table: Cells) -> Number:
    """The Fowlkes–Mallows index that the proportions would give with infinitely many points."""
    return all_pairs(table).fowlkes_mallows()


@index(
    title="Normalised limiting Rand index",
    symbol="NR′",
    formula="ari, with x² / 2 pairs among x points",
    source=f"{paper(26)}; Morey and Agresti (1984)",
    bounds=SIGNED,
    is_linear=True,
)
def nr(table: Cells) -> Number:
    """The adjusted Rand index that the proportions would give with infinitely many points."""
    return all_pairs(table).adjusted_rand()


@index(
    title="Normalised limiting Fowlkes–Mallows index",
    symbol="NFM′",
    formula="afm, with x² / 2 pairs among x points",
    source=paper(27),
    bounds=SIGNED,
    is_linear=True,
)
def nfm(table: Cells) -> Number:
    """The adjusted Fowlkes–Mallows index that the proportions would give in the limit."""
    return all_pairs(table).adjusted_fowlkes_mallows()


@index(
    title="Size-corrected Rand index",
    symbol="NCR′",
    formula="nr of c[i,j] / a[i]",
    source=paper(31),
)
def ncr(table: Cells) -> Number:
    """The limiting adjusted Rand index when every reference cluster weighs the same."""
    return all_pairs(table.balanced).adjusted_rand()


@index(
    title="Size-corrected Fowlkes–Mallows index",
    symbol="NCFM′",
    formula="nfm of c[i,j] / a[i]",
    source=paper(32),
)
def ncfm(table: Cells) -> Number:
    """The limiting adjusted Fowlkes–Mallows index when every reference cluster weighs the same."""
    return all_pairs(table.balanced).adjusted_fowlkes_mallows()


@index(
    title="Pair precision",
    symbol="PP",
    formula="TP / Q",
    source="Wallace (1983)",
    needs_counts=True,
    views=MENTIONS_GIVEN_BACKGROUND,
    from_entities=lambda each: [(each.right_links, each.predicted_links)],
    is_linear=True,
)
def pair_precision(table: Cells) -> Number:
    """Share of the pairs put together that belong together. Merging clusters lowers it.

    >>> pair_precision([0, 0, 1, 1, 2, 2], [5, 5, 5, 5, 5, 5])
    0.2
    """
    pairs = distinct_pairs(table)
    return ratio(pairs.both, pairs.in_prediction)


@index(
    title="Pair recall",
    symbol="PR",
    formula="TP / P",
    source="Wallace (1983)",
    needs_counts=True,
    views=MENTIONS_GIVEN_BACKGROUND,
    from_entities=lambda each: [(each.right_links, each.links)],
    is_linear=True,
)
def pair_recall(table: Cells) -> Number:
    """Share of the pairs that belong together that are put together. Splitting lowers it."""
    pairs = distinct_pairs(table)
    return ratio(pairs.both, pairs.in_reference)


@index(
    title="Pair F1",
    symbol="PF1",
    formula="2 TP / (P + Q)",
    source="Dice (1945), over pairs",
    needs_counts=True,
    views=MENTIONS_GIVEN_BACKGROUND,
    from_entities=lambda each: [(2 * each.right_links, each.links + each.predicted_links)],
    is_linear=True,
)
def pair_f1(table: Cells) -> Number:
    """Harmonic mean of precision and recall over pairs of points."""
    pairs = distinct_pairs(table)
    return ratio(2 * pairs.both, pairs.in_reference + pairs.in_prediction)


@index(
    title="Jaccard index",
    symbol="J",
    formula="TP / (P + Q − TP)",
    source="Jaccard (1912), over pairs",
    needs_counts=True,
)
def jaccard(table: Cells) -> Number:
    """Of the pairs that either side puts together, the share that both do."""
    pairs = distinct_pairs(table)
    return ratio(pairs.both, pairs.in_reference + pairs.predicted_only)


@index(
    title="Pair correlation",
    symbol="CC",
    formula="(N TP − P Q) / √(P Q (N − P) (N − Q))",
    source="Hubert and Arabie (1985)",
    bounds=SIGNED,
    needs_counts=True,
    is_linear=True,
)
def pair_correlation(table: Cells) -> Number:
    """Pearson's correlation, over pairs, between being together on one side and on the other."""
    pairs = distinct_pairs(table)
    together = pairs.in_reference * pairs.in_prediction
    apart = pairs.apart_in_reference * pairs.apart_in_prediction
    return ratio(pairs.excess, sqrt(together * apart))
