"""One self-contained HTML page: the verdict, then pictures and sortable tables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple

from jinja2 import Environment
from markupsafe import Markup

from clustscore.display import (
    agreements,
    benchmarks,
    charts,
    comparisons,
    leaderboards,
    objects,
    svg,
)
from clustscore.display.html import as_html
from clustscore.display.maps import object_map
from clustscore.display.nouns import group_noun, predicted_name, row_text
from clustscore.display.outline import Bar, Block, Notes, Tabular, decimal, percent
from clustscore.findings.standings import standings
from clustscore.indices.declaration import Declaration
from clustscore.support.terms import either, option
from clustscore.support.wording import printable

if TYPE_CHECKING:
    from clustscore.results.agreements import Agreement
    from clustscore.results.benchmarks import Benchmark
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard

_MOST_ROWS = 500
_MOST_DETAILED = 20
_AS_OBJECTS = (
    "AP is matched ÷ (matched + missed + spurious). In pictures, the reference's objects are "
    "filled and the predicted ones outlined."
)


class Section(NamedTuple):
    title: str
    blocks: list[Block]
    # As SVG, in which users' text is already escaped.
    figures: tuple[str, ...] = ()
    is_folded: bool = False


class Page(NamedTuple):
    title: str
    verdict: str
    summary: list[Block]
    sections: list[Section]
    indices: Iterable[Declaration]
    reading: Sequence[str] = ()


def page(result: Any) -> str:
    makers: dict[str, Callable[[Any], Page]] = {
        "Comparison": _of_one,
        "Leaderboard": _of_leaderboard,
        "Agreement": _of_agreement,
        "Benchmark": _of_benchmark,
    }
    content = makers[type(result).__name__](result)
    glossary = Tabular(None, [[i.heading, f"{i.title}. {i.meaning}"] for i in content.indices])
    content.sections.append(Section("What the indices mean", [glossary]))
    if content.reading:
        content.sections.append(Section("How the labels were read", [*content.reading]))
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(html=lambda block: Markup(as_html(block)), printable=printable)
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(page=content)


def _findings(result: Comparison) -> Iterator[Block]:
    if result._is_of_objects:
        yield objects.threshold_table(result)
        yield objects.fates_line(result._objects[0])
        return
    for worst in result._account.clusters(1):
        if not worst.lost_to:
            yield "Every reference cluster was found whole."
            return
        name, lost = row_text(result)(worst.label), worst.lost_to[0]
        yield (
            f"The worst cluster is {name}: {percent(worst.recall).text} of it was found, and "
            f"{percent(lost.share).text} went to {predicted_name(result, lost.label)}."
        )
    if "nca" in result.scores:
        yield Bar({"NCA": max(result.scores["nca"], 0), **result._account.loss})


def _verdict(result: Comparison, index: Declaration) -> str:
    verdict = f"{index.heading} {decimal(result.scores[index.key]).text}"
    if found := result.intervals.get(index.key):
        verdict += f" ({decimal(found.low).text} to {decimal(found.high).text})"
    return verdict


def _pictures(result: Comparison) -> tuple[str, ...]:
    if result._is_of_objects:
        maps = (object_map(scene, result._objects[0]) for scene in result._scenes)
        return tuple(map(svg.label_image, maps))
    if not len(result._account.recall):
        return ()
    return svg.heat_map(charts.confusion(result)), svg.dots(charts.recall(result))


def _cases(result: Comparison, most: int) -> list[Section]:
    if not result._is_of_objects:
        return [Section("Clusters", list(comparisons.cluster_table(result, most)))]
    return [
        Section("Missed objects", list(objects.worst_objects(result, most))),
        Section("Spurious objects", list(objects.largest_spurious(result, most))),
    ]


def _by_group(result: Comparison) -> tuple[str, ...]:
    if result._table.groups is None:
        return ()
    # Matplotlib is slow to import, so only a page that needs it does.
    from clustscore.display.figures.groups import groups, groups_size
    from clustscore.display.figures.inline import as_svg

    return (as_svg(groups, result, groups_size(result)),)


def _on_outcomes(result: Comparison) -> str:
    if result._table.overlap or not any(result._account.loss.values()):
        return ""
    return (
        f"To list the points that went wrong, {either('call cs.outcomes', 'pass --outcomes FILE')}."
    )


def _of_one(result: Comparison) -> Page:
    lead, reading = (
        result._indices[0],
        [note.text for note in result._marked_notes() if note.is_routine],
    )
    is_coreference = comparisons.is_coreference(result)
    scores = (comparisons.coreference_table if is_coreference else comparisons.score_table)(result)
    sections = [
        Section("Where it goes wrong", [], _pictures(result)),
        *_cases(result, _MOST_ROWS),
        Section("Scores", [scores]),
    ]
    if result._objects and not result._is_of_objects:
        sections.append(Section("Objects", [objects.threshold_table(result)]))
    if strip := _by_group(result):
        table = list(comparisons.group_table(result, _MOST_ROWS))
        sections.insert(1, Section(f"{group_noun(result).title()}s", table, strip))
    summary: list[Block] = [
        f"{comparisons.scale_of(lead)}.",
        *_findings(result),
        _AS_OBJECTS if result._is_of_objects else _on_outcomes(result),
        Notes([note for note in result.notes if note not in reading]),
    ]
    top = comparisons.heading(result), _verdict(result, lead), summary
    return Page(*top, sections, result._indices, reading)


def _of_leaderboard(board: Leaderboard) -> Page:
    best, lead = board._first, board._lead
    picture = (svg.dots(charts.distances(board)),) if board.behind else ()
    which = "each" if len(board) <= _MOST_DETAILED else f"each of the best {_MOST_DETAILED}"
    sections = [
        Section("Ranking", list(leaderboards.ranking_tables(board)), picture),
        Section("Where they go wrong", [f"Open {which} for its pictures and its worst cases."]),
        *(_details(result, lead) for result in [*board.values()][:_MOST_DETAILED]),
    ]
    verdict = leaderboards.verdict(board).removesuffix(".")
    scale = f"{lead.heading}: {comparisons.scale_of(lead)}."
    doubts = [note.text for note in leaderboards.notes_of(board) if not note.is_routine]
    return Page(
        title=leaderboards.heading(board),
        verdict=verdict or f"{best.predicted} ranks first: {_verdict(best, lead)}",
        summary=[scale, _next_step(board), Notes(doubts)],
        sections=sections,
        indices=board._indices,
        reading=[note.text for note in leaderboards.notes_of(board) if note.is_routine],
    )


def _next_step(board: Leaderboard) -> str:
    if board._first.intervals:
        return "Below the ranking, each prediction opens to show where it goes wrong."
    return f"To learn whether the lead is more than luck, pass {option('interval', True)}."


def _details(result: Comparison, lead: Declaration) -> Section:
    blocks = list(_findings(result))
    for section in _cases(result, _MOST_ROWS // 5):
        blocks += section.blocks
    title = f"{result.predicted}: {_verdict(result, lead)}"
    return Section(title, blocks, _pictures(result) + _by_group(result), is_folded=True)


def _of_agreement(result: Agreement) -> Page:
    from clustscore.display.figures.groups import agreement, agreement_size
    from clustscore.display.figures.inline import as_svg

    picture = as_svg(agreement, result, agreement_size(result))
    runs = Section("Runs", list(agreements.runs_table(result, _MOST_ROWS)), (picture,))
    top = agreements.heading(result), agreements.verdict(result)
    return Page(*top, [], [runs], [result._index], result.notes)


def _of_benchmark(result: Benchmark) -> Page:
    lead = result._indices[0]
    first = standings(result._rows, lead)[0]
    verdict = f"{first.method} ranks first: median {lead.heading} {decimal(first.value).text}"
    summary: list[Block] = [benchmarks.significance(result), Notes(result.notes)]
    sections = list(_benchmark_sections(result))
    return Page(benchmarks.heading(result), verdict, summary, sections, result._indices)


def _benchmark_sections(result: Benchmark) -> Iterator[Section]:
    from clustscore.display.figures.benchmarks import heatmap, heatmap_size, ranking, ranking_size
    from clustscore.display.figures.inline import as_svg

    spread = as_svg(ranking, result, ranking_size(result))
    yield Section("Ranking", [benchmarks.ranking_table(result)], (spread,))
    yield Section("Data sets", [], (as_svg(heatmap, result, heatmap_size(result)),))
    if len(result._indices) > 1:
        tables = (
            benchmarks.by_index_table(result),
            benchmarks.correlation_table(result, lead_only=False),
        )
        yield Section("Does the index matter?", list(tables))
    if len(result._methods) > 1:
        how = f"Wilcoxon's signed-rank test over the data sets; the clearest {_MOST_ROWS} at most."
        yield Section("Methods in pairs", [how, benchmarks.tests_table(result, _MOST_ROWS)])
    if result.failures:
        yield Section("Failures", list(benchmarks.failure_blocks(result, _MOST_ROWS)))
