"""read(): a file as a `Clustering` that can still be paired with another as the command would."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike, fsdecode
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.labellings.clustering import Clustering, as_clustering
from clustscore.labellings.labelling import KEY_SEPARATOR, Labelling, id_array
from clustscore.reading.deciding.headers import OpenHeaderError
from clustscore.reading.deciding.keys import is_shuffled
from clustscore.reading.deciding.plans import Choice, Plan, Side, plan_alone, plans, several_columns
from clustscore.reading.engines.folders import Folder
from clustscore.reading.engines.loading import labellings
from clustscore.reading.formats.mentions import Mentions
from clustscore.reading.formats.opening import open_source
from clustscore.reading.sources.source import Hints, Stamp, changed
from clustscore.reading.sources.tokens import is_integer
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.wording import quoted


def read(
    path: str | PathLike[str],
    column: str | int | None = None,
    *,
    id: str | int | Sequence[str] | None = None,
    format: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    na: str | Sequence[str] | None = None,
    overlap: bool = False,
) -> Clustering:
    """Read a clustering from a file, or from a folder of files, as the command does.

    Args:
        path: The file, in any format of the manual's list, gzipped or not.
        column: The labels' column or array, by name or by its number from 1.
        id: The ids' column, a list of columns, or "none" to pair by position.
        format: The format, where name and content do not settle it.
        header: Whether a text table starts with column names.
        encoding: The text's encoding, such as "cp1252".
        sheet: A workbook's sheet.
        na: The texts that mean missing, in place of the usual ones.
        overlap: Let an id come in several rows, one for each of its clusters.
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"read takes a file's path, not {quoted(path)}.")
    if header is not None and not isinstance(header, bool):
        raise InputError(f"header is True or False, not {quoted(header)}.")
    tokens = None if na is None else list(map(str, [na] if isinstance(na, str | int) else na))
    hints = Hints(format, header, (), encoding, sheet, tokens, overlap)
    key = None if id is None else str(id) if isinstance(id, str | int) else list(map(str, id))
    choice, name = Choice(hints, () if column is None else [str(column)], key), fsdecode(path)
    return as_clustering(Folder(name, choice) if Path(name).is_dir() else File(name, choice))


class File:
    def __init__(self, name: str, choice: Choice) -> None:
        self.choice, self.space, self.stamp = choice, Workspace(), Stamp.of(Path(name))
        self._alone: tuple[Labelling, str] | None = None
        with self.space.resting():
            self.source = open_source(name, choice.all_hints(), self.space)
        with suppress(OpenHeaderError):  # the other file may yet settle it
            self.alone()

    def alone(self) -> Labelling:
        if self._alone is None:
            with self.space.resting():
                plan = plan_alone(source := self.source.fresh(), self.choice)
                (found,), (side,) = labellings(plan, ["given"]).values(), plan.sides
                if side.key and found.ids is not None:
                    ordered = found.ordered and not is_shuffled(source, side.key[0])
                    found = found._replace(ids=_typed(found.ids), spelt=True, ordered=ordered)
            self._alone = found, side.names()[0]
        return self._alone[0]

    def title(self) -> str:
        return self._alone[1] if self._alone else Path(self.source.name).name

    def as_prediction(self) -> Labelling:
        """Beside a reference that is no file."""
        return (self._holds_a_response and self.source.whole(1)) or self.alone()

    @property
    def _holds_a_response(self) -> bool:
        source = self.source
        return isinstance(source, Mentions) and len(source.columns) > 1 and not self.choice.labels

    def __reduce__(self) -> tuple[Any, ...]:
        found = self._alone and self._alone[0]
        has_no_more = found and (found.ids is not None or len(self.source.columns) == 1)
        whole = found if has_no_more and not self._holds_a_response else None
        return _reopened, (self.source.name, self.choice, self.stamp, whole)


def _reopened(name: str, choice: Choice, stamp: Stamp, whole: Labelling | None) -> File | Labelling:
    """A file is read again, as its partner may need other columns. Without it, its own ids do."""
    if stamp.state and stamp.holds():
        return File(name if Path(name).absolute() == stamp.path else str(stamp.path), choice)
    if whole is None:
        raise changed(name)
    return whole


def _typed(ids: Array) -> Array:
    """Whole numbers as such, and a key of several columns as a tuple."""
    columns: list[Any] = [ids.tolist()]
    if KEY_SEPARATOR in ids[0]:
        columns = list(zip(*(key.split(KEY_SEPARATOR) for key in columns[0]), strict=False))
    columns = [list(map(int, c)) if all(map(is_integer, c)) else c for c in columns]
    return (
        id_array(columns[0])
        if len(columns) == 1
        else object_array(list(zip(*columns, strict=True)))
    )


def side_by_side(files: Mapping[str, File]) -> dict[str, Labelling]:
    """Each file as it reads beside the first."""
    first, *others = files.values()
    ours = first.source.fresh()
    sides: list[Side] = []
    notes: list[str] = []
    with first.space.resting():
        for other in others:
            theirs = other.source.fresh()
            # Two columns of one file need no pairing.
            if other.choice.labels != first.choice.labels and _is_same(first, other):
                theirs = ours
            theirs.space = first.space
            plan, *more = plans(ours, theirs, first.choice, other.choice)
            if more:
                raise several_columns(theirs, "")
            sides += plan.sides[bool(sides) :]
            sides[0] = sides[0] if sides[0].key else plan.sides[0]
            notes += plan.notes
        return labellings(Plan(sides, notes), list(files))


def _is_same(first: File, other: File) -> bool:
    settings = [(f.source.name, f.choice.hints, f.choice.id) for f in (first, other)]
    return settings[0] == settings[1] and first.source.columns == other.source.columns
