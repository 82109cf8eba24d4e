"""agreement(), and its result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

from clustscore.counting.confusion import refuse_table
from clustscore.counting.frames import columns_of
from clustscore.display.agreements import of_agreement
from clustscore.display.blocks import Block
from clustscore.findings.agreement import Agreements, agreements_of, check_runs
from clustscore.indices.catalogue import find_index
from clustscore.indices.index import Index
from clustscore.reading.arguments import pair
from clustscore.results.base import Report
from clustscore.rules.options import Options, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Floats
from clustscore.table.labels import Label


@dataclass(frozen=True, repr=False, eq=False)
class Agreement(Report):
    """How well several runs agree with each other.

    Attributes:
        names: The runs' names, in the order given.
        matrix: The score of each run (a column) against each as the reference (a row).
        mean: The mean of the matrix without its diagonal.
        most_typical: The run with the best mean in its column; the first, if several tie.
        notes: How the runs were read and paired, and what could mislead.
    """

    names: list[Label]
    matrix: Floats
    mean: float
    most_typical: Label
    notes: list[str]
    _found: Agreements

    def to_dict(self) -> dict[str, Any]:
        """The agreement as plain JSON types, as the command prints it."""
        return {
            "index": self._found.measure.key,
            "names": list(map(str, self.names)),
            "matrix": self.matrix.tolist(),
            "mean": self.mean,
            "most_typical": str(self.most_typical),
            "notes": list(self.notes),
        }

    def _records(self) -> list[dict[str, Any]]:
        key = self._found.measure.key
        return [
            {"reference": str(reference), "predicted": str(predicted), key: value}
            for reference, row in zip(self.names, self.matrix.tolist(), strict=True)
            for predicted, value in zip(self.names, row, strict=True)
        ]

    def _outline(self) -> Iterable[Block]:
        return of_agreement(self._found)

    def _content(self) -> Agreements:
        return self._found


@takes_options()
def agreement(runs: Any, *, index: str | Index = "ari", **options: Unpack[Options]) -> Agreement:
    """Score runs against each other: how stable is a clustering across seeds or settings?

    Args:
        runs: A mapping from name to labels, a list of labellings, or a frame with a column each.
        index: The index to score by.

    Examples:
        >>> found = agreement({"a": [0, 0, 1, 1], "b": [5, 5, 2, 2], "c": [0, 0, 0, 1]})
        >>> round(found.mean, 3), found.most_typical
        (0.333, 'a')
    """
    chosen, rules = find_index(index), rules_from(options)
    if isinstance(runs, list | tuple):
        runs = dict(enumerate(runs))
    named = runs if isinstance(runs, Mapping) else columns_of(runs)
    check_runs(list(named))
    refuse_table("agreement", *named.values())
    sides = {f"the run {name!r}": labels for name, labels in named.items()}
    points = pair(sides, options, chosen.points)
    return as_agreement(agreements_of(points, list(named), chosen, rules))


def as_agreement(found: Agreements) -> Agreement:
    typical = found.names[found.best_first[0]]
    return Agreement(found.names, found.matrix, found.mean, typical, found.notes, found)


def agreements_in(result: Agreement) -> Agreements:
    return result._found
