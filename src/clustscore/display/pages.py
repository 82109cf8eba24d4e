"""One self-contained HTML page: the verdict, then pictures and sortable tables."""

import io
import warnings
from collections.abc import Callable, Iterable, Iterator
from importlib.resources import files
from typing import Any, NamedTuple

import matplotlib
from jinja2 import Environment
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from clustscore import plot
from clustscore.comparison.leaderboard import Leaderboard
from clustscore.comparison.result import Comparison
from clustscore.display import benchmarks, comparisons
from clustscore.display.blocks import Block, Notes, Table, as_html, decimal, percent
from clustscore.indices.base import Index, meaning
from clustscore.plot.benchmarks import heatmap_size, ranking_size
from clustscore.plot.comparisons import confusion_size, recall_size
from clustscore.suite.results import Benchmark
from clustscore.support.wording import printable

_MOST_ROWS = 500
_MOST_DETAILED = 8


class Section(NamedTuple):
    title: str
    blocks: list[Block]
    figures: tuple[Markup, ...] = ()


class Page(NamedTuple):
    title: str
    verdict: str
    summary: list[Block]
    sections: list[Section]
    indices: Iterable[Index]


def page(result: Any) -> str:
    if isinstance(result, Benchmark):
        content = _of_benchmark(result)
    else:
        content = _of_leaderboard(result) if isinstance(result, Leaderboard) else _of_one(result)
    glossary = Table(None, [[i.key.upper(), f"{i.title}. {meaning(i)}"] for i in content.indices])
    content.sections.append(Section("What the indices mean", [glossary]))
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(html=lambda block: Markup(as_html(block)), printable=printable)
    template = files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return environment.from_string(template).render(page=content)


def _figure(draw: Callable[..., Any], result: Any, size: tuple[float, float]) -> Markup:
    figure, svg = Figure(figsize=size, layout="constrained"), io.StringIO()
    # Text stays text, so the browser's fonts supply the glyphs that Matplotlib's lack.
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "0"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        ax = draw(result, ax=figure.add_subplot())
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    opening = f'<svg role="img" aria-label="{escape(ax.get_title("left"))}"'
    return Markup(opening + svg.getvalue().partition("<svg")[2])


def _findings(result: Comparison) -> str:
    (worst,) = result._account.clusters(1)
    if worst.recall == 1:
        return "Every reference cluster was found whole."
    name, lost = result._texts[0][worst.label], worst.lost_to[0]
    return (
        f"The worst cluster is {name}: {percent(worst.recall).text} of it was found, and "
        f"{percent(lost.share).text} went to {result._texts[1][lost.label]}."
    )


def _verdict(result: Comparison, index: Index) -> str:
    verdict = f"{index.key.upper()} {decimal(result.scores[index.key]).text}"
    if found := result.intervals.get(index.key):
        verdict += f" ({decimal(found.low).text} to {decimal(found.high).text})"
    return verdict


def _pictures(result: Comparison) -> tuple[Markup, ...]:
    return (
        _figure(plot.confusion, result, confusion_size(result)),
        _figure(plot.recall, result, recall_size(result)),
    )


def _of_one(result: Comparison) -> Page:
    lead = result._indices[0]
    sections = [
        Section("Where it goes wrong", [], _pictures(result)),
        Section("Clusters", list(comparisons.cluster_table(result, _MOST_ROWS))),
        Section("Scores", [comparisons.score_table(result)]),
    ]
    summary: list[Block] = [
        f"{comparisons.scale_of(lead)}.",
        _findings(result),
        Notes(result.notes),
    ]
    return Page(
        comparisons.heading(result), _verdict(result, lead), summary, sections, result._indices
    )


def _of_leaderboard(ranked: Leaderboard) -> Page:
    best, lead = next(iter(ranked.values())), ranked._lead
    ranking: list[Block] = [comparisons.leaderboard_table(ranked)]
    if len(ranked) > _MOST_DETAILED:
        ranking.append(f"The best {_MOST_DETAILED} are shown in detail below.")
    sections = [Section("Ranking", ranking)]
    for result in list(ranked.values())[:_MOST_DETAILED]:
        blocks = [_findings(result), *comparisons.cluster_table(result, _MOST_ROWS // 5)]
        sections.append(
            Section(f"{result.predicted}: {_verdict(result, lead)}", blocks, _pictures(result))
        )
    summary: list[Block] = [f"{comparisons.scale_of(lead)}.", comparisons.leaderboard_notes(ranked)]
    verdict = f"{best.predicted} ranks first: {_verdict(best, lead)}"
    return Page(
        comparisons.leaderboard_heading(ranked), verdict, summary, sections, ranked._indices
    )


def _of_benchmark(result: Benchmark) -> Page:
    lead = result._indices[0]
    first = result._standings(lead)[0]
    verdict = f"{first.method} ranks first: median {lead.key.upper()} {decimal(first.value).text}"
    summary: list[Block] = [benchmarks.significance(result), Notes(result.notes)]
    sections = list(_benchmark_sections(result))
    return Page(benchmarks.heading(result), verdict, summary, sections, result._indices)


def _benchmark_sections(result: Benchmark) -> Iterator[Section]:
    spread = _figure(plot.ranking, result, ranking_size(result))
    yield Section("Ranking", [benchmarks.ranking_table(result)], (spread,))
    yield Section("Data sets", [], (_figure(plot.heatmap, result, heatmap_size(result)),))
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
