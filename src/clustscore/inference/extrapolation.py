"""A whole prediction's score, from a sample of entities whose truth is known."""

import math
from typing import Any, Unpack

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import count_points
from clustscore.counting.tallies import tallied
from clustscore.errors import InputError
from clustscore.indices.arithmetic import harmonic_mean
from clustscore.indices.catalogue import find_index
from clustscore.indices.closed_forms import Entities
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index, declaration_of
from clustscore.indices.known import INDICES
from clustscore.inference.intervals import Interval
from clustscore.inference.settings import Sampling, check_level, student
from clustscore.labellings.clustering import Labels
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, Rules, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Floats
from clustscore.support.wording import check_choice, listing
from clustscore.table.labels import places_in
from clustscore.table.table import Table
from clustscore.views.partitions import Partitions

KEYS = tuple(key for key, index in INDICES.items() if declaration_of(index).from_entities)
# The variance that one wholly wrong entity, which the sample may have missed, would add.
_UNSEEN = 1.0


@takes_options("ignore", "missing", "noise")
def extrapolate(
    sample: Labels,
    predicted: Labels,
    *,
    index: str | Index = "pair_precision",
    sampling: Sampling = "size",
    confidence_level: float = 0.95,
    **options: Unpack[Options],
) -> Interval:
    """Estimate the score of a whole prediction from the truth for a few entities.

    Scoring the sample alone would flatter precision, as it hides the records that were wrongly
    linked to a sampled entity from outside it (Binette et al. 2024). For records that the
    prediction lacks, pass `missing="noise"`.

    Args:
        sample: The true entity of every record of the sampled entities, by id.
        predicted: The predicted entity of every record, by id.
        index: The precision, recall or F1 of "pair" or "bcubed".
        sampling: "size" if records were drawn and their entities then completed; "uniform" if
            every entity was as likely.
        confidence_level: The interval's level.

    Examples:
        >>> sample = {"a1": "Ann", "a2": "Ann", "b1": "Bo", "b2": "Bo"}
        >>> linked = {"a1": 1, "a2": 1, "x": 1, "b1": 2, "b2": 2, "y": 2, "z": 3}
        >>> round(extrapolate(sample, linked).estimate, 3)
        0.5
    """
    refuse_table("extrapolate", sample, predicted)
    chosen = find_index(index)
    check_level(confidence_level)
    points = pair({"reference": sample, "predicted": predicted}, options)
    table, entities = sampled(points, rules_from(options))
    warn_of_doubts(table)
    return estimate_of(chosen, entities, sampling, confidence_level)


def sampled(points: Points, rules: Rules) -> tuple[Table, Entities]:
    """The sample's own table, and each entity's numerators and denominators."""
    reference, predicted = points.vectors.values()
    extras = points.weights, points.groups, points.known, rules.background
    if reference.sets or predicted.sets or any(extra is not None for extra in extras):
        raise InputError(
            "Extrapolating takes two plain partitions: no overlap, weights, groups, known points "
            "or background. Leave those out."
        )
    if rules.singletons == "drop":
        raise InputError("A sample does not show which records are alone. Leave singletons out.")
    if rules.missing == "background":
        raise InputError("A record outside the sample is not background. Leave missing out.")
    whole, inside = tallied(points), ~reference.gaps()
    table = count_points(points.among(inside), rules)
    view = Partitions.of(table)
    cells = view.cells
    c, a = cells.count.astype(np.float64), cells.row_sums.astype(np.float64)
    # The predicted clusters' whole sizes, with the records outside the sample.
    columns = places_in(whole.predicted.labels, view.predicted_clusters.tolist())
    b = whole.predicted.sums[columns][cells.column]
    alone = 0 if cells.unassigned is None else cells.unassigned

    def by_entity(values: Floats) -> Floats:
        return np.asarray(np.bincount(cells.row, values, len(a)), dtype=np.float64)

    return table, Entities(
        size=a,
        links=a * (a - 1),
        predicted_links=by_entity(c * (b - 1)),
        right_links=by_entity(c * (c - 1)),
        precision=by_entity(c * c / b) + alone,
        recall=(by_entity(c * c) + alone) / a,
    )


def estimate_of(index: Declaration, entities: Entities, sampling: str, level: float) -> Interval:
    """Ratios of sums in which an entity weighs 1 / its chance of being drawn (Binette et al. 2024),
    with the variance from leaving each entity out."""
    check_choice("sampling", sampling, ("size", "uniform"))
    if index.from_entities is None:
        raise InputError(f"{index.key} cannot be extrapolated. Use {listing(KEYS, most=6)}.")
    n = len(entities.size)
    if n < 2:
        raise InputError("The sample has one entity, which says nothing of the rest. Sample more.")
    weight = 1 / entities.size if sampling == "size" else np.ones(n)
    ratios = index.from_entities(Entities._make(values * weight for values in entities))
    _, whole = ratios[0]
    if not whole.any():
        raise InputError(
            f"The sample has no links, so it says nothing of {index.key}. Sample more entities, "
            "or use a bcubed index."
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        estimate = float(_harmonic([_unbiased(*ratio) for ratio in ratios]))
        left_out = _harmonic([(a.sum() - a) / (b.sum() - b) for a, b in ratios])
    variance = (n - 1) * float(np.nan_to_num(left_out).var())
    low, high = _korn_graubard(estimate, variance, whole.sum() ** 2 / (whole @ whole), level)
    return Interval(estimate, min(low, estimate), max(high, estimate), float(level))


def _harmonic(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else harmonic_mean(*values)


def _unbiased(part: Floats, whole: Floats) -> float:
    """A ratio of means, less its first-order bias."""
    n, plain = len(whole), part.sum() / whole.sum()
    bias = (whole * (plain * whole - part)).sum() / whole.mean() ** 2 / (n * (n - 1))
    return float(np.clip(plain - bias, 0, 1))


def _korn_graubard(
    share: float, variance: float, entities: float, level: float
) -> tuple[float, float]:
    """Korn and Graubard's: Clopper and Pearson's for as many trials as would give this variance.

    `entities` is the number of equal entities that the unequal ones are worth.
    """
    from scipy.special import betaincinv

    variance += _UNSEEN / entities**2
    trials = max(share * (1 - share) / variance, entities * (share in (0, 1)), 1e-3)
    trials *= (student(math.inf, level) / student(max(entities - 1, 1), level)) ** 2
    right, wrong, tail = trials * share, trials * (1 - share), (1 - level) / 2
    low = float(betaincinv(right, wrong + 1, tail)) if right else 0.0
    high = float(betaincinv(right + 1, wrong, 1 - tail)) if wrong else 1.0
    return low, high
