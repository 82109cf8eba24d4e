"""A search: cases to try, and a check that may find a counterexample in each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Generic, TypeVar

from clustscore.findings.properties.checks import Found
from clustscore.findings.properties.subject import Subject

# Mostly a table. Otherwise what a check makes its tables from, such as their margins.
Case = TypeVar("Case")


@dataclass(frozen=True)
class Cases(Generic[Case]):
    """What to try, simplest first."""

    whole: Callable[[], Iterable[Case]]
    # More, for an index that takes fractions.
    fractional: Callable[[], Iterable[Case]] = tuple
    # Cases that are a step easier to check by hand than one that failed.
    simpler: Callable[[Case], Iterable[Case]] = lambda _: ()


@dataclass(frozen=True)
class Search(Generic[Case]):
    cases: Cases[Case]
    check: Callable[[Subject, Case], Found]

    def run(self, index: Subject) -> Found:
        fractional = self.cases.fractional() if index.takes_fractions else ()
        return self._first(index, chain(self.cases.whole(), fractional))

    def _first(self, index: Subject, candidates: Iterable[Case]) -> Found:
        """The first failure, made as small as it will go while it still fails."""
        for case in candidates:
            if found := self.check(index, case):
                return self._first(index, self.cases.simpler(case)) or found
        return None
