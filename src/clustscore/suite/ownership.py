"""Tell the user's own code, which may change at any time, from installed code."""

import sys
import sysconfig
from functools import cache
from inspect import getattr_static
from pathlib import Path

_OURS = Path(__file__).parents[1]
_STANDARD = sysconfig.get_path("stdlib")


def is_users(module_name: str | None) -> bool:
    """Whether a module is a script, a notebook or a file of the user's, and not installed."""
    module = sys.modules.get(module_name or "")
    # No other process can import what `__main__` holds, also where that is an installed file.
    if module is None or module_name == "__main__":
        return True
    # Not `getattr`, which would make a lazy module load.
    file = getattr_static(module, "__file__", None)
    return isinstance(file, str) and is_users_file(file)


@cache
def is_users_file(name: str) -> bool:
    file = Path(name)
    is_installed = bool({"site-packages", "dist-packages"} & set(file.parts))
    return not (is_installed or file.is_relative_to(_STANDARD) or file.is_relative_to(_OURS))
