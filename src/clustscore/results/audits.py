"""audit(), and its result."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from clustscore.display.audits import of_audit
from clustscore.display.outline import Block
from clustscore.findings.properties.audits import Verdict, verdicts_on
from clustscore.findings.properties.declarations import SETS, SetName
from clustscore.findings.properties.subject import Auditable, Subject
from clustscore.results.base import Result
from clustscore.support.wording import check_choice


@dataclass(frozen=True, repr=False, eq=False)
class Audit(Result, Mapping[str, Verdict]):
    """A read-only mapping from each property's key, such as "PER", to its verdict.

    Attributes:
        index: The name of what was audited.
    """

    index: str
    _is_distance: bool
    _verdicts: Mapping[str, Verdict]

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

    def _outline(self) -> Iterable[Block]:
        return of_audit(self)


def audit(index: Auditable, *, properties: SetName = "paper") -> Audit:
    """Search for a counterexample to each property, by default the paper's ten.

    Args:
        index: A key, an `Index`, or any function of two label vectors. An index that is declared
            a distance is audited as 1 minus its value.
        properties: "paper" for the paper's ten, where both sides have as many clusters. "wider"
            for PER*, SU*, SC*, B1*, E0*, SPL, MRG and TRI, where they need not. "all" for both.

    Examples:
        >>> verdicts = audit("nca")
        >>> [name for name, verdict in verdicts.items() if not verdict.holds]
        ['SYM', 'E0']
        >>> verdicts["MON"].strict
        True
        >>> audit("purity", properties="wider")["B1*"].counterexample.tables
        [[[1, 1, 0], [0, 0, 1]]]
    """
    check_choice("properties", properties, tuple(SETS))
    subject = Subject(index)
    return Audit(subject.name, subject.is_distance, verdicts_on(subject, SETS[properties]))
