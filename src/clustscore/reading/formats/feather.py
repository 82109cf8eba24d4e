"""Feather, which is Arrow's file format, and Arrow's stream."""

import struct
from functools import partial

from clustscore.errors import InputError
from clustscore.reading.formats.base import Evidence, Format, Head
from clustscore.reading.sources.file import File, as_damage, as_unreadable, ends_with
from clustscore.reading.sources.source import Source
from clustscore.support.wording import Doubt

_MARK, _MARK_OF_VERSION_1 = b"ARROW1", b"FEA1"
# Each message of a stream starts so, and goes on with its size. A size of 0 ends the stream.
_MESSAGE = b"\xff\xff\xff\xff"
_END_OF_STREAM = _MESSAGE + bytes(4)


def _is_stream(start: bytes) -> bool:
    """Its first message is padded to eight bytes, and opens with an offset into itself."""
    if not start.startswith(_MESSAGE) or len(start) < 12:
        return False
    size, offset = struct.unpack_from("<ii", start, len(_MESSAGE))
    return bool(size % 8 == 0 and 0 < offset < size)


def _is_arrow(head: Head) -> bool:
    marks = _MARK + b"\0", _MARK_OF_VERSION_1 + b"\0"
    return head.content.startswith(marks) or _is_stream(head.content)


def _read(file: File) -> Source:
    from clustscore.reading.sources.arrow.feather import FeatherPart
    from clustscore.reading.sources.arrow.table import ArrowTable

    with file.path.open("rb") as content:
        start = content.read(12)
    if start.startswith(_MARK_OF_VERSION_1):
        raise InputError(f"{file.name} is Feather of version 1. Save it as version 2.")
    is_stream = _is_stream(start)
    is_whole = ends_with(file.path, _END_OF_STREAM if is_stream else _MARK)
    if not is_whole and not is_stream:
        raise InputError(f"{file.name} is cut short: it lacks its footer. Copy or write it again.")
    if not is_whole:
        # The format allows that, and a cut between two batches shows in no other way.
        file = file.noting(
            Doubt(f"{file.name} lacks the mark that ends a stream. It may be cut short.")
        )
    title = "an Arrow stream" if is_stream else FEATHER.title
    as_fault = partial(as_unreadable if is_whole else as_damage, file.name, title)
    return ArrowTable(file, [FeatherPart(file, as_fault, is_stream=is_stream)])


FEATHER = Format(
    name="feather",
    title="Feather",
    evidence=Evidence.MAGIC,
    test=_is_arrow,
    read=_read,
    endings=(".feather", ".arrow"),
)
