"""What is decided about a file, and about two that are compared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from clustscore.errors import InputError
from clustscore.reading.asked import Asked, Purpose, Role
from clustscore.reading.choices import Choice
from clustscore.reading.formats.base import Format
from clustscore.reading.sources.delimited import TextTable
from clustscore.reading.sources.rows import Wanted
from clustscore.reading.sources.source import Source

# The columns that identify a row; none, to pair by position.
Key = tuple[int, ...]
UNDECIDED: Choice[tuple[int, ...]] = Choice(())


class UnsettledError(InputError):
    """The file alone cannot be read, but its partner or the indices may yet settle how."""


@dataclass(frozen=True, eq=False, repr=False)
class Reading:
    """How one file is read, as the reference or as predictions."""

    source: Source
    asked: Asked
    format: Choice[Format]
    ids: Choice[Key] = UNDECIDED
    labels: Choice[tuple[int, ...]] = UNDECIDED
    extras: Mapping[Role, int] = field(default_factory=dict)
    # The colours that go by the number that the user gave them.
    colours: Choice[Mapping[int, int]] = Choice({})  # noqa: RUF009 (it is immutable)

    @property
    def header(self) -> Choice[bool] | None:
        """None for a format that has no choice, and while that of a table is open."""
        return self.source.layout.header if isinstance(self.source, TextTable) else None

    @property
    def is_stack(self) -> bool:
        return self.asked.format == "stack"

    @property
    def own_groups(self) -> int | None:
        """The column of the groups within which the format's own labels hold."""
        defines = self.source.defines
        return defines.group_column if defines.label_column in self.labels.value else None

    @property
    def wanted(self) -> Wanted:
        marks = [at for role, at in self.extras.items() if role != "sample_weight"]
        if self.own_groups is not None:
            marks.append(self.own_groups)
        weights = [at for role, at in self.extras.items() if role == "sample_weight"]
        return Wanted((*self.labels.value, *marks), self.ids.value, tuple(weights))

    @property
    def notes_on_file(self) -> list[str]:
        on_header = self.header.notes if self.header else ()
        return [*self.asked.notes, *self.format.notes, *self.source.file.notes, *on_header]

    @property
    def notes_on_columns(self) -> list[str]:
        return [*self.ids.notes, *self.labels.notes, *self.colours.notes]

    def names(self, column: int) -> list[str]:
        """Ways to name a column of labels, from the shortest to the one that cannot clash."""
        source, title = self.source, self.source.title(column)
        file = Path(source.name).name
        if source.defines.has_names:
            short = title
        elif len(source.columns) == (1 if source.defines.id_column is None else 2):
            short = file
        else:
            short = f"{file}:{title}"
        whole = f"{source.name}:{title}"
        return [short, file, source.name, f"{file}:{title}", whole, f"{whole}#{column + 1}"]


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """How a reference and its predictions in one other file, or in the same, are read."""

    reference: Reading
    predicted: Reading
    purpose: Purpose
    # Whether both labellings are in one file, so that the readings have one source.
    is_one_file: bool = False
    # Whether every column is a run, so that the first file may have several too.
    among_runs: bool = False

    @property
    def readings(self) -> tuple[Reading, Reading]:
        return self.reference, self.predicted


def notes_of(*readings: Reading) -> tuple[str, ...]:
    on_files = [note for reading in readings for note in reading.notes_on_file]
    on_ids = [note for reading in readings for note in reading.ids.notes]
    on_columns = [note for reading in readings for note in reading.notes_on_columns]
    return tuple(dict.fromkeys([*on_files, *on_ids, *on_columns]))
