"""Regular expressions that are compiled when first used, as a command uses few of the many."""

import re
from typing import Any, AnyStr, cast


class _Waiting:
    def __init__(self, pattern: Any, flags: int) -> None:
        self._arguments = pattern, flags

    def __getattr__(self, name: str) -> Any:
        method = vars(self)[name] = getattr(re.compile(*self._arguments), name)
        return method


def regex(pattern: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """As `re.compile`, for a constant whose methods are called."""
    return cast("re.Pattern[AnyStr]", _Waiting(pattern, flags))
