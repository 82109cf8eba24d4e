"""What a report calls its points, clusters and groups."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from clustscore.display.outline import NAME
from clustscore.support.caching import once
from clustscore.support.wording import plural, points_in, printable
from clustscore.table.groups import group_places
from clustscore.table.labels import Label, label_texts

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison


Speller = Callable[[Label], str]


@once
def row_text(result: Comparison) -> Speller:
    """How the reference's labels are written."""
    if result._table.facts.scope == "local":
        return partial(_local_text, label_texts(result._table.reference.labels))
    return label_texts(result._account.table.reference.labels)


@once
def column_text(result: Comparison) -> Speller:
    """How the prediction's labels are written."""
    if result._table.facts.scope == "local":
        return partial(_local_text, label_texts(result._table.predicted.labels))
    return label_texts(result._account.predicted.labels)


def _local_text(text: Speller, label: Label) -> str:
    if not isinstance(label, tuple):
        return text(label)
    group, own = label
    # An entity from a file already carries its document.
    return f"{group}: {own[-1] if isinstance(own, tuple) and own[0] == group else text(own)}"


def size_of(result: Comparison, total: float) -> str:
    facts = result._table.facts
    if facts.points and not facts.weights_as:
        return plural(total, facts.points.removesuffix("s"))
    return points_in(total, weighted=bool(facts.weights_as))


def group_noun(result: Comparison) -> str:
    facts = result._table.facts
    if facts.points == "pixels" and facts.scope == "local":
        return "image"
    return "document" if facts.points == "mentions" else "group"


def new_data(result: Comparison) -> str:
    """What an interval is about."""
    if result._table.groups is None:
        return "more points of the same kind"
    return f"other {group_noun(result)}s like these"


def cluster_noun(result: Comparison) -> str:
    return "object" if result._is_of_objects else "cluster"


def extent(result: Comparison) -> str:
    groups = len(group_places(result._table))
    within = f" in {plural(groups, group_noun(result))}" if groups else ""
    return size_of(result, result._table.n) + within


def predicted_name(result: Comparison, label: object) -> str:
    table = result._table
    if table.has_background and label == table.predicted.background:
        return "(missed)" if label is None else f"{label} (background)"
    name = printable(
        column_text(result)(label), NAME if table.facts.scope == "local" else NAME // 2
    )
    if label is not None and label == table.predicted.noise:
        return f"{name} (noise)"
    return name
