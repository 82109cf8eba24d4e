"""The pictures of a page, as SVG. Each imports what draws it, so that text needs none of that."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from clustscore.display.outline import Picture

if TYPE_CHECKING:
    from clustscore.results.agreements import Agreement
    from clustscore.results.benchmarks import Benchmark
    from clustscore.results.comparisons import Comparison
    from clustscore.results.leaderboards import Leaderboard
    from clustscore.results.levels import Levels
    from clustscore.results.studies import Study


def of_errors(result: Comparison) -> Iterator[Picture]:
    from clustscore.display import charts, svg
    from clustscore.display.maps import object_map

    if result._is_of_objects:
        for scene in result._scenes:
            yield Picture(partial(svg.label_image, object_map(scene, result._objects[0])))
    elif len(result._account.recall):
        yield Picture(partial(svg.heat_map, charts.confusion(result)))
        yield Picture(partial(svg.dots, charts.recall(result)))


def groups(result: Comparison) -> str:
    from clustscore.display.figures import groups, inline

    return inline.as_svg(groups.groups, result, groups.groups_size(result))


def distances(board: Leaderboard) -> str:
    from clustscore.display import charts, svg

    return svg.dots(charts.distances(board))


def agreement(result: Agreement) -> str:
    from clustscore.display.figures import groups, inline

    return inline.as_svg(groups.agreement, result, groups.agreement_size(result))


def ranking(result: Benchmark) -> str:
    from clustscore.display.figures import benchmarks, inline

    return inline.as_svg(benchmarks.ranking, result, benchmarks.ranking_size(result))


def heatmap(result: Benchmark) -> str:
    from clustscore.display.figures import benchmarks, inline

    return inline.as_svg(benchmarks.heatmap, result, benchmarks.heatmap_size(result))


def study(result: Study) -> str:
    from clustscore.display.figures import inline, studies

    return inline.as_svg(studies.study, result, studies.study_size(result))


def ranks(result: Study) -> str:
    from clustscore.display.figures import inline, ranks

    return inline.as_svg(ranks.ranks, result, ranks.ranks_size(result))


def levels(result: Levels) -> str:
    from clustscore.display.figures import inline, levels

    return inline.as_svg(levels.levels, result, levels.SIZE)
