"""The variables of the user's modules, which a worker takes over from the caller.

A worker imports a module from its file, so it would not see `conf.GOOD = False`.
"""

import pickle
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from clustscore.suite.ownership import is_users

# A larger variable is taken for data, which the worker's own import loads again.
_MOST_BYTES = 2**20


class Variable(NamedTuple):
    # Of the value; or its type's name, if it cannot be pickled.
    digest: str
    # None if it cannot be sent.
    pickled: bytes | None


# By name, which is `Class.attribute` for those of a class.
Variables = dict[str, Variable]


def users_variables() -> dict[str, Variables]:
    """For each of the user's modules that is imported here, and that a worker could import."""
    return {
        name: variables_of(module)
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and name != "__main__" and is_users(name)
    }


def variables_of(module: ModuleType) -> Variables:
    return {name: _variable(value) for name, value in _values(module)}


def digest_of(variables: Mapping[str, Variable]) -> str:
    digests = sorted((name, variable.digest) for name, variable in variables.items())
    return sha256(repr(digests).encode()).hexdigest()


def assign(module: ModuleType, name: str, variable: Variable) -> bool:
    """Whether the value could be set."""
    if variable.pickled is None:
        return False
    class_name, _, attribute = name.rpartition(".")
    try:
        owner = getattr(module, class_name) if class_name else module
        setattr(owner, attribute, pickle.loads(variable.pickled))
    except Exception:
        return False
    return True


def _values(module: ModuleType) -> Iterator[tuple[str, Any]]:
    for name, value in list(vars(module).items()):
        if name.startswith("__") or _is_submodule(value, f"{module.__name__}.{name}"):
            continue
        yield name, value
        if issubclass(type(value), type) and value.__module__ == module.__name__:
            for attribute, member in list(vars(value).items()):
                if _is_setting(attribute, member):
                    yield f"{name}.{attribute}", member


def _is_submodule(value: Any, name: str) -> bool:
    """A package gains these as they are imported, which changes no setting."""
    return type(value) is ModuleType and value.__name__ == name


def _is_setting(attribute: str, member: Any) -> bool:
    is_bookkeeping = attribute.startswith("_") and attribute.endswith(("_", "_abc_impl"))
    is_descriptor = hasattr(type(member), "__get__") and type(member) is not FunctionType
    return not (is_bookkeeping or is_descriptor)


def _variable(value: Any) -> Variable:
    import cloudpickle

    try:
        digest, size = _measured(value)
        return Variable(digest, cloudpickle.dumps(value) if size <= _MOST_BYTES else None)
    except Exception:
        return Variable(type(value).__name__, None)


def _measured(value: Any) -> tuple[str, int]:
    """A digest that equal values share in any process, unlike their pickles; and a size."""
    sink = _Sink()
    _describer()(sink).dump(value)
    return sink.digest.hexdigest(), sink.size


class _Sink:
    def __init__(self) -> None:
        self.digest, self.size = sha256(), 0

    def write(self, content: Any) -> None:
        raw = pickle.PickleBuffer(content).raw()
        self.digest.update(raw)
        self.size += len(raw)


@cache
def _describer() -> Any:
    import cloudpickle

    class Describer(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, part: Any) -> bytes | None:
            kind = type(part)
            # A pickle shows whether equal texts are one object, and the order of a set.
            if kind is str:
                return repr(part).encode()
            if kind is set or kind is frozenset:
                return repr(sorted(map(_measured, part))).encode()
            if kind is CodeType:
                return repr((part.co_code, part.co_names, _measured(part.co_consts))).encode()
            return None

    return Describer
