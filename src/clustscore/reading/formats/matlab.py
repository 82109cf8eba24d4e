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
from clustscore.reading.formats.base import Evidence, Format, starting_with
from clustscore.reading.sources.arrays import Shape, from_archive, is_whole
from clustscore.reading.sources.file import MOST_ARRAY, File, as_damage, check_size
from clustscore.reading.sources.source import Content, Kind, Source
from clustscore.support.arrays import Array, object_array
from clustscore.support.extras import require_extra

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


def _read(file: File) -> Source:
    with file.path.open("rb") as content:
        is_hdf5 = content.read(10) == b"MATLAB 7.3"
    if is_hdf5:
        require_extra("h5ad", f"Reading {file.name}")
    stored = _Version73(file.path) if is_hdf5 else _Version5(file.path)
    shapes: dict[str, Shape] = {}
    known: dict[str, Content] = {}
    with as_damage(file.name, MATLAB.title):
        for name, shape, kind in stored.variables():
            if kind.startswith(_ARRAYS):
                # Each row of characters is a label, so that a lone text counts as a scalar.
                shapes[name] = shape[:1] if kind == "char" else shape
            elif kind in ("sparse", "function", "function_handle"):
                known[name] = Content(Kind.OTHER, f"a {kind} value")
            elif kind == "struct" and not any(map(_could_be_labels, stored.fields(name))):
                known[name] = Content(Kind.OTHER, "a struct without a vector in it")
            else:
                known[name] = Content(Kind.UNREADABLE, "a MATLAB string, table, struct or object")

    def load(name: str) -> Array:
        check_size(f"{name} of {file.name}", 8 * prod(shapes[name]), MOST_ARRAY)
        with as_damage(file.name, MATLAB.title):
            return _as_labels(stored.array(name), f"{name} in {file.name}")

    return from_archive(file, shapes, load, known)


def _could_be_labels(array: Array) -> bool:
    return array.size > 1 and (array.dtype.kind in "OU" or is_whole(array))


def _as_labels(array: Array, name: str) -> Array:
    if array.dtype.kind == "U":
        return np.char.rstrip(array)  # the rows of a char matrix are padded
    if array.dtype != object:
        return np.ascontiguousarray(array)
    if any(cell.size > 1 or cell.dtype.kind not in "Uiufb" for cell in array.flat):
        raise InputError(f"The cells of {name} hold arrays. Save a vector of labels.")
    cells = [cell.item() if cell.size else None for cell in array.flat]
    return object_array(cells).reshape(array.shape)


MATLAB = Format(
    name="mat",
    title="a MATLAB file",
    evidence=Evidence.MAGIC,
    test=starting_with(b"MATLAB 5.0", b"MATLAB 7.3"),
    read=_read,
)
