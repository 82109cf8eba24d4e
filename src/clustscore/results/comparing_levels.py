"""compare_levels(), which hands its arguments to the driver."""

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import Any, Unpack

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.frames import runs_of
from clustscore.errors import InputError
from clustscore.findings.hierarchy.cuts import default_cuts
from clustscore.findings.hierarchy.trees import check_leaves, check_options, cut, merges_of
from clustscore.indices.catalogue import IndexChoice
from clustscore.inference.settings import Fixed, Model, Sampling, Seed
from clustscore.labellings.clustering import Clustering
from clustscore.labellings.runs import is_array
from clustscore.pairing.paths import Paths, check_levels
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction, named_in_errors
from clustscore.reading.level_arguments import LevelledReference
from clustscore.results.level_driver import OnPaths, levels_of
from clustscore.results.levels import Levels
from clustscore.results.requests import request_for
from clustscore.rules.options import Options, reusable, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import narrowed
from clustscore.support.containers import column_names, is_graph_clustering, rereadable
from clustscore.support.mappings import LazyMapping
from clustscore.table.labels import Label

_ENOUGH_TO_TELL = 1000


@takes_options()
def compare_levels(
    levels: Any,
    predictions: Any,
    *,
    indices: IndexChoice | None = None,
    interval: bool = False,
    chance: bool = False,
    chance_model: Model | None = None,
    chance_fixed: Fixed | None = None,
    rng: Seed = None,
    iou: float | Iterable[float] | None = None,
    sampling: Sampling | None = None,
    **options: Unpack[Options],
) -> Levels:
    """Rank predictions at each level of a reference, and find which clusters they mix.

    Args:
        levels: A mapping from each level's name to its labels, or a data frame with a column for
            each level, in any order.
        predictions: A mapping from name to labels, a data frame, one labelling, or a dendrogram
            as for `score_cuts`. The cuts of a dendrogram are named by their number of clusters.
        indices: As for `compare`.
        interval: As for `compare_many`.
        chance: As for `compare_many`.
        chance_model: As for `compare`.
        chance_fixed: As for `compare`.
        rng: The seed for intervals and chance.
        iou: As for `compare`.
        sampling: As for `compare_many`.

    Examples:
        >>> levels = {"lineage": ["T", "T", "B", "B"], "type": ["CD4", "CD8", "B", "B"]}
        >>> result = compare_levels(levels, {"two": [0, 0, 1, 1], "three": [0, 1, 2, 2]})
        >>> list(result["lineage"]), list(result["type"])
        (['two', 'three'], ['three', 'two'])
        >>> result.pairs["two"]
        [{'a': 'CD4', 'b': 'CD8', 'level': 'type', 'share': 0.5}]
    """
    request = request_for(
        indices=indices,
        interval=interval,
        chance=chance,
        chance_model=chance_model,
        chance_fixed=chance_fixed,
        rng=rng,
        iou=iou,
        sampling=sampling,
    )
    options = reusable(options)
    rules = rules_from(options)
    reference = LevelledReference(_levels_in(levels), options, rules, request.points)
    predictions = rereadable(predictions)
    refuse_table("compare_levels", predictions)
    if _is_dendrogram(predictions, reference.size):
        named, prefix = _cuts_of(predictions, reference, options), "cut "
    else:
        named, prefix = _predictions_in(predictions, reference), ""

    def each() -> Iterator[OnPaths]:
        for name, predicted in named.items():
            with named_in_errors(name):
                points, paths = reference.paired({"predicted": predicted})
            yield (
                Prediction(name, "", points, is_named_in_errors=len(named) > 1, folder=prefix),
                paths,
            )

    def together(first: Label, other: Label) -> tuple[Points, Paths]:
        return reference.paired({"a": named[first], "b": named[other]})

    return levels_of(each(), together, rules, request)


def _levels_in(given: Any) -> dict[Label, Any]:
    refuse_table("compare_levels", given)
    columns = column_names(given)
    if columns is None and not isinstance(given, Mapping):
        raise InputError(
            'Pass the levels by name, as in {"lineage": ..., "cell_type": ...}, or as a data frame '
            "with a column for each. For a reference of one level, use compare_many."
        )
    check_levels(list(given if columns is None else columns))
    levels = runs_of(given).by_name
    refuse_table("compare_levels", *levels.values())
    return {name: rereadable(labels) for name, labels in levels.items()}


def _predictions_in(given: Any, reference: LevelledReference) -> Mapping[Label, Any]:
    if _is_one_labelling(given, reference.shape):
        return {"predicted": given}
    named = runs_of(given, reference.size).by_name
    if not named:
        raise InputError("There are no predictions. Pass a mapping from name to labels.")
    refuse_table("compare_levels", *named.values())
    return {name: rereadable(labels) for name, labels in named.items()}


def _is_dendrogram(given: Any, n_points: int) -> bool:
    """Unlike an array of runs, a linkage has no axis as long as the points."""
    if not is_array(given):
        return hasattr(given, "fit") and column_names(given) is None
    if len(given.shape) != 2 or given.shape[1] not in (2, 4):
        return False
    is_linkage = given.shape[1] == 4 and np.asarray(given).dtype.kind == "f"
    return bool(given.shape[0] == n_points - 1 or (is_linkage and n_points not in given.shape))


def _cuts_of(linkage: Any, reference: LevelledReference, options: Options) -> Mapping[Label, Any]:
    check_options(options)
    merges = merges_of(linkage)
    check_leaves(reference.labelling, len(merges) + 1)
    most = default_cuts(len(merges) + 1, reference.most_clusters)
    return LazyMapping({k: k for k in range(1, most + 1)}, lambda k: narrowed(cut(merges, k)))


def _is_one_labelling(given: Any, image: tuple[int, ...] | None) -> bool:
    if isinstance(given, Clustering | range) or is_graph_clustering(given):
        return True
    if is_array(given) or (column_names(given) is None and hasattr(given, "__array__")):
        shape = tuple(getattr(given, "shape", ()))
        return len(shape) < 2 or shape == image
    if not isinstance(given, Mapping | list | tuple) or not given:
        return False
    values = given.values() if isinstance(given, Mapping) else given
    return not any(map(_may_be_a_run, islice(values, _ENOUGH_TO_TELL)))


def _may_be_a_run(value: Any) -> bool:
    """Unlike a label, or a cluster's members. An estimator is a slip for its labels."""
    if isinstance(value, str | bytes | Set):
        return False
    return isinstance(value, Iterable | Clustering) or hasattr(value, "fit")
