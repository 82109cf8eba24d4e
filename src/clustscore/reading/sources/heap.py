"""An HDF5 data set of texts as one array of bytes, where h5py would make an object of each.

Such a data set holds references into the file's global heap, which a kernel follows. Whatever is
not laid out as expected is left to h5py.
"""

import zlib
from typing import Any

import numpy as np

from clustscore import kernels
from clustscore.support.arrays import Array

_REFERENCE = np.dtype([("size", "<u4"), ("collection", "<u8"), ("index", "<u4")])


def texts_in_heap(data_set: Any) -> Array | None:
    file = data_set.file
    if file.userblock_size or file.id.get_create_plist().get_sizes() != (8, 8):
        return None
    content = np.memmap(file.filename, dtype=np.uint8, mode="r")
    references = _references(data_set, content)
    if references is None:
        return None
    longest = int(references.view(_REFERENCE)["size"].max())
    return kernels.heap_texts(content, references, longest)


def _references(data_set: Any, content: Array) -> Array | None:
    size = data_set.size * _REFERENCE.itemsize
    if data_set.chunks is None:
        start = data_set.id.get_offset()
        return None if start is None or start + size > len(content) else content[start:][:size]
    n_filters = data_set.id.get_create_plist().get_nfilters()
    is_packed = data_set.compression == "gzip"
    firsts = range(0, data_set.size, data_set.chunks[0])
    if n_filters != is_packed or data_set.id.get_num_chunks() != len(firsts):
        return None
    chunks = []
    for first in firsts:
        skipped_filters, chunk = data_set.id.read_direct_chunk((first,))
        chunks.append(zlib.decompress(chunk) if is_packed and not skipped_filters else chunk)
    return np.frombuffer(b"".join(chunks), np.uint8, size)
