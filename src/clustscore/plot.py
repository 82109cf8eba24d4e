"""Matplotlib figures. Each function draws on `ax`, or on a new figure, and returns the axes."""

# ruff: noqa: E402

from numpy.typing import ArrayLike

from clustscore.counting.confusion import refuse_table
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import ruled
from clustscore.display.maps import object_map
from clustscore.findings.objects import Objects
from clustscore.findings.scenes import scene_of
from clustscore.findings.thresholds import thresholds_of
from clustscore.labellings.clustering import Labels
from clustscore.reading.arguments import pair
from clustscore.rules.options import rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.extras import require_extra

require_extra("plot", "clustscore.plot")

from collections.abc import Sequence
from typing import TypeVar, Unpack

import numpy as np
from matplotlib.axes import Axes

from clustscore.counting.confusion import Confusion
from clustscore.display import charts
from clustscore.display.charts import MOST_SHOWN
from clustscore.display.figures import benchmarks, comparisons, dendrograms, scatter, studies
from clustscore.display.figures import groups as by_group
from clustscore.display.figures import levels as by_level
from clustscore.display.figures import ranks as by_rank
from clustscore.display.figures.objects import label_image
from clustscore.errors import InputError
from clustscore.findings.studies.grids import Grid
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index
from clustscore.results.agreements import Agreement
from clustscore.results.benchmarks import Benchmark
from clustscore.results.comparing import compare
from clustscore.results.comparisons import Comparison
from clustscore.results.cuts import Cuts
from clustscore.results.leaderboards import Leaderboard
from clustscore.results.levels import Levels
from clustscore.results.studies import Study
from clustscore.rules.options import Options
from clustscore.support.wording import no_such

__all__ = [
    "agreement",
    "confusion",
    "cuts",
    "groups",
    "heatmap",
    "levels",
    "objects",
    "points",
    "ranking",
    "ranks",
    "recall",
    "study",
]

Kind = TypeVar("Kind")


def _expect(given: object, kind: type[Kind], source: str) -> Kind:
    if not isinstance(given, kind):
        raise InputError(f"This plot takes the result of {source}, not a {type(given).__name__}.")
    return given


def _comparison(given: Comparison | Confusion, most: int = 1) -> Comparison:
    if not isinstance(most, int | np.integer) or most < 1:
        raise InputError(f"most must be a whole number from 1, not {most}.")
    if isinstance(given, Confusion):
        given = compare(given, indices="nca")
    found = _expect(given, Comparison, "compare, or a Confusion")
    if not len(found._account.recall):
        raise InputError("No point is in any class, so there is nothing to draw.")
    return found


def confusion(
    result: Comparison | Confusion, *, ax: Axes | None = None, most: int = MOST_SHOWN
) -> Axes:
    """The table with matched clusters on the diagonal, and unmatched ones beyond a line.

    Colour is the share of the class. Of more than `most` classes, the worst are shown.
    """
    return comparisons.confusion(charts.confusion(_comparison(result, most), most), ax)


def recall(
    result: Comparison | Confusion, *, ax: Axes | None = None, most: int = MOST_SHOWN
) -> Axes:
    """Each class's recall, worst first, with its 95% Jeffreys interval."""
    return comparisons.dots(charts.recall(_comparison(result, most), most), ax)


def groups(result: Comparison | Confusion, *, ax: Axes | None = None) -> Axes:
    """For the first few indices, a dot for each group, beside their mean and the pooled score."""
    if (found := _comparison(result))._table.groups is None:
        raise InputError("This comparison has no groups. Pass groups= to compare.")
    return by_group.groups(found, ax)


@takes_options()
def points(
    xy: ArrayLike,
    reference: Labels,
    predicted: Labels,
    *,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """Points by class, crossed where they lie outside its match under NCA.

    `xy` has two coordinates for each point, in the reference's order. The legend names the worst
    classes, and points that the options leave out are grey.
    """
    return scatter.points(xy, reference, predicted, ax, options)


@takes_options()
def objects(
    reference: Labels,
    predicted: Labels,
    iou: float = 0.5,
    *,
    ax: Axes | None = None,
    **options: Unpack[Options],
) -> Axes:
    """A 2-D label image with its matched, missed and spurious objects told apart.

    The reference's objects are filled, and the predicted ones outlined. They match at the threshold
    `iou`, as in `match_objects`, and `background` is 0 unless it is given.
    """
    refuse_table("plot.objects", reference, predicted)
    threshold, *others = thresholds_of(iou)
    if others:
        raise InputError("A picture shows one threshold. Pass iou=0.5 or the like.")
    options.setdefault("background", 0)
    pixels = pair({"reference": reference, "predicted": predicted}, options, "pixels")
    if pixels.shape is None or len(pixels.shape) != 2 or pixels.groups is not None:
        raise InputError(
            "plot.objects takes two images of two dimensions, without groups. "
            "Of a volume, pass a slice, such as volume[10]."
        )
    table = ruled(pixels, rules_from(options))
    warn_of_doubts(table)
    found = Objects(table, threshold)
    ours, theirs = (vector.codes.reshape(pixels.shape) for vector in pixels.vectors.values())
    scene = scene_of(pixels, ours, theirs, longest_side=2048)
    return label_image(object_map(scene, found), pixels.shape, ax)


def agreement(result: Agreement, *, ax: Axes | None = None) -> Axes:
    """A heat map of every run against every other."""
    return by_group.agreement(_expect(result, Agreement, "agreement"), ax)


def cuts(result: Cuts, *, ax: Axes | None = None) -> Axes:
    """The score against the number of clusters, with the best cut and the reference's k marked."""
    return dendrograms.cuts(_expect(result, Cuts, "score_cuts"), ax)


def levels(result: Levels, *, ax: Axes | None = None) -> Axes:
    """Each level's scores against the predictions' numbers of clusters, with the best named."""
    return by_level.levels(_expect(result, Levels, "compare_levels"), ax)


def ranking(
    result: Benchmark | Leaderboard, *, index: str | Index | None = None, ax: Axes | None = None
) -> Axes:
    """The methods or the predictions in order, with the best on top.

    Of a `Benchmark`, each method's median and quartiles, over a dot for each data set. Of a
    `Leaderboard`, each prediction's score with any interval; a cross marks one that is behind.
    """
    if isinstance(result, Leaderboard):
        chosen = _index_among([result._lead, *result._indices], index, "This leaderboard")
        return comparisons.dots(charts.scores(result, chosen), ax)
    result = _expect(result, Benchmark, "benchmark or compare_many")
    return benchmarks.ranking(result, ax, _index_among(result._indices, index, "This benchmark"))


def heatmap(result: Benchmark, *, index: str | Index | None = None, ax: Axes | None = None) -> Axes:
    """Each method's score on each data set, hardest data set on top. A cross marks a failure."""
    result = _expect(result, Benchmark, "benchmark")
    return benchmarks.heatmap(result, ax, _index_among(result._indices, index, "This benchmark"))


def study(result: Study, *, index: str | Index | None = None, ax: Axes | None = None) -> Axes:
    """Every run as a dot, by method and data set. With `along`, curves with their 95% bands."""
    return studies.study(result, ax, _grid(result, index))


def ranks(result: Study, *, index: str | Index | None = None, ax: Axes | None = None) -> Axes:
    """The critical-difference diagram: each method's mean rank over the data sets.

    A bar joins methods that Wilcoxon's test with Holm's correction cannot tell apart at 5%.
    """
    grid = _grid(result, index)
    if len(grid.ranked_methods) < 2:
        raise InputError("The diagram needs two methods in the ranking. Use plot.study.")
    return by_rank.ranks(result, ax, grid)


def _grid(result: Study, index: str | Index | None) -> Grid:
    result = _expect(result, Study, "study")
    return result._grids[result._indices.index(_index_among(result._indices, index, "This study"))]


def _index_among(
    indices: Sequence[Declaration], wanted: str | Index | None, owner: str
) -> Declaration:
    """The first, if none is wanted."""
    key = wanted.key if isinstance(wanted, Index) else wanted
    known = {index.key: index for index in indices}
    if key is not None and key not in known:
        raise no_such(owner, "index key", key, known)
    return known[key or indices[0].key]
