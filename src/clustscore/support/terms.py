"""Name an option as the caller would write it: as an argument, or as one of the command's flags."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IN_COMMAND = ContextVar("in_command", default=False)
_FLAGS = {
    "column": "-r or -p",
    "format": "--read-as",
    "groups": "--group",
    "pinned": "--pin",
    "sample_weight": "--weight",
    "indices": "--index",
}


@contextmanager
def command_terms() -> Iterator[None]:
    token = _IN_COMMAND.set(True)
    try:
        yield
    finally:
        _IN_COMMAND.reset(token)


def is_in_command() -> bool:
    return _IN_COMMAND.get()


def either(python: str, command: str) -> str:
    return command if _IN_COMMAND.get() else python


def option(name: str, value: object = ...) -> str:
    """`missing="drop"` or `--missing drop`; without a value, `missing=` or `--missing`."""
    if _IN_COMMAND.get():
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        return flag if value is ... or value is True else f"{flag} {value}"
    if value is ...:
        return f"{name}="
    return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value!r}"
