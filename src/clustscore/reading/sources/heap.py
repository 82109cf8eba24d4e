"""An HDF5 data set of texts as one array of bytes, where h5py would make an object of each.

Such a data set holds references into collections of the global heap (the HDF5 file format
specification, version 3, section III.E). Whatever is not laid out as expected is left to h5py.
"""

import zlib
from typing import Any

import numpy as np

from clustscore.support.arrays import Array, Ints, offsets, run_starts
from clustscore.support.texts import LONGEST_PADDED, concatenated, texts_at

_REFERENCE = np.dtype([("size", "<u4"), ("collection", "<i8"), ("index", "<u4")])
# The header of a collection, and that of an object in it. Each ends in a size of eight bytes.
_HEADER = 16
_AT_ONCE = 2**16


def texts_in_heap(data_set: Any) -> Array | None:
    file = data_set.file
    if file.userblock_size or file.id.get_create_plist().get_sizes() != (8, 8):
        return None
    content = np.memmap(file.filename, dtype=np.uint8, mode="r").view(np.ndarray)
    references = _references(data_set, content)
    if references is None or not references["size"].all():
        return None
    if references["size"].max() > LONGEST_PADDED:
        return None

    runs = references["collection"][run_starts(references["collection"])]
    collections = np.unique(runs)
    found = _objects(content, collections)
    if found is None:
        return None
    first_slots, starts = found
    texts = []
    for at in range(0, len(references), _AT_ONCE):
        some = references[at : at + _AT_ONCE]
        slots = first_slots[np.searchsorted(collections, some["collection"])] + some["index"]
        if not starts[slots].all():
            return None
        texts.append(texts_at(content, starts[slots], some["size"]))
    return concatenated(texts)


def _references(data_set: Any, content: Array) -> Array | None:
    if data_set.chunks is None:
        start = data_set.id.get_offset()
        if start is None:
            return None
        return content[start : start + data_set.size * _REFERENCE.itemsize].view(_REFERENCE)
    n_filters = data_set.id.get_create_plist().get_nfilters()
    is_packed = data_set.compression == "gzip"
    firsts = range(0, data_set.size, data_set.chunks[0])
    if n_filters != is_packed or data_set.id.get_num_chunks() != len(firsts):
        return None
    chunks = []
    for first in firsts:
        skipped_filters, chunk = data_set.id.read_direct_chunk((first,))
        chunks.append(zlib.decompress(chunk) if is_packed and not skipped_filters else chunk)
    return np.frombuffer(b"".join(chunks), _REFERENCE, data_set.size)


def _objects(content: Array, collections: Ints) -> tuple[Ints, Ints] | None:
    """Each collection's first slot, and where the object in each slot starts; 0 if there is none.

    An object's place follows from the size of the one before it, so this takes a step in all the
    collections at once.
    """
    if np.any(texts_at(content, collections, np.full(len(collections), 4)) != b"GCOL"):
        return None
    # The little-endian word that starts at each byte.
    words = np.ndarray(len(content) - 7, "<i8", content, strides=1)
    sizes = words[collections + 8]
    slots = offsets(sizes // _HEADER)
    starts = np.zeros(slots[-1], dtype=np.int64)
    at, ends = collections + _HEADER, collections + sizes
    first, beyond = slots[:-1], slots[1:]
    while len(at):
        index, size = words[at] & 0xFFFF, words[at + 8]
        if np.any((first + index >= beyond) | (size < 0)):
            return None
        starts[first + index] = at + _HEADER
        at = at + _HEADER + (size + 7) // 8 * 8
        # Index 0 is the free space, which comes last.
        goes_on = (index > 0) & (at + _HEADER <= ends)
        if not goes_on.all():
            at, ends, first, beyond = at[goes_on], ends[goes_on], first[goes_on], beyond[goes_on]
    return slots[:-1], starts
