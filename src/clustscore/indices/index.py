"""The public face of a declaration."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack

from clustscore.counting.glance import glance
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import prepared, score
from clustscore.rules.options import Options
from clustscore.rules.signatures import documented, takes_options
from clustscore.support.caching import once
from clustscore.support.pickling import Storable

if TYPE_CHECKING:
    from clustscore.counting.confusion import Confusion
    from clustscore.labellings.clustering import Labels


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Index(Storable):
    """A measure of agreement. Call it with two labellings or a `Confusion` to get a float.

    Attributes:
        key: Its name in `INDICES`, in results and on the command line.
        title: Its name in words.
        symbol: Its symbol in the paper, or the usual one.
        family: "matching", "pairs", "information", "pointwise", "overlap", "coreference",
            "objects", or "user".
        formula: Its definition, in plain text.
        bounds: The lowest and the highest score.
        greater_is_better: False for a distance.
        perfect: The score of identical partitions, if that is always the same.
        needs_counts: Whether it refuses a table with fractional cells.
        twin: The key of the scale-free index to use on such a table.
        source: Where it is defined.
    """

    key: str
    title: str
    symbol: str
    family: str
    formula: str
    bounds: tuple[float, float]
    greater_is_better: bool
    perfect: float | None
    needs_counts: bool
    twin: str | None
    source: str
    _declaration: Declaration

    def __post_init__(self) -> None:
        vars(self).update(
            __name__=self.key,
            __qualname__=self.key,
            __doc__=documented(self._function.__doc__ or self.title),
            __module__=getattr(self._function, "__module__", None),
        )

    @property
    def _function(self) -> Callable[[Any], float]:
        """Pickles reach a decorated function by this name."""
        return self._declaration.function

    @takes_options()
    def __call__(
        self,
        reference: "Labels | Confusion",
        predicted: "Labels | None" = None,
        **options: Unpack[Options],
    ) -> float:
        """Score two labellings, or a `Confusion`."""
        index = self._declaration
        if not options and index.takes_stacks and (cells := glance(reference, predicted)):
            value = index.of_cells(cells)
            if value is not None:
                return value
        # Here, as it would be a fifth of the time that importing an index takes.
        from clustscore.counting.confusion import table_of
        from clustscore.counting.doubts import warn_of_doubts

        table, note = prepared(table_of(reference, predicted, options, index.points), index)
        warn_of_doubts(table)
        if note:
            warnings.warn(note, stacklevel=2)
        return score(index, table, stacklevel=3)

    def __repr__(self) -> str:
        return f"<Index {self.key}: {self.title}>"

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A user's decorator gave the function's name to the index, which pickle must be told."""
        function = self._function
        name = getattr(function, "__qualname__", "").removesuffix("._function")
        namesake = getattr(sys.modules.get(self.__module__), name, None)
        if self.family != "user" or getattr(namesake, "_function", None) is not function:
            return self.__reduce__()
        # Workers have no `__main__` of ours, so there the function itself must go, where it can.
        if namesake is self and (self.__module__ != "__main__" or int(protocol) < 4):
            return name
        function.__qualname__ = f"{name}._function"
        return self.__reduce__()


@once
def as_index(declared: Declaration) -> Index:
    return Index(
        key=declared.key,
        title=declared.title,
        symbol=declared.symbol,
        family=declared.family,
        formula=declared.formula,
        bounds=declared.bounds,
        greater_is_better=declared.greater_is_better,
        perfect=declared.perfect,
        needs_counts=declared.needs_counts,
        twin=declared.twin,
        source=declared.source,
        _declaration=declared,
    )


def declaration_of(index: Index) -> Declaration:
    return index._declaration
