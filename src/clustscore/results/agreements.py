"""agreement(), and its result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Unpack

from clustscore.counting.confusion import refuse_table
from clustscore.counting.frames import runs_of
from clustscore.display.agreements import of_agreement
from clustscore.display.outline import Block
from clustscore.findings.agreement import check_runs, column_means, matrix_of, most_typical_first
from clustscore.indices.catalogue import find_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.results.base import Report
from clustscore.rules.options import Options, Rules, rules_from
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
    _index: Declaration
    # What text and pages put before each name, if the runs came from files.
    _folders: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The agreement as plain JSON types, as the command prints it."""
        return {
            "index": self._index.key,
            "names": list(map(str, self.names)),
            "matrix": self.matrix.tolist(),
            "mean": self.mean,
            "most_typical": str(self.most_typical),
            "notes": list(self.notes),
        }

    @property
    def _titles(self) -> list[str]:
        folders = self._folders or [""] * len(self.names)
        return [f"{folder}{name}" for folder, name in zip(folders, self.names, strict=True)]

    def _records(self) -> list[dict[str, Any]]:
        key = self._index.key
        return [
            {"reference": str(reference), "predicted": str(predicted), key: value}
            for reference, row in zip(self.names, self.matrix.tolist(), strict=True)
            for predicted, value in zip(self.names, row, strict=True)
        ]

    def _outline(self) -> Iterable[Block]:
        return of_agreement(self)


@takes_options()
def agreement(runs: Any, *, index: str | Index = "ari", **options: Unpack[Options]) -> Agreement:
    """Score runs against each other: how stable is a clustering across seeds or settings?

    Args:
        runs: A mapping from name to labels, a list of labellings, or a frame with a column each.
            In an array of two dimensions, the longer axis is the points.
        index: The index to score by.

    Examples:
        >>> found = agreement({"a": [0, 0, 1, 1], "b": [5, 5, 2, 2], "c": [0, 0, 0, 1]})
        >>> round(found.mean, 3), found.most_typical
        (0.333, 'a')
    """
    chosen, rules = find_index(index), rules_from(options)
    named, notes = runs_of(runs)
    check_runs(list(named))
    refuse_table("agreement", *named.values())
    sides = {f"the run {name!r}": labels for name, labels in named.items()}
    points = pair(sides, options, chosen.points)
    matrix, more_notes = matrix_of(points, chosen, rules)
    return agreement_with(matrix, list(named), chosen, [*notes, *more_notes])


def agreement_of(
    points: Points, names: list[Label], folders: list[str], index: Declaration, rules: Rules
) -> Agreement:
    """`points` has a side for each name."""
    matrix, notes = matrix_of(points, index, rules)
    return agreement_with(matrix, names, index, notes, folders)


def agreement_with(
    matrix: Floats,
    names: list[Label],
    index: Declaration,
    notes: list[str],
    folders: Sequence[str] = (),
) -> Agreement:
    mean = float(column_means(matrix).mean())
    most_typical = names[most_typical_first(matrix, index)[0]]
    return Agreement(names, matrix, mean, most_typical, notes, index, tuple(folders))
