"""What is known of a table's points. No formula reads it."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from clustscore.table.labels import Label


class Facts(NamedTuple):
    # What they are, if that is known: "mentions" or "pixels".
    points: str = ""
    # What their weights are, if they had any: "repeats" or "sizes".
    weights_as: str = ""
    # Where a label holds: everywhere, or within its group. A view's table has pairs of group and
    # label in place of local labels, and so is "pooled".
    scope: Literal["global", "local", "pooled"] = "global"
    # Whether those that were alone in a cluster have become background.
    dropped_singletons: bool = False
    # How many of them each rule touched, by the rule and its label.
    touched: Mapping[tuple[str, Label], float] = {}
    # How their labels were read and paired.
    notes: tuple[str, ...] = ()
