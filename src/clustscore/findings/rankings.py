"""Several predictions in order, and which of them is really ahead."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from clustscore.errors import InputError
from clustscore.findings.comparisons import Findings
from clustscore.indices.declaration import Declaration
from clustscore.inference.differences import Contest, Difference
from clustscore.inference.settings import N_RESAMPLES, Seed, generator
from clustscore.pairing.points import Points
from clustscore.rules.options import Rules
from clustscore.support.waiting import progress
from clustscore.table.groups import layers_of
from clustscore.table.labels import Label
from clustscore.table.table import Table
from clustscore.views.partitions import Partitions


class Ranked:
    """Several predictions' findings, best first by the first index that they all have."""

    def __init__(
        self, findings: Mapping[Label, Findings], behind: Mapping[Label, Difference] | None = None
    ) -> None:
        """`behind` is None unless each prediction was compared with the first."""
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
        self.behind = behind

    @property
    def tied(self) -> list[Label]:
        if self.behind is None:
            return []
        others = [name for name, gap in self.behind.items() if gap.low <= 0 <= gap.high]
        return [self.names[0], *others]


# The points of the reference with two predictions, by their names.
Together = Callable[[Label, Label], Points]

_UNSHARED = (
    "The predictions were not all scored on the same points, so it is not said which is ahead. "
    "Give each a label for every point, and drop none."
)


def distances(
    ranked: Ranked, rules: Rules, rng: Seed, together: Together
) -> dict[Label, Difference] | None:
    """The first minus each other. None if their points differ, which is added to their notes."""
    index, among = ranked.lead, len(ranked.names)
    (first_name, first), *others = zip(ranked.names, ranked.findings, strict=True)
    behind = {}
    with progress("Comparing with the first", len(others)) as report:
        for name, other in others:
            contest = _contest(index, first, other, rules, partial(together, first_name, name))
            if contest is None:
                for each in ranked.findings:
                    each.notes.append(_UNSHARED)
                return None
            estimate = first.scores[index.key] - other.scores[index.key]
            margin = contest.margin(N_RESAMPLES, generator(rng))
            behind[name] = margin.around(estimate, index, 0.95, N_RESAMPLES, among)
            report(len(behind))
    return behind


def _contest(
    index: Declaration, first: Findings, other: Findings, rules: Rules, points: Callable[[], Points]
) -> Contest | None:
    tables = [first.table, other.table]
    if first.table.facts.scope == "local":
        return Contest(index, tables, None) if _have_one_reference(*tables) else None
    try:
        contest = Contest.of_points(points(), rules, index)
    except InputError:  # each pairs with the reference, but they do not with each other
        return None
    sizes = [table.n for table in tables], [table.n for table in contest.tables]
    return contest if np.allclose(*sizes, rtol=1e-12, atol=0) else None


def _have_one_reference(first: Table, other: Table) -> bool:
    """Whether they have the same groups, with clusters of the same sizes."""
    if other.groups is None or layers_of(first)[0].tolist() != other.groups.tolist():
        return False
    ours, theirs = (Partitions.of(table).table.reference.sums for table in (first, other))
    return len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=1e-12, atol=0)
