"""Objects that are found, missed and spurious, at each threshold of overlap."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np

from clustscore.counting.confusion import Confusion, table_of
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import ruled
from clustscore.errors import InputError
from clustscore.findings.thresholds import thresholds_of
from clustscore.indices.catalogue import built_in_index
from clustscore.indices.objects import ious, matched_cells, mostly_void, spared
from clustscore.labellings.clustering import Labels
from clustscore.matching import Matching, matching_of, preferences_of, untied
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Array, Floats, group_sums, largest_of
from clustscore.support.caching import cached
from clustscore.support.pickling import Storable
from clustscore.table.cells import Cells
from clustscore.table.sides import LocalSide
from clustscore.table.table import Table
from clustscore.views.mentions import Mentions

# Of an object that is missed altogether, less than this share lies in any predicted one.
_A_TRACE = 0.1


@dataclass(frozen=True)
class ObjectMatch(Storable):
    """The objects at one threshold. A ratio with nothing below the line is 0."""

    iou: float
    matched: int
    missed: int
    spurious: int
    precision: float
    recall: float
    f1: float
    average_precision: float
    pq: float


@takes_options()
def match_objects(
    reference: Labels | Confusion,
    predicted: Labels | None = None,
    *,
    iou: float | Iterable[float] = (0.5, 0.75),
    **options: Unpack[Options],
) -> list[ObjectMatch]:
    """Match objects one to one wherever their intersection over union reaches a threshold.

    The matching has the most pairs, and among such the most overlap. For labels, `background` is
    0 unless it is given.

    Args:
        reference: A label image of any dimension, other labels, or a `Confusion`.
        predicted: The predicted objects.
        iou: One or more thresholds, above 0 and up to 1.

    Returns:
        A record for each threshold, with `iou`, `matched`, `missed`, `spurious`, `precision`,
        `recall`, `f1`, `average_precision` (matched over the sum of the three counts) and `pq`.

    Examples:
        >>> (found,) = match_objects([1, 1, 0, 0, 0], [1, 1, 0, 2, 2], iou=0.5)
        >>> found.matched, found.missed, found.spurious, found.average_precision
        (1, 0, 1, 0.5)
    """
    thresholds = thresholds_of(iou)
    if isinstance(reference, Confusion) or predicted is None:
        table = table_of(reference, predicted, options)
    else:
        options.setdefault("background", 0)
        points = pair({"reference": reference, "predicted": predicted}, options, "pixels")
        table = ruled(points, rules_from(options))
    warn_of_doubts(table)
    # It takes the tables that object_f1 takes.
    index = replace(built_in_index("object_f1"), key="match_objects")
    if reason := index.views.of(table).obstacle(index):
        raise InputError(reason)
    return [Objects(table, threshold).record for threshold in thresholds]


def _untied(cells: Cells, weight: Array, reach: Array) -> Matching:
    def preferences() -> Iterator[Array]:
        # What the void would spare is left over first, as it is for the scores.
        yield (~mostly_void(cells))[cells.column].astype(np.int64)
        yield from preferences_of(cells)

    return untied(cells, weight, matching_of(cells, weight, reach), preferences(), reach)


class Objects:
    """A table's objects at one threshold, in the order of the rows and columns of `cells`."""

    def __init__(self, counted: Table, threshold: float) -> None:
        view = Mentions.of(counted)
        self.table, self.cells, self.threshold = view.table, view.cells, threshold
        reference, predicted = self.table.reference, self.table.predicted
        # Each object's line in the table.
        self.rows = np.flatnonzero(~reference.in_no_cluster)
        self.columns = np.flatnonzero(~predicted.in_no_cluster & ~predicted.unassigned)

        cells = self.cells
        self._is_matched = matched_cells(cells, threshold, _untied)
        self.is_missed = np.ones(len(self.rows), dtype=bool)
        self.is_missed[cells.row[self._is_matched]] = False
        self.is_a_match = np.zeros(len(self.columns), dtype=bool)
        self.is_a_match[cells.column[self._is_matched]] = True
        self.is_spurious = ~self.is_a_match & ~spared(cells, self._is_matched)

    @cached
    def record(self) -> ObjectMatch:
        matched = int(self._is_matched.sum())
        missed, spurious = int(self.is_missed.sum()), int(self.is_spurious.sum())
        overlap = float(ious(self.cells)[self._is_matched].sum())
        on_both_sides = max(2 * matched + missed + spurious, 1)
        return ObjectMatch(
            iou=self.threshold,
            matched=matched,
            missed=missed,
            spurious=spurious,
            precision=matched / max(matched + spurious, 1),
            recall=matched / max(matched + missed, 1),
            f1=2 * matched / on_both_sides,
            average_precision=matched / max(matched + missed + spurious, 1),
            pq=2 * overlap / on_both_sides,
        )

    @cached
    def best_iou(self) -> Floats:
        return largest_of(self.cells.row, ious(self.cells), len(self.rows))

    @cached
    def nearest(self) -> Array:
        """For each reference object, the predicted one with the best IoU, then overlap, or -1."""
        cells = self.cells
        is_best = ious(cells) == self.best_iou[cells.row]
        overlap = largest_of(cells.row, cells.count * is_best, len(self.rows))
        is_best &= cells.count == overlap[cells.row]
        nearest = np.full(len(self.rows), -1)
        nearest[cells.row[is_best]] = cells.column[is_best]
        return nearest

    @cached
    def worst_first(self) -> Array:
        """The reference objects that have no match."""
        missed = np.flatnonzero(self.is_missed)
        return missed[np.lexsort((-self.cells.row_sums[missed], self.best_iou[missed]))]

    @cached
    def fates(self) -> Array:
        """For each reference object, the first of `FATES` that applies, if it has no match."""
        cells, (k, k_predicted) = self.cells, self.cells.shape
        is_most_of_row = 2 * cells.count > cells.row_sums[cells.row]
        is_most_of_column = 2 * cells.count > cells.column_sums[cells.column]
        objects_held = np.bincount(cells.column[is_most_of_row], minlength=k_predicted)
        is_shared = is_most_of_row & (objects_held[cells.column] > 1)
        applies = [
            group_sums(cells.row, cells.count, k) < _A_TRACE * cells.row_sums,
            np.bincount(cells.row[is_shared], minlength=k) > 0,
            np.bincount(cells.row[is_most_of_column], minlength=k) > 1,
        ]
        return np.select(applies, range(len(applies)), default=len(applies))

    @cached
    def by_group(self) -> Array | None:
        """Where labels are local, each group's matched, missed and spurious objects, in a row."""
        reference, predicted = self.table.reference, self.table.predicted
        if not (isinstance(reference, LocalSide) and isinstance(predicted, LocalSide)):
            return None
        ours, theirs = reference.group[self.rows], predicted.group[self.columns]
        kinds = ours[~self.is_missed], ours[self.is_missed], theirs[self.is_spurious]
        size = len(reference.groups)
        return np.transpose([np.bincount(groups, minlength=size) for groups in kinds])
