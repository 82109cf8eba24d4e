"""A verdict on each property."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

from clustscore.findings.properties.checks import Counterexample, Found
from clustscore.findings.properties.declarations import Property
from clustscore.findings.properties.subject import NoScoreError, Subject
from clustscore.support.pickling import Storable

TABLE_2 = (
    "rand", "rand_limit", "fm", "fm_limit", "mi", "acc", "ba", "ca", "ari", "afm",
    "ami", "nr", "nfm", "nmi", "npa", "ncr", "ncfm", "ncmi", "nba", "nca",
)  # fmt: skip


@dataclass(frozen=True)
class Verdict(Storable):
    """What the search found for one property.

    Attributes:
        holds: Whether it found no counterexample. That is evidence, not a proof.
        counterexample: The `tables`, their `values` and a `message`; None if the property holds.
        n_tables: How many tables it tried.
        strict: For MON, SPL and MRG where they hold, whether every correction, split or merge
            raised the score. Otherwise None.
    """

    holds: bool
    counterexample: Counterexample | None
    n_tables: int
    strict: bool | None = None

    def __str__(self) -> str:
        if self.counterexample is not None:
            return self.counterexample.message
        rise = {None: "", True: "; always a strict increase", False: "; not always strict"}
        return f"no counterexample in {self.n_tables:,} tables{rise[self.strict]}"


def verdicts_on(subject: Subject, asked: Iterable[Property]) -> dict[str, Verdict]:
    with warnings.catch_warnings(action="ignore"):
        return {each.key: _verdict(each, subject) for each in asked}


def _verdict(asked: Property, subject: Subject) -> Verdict:
    subject.seen.clear()
    found = _counterexample(asked, subject)
    strict = None
    if found is None and asked.strictness is not None:
        strict = asked.strictness.search.run(subject) is None
    return Verdict(found is None, found, len(subject.seen), strict)


def _counterexample(asked: Property, subject: Subject) -> Found:
    try:
        for search in asked.searches:
            if found := search.run(subject):
                return found
    except NoScoreError as error:
        message = f"On this table {subject.name} {str(error).rstrip('.')}."
        return Counterexample([error.table.tolist()], [None], message)
    return None
