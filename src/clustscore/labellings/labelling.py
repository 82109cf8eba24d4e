"""What every container and file becomes: a label, or a set of them, for each point."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from clustscore import kernels
from clustscore.errors import InputError
from clustscore.labellings.vectors import Vector
from clustscore.support.arrays import Array, Ints, object_array, offsets
from clustscore.support.containers import fit_for_numpy
from clustscore.support.regex import regex
from clustscore.support.texts import as_objects, strings_of
from clustscore.support.wording import quoted

# Between the parts of a key that was read from several columns.
KEY_SEPARATOR = "\x1f"
# A whole number as it is plainly spelt. "01" is a name.
INTEGER = regex(r"0|-?[1-9][0-9]{0,99}")


class Origin(NamedTuple):
    """Where in a file labels were read, for messages."""

    column: str
    # On the texts that were taken for missing.
    remark: str = ""
    # Each point's row, from 1.
    rows: Sequence[int] | Array = ()
    # Whether the ids are what a pattern has left of them.
    is_cut: bool = False
    # What to do about a repeated id, if the format has a usual cause.
    on_repeats: str = ""

    def around(self, place: str) -> str:
        return f" in {self.column}{place}{self.remark}"


class Labelling(NamedTuple):
    vector: Vector
    # An array of int64 or of objects; or of texts, if they are `spelt`.
    ids: Array | None = None
    # A pandas index. It gives way to position if the other side has no ids.
    index: Any = None
    # An image's.
    shape: tuple[int, ...] | None = None
    # The file's, for messages.
    name: str = ""
    notes: tuple[str, ...] = ()
    # Whether the ids were read from text, so that 7 is also "7".
    spelt: bool = False
    # Whether the points come in an order of their own, unlike the members of sets.
    ordered: bool = True
    # Where ids are mentions, each a document and a span, all the documents.
    documents: tuple[str, ...] | None = None
    # The same container read as labels, if its collections were taken for members.
    otherwise: Callable[[], "Labelling"] | None = None
    # Whether the index is an xarray's coordinates, which are never there by default.
    coordinates: bool = False
    origin: Origin | None = None
    # Whether its ids give way to the order of its rows, beside labels that have no ids.
    lends_order: bool = False
    # Groups of the file's own, within which its labels hold: samples, or the images of a stack.
    groups: Vector | None = None
    # Whether nothing but its shape says that it is an image.
    may_be_table: bool = False
    # If the ids are the indices of a graph's vertices, the names of those.
    vertex_names: list[Any] | None = None

    def typed_ids(self) -> Array | None:
        """Spelt ids as Python has them: whole numbers as such, and several columns as a tuple."""
        if self.ids is None or not self.spelt or not len(self.ids):
            return self.ids
        texts = strings_of(self.ids)
        if KEY_SEPARATOR not in texts[0]:
            return id_array(_typed(texts))
        columns = zip(*(text.split(KEY_SEPARATOR) for text in texts), strict=False)
        return object_array(list(zip(*map(_typed, columns), strict=True)))

    @property
    def is_numbered(self) -> bool:
        """Whether the index may be just the one that pandas supplies."""
        index = self.index
        if self.coordinates or index.dtype.kind not in "iu" or (len(index) and index[0]):
            return False
        return getattr(index, "step", None) == 1 or np.array_equal(index, np.arange(len(index)))


def _typed(texts: Sequence[str]) -> Sequence[str] | list[int]:
    return list(map(int, texts)) if all(map(INTEGER.fullmatch, texts)) else texts


def id_array(ids: Any) -> Array:
    """Ids as int64 where they all are such, which pair several times as fast, or as objects."""
    from array import array

    ids = fit_for_numpy(ids)
    if hasattr(ids, "__array__"):
        plain = np.asarray(ids)
        if plain.ndim == 1 and (
            plain.dtype.kind == "i" or plain.dtype.str[1:] in ("u1", "u2", "u4")
        ):
            return plain.astype(np.int64, copy=False)
        if plain.ndim == 1 and plain.dtype == object and {*map(type, plain[:1])} != {int}:
            return plain
        ids = ids.tolist() if hasattr(ids, "tolist") else plain.tolist()
        ids = list(map(tuple, ids)) if plain.ndim == 2 else ids
    ids = ids if isinstance(ids, list) else list(ids)
    try:
        return np.frombuffer(array("q", ids), dtype=np.int64)
    except (TypeError, OverflowError):
        return object_array(ids)


def places_of(several: list[Array]) -> tuple[list[Array], Ints]:
    """Each id's place among the distinct ones, which come in order of first appearance, and where
    each of those first occurs when the arrays are put end to end."""
    bounds = offsets(np.array([len(ids) for ids in several])).tolist()
    if any(ids.dtype == object for ids in several):
        parts = [as_objects(ids).astype(object, copy=False) for ids in several]
        codes, first = kernels.factorize_objects(*parts, expected=max(map(len, several)))
    else:
        codes, first = kernels.factorize_bytes(np.concatenate(several))
    return [codes[at] for at in map(slice, bounds, bounds[1:])], first


class RepeatedIdError(InputError):
    """An input has an id twice."""


def check_distinct(ids: Array, name: str, places: Array | None = None) -> None:
    places = places_of([ids])[0][0] if places is None else places
    # The quick case: the first side is numbered as it comes, so without repeats its places rise.
    if np.all(places[1:] > places[:-1]):
        return
    seen = np.zeros(int(places.max(initial=0)) + 1, dtype=bool)
    seen[places] = True
    if np.count_nonzero(seen) < len(ids):
        repeated = places[np.argmax(np.bincount(places)[places] > 1)]
        first, second = np.flatnonzero(places == repeated)[:2]
        raise RepeatedIdError(
            f"The id {shown(ids[first])} is repeated in {name}, at positions {first} and {second}. "
            "Give each point one entry, or use Clustering.from_pairs if clusters overlap."
        )


def lowest(ids: Array, most: int = 5) -> list[Any]:
    if ids.dtype != object:
        few = np.partition(ids, most)[:most] if len(ids) > most else ids
        return list(as_objects(np.sort(few)).tolist())
    from heapq import nsmallest

    with suppress(TypeError):
        return nsmallest(most, ids.tolist())
    return list(ids[:most].tolist())


def shown(key: Any) -> str:
    if isinstance(key, np.bytes_):
        key = key.decode(errors="replace")
    if isinstance(key, str) and KEY_SEPARATOR in key:
        return quoted(tuple(key.split(KEY_SEPARATOR)))
    return quoted(key.item() if isinstance(key, np.generic) else key)
