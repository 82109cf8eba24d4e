"""Sources that are read into memory, and the limits on those."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from clustscore.errors import InputError
from clustscore.labellings.labelling import KEY_SEPARATOR
from clustscore.reading.sources.source import SAMPLE_ROWS, Hints, Roles, Source, folded
from clustscore.reading.sources.workspace import Workspace
from clustscore.support.arrays import Array, object_array
from clustscore.support.terms import either, option
from clustscore.support.wording import listing, plural, quoted

MOST_JSON = 250 * 10**6
MOST_TEXT = 10**9
MOST_ARRAY = 4 * 10**9

Loader = Callable[[], Array]


def check_size(name: str, size: float, most: int, *, exact: bool = True) -> None:
    if size > most:
        unpacked = f"{size / 1e6:,.0f} MB" if exact else "more than that"
        raise InputError(
            f"{name} is read into memory, where the limit is {most // 10**6:,} MB, and it unpacks "
            f"to {unpacked}. Save the labels as CSV or Parquet, which stream."
        )


@contextmanager
def as_damage(name: str, what: str) -> Iterator[None]:
    """Other libraries' readers raise all sorts of errors for a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        if "pickle" in str(error).lower() or "python objects" in str(error).lower():
            raise InputError(
                f"{name} holds pickled objects, which are never loaded because they can run code. "
                "Save labels.astype(str) instead."
            ) from error
        raise InputError(f"{name} is cut short or is not {what}: {error}.") from error


def numbered_lines(path: Path) -> Iterator[tuple[int, str]]:
    with path.open(encoding="utf-8-sig") as file:
        yield from enumerate((line.rstrip("\n") for line in file), 1)


def bad_line(name: str, number: int, line: str, expected: str) -> InputError:
    return InputError(
        f"Line {number:,} of {name} is not {expected}: {quoted(line)}. Mend or remove the line, or "
        f"name another format with {option('format')}."
    )


def as_text(value: Any) -> str:
    if value is None or value != value:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


class InMemory(Source):
    """Columns that load when they are first needed."""

    def __init__(
        self, name: str, loaders: list[tuple[str, Loader]], hints: Hints, space: Workspace
    ) -> None:
        super().__init__(name, [title for title, _ in loaders], hints, space)
        self._loaders = [load for _, load in loaders]
        self._loaded: dict[int, Array] = {}

    def _array(self, column: int) -> Array:
        if column not in self._loaded:
            self.check_unchanged()
            self._loaded[column] = self._loaders[column]()
        return self._loaded[column]

    def _values(self, column: int) -> Array:
        return self._array(column).reshape(-1)

    def shape(self, column: int) -> tuple[int, ...] | None:
        array = self._array(column)
        return array.shape if array.ndim > 1 else None

    def sample(self, column: int) -> list[str]:
        return [as_text(value) for value in self._values(column)[:SAMPLE_ROWS].tolist()]

    def load(self, roles: Roles) -> dict[str, Array]:
        columns = [c for at in roles.values() for c in (at if isinstance(at, tuple) else [at])]
        lengths = {self.titles()[at]: len(self._values(at)) for at in columns}
        if len({*lengths.values()}) > 1:
            found = listing(f"{title} has {length:,}" for title, length in lengths.items())
            raise InputError(f"The lengths differ in {self.name}: {found}. Choose other arrays.")
        if 0 in lengths.values():
            raise InputError(f"{self.name} holds no labels: it is empty.")
        return {role: self._column(role, at) for role, at in roles.items()}

    def _column(self, role: str, at: int | tuple[int, ...]) -> Array:
        if isinstance(at, tuple):
            parts = [[as_text(x).strip() for x in self._values(c).tolist()] for c in at]
            keys = (
                parts[0]
                if len(at) == 1
                else [KEY_SEPARATOR.join(key) * all(key) for key in zip(*parts, strict=True)]
            )
            return object_array([key or None for key in keys])
        if role == "weight":
            return np.array([_weight(value) for value in self._values(at).tolist()])
        return self._values(at)

    def relation(self, roles: Roles) -> str:
        chosen = ", ".join(f'"{role}"::VARCHAR AS "{role}"' for role in roles)
        return f"(SELECT {chosen}, false AS blank FROM {self.space.view_of(self.load(roles))})"


def _weight(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan


def from_columns(
    name: str, columns: Mapping[str, list[Any]], hints: Hints, space: Workspace
) -> Source:
    return InMemory(name, [(t, partial(object_array, c)) for t, c in columns.items()], hints, space)


def from_vector(name: str, load: Loader, hints: Hints, space: Workspace) -> Source:
    source = InMemory(name, [("1", load)], hints, space)
    source.has_names = False
    return source


def by_id(name: str, ids: list[Any], labels: list[Any], hints: Hints, space: Workspace) -> Source:
    source = from_columns(name, {"id": ids, "label": labels}, hints, space)
    source.id_column, source.label_column, source.is_ordered, source.has_names = 0, 1, False, False
    return source


def from_members(
    name: str, clusters: Mapping[Any, list[Any]], hints: Hints, space: Workspace
) -> Source:
    ids = [member for members in clusters.values() for member in members]
    labels = [label for label, members in clusters.items() for _ in members]
    source = by_id(name, ids, labels, hints, space)
    source.may_overlap = True
    if empty := [quoted(label) for label, members in clusters.items() if not members]:
        source.notes.append(f"Dropped {plural(len(empty), 'empty cluster')}: {listing(empty)}.")
    return source


def is_vector(shape: tuple[int, ...]) -> bool:
    return len(shape) == 1 or (len(shape) == 2 and 1 in shape)


def as_labels(name: str, array: Array, hints: Hints) -> Array:
    """An array as a vector of labels, or as an image of them."""
    if array.dtype.kind == "S":
        array = np.char.decode(array, errors="backslashreplace")
    if is_vector(array.shape):
        return array.reshape(-1)
    if array.dtype.kind == "f" and hints.masks and np.array_equal(array, np.round(array)):
        array = array.astype(np.int64) if np.all(np.abs(array) < 2**63) else array
    could_be_one_hot = array.ndim == 2 and array.size and not hints.masks
    if array.dtype.kind not in "iub" or not array.ndim:
        fault = f"an array of {array.dtype} of shape {array.shape}"
    elif could_be_one_hot and array.min() >= 0 and array.max() == 1:
        fault = "a matrix of 0s and 1s, which could be one-hot or a mask"
    else:
        return array.astype(np.uint8) if array.dtype.kind == "b" else array
    raise InputError(
        f"{name} holds {fault}. For an image of whole numbers pass {option('format', 'image')}, or "
        f"save labels.ravel(); for memberships use "
        f"Clustering.from_memberships{either('', ' in Python')}."
    )


def from_arrays(
    name: str,
    shapes: Mapping[str, tuple[int, ...]],
    load: Callable[[str], Array],
    hints: Hints,
    space: Workspace,
) -> Source:
    """From an archive. Beside vectors, a matrix is taken for the data unless it is named."""
    named = set(map(folded, hints.names))
    large = {key: shape for key, shape in shapes.items() if prod(shape) > 1} or shapes
    vectors = [key for key, shape in large.items() if is_vector(shape)]
    keys = [key for key in large if key in vectors or folded(key) in named or not vectors]
    if not keys:
        raise InputError(f"{name} holds no labels: it has no array of numbers or text.")

    def checked(key: str) -> Array:
        return as_labels(f"{key} of {name}", load(key), hints)

    source = InMemory(name, [(key, partial(checked, key)) for key in keys], hints, space)
    if not named and (others := [key for key in large if key not in keys]):
        source.notes.append(f"Not read, as they are matrices: {listing(others)} of {name}.")
    return source
