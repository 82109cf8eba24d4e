"""How pure the smallest subtree is that holds two points of one class."""

from typing import Any, Unpack

from clustscore.counting.confusion import refuse_table
from clustscore.counting.doubts import warn_of_doubts
from clustscore.errors import InputError
from clustscore.findings.hierarchy.trees import leaf_table, merges_of
from clustscore.labellings.clustering import Labels
from clustscore.rules.options import Options
from clustscore.rules.signatures import takes_options


@takes_options("ignore", "missing", "sample_weight")
def dendrogram_purity(reference: Labels, linkage: Any, **options: Unpack[Options]) -> float:
    """Over pairs of distinct points of one class, that class's share of their smallest subtree.

    It is 1 just if every class is a subtree (Heller and Ghahramani 2005). A pair weighs its
    points' product.

    Args:
        reference: A label for each leaf of the tree, in the order of the points.
        linkage: A SciPy linkage matrix, or a fitted `AgglomerativeClustering` with its full tree.

    Examples:
        >>> from scipy.cluster.hierarchy import linkage
        >>> dendrogram_purity(["a", "b", "a", "b"], linkage([[0], [1], [10], [12]]))
        0.5
    """
    refuse_table("dendrogram_purity", reference)
    merges = merges_of(linkage)
    table = leaf_table(reference, None, len(merges) + 1, options)
    warn_of_doubts(table)
    # Each node's total, and its amount of each class.
    sizes: list[float] = [0] * (len(merges) + 1)
    classes: list[Any] = [None] * len(sizes)
    cells = table.predicted.labels[table.column], table.row, table.count
    for leaf, row, count in zip(*(part.tolist() for part in cells), strict=True):
        sizes[leaf], classes[leaf] = count, {row: count}
    pairs = purity = 0.0
    for a, b in zip(*merges.T.tolist(), strict=True):
        larger, smaller, size = classes[a], classes[b], sizes[a] + sizes[b]
        if not larger or (smaller and len(smaller) > len(larger)):
            larger, smaller = smaller, larger
        for row, count in smaller.items() if smaller else ():
            others = larger.get(row, 0)
            larger[row] = both = others + count
            pairs += others * count
            purity += others * count * (both / size)
        classes[a] = classes[b] = None
        classes.append(larger)
        sizes.append(size)
    if not pairs:
        raise InputError("No two points share a class, so there is no pair to take the purity of.")
    return min(purity / pairs, 1.0)
