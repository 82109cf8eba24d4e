"""MATLAB's .mat: SciPy reads up to version 7, and version 7.3 is HDF5."""

import struct
import warnings
import zlib
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.arrays import Shape, from_archive, is_vector, is_whole
from clustscore.reading.sources.file import MOST_ARRAY, File, as_damage, as_unreadable, check_size
from clustscore.reading.sources.source import Content, Kind, Source
from clustscore.support.arrays import Array, object_array
from clustscore.support.extras import require_extra
from clustscore.support.regex import regex

# The classes of version 5, by their numbers in the MAT-File Format.
_CLASSES = {
    1: "cell",
    2: "struct",
    3: "object",
    4: "char",
    5: "sparse",
    16: "function",
    17: "object",
}
_VERSION_5, _VERSION_73 = b"MATLAB 5.0", b"MATLAB 7.3"
_NAME = regex(rb"[A-Za-z]\w*\0")
_COMPRESSED, _OPAQUE = 15, 17
_ARRAYS = ("double", "single", "logical", "int", "uint", "cell", "char")


class _Variable(NamedTuple):
    name: str
    shape: Shape
    kind: str


class _Version5:
    def __init__(self, path: Path) -> None:
        self.path = path

    def variables(self) -> Iterator[_Variable]:
        """From the headers, as SciPy's `whosmat` fails at a string or a table."""
        with self.path.open("rb") as content:
            order = "<" if content.read(128)[126:] == b"IM" else ">"
            while tag := content.read(8):
                element, size = struct.unpack(f"{order}II", tag)
                end = content.tell() + size
                if end > self.path.stat().st_size:
                    raise EOFError("it ends within a variable")
                start = content.read(min(size, 2**12))
                if element == _COMPRESSED:
                    start = zlib.decompressobj().decompress(start, 2**12)[8:]
                variable = _variable_at(start, order)
                # The one without a name holds the insides of the objects.
                if variable.name:
                    yield variable
                content.seek(end)

    def array(self, name: str) -> Array:
        from scipy.io import loadmat

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the other variables
            return np.asarray(loadmat(str(self.path), appendmat=False, variable_names=[name])[name])

    def fields(self, name: str) -> Iterator[Array]:
        return _leaves(self.array(name))


class _Version4(_Version5):
    def variables(self) -> Iterator[_Variable]:
        from scipy.io import whosmat

        return map(_Variable._make, whosmat(str(self.path), appendmat=False))


def _variable_at(start: bytes, order: str) -> _Variable:
    elements = _elements(start, order)
    number = struct.unpack_from(f"{order}I", next(elements))[0] & 0xFF
    shape = () if number == _OPAQUE else np.frombuffer(next(elements), f"{order}i4").tolist()
    return _Variable(next(elements).decode("latin-1"), tuple(shape), _CLASSES.get(number, "double"))


def _elements(content: bytes, order: str) -> Iterator[bytes]:
    at = 0
    while True:
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind >> 16:  # up to four bytes stand in the tag itself
            yield content[at + 4 : at + 4 + (kind >> 16)]
            at += 8
        else:
            yield content[at + 8 : at + 8 + size]
            at += 8 + size + -size % 8


def _leaves(array: Array) -> Iterator[Array]:
    if array.dtype.names is None:
        yield array
        return
    for field in array.dtype.names:
        if array.size > 1:
            yield array[field]
        elif array.size:
            yield from _leaves(np.asarray(array[field].item()))


class _Version73:
    def __init__(self, path: Path) -> None:
        self.path = path

    def variables(self) -> Iterator[_Variable]:
        import h5py

        with h5py.File(self.path, "r") as content:
            for name, node in content.items():
                if name.startswith("#") or node.attrs.get("MATLAB_empty"):
                    continue
                if isinstance(node, h5py.Dataset):
                    # The axes are stored in reverse order.
                    yield _Variable(name, node.shape[::-1], _class_of(node))
                elif "MATLAB_sparse" in node.attrs:
                    yield _Variable(name, (), "sparse")
                else:
                    yield _Variable(name, (), _class_of(node))

    def array(self, name: str) -> Array:
        import h5py

        with h5py.File(self.path, "r") as content:
            return _stored_array(content[name])

    def fields(self, name: str) -> Iterator[Array]:
        import h5py

        with h5py.File(self.path, "r") as content:
            for field, node in content[name].items():
                if isinstance(node, h5py.Dataset):
                    yield _stored_array(node)
                else:
                    yield from self.fields(f"{name}/{field}")


def _class_of(node: Any) -> str:
    return str(np.asarray(node.attrs.get("MATLAB_class", "double")).astype(str))


def _stored_array(node: Any) -> Array:
    if hasattr(node, "keys"):  # a sparse matrix or a struct, within a cell
        return object_array([None])
    if node.attrs.get("MATLAB_empty"):
        return np.empty(0)
    array: Array = node[()].T
    if _class_of(node) == "char":
        rows = np.atleast_2d(array).astype("<u2")
        return np.array([row.tobytes().decode("utf-16-le") for row in rows])
    if array.dtype != object:
        return array
    cells = [_stored_array(node.file[link]) for link in array.flat]
    return object_array(cells).reshape(array.shape)


def _is_version_4(start: bytes) -> bool:
    """It has no magic. Five numbers describe the first matrix, and its name follows."""
    for order, machine in (("<", 0), (">", 1)):
        kind, rows, columns, is_complex, size = struct.unpack_from(f"{order}5I", start.ljust(20))
        is_named = _NAME.fullmatch(start[20 : 20 + size])
        if kind // 1000 == machine and is_complex < 2 and max(rows, columns) < 2**31 and is_named:
            return True
    return False


def _is_matlab(head: Head) -> bool:
    return head.content.startswith((_VERSION_5, _VERSION_73)) or _is_version_4(head.content[:100])


def _opened(file: File) -> _Version5 | _Version73:
    with file.path.open("rb") as content:
        start = content.read(len(_VERSION_73))
    if start == _VERSION_73:
        require_extra("h5ad", f"Reading {file.name}")
        return _Version73(file.path)
    return _Version5(file.path) if start == _VERSION_5 else _Version4(file.path)


def _read(file: File) -> Source:
    stored = _opened(file)
    with as_damage(file.name, MATLAB.title):
        variables = list(stored.variables())
    # Each row of characters is a label, so that a lone text counts as a scalar.
    shapes = {
        name: shape[:1] if kind == "char" else shape
        for name, shape, kind in variables
        if kind.startswith(_ARRAYS)
    }

    def array(name: str) -> Array:
        check_size(f"{name} of {file.name}", 8 * prod(shapes[name]), MOST_ARRAY)
        with as_unreadable(file.name, MATLAB.title):
            return stored.array(name)

    known = {
        name: _content_of_other(file, stored, name, kind)
        for name, _, kind in variables
        if name not in shapes
    }
    # Only a look shows whether cells hold labels. Those that do are kept until they are wanted.
    seen = {}
    for name, shape, kind in variables:
        if kind == "cell" and prod(shape) > 1:
            seen[name] = array(name)
            if _holds_arrays(seen[name]):
                known[name] = _content_of_cells(seen.pop(name))

    def load(name: str) -> Array:
        return _as_labels(seen.pop(name) if name in seen else array(name), f"{name} in {file.name}")

    return from_archive(file, shapes, load, known)


def _content_of_other(file: File, stored: _Version5 | _Version73, name: str, kind: str) -> Content:
    if kind in ("sparse", "function", "function_handle"):
        return Content(Kind.OTHER, f"a {kind} value")
    with as_unreadable(file.name, MATLAB.title):
        if kind == "struct" and not any(map(_could_be_labels, stored.fields(name))):
            return Content(Kind.OTHER, "a struct without a vector in it")
    return Content(Kind.UNREADABLE, "a MATLAB string, table, struct or object")


def _holds_arrays(cells: Array) -> bool:
    return any(prod(cell.shape) > 1 or cell.dtype.kind not in "Uiufb" for cell in cells.flat)


def _content_of_cells(cells: Array) -> Content:
    """Multi-view data sets have a matrix of features in each cell, and some a vector of labels."""
    vectors = (
        cell for cell in cells.flat if isinstance(cell, np.ndarray) and is_vector(cell.shape)
    )
    if is_vector(cells.shape) and any(map(_could_be_labels, vectors)):
        return Content(Kind.UNREADABLE, "cells with vectors in them")
    return Content(Kind.OTHER, "cells with arrays in them")


def _could_be_labels(array: Array) -> bool:
    return array.size > 1 and (array.dtype.kind in "OU" or is_whole(array))


def _as_labels(array: Array, name: str) -> Array:
    if array.dtype.kind == "U":
        return np.char.rstrip(array)  # the rows of a char matrix are padded
    if array.dtype != object:
        return np.ascontiguousarray(array)
    if _holds_arrays(array):
        raise InputError(f"The cells of {name} hold arrays. Save a vector of labels.")
    cells = [cell.item() if cell.size else None for cell in array.flat]
    return object_array(cells).reshape(array.shape)


MATLAB = Format(
    name="mat",
    title="a MATLAB file",
    evidence=Evidence.MAGIC,
    test=_is_matlab,
    read=_read,
)
