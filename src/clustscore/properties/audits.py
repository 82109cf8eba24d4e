"""audit(): a verdict on each property."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from clustscore.properties.checks import PROPERTIES, Counterexample, always_rises
from clustscore.properties.subject import Auditable, NoScoreError, Subject
from clustscore.support.results import Result

TABLE_2 = (
    *("rand", "rand_limit", "fm", "fm_limit", "mi", "acc", "ba", "ca", "ari", "afm"),
    *("ami", "nr", "nfm", "nmi", "npa", "ncr", "ncfm", "ncmi", "nba", "nca"),
)


@dataclass(frozen=True)
class Verdict:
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


class Audit(Result, Mapping[str, Verdict]):
    """A read-only mapping from each property, "PER" to "MON", to its verdict."""

    def __init__(self, subject: Subject) -> None:
        self.index, self._is_distance = subject.name, subject.is_distance
        with warnings.catch_warnings(action="ignore"):
            self._verdicts = {name: _verdict(name, subject) for name in PROPERTIES}

    def __getitem__(self, name: str) -> Verdict:
        return self._verdicts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._verdicts)

    def __len__(self) -> int:
        return len(self._verdicts)

    def to_dict(self) -> dict[str, Any]:
        """The audit as plain JSON types, as the command prints it."""
        return {"index": self.index, "properties": {name: asdict(v) for name, v in self.items()}}

    def _records(self) -> list[dict[str, Any]]:
        return [{"property": name, "holds": v.holds, "finding": str(v)} for name, v in self.items()]


def audit(index: Auditable) -> Audit:
    """Search for a counterexample to each of the paper's ten properties.

    Args:
        index: A key, an `Index`, or any function of two label vectors. An index that is declared
            a distance is audited as 1 minus its value.

    Examples:
        >>> verdicts = audit("nca")
        >>> [name for name, verdict in verdicts.items() if not verdict.holds]
        ['SYM', 'E0']
        >>> verdicts["MON"].strict
        True
    """
    return Audit(Subject(index))


def _verdict(name: str, subject: Subject) -> Verdict:
    subject.seen.clear()
    try:
        found = PROPERTIES[name].search(subject)
    except NoScoreError as error:
        message = f"On this table {subject.name} {str(error).rstrip('.')}."
        found = Counterexample([error.table.tolist()], [None], message)
    strict = always_rises(subject) if name == "MON" and found is None else None
    return Verdict(found is None, found, len(subject.seen), strict)
