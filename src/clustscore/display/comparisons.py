"""The outline of a comparison."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from clustscore.display import clusters, objects, pictures, scores
from clustscore.display.nouns import cluster_noun, extent, group_noun
from clustscore.display.outline import (
    PAGE_ROWS,
    Block,
    Either,
    Headline,
    Lines,
    Notes,
    Picture,
    Section,
)
from clustscore.support.terms import either
from clustscore.support.wording import plural
from clustscore.views.choosing import cluster_counts

if TYPE_CHECKING:
    from clustscore.results.comparisons import Comparison

_MOST_CLUSTERS = 20
_AS_OBJECTS = (
    "AP is matched ÷ (matched + missed + spurious). In pictures, the reference's objects are "
    "filled and the predicted ones outlined."
)


def of_comparison(result: Comparison) -> Iterator[Block]:
    # No index may suit one group, though they suit the whole.
    if not result.scores:
        yield Either([Lines([_heading(result)])], [Headline(_heading(result), "No score")])
        yield Notes(result._marked_notes())
        return
    yield Either(_opening_of_text(result), _opening_of_page(result))
    yield Section("Where it goes wrong", pictures.of_errors(result), is_for_pages=True)
    yield Section(f"{group_noun(result).title()}s", _groups(result), is_for_pages=True)
    yield from _cases(result, PAGE_ROWS)
    yield Section("Scores", scores.in_full(result), is_for_pages=True)
    yield Section("Objects", _objects_beside_clusters(result), is_for_pages=True)
    yield Either(in_text=[clusters.loss_line(result)])
    yield Notes(result._marked_notes())
    yield scores.glossary(result._indices)


def details(result: Comparison) -> Iterator[Block]:
    """For a page that has several predictions."""
    yield from pictures.of_errors(result)
    if result.groups:
        yield Picture(partial(pictures.groups, result))
    yield from _worst(result)
    for section in _cases(result, PAGE_ROWS // 5):
        yield from section.blocks


def _heading(result: Comparison) -> str:
    k, k_predicted = cluster_counts(result._table)
    return (
        f"{result.reference} vs {result._title}: {extent(result)}, "
        f"{k:,} reference and {plural(k_predicted, f'predicted {cluster_noun(result)}')}"
    )


def _opening_of_text(result: Comparison) -> Iterator[Block]:
    yield Lines([_heading(result)])
    if result._is_of_objects:
        yield objects.threshold_table(result)
        yield from scores.in_brief(result)
        yield objects.fates_line(result._objects[0])
    else:
        yield from scores.in_brief(result)
        yield from _objects_beside_clusters(result)


def _opening_of_page(result: Comparison) -> Iterator[Block]:
    lead = result._indices[0]
    yield Headline(_heading(result), scores.in_a_phrase(result, lead))
    yield f"{scores.scale_of(lead)}."
    yield from _worst(result)
    if result._is_of_objects:
        yield _AS_OBJECTS
    elif not result._table.overlap and any(result.loss.values()):
        how = either("call cs.outcomes", "add --outcomes FILE to clustscore compare")
        yield f"To list the points that went wrong, {how}."


def _worst(result: Comparison) -> Iterator[Block]:
    if result._is_of_objects:
        yield objects.threshold_table(result)
        yield objects.fates_line(result._objects[0])
    else:
        yield from clusters.worst_cluster(result)


def _groups(result: Comparison) -> Iterator[Block]:
    if result.groups:
        yield Picture(partial(pictures.groups, result))
        yield from clusters.group_table(result, PAGE_ROWS)


def _cases(result: Comparison, on_page: int) -> Iterator[Section]:
    has_long_opening = result._is_of_objects or scores.is_coreference(result)
    in_text = _MOST_CLUSTERS // 2 if has_long_opening else _MOST_CLUSTERS
    if result._is_of_objects:
        missed = partial(objects.worst_objects, result)
        yield Section("Missed objects", [Either(missed(in_text), missed(on_page))])
        spurious = objects.largest_spurious(result, on_page)
        yield Section("Spurious objects", spurious, is_for_pages=True)
    else:
        worst = partial(clusters.cluster_table, result)
        yield Section("Classes", [Either(worst(in_text), worst(on_page))])


def _objects_beside_clusters(result: Comparison) -> Iterator[Block]:
    if result._objects and not result._is_of_objects:
        yield objects.threshold_table(result)
