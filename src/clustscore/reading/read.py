"""read(): a file as a `Clustering` that can still be paired with another as the command would."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike, fsdecode
from pathlib import Path
from typing import Literal
from weakref import WeakValueDictionary

from clustscore.errors import InputError
from clustscore.labellings.clustering import Clustering, as_clustering
from clustscore.labellings.labelling import Labelling
from clustscore.pairing.patterns import compiled
from clustscore.pairing.refusals import check_rows_distinct
from clustscore.reading.asked import Asked, Purpose
from clustscore.reading.deciding.columns import Column, plain_columns, sampled_columns
from clustscore.reading.deciding.formats import check_asked_format, is_folder_of_files
from clustscore.reading.deciding.plan import Plan, Reading, UnsettledError
from clustscore.reading.deciding.steps import check_one_labelling, decided_alone, opened
from clustscore.reading.engines.parts import Side
from clustscore.reading.folders import Folder
from clustscore.reading.opening import find
from clustscore.reading.pairs import planned, readings_in, side_by_side
from clustscore.reading.sources.file import Stamp, changed
from clustscore.reading.sources.mentions import Mentions
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.wording import quoted

_IN_USE: "WeakValueDictionary[Stamp, ReadFile]" = WeakValueDictionary()


def read(
    path: str | PathLike[str],
    column: str | int | None = None,
    *,
    id: str | int | Sequence[str] | None = None,
    id_pattern: str | None = None,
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
        id_pattern: A regular expression. Each id is cut to its first group, or else its match.
            In a folder, it cuts the files' names.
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
    check_asked_format(format)
    if id_pattern is not None:
        compiled(id_pattern)
    asked = Asked(
        labels=() if column is None else [str(column)],
        id=str(id) if isinstance(id, str | int) else _texts(id),
        id_pattern=id_pattern,
        format=format,
        header=header,
        encoding=encoding,
        sheet=sheet,
        missing_tokens=_texts([na] if isinstance(na, str | int) else na),
        overlap=overlap,
    )
    name = fsdecode(path)
    return as_clustering(Folder(name, asked) if is_folder_of_files(name) else ReadFile(name, asked))


def _texts(values: Sequence[object] | None) -> list[str] | None:
    return None if values is None else list(map(str, values))


class ReadFile:
    """It holds its labels and its own ids. A partner may need more, which is then read."""

    def __init__(self, name: str, asked: Asked) -> None:
        self.stamp = Stamp.of(Path(name))
        (self.reading,) = opened([find(name, asked, Workspace())])
        self._alone: tuple[Labelling, str] | None = None
        # Another column of the same file has the same ids, which need not be read again.
        earlier = _IN_USE.get(self.stamp)
        if earlier and _are_columns_of_one_file(earlier.reading, self.reading):
            self.reading.source.take_over(earlier.reading.source)
        with suppress(UnsettledError):
            self.alone()
        if self.stamp.state:
            _IN_USE[self.stamp] = self
        source = self.reading.source
        # A partner's header is settled from these, also if the file is gone by then.
        for at in sampled_columns(source):
            source.sample(at)

    def alone(self) -> Labelling:
        if self._alone is None:
            self._alone = self._without_partner("reference", Purpose())
        return self._alone[0]

    def beside_labels(self, role: Literal["reference", "predicted"], purpose: Purpose) -> Labelling:
        """Where the other side is no file."""
        return self._without_partner(role, purpose)[0]

    def check_can_be_paired(self, labelling: Labelling) -> None:
        """With labels that come from no file."""
        source = self.reading.source
        if labelling.ids is None and not source.defines.ordered and self.reading.asked.id is None:
            raise InputError(
                f"{source.name} has its rows in no fixed order, and no ids to pair them by. Name "
                "its ids with id=, and pass the other labels by id. If those are in the order of "
                "its parts' names, pass id='none'."
            )

    def title(self) -> str:
        return self._alone[1] if self._alone else Path(self.reading.source.name).name

    def _without_partner(
        self, role: Literal["reference", "predicted"], purpose: Purpose
    ) -> tuple[Labelling, str]:
        reading = decided_alone(self.reading, role, purpose)
        check_one_labelling(reading)
        (column,) = reading.labels.value
        (found,) = side_by_side({"given": Side(reading, column)}).values()
        if reading.ids.value:
            if reading.ids.value not in reading.source.identifying:
                check_rows_distinct(found)
            ordered = found.ordered and not Column(reading.source, reading.ids.value[0]).is_shuffled
            found = found._replace(ordered=ordered, lends_order=ordered)
        return found, reading.names(column)[0]

    def whole(self) -> Labelling | None:
        """Its labelling, if no partner could have the file read in another way."""
        source = self.reading.source
        whole = self._alone[0] if self._alone else None
        has_more = whole is not None and whole.ids is None and len(plain_columns(source)) > 1
        may_be_a_response = isinstance(source, Mentions) and not self.reading.asked.labels
        if has_more or (may_be_a_response and len(source.columns) > 1):
            return None
        return whole


def reopened(
    name: str, asked: Asked, stamp: Stamp, whole: Labelling | None
) -> ReadFile | Labelling:
    """A file is read again, as its partner may need other columns. Without it, its own ids do."""
    if stamp.state and stamp.holds():
        return ReadFile(name if Path(name).absolute() == stamp.path else str(stamp.path), asked)
    if whole is None:
        raise changed(name)
    return whole


def beside_each_other(files: Mapping[str, ReadFile], purpose: Purpose) -> dict[str, Labelling]:
    """Each file as it reads beside the first."""
    first, *others = files.values()
    plans = planned([_draft(first, file, purpose) for file in others])
    for plan in plans:
        check_one_labelling(plan.predicted)
    sides = (Side(reading, reading.labels.value[0]) for reading in readings_in(plans))
    return side_by_side(dict(zip(files, sides, strict=True)))


def _draft(first: ReadFile, other: ReadFile, purpose: Purpose) -> Plan:
    reference, predicted = first.reading, other.reading
    if first.stamp != other.stamp or not _are_columns_of_one_file(reference, predicted):
        return Plan(reference, predicted, purpose)
    reference.source.take_over(predicted.source)
    return Plan(reference, replace(predicted, source=reference.source), purpose, is_one_file=True)


def _are_columns_of_one_file(first: Reading, other: Reading) -> bool:
    """Then they need no pairing."""
    is_asked_alike = replace(first.asked, labels=other.asked.labels) == other.asked
    if not is_asked_alike or first.asked.labels == other.asked.labels:
        return False
    ours, theirs = first.source, other.source
    return ours.name == theirs.name and ours.columns == theirs.columns
