"""A digest that changes whenever a method might give other labels.

It follows the user's own code through its constants, defaults, closures and globals. Installed
code counts by its name and its package's version. What cannot be described is never the same twice.
"""

import hashlib
import pickle
import secrets
import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, Path, type(Ellipsis))


def fingerprint(method: Any) -> str:
    digest = hashlib.sha256()
    seen: dict[int, tuple[int, Any]] = {}
    stack, numbers = [method], count()
    while stack:
        value = stack.pop()
        if isinstance(value, _PLAIN):
            digest.update(repr(value).encode(errors="backslashreplace") + b"\0")
        elif id(value) not in seen or isinstance(value, tuple):
            # The value is held so that its id is not used again.
            seen[id(value)] = next(numbers), value
            parts = list(_parts(value))
            stack += [*parts, len(parts), type(value).__name__]
        else:
            stack.append(seen[id(value)][0])
    return digest.hexdigest()


def is_users(module_name: str | None) -> bool:
    """Whether a module is a script, a notebook or a file of the user's, and not installed."""
    module = sys.modules.get(module_name or "")
    file = getattr(module, "__file__", None)
    # No other process can import what `__main__` holds, also where that is an installed file.
    if module is None or module_name == "__main__":
        return True
    return file is not None and _is_users_file(Path(file))


def _is_users_file(file: Path) -> bool:
    ours, standard = Path(__file__).parents[1], sysconfig.get_path("stdlib")
    installed = {"site-packages", "dist-packages"} & set(file.parts)
    return not (installed or file.is_relative_to(standard) or file.is_relative_to(ours))


def _version(module_name: str | None) -> str:
    package = sys.modules.get((module_name or "").partition(".")[0])
    return str(getattr(package, "__version__", ""))


def _parts(value: Any) -> Iterator[Any]:
    if isinstance(value, list | tuple):
        yield from value
    elif isinstance(value, dict):
        yield from (part for item in value.items() for part in item)
    elif isinstance(value, set | frozenset):
        yield from sorted(map(fingerprint, value))
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield from (str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest())
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, CodeType):
        yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
    elif isinstance(value, MethodType):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, staticmethod | classmethod | property):
        yield value.fget if isinstance(value, property) else value.__func__
    elif isinstance(value, ModuleType):
        yield from (value.__name__, _version(value.__name__), *_source_of(value.__name__))
    elif isinstance(value, FunctionType | type):
        yield from _definition(value)
    else:
        yield from _state(value)


def _source_of(module_name: str) -> Iterator[bytes]:
    """The text of a user's module, or of all the modules of a user's package."""
    try:
        spec = find_spec(module_name.partition(".")[0]) if module_name else None
    except (ImportError, ValueError):
        return
    if spec is None or not spec.has_location or spec.origin is None:
        return
    origin = Path(spec.origin)
    if _is_users_file(origin):
        files = sorted(origin.parent.rglob("*.py")) if spec.submodule_search_locations else [origin]
        yield from (file.read_bytes() for file in files)


def _definition(value: FunctionType | type) -> Iterator[Any]:
    # An installed decorator may wrap the user's function.
    yield getattr(value, "__wrapped__", None)
    if not is_users(value.__module__):
        yield from (value.__module__, value.__qualname__, _version(value.__module__))
    elif isinstance(value, type):
        yield value.__bases__
        special = {"__init__", "__call__"}
        yield {
            k: v for k, v in vars(value).items() if k in special or not k.startswith(("__", "_abc"))
        }
    else:
        yield from (value.__code__, value.__defaults__, value.__kwdefaults__)
        yield from (cell.cell_contents for cell in value.__closure__ or ())
        for name in sorted(_names(value.__code__)):
            # A name that is not a global may be a module that the function imports itself.
            yield from [value.__globals__[name]] if name in value.__globals__ else _source_of(name)


def _names(code: CodeType) -> set[str]:
    inner = (_names(const) for const in code.co_consts if isinstance(const, CodeType))
    return set(code.co_names).union(*inner)


def _state(value: Any) -> Iterator[Any]:
    yield type(value)
    if hasattr(value, "get_params"):
        yield value.get_params(deep=False)
    elif hasattr(value, "__wrapped__"):
        yield value.__wrapped__
    elif is_users(type(value).__module__) and hasattr(value, "__dict__"):
        yield vars(value)
    else:
        try:
            yield pickle.dumps(value)
        except Exception:
            yield secrets.token_hex()
