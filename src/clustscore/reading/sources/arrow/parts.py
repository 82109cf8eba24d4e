"""The parts of a table, and the columns of each. No part is trusted to be like another."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Protocol

import pyarrow as pa

from clustscore.errors import InputError
from clustscore.reading.sources.arrow.kinds import NO_TYPE, is_number
from clustscore.support.wording import listing


class Field(NamedTuple):
    """A column of one part."""

    title: str
    kind: str
    # Its place in the file, or the numbers of pandas' index, or the value in a folder's name.
    origin: int | range | str | None
    # Whether its text may spell numbers, as in a CSV file.
    is_spelt: bool = False
    # Whether it is text because of what other parts hold.
    is_mixed: bool = False
    # What it holds, if that cannot be read.
    unknown: str = ""

    @property
    def digits(self) -> int:
        """Those of a decimal."""
        found = re.fullmatch(r"DECIMAL\((\d+),\d+\)", self.kind)
        return int(found[1]) if found else 0

    @property
    def is_text(self) -> bool:
        return self.is_mixed or not (is_number(self.kind) or self.kind == "BOOLEAN")


class Part(Protocol):
    """One file, as its format reads it."""

    path: Path
    size: int
    fields: list[Field]
    metadata: Mapping[bytes, bytes]

    def open(self) -> AbstractContextManager[pa.NativeFile]:
        """Its content. Within the block, whatever goes wrong is put down to the file."""

    def batches(
        self, content: pa.NativeFile, columns: list[int], rows: int
    ) -> Iterator[list[pa.Array]]:
        """These columns, in rising order, with `rows` in a batch if the format leaves a choice.

        Threads may read one `content` at once.
        """


def range_index(parts: Sequence[Part]) -> list[Field]:
    """An index that pandas kept in the metadata, as its field in every part. It may be none."""
    fields = [field for part in parts for field in _own_range_index(part)]
    if len(parts) == 1:
        return fields
    # Among several parts, numbers that have no name or that come again identify no row.
    if len(fields) < len(parts) or {field.title for field in fields} != {fields[0].title} - {""}:
        return []
    ranges = [field.origin for field in fields if isinstance(field.origin, range)]
    ends = sorted(sorted((each[0], each[-1])) for each in ranges if each)
    return fields if all(last < first for (_, last), (first, _) in pairwise(ends)) else []


def _own_range_index(part: Part) -> list[Field]:
    """Unless it is the default."""
    try:
        (index,) = json.loads(part.metadata[b"pandas"])["index_columns"]
        title = str(index["name"] or "")
        numbers = range(int(index["start"]), int(index["stop"]), int(index["step"]))
    except (ValueError, KeyError, TypeError):
        return []
    # PyArrow drops a range of another length, which a slice of the table leaves behind.
    if (title, numbers.start, numbers.step) == ("", 0, 1) or len(numbers) != part.size:
        return []
    return [Field(title, "BIGINT", numbers)]


def matched(name: str, parts: Sequence[Part]) -> list[list[Field]]:
    """For each column, its field in every part, with types that give equal labels."""
    named = [_by_name(part.fields) for part in parts]
    for part, own in zip(parts, named, strict=True):
        if odd := sorted({title for title, _ in own.keys() ^ named[0].keys()}):
            raise InputError(
                f"The parts of {name} have different columns: only one of {parts[0].path.name} and "
                f"{part.path.name} has {listing(odd)}. Write the data set again with one schema."
            )
    return [_alike([own[key] for own in named]) for key in named[0]]


def _by_name(fields: list[Field]) -> dict[tuple[str, int], Field]:
    """Columns of one name are told apart by their order."""
    seen: Counter[str] = Counter()
    named = {}
    for field in fields:
        seen[field.title] += 1
        named[field.title, seen[field.title]] = field
    return named


def _alike(column: list[Field]) -> list[Field]:
    """Numbers of any types compare as they are. Beside anything else, all values become text."""
    kinds = {field.kind for field in column}
    if len(kinds) == 1 or not any(field.is_text for field in column if field.kind != NO_TYPE):
        return column
    return [field._replace(kind=_beside(field.kind, kinds), is_mixed=True) for field in column]


def _beside(kind: str, kinds: set[str]) -> str:
    """The type that spells a value as the other parts spell it."""
    if kind == "DATE" and any(other.startswith("TIMESTAMP") for other in kinds):
        return "MIDNIGHT"
    return "VARCHAR" if kind == "BLOB" and "VARCHAR" in kinds else kind
