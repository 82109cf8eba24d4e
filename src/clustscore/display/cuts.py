"""The outline of a dendrogram's cuts."""

from collections.abc import Iterator

from clustscore.display.blocks import Block, Number, Tabular, decimal
from clustscore.findings.hierarchy.cuts import Curve
from clustscore.support.wording import plural


def of_cuts(cuts: Curve) -> Iterator[Block]:
    sizes, key = cuts.n_clusters.tolist(), cuts.measure.heading
    at = sizes.index(cuts.best)
    yield (
        f"Best of {plural(len(sizes), 'cut')}: {plural(cuts.best, 'cluster')}, "
        f"{key} {decimal(cuts.scores[at]).text}. The reference has {cuts.k_reference:,}."
    )
    near = range(len(sizes))[max(0, at - 4) : at + 5]
    rows = [[Number(f"{sizes[i]:,}", sizes[i]), decimal(float(cuts.scores[i]))] for i in near]
    yield Tabular(["clusters", key], rows)
