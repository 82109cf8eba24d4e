"""A table of scores from a file, a frame or records, as named columns of text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike, fsdecode
from typing import Any, NamedTuple

from clustscore.counting.frames import runs_of
from clustscore.errors import InputError
from clustscore.reading.asked import Asked
from clustscore.reading.deciding.columns import plain_columns
from clustscore.reading.deciding.steps import opened
from clustscore.reading.opening import find
from clustscore.reading.sources.workspace import workspace
from clustscore.support.containers import column_names, library_of
from clustscore.support.texts import strings_of
from clustscore.support.wording import quoted

# What `display.data` puts before text that a spreadsheet would run as a formula.
_GUARD = re.compile(r"'(?='*\s*[-=+@])")


class Columns(NamedTuple):
    # For messages.
    name: str
    # With "" for an empty cell.
    by_name: dict[str, list[str]]
    is_file: bool = False
    # Each row's number in the table as it was given.
    rows: Sequence[int] = ()

    @property
    def as_subject(self) -> str:
        """Its name at the start of a sentence."""
        return self.name if self.is_file else "The table of scores"


def is_path(given: object) -> bool:
    return isinstance(given, str | PathLike)


def columns_of(given: Any) -> Columns:
    if is_path(given):
        return _of_file(fsdecode(given))
    if library_of(given) == "pandas" and column_names(given) is not None:
        given = _with_index(given)
    if isinstance(given, Mapping):
        values = {name: list(column) for name, column in given.items()}
    elif column_names(given) is not None:
        values = {name: _listed(column) for name, column in runs_of(given).by_name.items()}
    else:
        values = _of_records(given)
    if len(set(map(len, values.values()))) > 1:
        raise InputError("The columns of the scores differ in length. Give each a value a row.")
    by_name = {str(name): list(map(_text, column)) for name, column in values.items()}
    return Columns("the table of scores", by_name)


def _of_file(path: str) -> Columns:
    with workspace() as space:
        (reading,) = opened([find(path, Asked(header=True), space)])
        source, by_name = reading.source, {}
        places = plain_columns(source)
        rows = source.as_written(places)
        blank = set(rows.blank.tolist())
        for at in places:
            texts = strings_of(rows.ids[at])
            if blank:
                texts = [text for row, text in enumerate(texts) if row not in blank]
            name = _unguarded(source.columns[at])
            if name in by_name:
                raise InputError(f"{path} has two columns named {quoted(name)}. Rename one.")
            by_name[name] = list(map(_unguarded, texts)) if "'" in "".join(texts) else texts
    return Columns(path, by_name, is_file=True)


def _unguarded(text: str) -> str:
    return text[1:] if _GUARD.match(text) else text


def _with_index(frame: Any) -> Any:
    """A pivot has the data sets in its index."""
    has_names = any(name is not None for name in frame.index.names)
    if has_names and not {*frame.index.names} & {*frame.columns}:
        return frame.reset_index()
    if frame.index.dtype.kind not in "iu" and frame.index.nlevels == 1:
        return frame.rename_axis("").reset_index()
    return frame


def _listed(column: Any) -> list[Any]:
    return list(column.to_pylist() if hasattr(column, "to_pylist") else column.to_list())


def _of_records(given: Any) -> dict[Any, list[Any]]:
    records = list(given) if isinstance(given, Iterable) else [given]
    for record in records:
        if not isinstance(record, Mapping):
            raise InputError(
                f"scores takes a file, a data frame, or a mapping for each run, not "
                f"{quoted(record)}."
            )
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = str(value)
    is_missing = not isinstance(value, str) and text in ("None", "nan", "<NA>", "NaT")
    return "" if is_missing else text
