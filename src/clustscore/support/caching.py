"""Compute something once for an immutable object."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, TypeVar

Owner = TypeVar("Owner")
Value = TypeVar("Value")

if TYPE_CHECKING:
    from functools import cached_property as cached
else:

    class cached:
        """``functools.cached_property`` without the lock that Python 3.11 shares between all
        instances, which makes threads wait for each other and can hang a forked child."""

        def __init__(self, compute):
            self.compute = compute
            self.__doc__ = compute.__doc__

        def __get__(self, owner, _=None):
            if owner is None:
                return self
            value = owner.__dict__[self.compute.__name__] = self.compute(owner)
            return value


def once(compute: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Keep a function's result on its argument, for as long as that lives."""
    key = _key(compute)

    @wraps(compute)
    def recall(owner: Owner) -> Value:
        known: dict[str, Value] = owner.__dict__
        if key not in known:
            known[key] = compute(owner)
        return known[key]

    return recall


def preset(recall: Callable[[Owner], Value], owner: Owner, value: Value) -> None:
    """Make this the result of a function under `once`."""
    owner.__dict__[_key(recall)] = value


def _key(function: Callable[..., object]) -> str:
    return f"_{function.__module__}.{function.__name__}"


__all__ = ["cached", "once", "preset"]
