"""The levels and the predictions in a command's files, as paired points."""

from collections.abc import Iterator
from itertools import groupby

from clustscore.errors import InputError
from clustscore.labellings.labelling import Labelling
from clustscore.pairing.joining import Joiner
from clustscore.pairing.labellings import pair_labellings
from clustscore.pairing.paths import Paths, as_one_reference, check_levels
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction
from clustscore.reading.command import NamedColumn, named_columns, with_ids_lent
from clustscore.reading.deciding.formats import is_folder_of_files
from clustscore.reading.deciding.plan import Reading
from clustscore.reading.engines.parts import Side
from clustscore.reading.pairs import Call, paired, readings_in, side_by_side
from clustscore.reading.sources.workspace import Workspace
from clustscore.rules.options import BY_POINT, Rules
from clustscore.table.labels import Label


class PredictionsOnPaths:
    """As `Predictions`, against all the columns that are asked of the first file."""

    def __init__(self, call: Call, rules: Rules, space: Workspace) -> None:
        for name in filter(is_folder_of_files, call.files):
            raise InputError(
                f"{name} is a folder, and the levels are columns of one file. To score folders, "
                "run clustscore compare for each level."
            )
        plans, _ = paired(call, space, by_size=False)
        _, self._columns = named_columns(plans)
        self._rules = rules
        self._joiner = Joiner()

    def __iter__(self) -> Iterator[tuple[Prediction, Paths]]:
        for _, of_one_file in groupby(self._columns.items(), key=lambda item: id(item[1].plan)):
            yield from self._of_one_file(dict(of_one_file))

    def _of_one_file(self, columns: dict[Label, NamedColumn]) -> Iterator[tuple[Prediction, Paths]]:
        first, *_ = columns.values()
        sides = {f"prediction {name}": column.side for name, column in columns.items()}
        found, paths = _with_paths(first.plan.reference, sides, self._rules)
        extras = {role: found[role] for role in BY_POINT if role in found}
        for (name, column), side in zip(columns.items(), sides, strict=True):
            inputs = {"reference": found["reference"], "predicted": found[side], **extras}
            points = pair_labellings(inputs, self._joiner)
            yield Prediction(name, "", points, folder=column.folder), paths

    def together(self, first: Label, other: Label) -> tuple[Points, Paths]:
        a, b = self._columns[first], self._columns[other]
        reference, *_ = readings_in([a.plan, b.plan])
        found, paths = _with_paths(reference, {"a": a.side, "b": b.side}, self._rules)
        return pair_labellings(with_ids_lent(found), self._joiner), paths


def _with_paths(
    reference: Reading, others: dict[str, Side], rules: Rules
) -> tuple[dict[str, Labelling], Paths]:
    """As `side_by_side`, with the levels as one "reference"."""
    source = reference.source
    columns = [source.find(name) for name in reference.asked.labels]
    names = [reference.names(column)[0] for column in columns]
    check_levels(names)
    levels = {f"level {column}": Side(reference, column) for column in columns}
    found = side_by_side(levels | others)
    by_name = dict(zip(names, map(found.pop, levels), strict=True))
    labelling, paths = as_one_reference(by_name, rules)
    return {"reference": labelling, **found}, paths
