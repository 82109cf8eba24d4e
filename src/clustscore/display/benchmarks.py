"""The outline of a benchmark."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from clustscore.display import pictures
from clustscore.display.outline import (
    PAGE_ROWS,
    Block,
    Cell,
    Either,
    Headline,
    Notes,
    Number,
    Picture,
    Section,
    Tabular,
    decimal,
    pvalue,
)
from clustscore.display.scores import glossary
from clustscore.findings.standings import fewest_data_sets, paired_tests, standings, with_failures
from clustscore.support.terms import either
from clustscore.support.wording import Note, listing, plural, printable

if TYPE_CHECKING:
    from clustscore.results.benchmarks import Benchmark

_LEVEL = 0.05
_MOST_FAILURES = 10


def of_benchmark(result: Benchmark) -> Iterator[Block]:
    heading = _heading(result)
    yield Either([heading], [Headline(heading, _verdict(result))])
    yield Section("Ranking", [Picture(partial(pictures.ranking, result)), _ranking_table(result)])
    yield _significance(result)
    yield Section("Data sets", [Picture(partial(pictures.heatmap, result))])
    if len(result._indices) > 1:
        with_first = _correlation_table(result, lead_only=True)
        every = _correlation_table(result, lead_only=False)
        tables = _by_index_table(result), Either([with_first], [every])
        yield Section("Does the index matter?", tables)
    if len(result._methods) > 1:
        yield Section("Methods in pairs", _tests(result), is_for_pages=True)
    failures = partial(_failure_blocks, result)
    yield Section("Failures", [Either(failures(_MOST_FAILURES), failures(PAGE_ROWS))])
    yield Notes(map(Note, [*result.notes, *on_reuse(result)]))
    yield glossary(result._indices)


def on_reuse(result: Benchmark) -> Iterator[str]:
    if result._reused:
        yield f"Reused {plural(result._reused, 'fit')} from an earlier run in the same folder."


def _verdict(result: Benchmark) -> str:
    lead = result._indices[0]
    first = standings(result._rows, lead)[0]
    return f"{first.method} ranks first: median {lead.heading} {decimal(first.value).text}"


def _heading(result: Benchmark) -> str:
    return (
        f"{plural(len(result._methods), 'method')} on "
        f"{plural(len(result._data_sets), 'data set')}, "
        f"ranked by the median {result._indices[0].heading}"
    )


def _ranking_table(result: Benchmark) -> Tabular:
    lead, total = result._indices[0], len(result._data_sets)
    rows: list[list[Cell]] = []
    best = lead.merit(with_failures(result._rows, lead))
    for standing in standings(result._rows, lead):
        hardest = np.argmin(best[result._methods.index(standing.method)])
        low, high = (decimal(q).text for q in (standing.lower_quartile, standing.upper_quartile))
        rows.append(
            [
                Number(str(standing.rank), standing.rank),
                standing.method,
                decimal(standing.value),
                decimal(standing.mean),
                Number(f"{low} to {high}", standing.lower_quartile),
                Number(f"{standing.covered}/{total}", standing.covered),
                result._data_sets[hardest],
            ]
        )
    return Tabular(["rank", "method", "median", "mean", "quartiles", "covered", "worst on"], rows)


def _by_index_table(result: Benchmark) -> Tabular:
    places = {
        (s.method, s.index): Number(f"{s.rank} ({s.value:z.2f})", s.rank) for s in result.ranking
    }
    rows: list[list[Cell]] = [
        [standing.method, *(places[standing.method, index.key] for index in result._indices)]
        for standing in standings(result._rows, result._indices[0])
    ]
    return Tabular(["rank (median) by", *(index.heading for index in result._indices)], rows)


def _significance(result: Benchmark) -> str:
    lead = result._indices[0]
    first, *others = (standing.method for standing in standings(result._rows, lead))
    if not others:
        return ""
    test = f"Wilcoxon's test with Holm's correction, at {_LEVEL:.0%}"
    total, needed = len(result._data_sets), fewest_data_sets(len(result._methods), _LEVEL)
    if total < needed:
        return (
            f"{plural(total, 'data set')} {'is' if total == 1 else 'are'} too few for any claim "
            f"that one method is better: {len(result._methods)} methods need {needed} ({test})."
        )
    apart = {
        frozenset([t.method_a, t.method_b])
        for t in paired_tests(result._rows, lead)
        if t.pvalue < _LEVEL
    }
    close = [method for method in others if frozenset([first, method]) not in apart]
    finding = (
        f"cannot be told apart from {listing(close, most=10)}" if close else "differs from all"
    )
    return f"{first} {finding} ({test})."


def _tests(result: Benchmark) -> Iterator[Block]:
    yield f"Wilcoxon's signed-rank test over the data sets; the clearest {PAGE_ROWS} at most."
    every = paired_tests(result._rows, result._indices[0])
    tests = sorted(every, key=lambda test: test.pvalue)[:PAGE_ROWS]
    rows: list[list[Cell]] = [
        [t.method_a, t.method_b, decimal(t.mean_difference), pvalue(t.pvalue)] for t in tests
    ]
    yield Tabular(["method", "against", "mean difference", "p (Holm)"], rows)


def _correlation_table(result: Benchmark, *, lead_only: bool) -> Tabular:
    lead, names = result._indices[0].key, {index.key: index.heading for index in result._indices}
    rows: list[list[Cell]] = [
        [names[c.index_a], names[c.index_b], *map(decimal, (c.pearson, c.spearman, c.kendall))]
        for c in result.correlations
        if c.index_a == lead or not lead_only
    ]
    return Tabular(["index", "against", "Pearson", "Spearman", "Kendall (rankings)"], rows)


def _failure_blocks(result: Benchmark, most: int) -> Iterator[Block]:
    if not result.failures:
        return
    yield (
        f"{plural(len(result.failures), 'fit')} failed. A data set that a method did not cover "
        "counts as the index's worst score."
    )
    rows: list[list[Cell]] = [
        [f.method, f"{f.battery}/{f.dataset}", Number(str(f.k), f.k), printable(f.reason, 200)]
        for f in result.failures[:most]
    ]
    yield Tabular(["method", "data set", "k", "reason"], rows)
    if len(result.failures) > most:
        yield f"These are the first {most}; {either('.failures', '--format json')} has them all."
