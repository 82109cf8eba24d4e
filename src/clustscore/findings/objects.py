"""Objects that are found, missed and spurious, at each threshold of overlap."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Unpack

import numpy as np

from clustscore.counting.confusion import Confusion, table_of
from clustscore.counting.labels import ruled
from clustscore.errors import InputError
from clustscore.indices.catalogue import built_in_index
from clustscore.indices.objects import ious, matched_cells, spared
from clustscore.labellings.clustering import Labels
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.pickling import Storable
from clustscore.support.wording import quoted
from clustscore.table.cells import Cells
from clustscore.views.mentions import Mentions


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
    thresholds: list[Any] = list(iou) if np.iterable(iou) else [iou]
    if not thresholds or not all(isinstance(t, Real) and 0 < float(t) <= 1 for t in thresholds):
        raise InputError(f"iou takes thresholds above 0 and up to 1, like 0.5, not {quoted(iou)}.")
    if isinstance(reference, Confusion) or predicted is None:
        table = table_of(reference, predicted, options)
    else:
        options.setdefault("background", 0)
        points = pair({"reference": reference, "predicted": predicted}, options, "pixels")
        table = ruled(points, rules_from(options))
    index = built_in_index("object_f1")
    if reason := index.views.of(table).obstacle(index):
        raise InputError(reason.replace("object_f1", "match_objects", 1))
    return [_at(Mentions.of(table).cells, float(threshold)) for threshold in thresholds]


def _at(table: Cells, threshold: float) -> ObjectMatch:
    is_matched = matched_cells(table, threshold)
    matched, overlap = int(is_matched.sum()), float(ious(table)[is_matched].sum())
    k, k_predicted = table.shape
    k_predicted -= int(spared(table, is_matched).sum())
    return ObjectMatch(
        iou=threshold,
        matched=matched,
        missed=k - matched,
        spurious=k_predicted - matched,
        precision=matched / max(k_predicted, 1),
        recall=matched / max(k, 1),
        f1=2 * matched / max(k + k_predicted, 1),
        average_precision=matched / max(k + k_predicted - matched, 1),
        pq=2 * overlap / max(k + k_predicted, 1),
    )
