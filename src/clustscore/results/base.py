"""What every result can do: print itself, and become a data frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from importlib import import_module
from typing import Any

from clustscore.display.outline import Block
from clustscore.display.text import as_text
from clustscore.errors import MissingExtraError
from clustscore.support.extras import require_extra
from clustscore.support.pickling import Storable


class Result(Storable, ABC):
    @abstractmethod
    def _records(self) -> list[dict[str, Any]]:
        """The result as the rows of a table."""

    @abstractmethod
    def _outline(self) -> Iterable[Block]: ...

    def to_pandas(self) -> Any:
        """The result's main table as a pandas DataFrame."""
        pandas, records = _frame_library("pandas"), self._records()
        frame = pandas.DataFrame(records)
        for name in frame.select_dtypes(float):
            # Whole numbers with gaps would become floats, and long ids would be rounded.
            if {*map(type, values := [row.get(name) for row in records])} == {int, type(None)}:
                frame[name] = pandas.Series(values, dtype=object)
        return frame

    def to_polars(self) -> Any:
        """The result's main table as a Polars DataFrame."""
        return polars_frame(self._records())

    def __repr__(self) -> str:
        return as_text(self._outline())

    def _repr_html_(self) -> str:
        from clustscore.display.html import as_notebook

        return as_notebook(self._outline())


class Report(Result):
    """A result whose outline also makes a page."""

    def to_html(self) -> str:
        """A self-contained page with the verdict, pictures and sortable tables (the plot extra)."""
        require_extra("plot", "An HTML page")
        from clustscore.display.page import as_page

        return as_page(self._outline())


def polars_frame(records: list[dict[str, Any]]) -> Any:
    return _frame_library("polars").DataFrame(records, infer_schema_length=None)


def _frame_library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise MissingExtraError(f"to_{name}() needs {name}: pip install {name}") from error
