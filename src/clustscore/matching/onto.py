"""The best map from the side with more clusters onto the side with fewer."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clustscore.matching.assignment import best_matching, on_shares
from clustscore.table.cells import Cells


class _Choice(NamedTuple):
    total: float
    spare: int  # how many clusters of the larger side take their maximum outside the matching


def best_onto(table: Cells) -> float:
    """The largest sum of row shares over maps that leave no cluster of the smaller side out.

    Such a map is a matching, and |k − k′| spare clusters that each take their maximum. Solving
    that as one assignment needs the dense table. Instead, charge a price for being spare, and
    find the price at which just that many choose to be. Each trial is a sparse matching, and the
    total is concave in the number of spares, so each trial's chord closes in on the answer.
    """
    # Pins bind one-to-one matchings only.
    table = table if table.allowed is None else replace(table, allowed=None)
    shape, shares = table.shape, table.row_shares
    allowed = abs(shape[0] - shape[1])
    by_row = shape[0] > shape[1]
    owner = table.row if by_row else table.column
    maxima = np.zeros(max(shape))
    np.maximum.at(maxima, owner, shares)

    def choice_at(price: float) -> _Choice:
        gain = shares - np.maximum(maxima - price, 0)[owner]
        worth = np.flatnonzero(gain > 0)
        found = best_matching(table.row[worth], table.column[worth], gain[worth], shape)
        matched = found.row if by_row else found.column
        spare = maxima > price
        forgone = (maxima[matched] - price).clip(min=0).sum()
        spare[matched] = False
        return _Choice(found.total + forgone + maxima[spare].sum(), int(spare.sum()))

    few, many = _Choice(on_shares(table).total, 0), _Choice(maxima.sum(), len(maxima))
    while few.spare < allowed and many.total > few.total:
        price = (many.total - few.total) / (many.spare - few.spare)
        found = choice_at(price)
        if not few.spare < found.spare < many.spare:
            return float(few.total + price * (allowed - few.spare))
        few, many = (found, many) if found.spare <= allowed else (few, found)
    return float(few.total)
