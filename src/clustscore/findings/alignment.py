"""Predictions under the reference's names."""

from collections.abc import Callable
from itertools import count
from typing import Literal, Unpack

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.labellings.clustering import Labels
from clustscore.matching import shown_on_counts, shown_on_shares
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Array
from clustscore.support.wording import check_choice
from clustscore.table.labels import Label, label_array
from clustscore.views.partitions import Partitions


@takes_options()
def align(
    reference: Labels,
    predicted: Labels,
    *,
    by: Literal["acc", "nca"] = "acc",
    **options: Unpack[Options],
) -> Array:
    """Rename each predicted cluster after the reference cluster that it is matched to.

    Every point gets a label, also one that the rules left out of the matching; points paired by
    id come in the reference's order. An unmatched cluster gets a new label. Unassigned points and
    missing predictions get `noise`, or a new label if there is none or the reference uses it.
    The background stays what it is.

    Args:
        reference: The reference labels.
        predicted: The predicted labels.
        by: "acc" gets the most points right; "nca" gives the matching that `compare` reports.
            Either settles a tie by the counts, and not by the labels' spelling.

    Examples:
        >>> align(["a", "a", "b", "b", "b"], [7, 7, 3, 3, 9]).tolist()
        ['a', 'a', 'b', 'b', 'unmatched 9']
    """
    refuse_table("align", reference, predicted)
    check_choice("by", by, ("acc", "nca"))
    points = pair({"reference": reference, "predicted": predicted}, options)
    rules = rules_from(options)
    table = count_points(points, rules)
    warn_of_doubts(table)
    if any(vector.sets for vector in points.vectors.values()) or table.facts.scope == "local":
        raise InputError(
            "align gives each point one label that holds everywhere, so it takes neither "
            "overlapping clusters nor local labels. Use compare(...).matching."
        )
    view = Partitions.of(table)
    matching = shown_on_counts(view.cells) if by == "acc" else shown_on_shares(view.cells)
    # A pinned cluster may have only known points, which the table lacks.
    pairs = {**table.pins.pairs, **view.pairs(matching)}
    names = {theirs: ours for ours, theirs in pairs.items()}
    if table.has_background and rules.background is not None:
        names[table.predicted.background] = table.reference.background

    taken = set(points.vectors["reference"].numbered("reference")[0].tolist()) - {None}
    taken |= {*names.values()}
    keeps_noise = rules.noise is not None and rules.noise not in taken
    new_label = _namer(taken, rules.noise)
    labels, place = points.vectors["predicted"].numbered("predicted")
    for label in labels.tolist():
        if label not in names and label not in (None, rules.noise):
            names[label] = new_label(f"unmatched {label}")
    unassigned = rules.noise if keeps_noise else new_label("unassigned")
    aligned = [names.get(label, unassigned) for label in labels.tolist()]
    are_truths = all(type(label) is bool for label in aligned)
    result: Array = (np.array(aligned) if are_truths else label_array(aligned))[place]
    return result.reshape(points.shape) if points.shape else result[points.order]


def _namer(taken: set[Label], noise: Label) -> Callable[[str], Label]:
    """Makes unused labels of the reference's kind: the next integers, or else words."""
    numeric = all(isinstance(label, int) for label in taken)
    numbers = count(max(taken) + 1 if numeric else 0)
    taken = taken | {noise}

    def new_label(words: str) -> Label:
        candidates = numbers if numeric else (words + "'" * times for times in count())
        label = next(label for label in candidates if label not in taken)
        taken.add(label)
        return label

    return new_label
