"""The outline of a dendrogram's cuts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from clustscore.display.outline import Block, Number, Tabular, decimal
from clustscore.support.wording import plural

if TYPE_CHECKING:
    from clustscore.results.cuts import Cuts


def of_cuts(cuts: Cuts) -> Iterator[Block]:
    sizes, key = cuts.n_clusters.tolist(), cuts._index.heading
    at = sizes.index(cuts.best)
    yield (
        f"Best of {plural(len(sizes), 'cut')}: {plural(cuts.best, 'cluster')}, "
        f"{key} {decimal(cuts.scores[at]).text}. The reference has {cuts._k_reference:,}."
    )
    near = range(len(sizes))[max(0, at - 4) : at + 5]
    rows = [[Number(f"{sizes[i]:,}", sizes[i]), decimal(float(cuts.scores[i]))] for i in near]
    yield Tabular(["clusters", key], rows)
