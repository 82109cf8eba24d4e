"""A digest of what is sent to a worker as a method.

It follows the user's own code through its constants, defaults, closures and globals. Installed
code counts by its name and its package's version. What cannot be described is never the same twice.
Whatever the worker imports for itself is recorded there, by `loaded.py`.
"""

import hashlib
import pickle
import secrets
import sys
from collections.abc import Iterator
from functools import partial
from inspect import Parameter, signature
from itertools import count
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from clustscore.suite import methods
from clustscore.suite.ownership import is_users

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range, Path, type(Ellipsis))


# The built-in methods are the same in these releases, each of which put its version in their
# digest. The first stands for all later ones. If a method changes, replace them with a new mark.
_EDITIONS = "0.3.0", "0.2.0", "0.1.0"


def fingerprints(method: Any) -> tuple[str, ...]:
    """The one to store, and then any that earlier releases stored for the same fits."""
    if methods.was_sized_otherwise(method):
        return (fingerprint((method, methods.size_parameter(method))),)
    is_built_in = isinstance(method, partial) and _is_built_in(method.func)
    editions = _EDITIONS if is_built_in else _EDITIONS[:1]
    return tuple(fingerprint(method, edition) for edition in editions)


def fingerprint(method: Any, edition: str = _EDITIONS[0]) -> str:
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
            parts = list(_parts(value, edition))
            stack += [*parts, len(parts), type(value).__name__]
        else:
            stack.append(seen[id(value)][0])
    return digest.hexdigest()


def _is_built_in(value: Any) -> bool:
    return isinstance(value, FunctionType) and value.__module__ == methods.__name__


def _version(module_name: str | None) -> str:
    package = sys.modules.get((module_name or "").partition(".")[0])
    return str(getattr(package, "__version__", ""))


def _parts(value: Any, edition: str) -> Iterator[Any]:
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
        yield from (value.__name__, _version(value.__name__))
        yield from [_members(value)] if _is_sent_whole(value) else []
    elif _is_built_in(value):
        yield from (None, value.__module__, value.__qualname__, edition)
    elif isinstance(value, FunctionType | type):
        yield from _definition(value)
    else:
        yield from _state(value)


def _is_sent_whole(module: ModuleType) -> bool:
    """Whether cloudpickle copies the module, so that a worker never loads its file."""
    from cloudpickle import list_registry_pickle_by_value

    name = module.__name__
    copied = list_registry_pickle_by_value()
    return name not in sys.modules or any(f"{name}.".startswith(f"{each}.") for each in copied)


def _members(owner: ModuleType | type) -> dict[str, Any]:
    """Without Python's own bookkeeping."""
    return {
        name: member
        for name, member in vars(owner).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc"))
    }


def _definition(value: FunctionType | type) -> Iterator[Any]:
    # An installed decorator may wrap the user's function.
    yield getattr(value, "__wrapped__", None)
    if not is_users(value.__module__):
        yield from (value.__module__, value.__qualname__, _version(value.__module__))
    elif isinstance(value, type):
        yield from (value.__bases__, _members(value))
    else:
        yield from (value.__code__, value.__defaults__, value.__kwdefaults__)
        yield from (cell.cell_contents for cell in value.__closure__ or ())
        used = _names(value.__code__) & value.__globals__.keys()
        yield from (value.__globals__[name] for name in sorted(used))


def _names(code: CodeType) -> set[str]:
    inner = (_names(const) for const in code.co_consts if isinstance(const, CodeType))
    return set(code.co_names).union(*inner)


def _state(value: Any) -> Iterator[Any]:
    yield type(value)
    if hasattr(value, "get_params"):
        yield value.get_params(deep=False)
        yield from [getattr(value, "__dict__", None)] if _may_hide_settings(type(value)) else []
    elif hasattr(value, "__wrapped__"):
        yield value.__wrapped__
    elif is_users(type(value).__module__) and hasattr(value, "__dict__"):
        yield vars(value)
    else:
        try:
            yield pickle.dumps(value)
        except Exception:
            yield secrets.token_hex()


def _may_hide_settings(estimator: type[Any]) -> bool:
    """`get_params` lists only the arguments that `__init__` names."""
    arguments = signature(estimator.__init__).parameters.values()
    takes_any = any(argument.kind is Parameter.VAR_KEYWORD for argument in arguments)
    return takes_any or is_users(estimator.__module__)
