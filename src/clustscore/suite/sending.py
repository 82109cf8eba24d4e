"""A method as it goes to a worker."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.suite.fingerprint import fingerprints
from clustscore.suite.ownership import is_users


class Parcel(NamedTuple):
    pickled: bytes
    has_users_code: bool
    # For people to read.
    description: str
    # The first is the one to store. There are none if nothing is stored.
    fingerprints: tuple[str, ...]


def parcel_of(name: str, method: Any, *, is_stored: bool) -> Parcel:
    """By value where the code is the user's own, since another machine may not have its file."""
    # If some global will not pickle, the name is sent instead.
    with _own_module_by_value(method), suppress(InputError):
        return _parcel(name, method, is_stored)
    return _parcel(name, method, is_stored)


@contextmanager
def _own_module_by_value(method: Any) -> Iterator[None]:
    import cloudpickle

    name = getattr(getattr(method, "func", method), "__module__", None)
    module = sys.modules.get(name or "")
    if module is None or not is_users(name) or name in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


def _parcel(name: str, method: Any, is_stored: bool) -> Parcel:
    try:
        pickled, modules = _pickled(method)
    except Exception as error:
        raise InputError(
            f"The method {name} cannot be sent to a worker process: {error}. "
            "Define it in a module, and open files and locks inside it."
        ) from error
    return Parcel(
        pickled,
        has_users_code=any(map(is_users, modules)),
        description=" ".join(re.sub(r" at 0x[0-9a-fA-F]+", "", repr(method)).split())[:1000],
        fingerprints=fingerprints(method) if is_stored else (),
    )


def _pickled(method: Any) -> tuple[bytes, set[str]]:
    """With the modules that its parts come from."""
    import cloudpickle

    modules = set()

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: Any) -> Any:
            home = getattr(part, "__name__" if isinstance(part, ModuleType) else "__module__", None)
            if isinstance(home, str):
                modules.add(home)
            return super().reducer_override(part)

    file = io.BytesIO()
    Pickler(file).dump(method)
    return file.getvalue(), modules
