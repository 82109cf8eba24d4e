"""How far each prediction is behind the first, from the points that they share."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.inference.differences import Contest, Difference
from clustscore.inference.settings import N_RESAMPLES, Seed, generator
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Together
from clustscore.rules.options import Rules
from clustscore.support.waiting import progress
from clustscore.table.groups import layers_of
from clustscore.table.labels import Label
from clustscore.table.table import Table
from clustscore.views.partitions import Partitions


def distances(
    index: Declaration,
    scores: Mapping[Label, float],
    tables: Mapping[Label, Table],
    together: Together,
    rules: Rules,
    rng: Seed,
) -> dict[Label, Difference] | None:
    """The first score minus each other. None if the predictions' points differ."""
    first, *others = scores
    behind = {}
    with progress("Comparing with the first", len(others)) as report:
        for name in others:
            both = [tables[first], tables[name]]
            contest = _contest(index, both, rules, partial(together, first, name))
            if contest is None:
                return None
            estimate = scores[first] - scores[name]
            margin = contest.margin(N_RESAMPLES, generator(rng))
            behind[name] = margin.around(estimate, index, 0.95, N_RESAMPLES, among=len(scores))
            report(len(behind))
    return behind


def _contest(
    index: Declaration, tables: list[Table], rules: Rules, points: Callable[[], Points]
) -> Contest | None:
    if not all(table.n for table in tables):
        return None
    if tables[0].facts.scope == "local":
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
