"""The shapes in which an index declares what `inference/` would otherwise have to draw."""

from typing import NamedTuple

from clustscore.matching import Matching
from clustscore.support.arrays import Floats


class RecallSum(NamedTuple):
    """An index that is ``offset + Σ weight[i] · recall[i]`` under the matching best for it."""

    weight: Floats
    offset: float
    matching: Matching

    def above_even_spread(self, k: int) -> "RecallSum | None":
        """(k · this − 1) / (k − 1)."""
        if k == 1:
            return None
        return RecallSum(self.weight * k / (k - 1), -1 / (k - 1), self.matching)


class Entities(NamedTuple):
    """What each reference entity adds to the numerators and denominators of the whole's scores."""

    size: Floats
    # Ordered pairs of records that begin in the entity: the true ones, the predicted ones, both.
    links: Floats
    predicted_links: Floats
    right_links: Floats
    # The sums of its records' own B-cubed scores.
    precision: Floats
    recall: Floats


# A numerator and a denominator for each entity. A score is the harmonic mean of one or two ratios.
Ratio = tuple[Floats, Floats]
