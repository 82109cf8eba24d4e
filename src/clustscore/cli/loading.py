"""Users' own indices and methods, named as module:object."""

import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Any

from clustscore.errors import InputError
from clustscore.indices.index import Index
from clustscore.support.wording import suggestion


def loaded(name: str) -> Any:
    """The object that `module:object` names; any other name is returned as it is."""
    module_name, colon, path = name.partition(":")
    if not colon:
        return name
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.insert(0, here)
    try:
        module = import_module(module_name.removesuffix(".py"))
    except Exception as error:
        raise InputError(
            f"Cannot import {module_name}: {error!r}. It must be installed, or in this folder."
        ) from error
    try:
        found = reduce(getattr, path.split("."), module)
    except AttributeError as error:
        raise InputError(
            f"{module_name} has no {path!r}.{suggestion(path, dir(module))}"
        ) from error
    if not (callable(found) or hasattr(found, "fit")):
        raise InputError(f"{name} is a {type(found).__name__}, not a function or an estimator.")
    return found


def loaded_indices(names: list[str] | None) -> list[str | Index] | None:
    return [loaded(name) for name in names] if names else None
