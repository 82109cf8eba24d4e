"""Several predictions in order, and which of them is really ahead."""

from collections.abc import Mapping

from clustscore.errors import InputError
from clustscore.findings.comparisons import Findings
from clustscore.table.labels import Label


class Ranked:
    """Several predictions' findings, best first by the first index that they all have."""

    def __init__(self, findings: Mapping[Label, Findings]) -> None:
        each = list(findings.values())
        self.indices = list(dict.fromkeys(index for one in each for index in one.indices))
        shared = [i for i in self.indices if all(i.key in one.scores for one in each)]
        if not shared:
            raise InputError("The predictions have no index in common to rank by. Name one.")
        self.lead = shared[0]
        self.names = sorted(
            findings,
            key=lambda name: findings[name].scores[self.lead.key],
            reverse=self.lead.greater_is_better,
        )
        self.findings = [findings[name] for name in self.names]
