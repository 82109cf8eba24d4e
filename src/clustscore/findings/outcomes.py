"""What became of each point under the matching behind NCA."""

from collections.abc import Iterator
from typing import NamedTuple, Unpack

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import ruled
from clustscore.errors import InputError
from clustscore.findings.account import CAUSES, Account
from clustscore.findings.notes import is_all_background
from clustscore.labellings.clustering import Labels
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, Rules, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.rules.steps import check_points
from clustscore.support.arrays import Array, object_array
from clustscore.support.terms import either

OUTCOMES = (*CAUSES, "right", "left out")
_RIGHT, _LEFT_OUT = OUTCOMES.index("right"), OUTCOMES.index("left out")


class Outcomes:
    """Points that are alike share their outcome, so it is found once for each such kind."""

    def __init__(self, points: Points, rules: Rules) -> None:
        self._points = points
        self.kinds, self._kind = points.gathered(by_size=False)
        counted = ruled(points, rules, self.kinds)
        if not is_all_background(counted):
            check_points(counted)
        if counted.overlap:
            raise InputError(
                "Where clusters overlap, a point can be partly right, so it has no one outcome. "
                + either("Use compare(...).clusters.", "Leave --outcomes out.")
            )
        self.counted = counted
        account = Account(counted)
        table, parts = account.table, account.table.parts
        width = len(table.predicted)
        cell = np.searchsorted(table.row * width + table.column, parts.row * width + parts.column)
        # By kind, as places among `OUTCOMES`.
        self.codes = np.full(self.kinds.size, _LEFT_OUT, dtype=np.uint8)
        if len(cell):
            self.codes[parts.origin] = np.where(account.is_right, _RIGHT, account.causes)[cell]

    def __iter__(self) -> Iterator["Stretch"]:
        for points, entries in self._points.one_by_one():
            kinds = self._kind[entries]
            codes = self.codes[kinds]
            if points.weights is not None:
                codes[points.weights == 0] = _LEFT_OUT
            order = points.order
            ids = None if points.ids is None else points.ids[order]
            yield Stretch(ids, kinds[order], codes[order])


class Stretch(NamedTuple):
    """Some single points."""

    ids: Array | None
    kinds: Array
    codes: Array


@takes_options()
def outcomes(reference: Labels, predicted: Labels, **options: Unpack[Options]) -> Array:
    """A word for each point: "right" under NCA's matching, the cause of its loss, or "left out".

    The causes are "unassigned", "merged", "split" and "confused". Within a reference cluster, the
    words' shares are its `recall` and its `loss`. They come in the order and shape that `align`
    gives: the reference's points, and then any ids that only the prediction has. Labels may be
    local, but may not overlap.

    Args:
        reference: The reference labels.
        predicted: The predicted labels.

    Examples:
        >>> outcomes(["a", "a", "a", "b", "b"], [1, 1, 4, 2, 2]).tolist()
        ['right', 'right', 'split', 'right', 'right']
    """
    refuse_table("outcomes", reference, predicted)
    points = pair({"reference": reference, "predicted": predicted}, options)
    found = Outcomes(points, rules_from(options))
    warn_of_doubts(found.counted)
    codes = np.concatenate([stretch.codes for stretch in found])
    words: Array = object_array(OUTCOMES)[codes]
    return words.reshape(points.shape) if points.shape else words
