"""Indices that are a weighted mean over groups with local labels.

A change in a few groups then takes no look at the others: the score is Σ weight · score / Σ weight,
and each sum loses those groups' old terms and gains their new ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Floats
from clustscore.table.cells import Cells
from clustscore.table.parts import Parts
from clustscore.views.base import CellView, View
from clustscore.views.stacking import stacked


class Terms(NamedTuple):
    """A row for each index, and a column for each table."""

    weighted_scores: Floats
    weights: Floats

    @property
    def scores(self) -> Floats:
        return self.weighted_scores / np.where(self.weights > 0, self.weights, np.inf)


class Means:
    def __init__(self, view: CellView, indices: Sequence[Declaration]) -> None:
        self.view, self.indices = view, indices

    def of_layers(self, parts: Parts, size: int) -> Terms:
        stack = stacked(self.view.table, parts, size)
        scores = np.nan_to_num([index.of_stack(stack) for index in self.indices])
        weights = self._weights(stack)
        return Terms(scores * weights, weights)

    def of_all(self) -> Terms:
        cells = self.view.cells
        scores = np.nan_to_num([[index.of_layer(cells)] for index in self.indices])
        weights = self._weights(cells).reshape(-1, 1)
        return Terms(scores * weights, weights)

    def _weights(self, cells: Cells) -> Floats:
        weigh = [index.group_weight for index in self.indices if index.group_weight]
        return np.array([each(cells) for each in weigh], dtype=np.float64)

    def without_each(self, parts: Parts, size: int) -> Floats:
        """The scores without each layer. The layers are whole groups, and make up the table."""
        each = self.of_layers(parts, size)
        return Terms._make(term.sum(axis=1, keepdims=True) - term for term in each).scores

    def with_each(self, parts: Parts, size: int) -> Floats:
        """The scores with each layer in place of the first, which is some whole groups."""
        each = zip(self.of_all(), self.of_layers(parts, size), strict=True)
        return Terms._make(whole + (term - term[:, :1]) for whole, term in each).scores


def means_of(view: View, indices: Sequence[Declaration]) -> Means | None:
    """None unless all the indices are such means here."""
    if not isinstance(view, CellView) or view.table.facts.scope != "pooled":
        return None
    return Means(view, indices) if all(index.group_weight for index in indices) else None
