"""compare() and compare_many(), which hand their arguments to the driver."""

from collections.abc import Iterable, Iterator, Sized
from typing import Any, Unpack

from clustscore.counting.confusion import Confusion, refuse_table, table_of
from clustscore.counting.frames import runs_of
from clustscore.errors import InputError
from clustscore.indices.catalogue import IndexChoice
from clustscore.inference.settings import Fixed, Model, Sampling, Seed
from clustscore.labellings.clustering import Clustering, Labels, title_of
from clustscore.labellings.runs import is_array
from clustscore.pairing.points import Points
from clustscore.pairing.predictions import Prediction, named_in_errors
from clustscore.reading.arguments import pair
from clustscore.results.comparisons import Comparison
from clustscore.results.driver import comparison_of_points, comparison_of_table, leaderboard_of
from clustscore.results.leaderboards import Leaderboard
from clustscore.results.requests import request_for
from clustscore.rules.options import Options, reusable, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.containers import rereadable
from clustscore.table.labels import Label


@takes_options()
def compare(
    reference: Labels | Confusion,
    predicted: Labels | None = None,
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
) -> Comparison:
    """Score a prediction, and account for each reference cluster.

    Args:
        reference: The reference labels, or a `Confusion`.
        predicted: The predicted labels.
        indices: Keys or `Index` objects, "coreference", "objects" or "all". The default is nca,
            acc, ari, ami, nmi and fm, or what suits overlapping clusters or mentions.
        interval: Add a 95% confidence interval to each score.
        chance: Add each score's chance level and p-value.
        chance_model: What random labels keep, as `model` of `cs.chance`. It implies `chance`.
        chance_fixed: Which side is not drawn, as `fixed` of `cs.chance`. It implies `chance`.
        rng: The seed for intervals and chance.
        iou: With an index of objects, the thresholds of `objects`; by default 0.5, 0.75 and 0.9.
        sampling: If the reference is a sample of entities, how it was drawn: "size" or "uniform".
            The scores are then estimates for the whole prediction, as from `extrapolate`.

    Examples:
        >>> result = compare(["a", "a", "b", "b"], [7, 7, 7, 3])
        >>> result.scores["nca"], result.matching
        (0.5, {'a': 7, 'b': 3})
        >>> result.clusters[0].label, result.clusters[0].recall
        ('b', 0.5)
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
    against, name = _name_of(reference, "reference"), _name_of(predicted, "predicted")
    if sampling:
        refuse_table("sampling=", reference)
    is_counted = isinstance(reference, Confusion) or predicted is None
    # Plain arrays have a quicker way, unless rules, samples or pictures need the points.
    if is_counted or not (options or sampling or request.points == "pixels"):
        table = table_of(reference, predicted, options, request.points)
        return comparison_of_table(table, request, against, name)
    rules = rules_from(options)
    points = pair({"reference": reference, "predicted": predicted}, options, request.points)
    return comparison_of_points(Prediction(name, against, points), rules, request)


@takes_options()
def compare_many(
    reference: Labels,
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
) -> Leaderboard:
    """Rank predictions, best first by the first index.

    Args:
        reference: The reference labels.
        predictions: A mapping from name to labels, or a data frame with a column for each. In a
            list, or an array with a row or a column for each, they are named 0, 1, 2 and so on.
        indices: As for `compare`.
        interval: Add a 95% confidence interval to each score, and find `behind` and `tied`.
        chance: Add each score's chance level and p-value.
        chance_model: As for `compare`.
        chance_fixed: As for `compare`.
        rng: The seed for intervals and chance.
        iou: As for `compare`.
        sampling: As for `compare`. No prediction is then said to be ahead.

    Examples:
        >>> ranked = compare_many([0, 0, 1, 1], {"rough": [0, 0, 0, 1], "exact": [5, 5, 2, 2]})
        >>> list(ranked), ranked["rough"].scores["nca"]
        (['exact', 'rough'], 0.5)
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
    # With `interval`, everything is read a second time.
    reference, options = rereadable(reference), reusable(options)
    given = runs_of(predictions, _length_for(predictions, reference)).by_name
    if not given:
        raise InputError("There are no predictions. Pass a mapping from name to labels.")
    refuse_table("compare_many", reference, *given.values())
    named = {name: rereadable(labels) for name, labels in given.items()}

    def each() -> Iterator[Prediction]:
        for name, predicted in named.items():
            with named_in_errors(name):
                sides = {"reference": reference, "predicted": predicted}
                points = pair(sides, options, request.points)
            against = _name_of(reference, "reference")
            yield Prediction(name, against, points, is_named_in_errors=True)

    def together(first: Label, other: Label) -> Points:
        sides = {"reference": reference, "a": named[first], "b": named[other]}
        return pair(sides, options, request.points)

    return leaderboard_of(each(), together, rules_from(options), request)


def _length_for(predictions: Any, reference: Any) -> int | None:
    """Only an array needs the reference's length, for which a file would have to be read."""
    has_length = isinstance(reference, Sized) and getattr(reference, "ndim", 1) > 0
    return len(reference) if has_length and is_array(predictions) else None


def _name_of(labels: Any, default: str) -> str:
    name = title_of(labels) if isinstance(labels, Clustering) else getattr(labels, "name", None)
    return name if isinstance(name, str) and name else default
