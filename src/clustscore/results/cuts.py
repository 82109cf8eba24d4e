"""score_cuts(), and its result."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Unpack

from clustscore.counting.confusion import refuse_table
from clustscore.display.cuts import of_cuts
from clustscore.display.outline import Block
from clustscore.findings.hierarchy.cuts import scores_of_cuts
from clustscore.findings.hierarchy.trees import merges_of
from clustscore.indices.catalogue import find_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index
from clustscore.labellings.clustering import Labels
from clustscore.results.base import Result
from clustscore.rules.options import Options, reusable
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Array
from clustscore.support.containers import rereadable


@dataclass(frozen=True, repr=False, eq=False)
class Cuts(Result):
    """The scores along a dendrogram.

    Attributes:
        n_clusters: The number of clusters at each cut, rising.
        scores: The score of each cut.
        best: The number of clusters that scores best; the smallest, if several tie.
    """

    n_clusters: Array
    scores: Array
    best: int
    _index: Declaration
    _k_reference: int

    def _outline(self) -> Iterable[Block]:
        return of_cuts(self)

    def _records(self) -> list[dict[str, Any]]:
        pairs = zip(self.n_clusters.tolist(), self.scores.tolist(), strict=True)
        return [{"n_clusters": k, self._index.key: value} for k, value in pairs]


@takes_options("ignore", "missing", "sample_weight")
def score_cuts(
    reference: Labels,
    linkage: Any,
    *,
    index: str | Index = "nca",
    n_clusters: int | Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Cuts:
    """Score the partition that a tree gives for each number of clusters.

    Cuts follow the order of the merges and not their heights, so each has exactly that many
    clusters, also with ties or the inversions of centroid linkage.

    Args:
        reference: A label for each leaf of the tree, in the order of the points.
        linkage: A SciPy linkage matrix, or a fitted `AgglomerativeClustering` with its full tree,
            or a fitted `Genie`.
        index: The index to score by.
        n_clusters: The numbers of clusters to try, or the largest of them. The default is from
            1 to 50, or to three times the reference's number if that is more.

    Examples:
        >>> from scipy.cluster.hierarchy import linkage
        >>> cuts = score_cuts(["a", "a", "b", "b"], linkage([[0], [1], [10], [12]]))
        >>> cuts.best, cuts.scores.tolist()
        (2, [0.0, 1.0, 0.5, 0.0])
    """
    refuse_table("score_cuts", reference)
    chosen, merges = find_index(index), merges_of(linkage)
    reference, options = rereadable(reference), reusable(options)
    sizes, scores, k = scores_of_cuts(reference, merges, chosen, n_clusters, options)
    best = sizes[chosen.merit(scores).argmax()]
    return Cuts(sizes, scores, int(best), chosen, k)
