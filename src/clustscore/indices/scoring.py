"""Score a counted table: choose the view, and ask it."""

import warnings
from collections.abc import Iterable, Mapping

import numpy as np

from clustscore.errors import DegenerateWarning, InputError
from clustscore.indices.declaration import Declaration
from clustscore.support.arrays import Floats
from clustscore.support.wording import plural
from clustscore.table.covers import SetTable
from clustscore.table.groups import batches_of_groups, group_places, table_of_group
from clustscore.table.table import Table
from clustscore.views.base import View
from clustscore.views.mentions import Mentions


def points_for(*indices: Declaration) -> str:
    """What these indices take the points to be."""
    return next((index.points for index in indices if index.points), "")


def prepared(table: Table, *indices: Declaration) -> tuple[Table, str | None]:
    """Coreference keeps a repeated mention in its first entity, as the reference scorer does."""
    has_repeats = table.has_background and table.overlap == "crisp"
    if not has_repeats or not any(index.keeps_first_cluster for index in indices):
        return table, None
    assert isinstance(table, SetTable)
    sides = table.reference, table.predicted
    repeated = sum(side.sums[side.set_sizes > 1].sum() for side in sides)
    note = f"Kept {plural(repeated, 'repeated mention')} in the first entity only."
    return table.first_only, note


def by_view(indices: Iterable[Declaration], table: Table) -> list[tuple[View, list[Declaration]]]:
    """The indices that see the table alike, and so can share the tables that are drawn from it."""
    found: dict[type[View], tuple[View, list[Declaration]]] = {}
    for index in indices:
        view = index.views.of(table)
        _, alike = found.setdefault(type(view), (view, []))
        alike.append(index)
    return list(found.values())


def evaluate(index: Declaration, table: Table) -> float | None:
    """The score, or None where the formula divides by zero and nothing else decides."""
    view = index.views.of(table)
    if reason := view.obstacle(index):
        raise InputError(reason)
    return view.score(index)


def score(index: Declaration, table: Table, stacklevel: int | None = None) -> float:
    """The score, with 0 for a zero denominator. That warns, given a `stacklevel`."""
    value = evaluate(index, table)
    if value is None and stacklevel is not None:
        warnings.warn(degenerate(index), DegenerateWarning, stacklevel=stacklevel)
    return 0.0 if value is None else value


def scores_of(table: Table, wanted: Mapping[Declaration, bool]) -> dict[Declaration, float | None]:
    """As `evaluate`, for each index with whether it was asked for by name.

    One that cannot score the table is an error if it was named, and is otherwise left out.
    """
    values = {}
    for index, is_named in wanted.items():
        view = index.views.of(table)
        reason = view.obstacle(index)
        if reason is None:
            values[index] = view.score(index)
        elif is_named:
            raise InputError(reason)
    return values


def group_scores(indices: Iterable[Declaration], table: Table) -> dict[Declaration, Floats]:
    """Each index's score for each of the table's groups; NaN where it sees no points."""
    found: dict[Declaration, Floats] = {}
    for view, alike in by_view(indices, table):
        batches = [view.scores(alike, *batch) for batch in batches_of_groups(view.table)]
        found.update(zip(alike, np.hstack(batches), strict=True))
    # A stack has one void for each cluster, but a cluster of several groups has one in each.
    if table.ignored and table.facts.scope == "global":
        for index in (index for index in found if index.counts_objects):
            for at in group_places(table).values():
                found[index][at] = score(index, table_of_group(table, at))
    return found


def sees_mentions(index: Declaration) -> bool:
    """Whether it does so in every table, and not only given a background."""
    return index.views.plain is Mentions


def degenerate(*indices: Declaration) -> str:
    cause = "is a single cluster or all singletons"
    if any(map(sees_mentions, indices)):
        if all(index.views.with_background is Mentions for index in indices):
            cause = "has no links"
        cause += ", or has nothing at all"
    return (
        f"The formula of {', '.join(index.key for index in indices)} divides by zero here "
        f"(one side {cause}), so the score is 0 by convention."
    )
