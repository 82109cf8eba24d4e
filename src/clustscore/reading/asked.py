"""What the user said, which is the strongest evidence on how to read a file."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from clustscore.table.labels import Label

BY_POSITION = "none"
# A further column's part: each point's weight, its group, or whether its label was known.
Role = Literal["sample_weight", "groups", "known"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Asked:
    """The options for one file."""

    # The columns of labels, by name or number.
    labels: Sequence[str] = ()
    # A column's name, several with commas between, a list of them, or `BY_POSITION`.
    id: str | Sequence[str] | None = None
    id_pattern: str | None = None
    # Either file may have these columns.
    extras: Mapping[Role, str] = field(default_factory=dict)
    format: str | None = None
    header: bool | None = None
    encoding: str | None = None
    sheet: str | None = None
    missing_tokens: Sequence[str] | None = None
    # Whether an id may come again.
    overlap: bool = False
    # Whether the file holds both the reference and the prediction.
    alone: bool = False
    # On what the user said, for the report.
    notes: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        """Every column that was named. These help to find a header or a sheet."""
        ids = list(self.id or ())
        if isinstance(self.id, str):
            ids = [] if self.id == BY_POSITION else [self.id, *self.id.split(",")]
        every = [*self.labels, *ids, *self.extras.values()]
        return [name for name in dict.fromkeys(every) if name]


class Purpose(NamedTuple):
    """What the scoring says about the files. In Python it is known only once they are paired."""

    # "pixels" or "mentions", if the indices are made for one of those.
    points: str = ""
    background: Label = None
    # The labels of `ignore` and `noise`.
    other_labels: Sequence[Label] = ()
    # Whether the files come from folders, where a matrix is a mask.
    in_folder: bool = False
    # Whether the points will be listed, so that ids are wanted even where none pair them.
    names_points: bool = False
    # Those of a side that is no file.
    others_ids: Container[object] = ()

    @property
    def wants_images(self) -> bool:
        return self.points == "pixels" or self.background is not None or self.in_folder


def purpose_of(options: Mapping[str, Any], points: str) -> Purpose:
    ignore = options.get("ignore")
    ignored = list(ignore) if isinstance(ignore, list | tuple | set | frozenset) else [ignore]
    return Purpose(points, options.get("background"), [*ignored, options.get("noise")])
