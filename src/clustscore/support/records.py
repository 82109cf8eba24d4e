"""A plain dict whose keys can also be read as attributes."""

from typing import Any

from clustscore.support.pickling import Storable


class Record(Storable, dict[str, Any]):
    """`cell["mean"]` and `cell.mean` are the same. JSON and data frames take it as a dict."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"No field {name!r}. The fields are {', '.join(self)}.") from None
