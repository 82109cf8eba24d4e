"""A write that fails becomes one message, which names the place."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from clustscore.errors import InputError

_NO_ROOM = errno.ENOSPC, errno.EFBIG, errno.EDQUOT


@contextmanager
def writing_to(place: object, way_out: str = "", *, also_reads: bool = False) -> Iterator[None]:
    """If the block `also_reads`, only a lack of room is surely the fault of this place."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        if also_reads and error.errno not in _NO_ROOM:
            raise
        raise InputError(f"Cannot write {place}: {error.strerror}. {way_out}".rstrip()) from error
