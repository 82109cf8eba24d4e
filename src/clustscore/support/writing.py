"""A write that fails becomes one message, which names the place."""

from collections.abc import Iterator
from contextlib import contextmanager

from clustscore.errors import InputError


@contextmanager
def writing_to(place: object, way_out: str = "") -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write {place}: {error.strerror}. {way_out}".rstrip()) from error
