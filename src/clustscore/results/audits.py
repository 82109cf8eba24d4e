"""audit(), and its result."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

from clustscore.display.audits import of_audit
from clustscore.display.blocks import Block
from clustscore.findings.properties.audits import Verdict, Verdicts, verdicts_on
from clustscore.findings.properties.subject import Auditable
from clustscore.results.base import Result


class Audit(Result, Mapping[str, Verdict]):
    """A read-only mapping from each property, "PER" to "MON", to its verdict."""

    def __init__(self, found: Verdicts) -> None:
        self.index, self._found, self._verdicts = found.name, found, found.by_property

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
        return of_audit(self._found)


def verdicts_in(result: Audit) -> Verdicts:
    return result._found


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
    return Audit(verdicts_on(index))
