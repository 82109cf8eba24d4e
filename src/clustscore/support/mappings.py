"""A read-only mapping whose values are made when they are first asked for."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from clustscore.support.wording import listing, quoted

Value = TypeVar("Value")


class LazyMapping(Mapping[Any, Value]):
    def __init__(self, places: Mapping[Any, int], make: Callable[[int], Value]) -> None:
        self._places, self._make = places, make
        self._made: dict[int, Value] = {}

    def __getitem__(self, key: Any) -> Value:
        at = self._places[key]
        if at not in self._made:
            self._made[at] = self._make(at)
        return self._made[at]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (list(self.items()),)

    def __repr__(self) -> str:
        return f"{{{listing((f'{quoted(key)}: …' for key in self), len(self), most=10)}}}"
