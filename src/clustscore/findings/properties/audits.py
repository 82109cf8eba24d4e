"""A verdict on each property."""

import warnings
from dataclasses import dataclass

from clustscore.findings.properties.checks import PROPERTIES, Counterexample, always_rises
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
        strict: For MON where it holds, whether every correction raised the score.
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


def verdicts_on(subject: Subject) -> dict[str, Verdict]:
    with warnings.catch_warnings(action="ignore"):
        return {name: _verdict(name, subject) for name in PROPERTIES}


def _verdict(name: str, subject: Subject) -> Verdict:
    subject.seen.clear()
    try:
        found = PROPERTIES[name].search(subject)
    except NoScoreError as error:
        message = f"On this table {subject.name} {str(error).rstrip('.')}."
        found = Counterexample([error.table.tolist()], [None], message)
    strict = always_rises(subject) if name == "MON" and found is None else None
    return Verdict(found is None, found, len(subject.seen), strict)
