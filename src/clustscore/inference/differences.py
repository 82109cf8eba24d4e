"""Whether one prediction beats another on the same points."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.labels import ruled
from clustscore.errors import CoverageWarning, InputError
from clustscore.indices.catalogue import find_index
from clustscore.indices.index import Index, points_for, prepared, score
from clustscore.indices.stacks import sights
from clustscore.inference.intervals import coverage_doubt
from clustscore.inference.jackknife import Folds
from clustscore.inference.margins import Bias, biases, freedom_of, student
from clustscore.inference.samples import Sample, draws_for, sample_of, sensitivity
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling, generator
from clustscore.inference.tables import batches, redrawn
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, Rules, rules_from
from clustscore.support.arrays import Floats, Ints
from clustscore.support.pickling import Storable
from clustscore.table.table import Table


@dataclass(frozen=True)
class Difference(Storable):
    """The score of `a` minus that of `b`, its interval, and a two-sided p-value for a tie."""

    estimate: float
    low: float
    high: float
    pvalue: float
    confidence_level: float


def difference(
    reference: Any,
    a: Any,
    b: Any,
    *,
    index: str | Index = "nca",
    confidence_level: float = 0.95,
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Difference:
    """Compare two predictions point by point. A point dropped for one is dropped for both.

    Examples:
        >>> reference = [0] * 50 + [1] * 50
        >>> found = difference(reference, reference, [0] * 30 + [1] * 70, rng=0)
        >>> round(found.estimate, 3), found.low > 0, found.pvalue
        (0.4, True, 0.001)
    """
    refuse_table("difference", reference, a, b)
    chosen, random, rules = find_index(index), generator(rng), rules_from(options)
    points = pair({"reference": reference, "a": a, "b": b}, options, points_for(chosen))
    entries, _ = points.gathered(by_size=rules.weights_as == "sizes")
    tables = [prepared(table, chosen)[0] for table in _on_the_same_points(points, entries, rules)]
    for table in tables:
        check_resampling(table, n_resamples, confidence_level)
    estimate = score(chosen, tables[0], 3) - score(chosen, tables[1], 3)
    folds = None if points.groups is None else Folds(tables[0])
    for doubt in set(filter(None, (coverage_doubt(table, chosen) for table in tables))):
        warnings.warn(doubt, CoverageWarning, stacklevel=2)

    samples = [sample_of(*sights([chosen], table)) for table in tables]
    # One unseen disagreement for each prediction keeps small clusters from looking certain.
    error = math.hypot(*(sensitivity(sample, 1)[0] for sample in samples))
    bias, freedom = Bias(0, 0), math.inf
    if tables[0].facts.scope != "local":
        scores = _redrawn_scores(samples, entries, n_resamples, random)
        error = math.hypot(error, (scores[0] - scores[1]).std(ddof=1))
        bias = _bias(samples, scores, n_resamples, random)
        freedom = freedom_of(samples[0], scores.shape[1])
    if folds is not None:
        ours, theirs = (folds.scores(sample.sight)[0] for sample in samples)
        error, freedom = max(error, folds.error(ours - theirs)), min(freedom, folds.freedom)

    from scipy.special import stdtr

    least, most = estimate - bias.most, estimate - bias.least
    reach, gap = student(freedom, confidence_level) * error, max(least, -most, 0)
    pvalue = float(2 * stdtr(freedom, -gap / error)) if error else float(not gap)
    span = chosen.bounds[1] - chosen.bounds[0]
    low, high = max(least - reach, -span), min(most + reach, span)
    return Difference(
        estimate, float(low), float(high), max(pvalue, 1 / (n_resamples + 1)), confidence_level
    )


def _on_the_same_points(points: Points, entries: Points, rules: Rules) -> list[Table]:
    def tables_under(rules: Rules) -> list[Table]:
        both = (("reference", side) for side in "ab")
        return [ruled(points.between(*two), rules, entries.between(*two)) for two in both]

    tables = tables_under(rules)
    # What is background to the reference and to one prediction may be spurious in the other.
    judges = (
        tables_under(rules._replace(background=None)) if rules.background is not None else tables
    )
    kept = np.intersect1d(_origins(judges[0]), _origins(judges[1]))
    if not tables[0].has_background or rules.missing not in ("raise", "background"):
        tables = [t.holding(t.parts.where(np.isin(_origins(t), kept))).occupied() for t in tables]
    if not all(len(table.count) for table in tables):
        raise InputError("No point is left that both predictions label. Check noise and missing.")
    return tables


def _origins(table: Table) -> Ints:
    return np.asarray(table.parts.origin, dtype=np.int64)


def _redrawn_scores(
    samples: list[Sample], entries: Points, n_resamples: int, rng: "np.random.Generator"
) -> Floats:
    """Each prediction's scores on the same redrawn points."""
    assert entries.times is not None
    origins = [np.asarray(sample.parts.origin) for sample in samples]
    used = np.union1d(*origins)
    _, strata = entries.vectors["reference"].take(used).numbered("reference")
    strata *= all(sample.sight.view != "covers" for sample in samples)
    used, strata = used[np.argsort(strata, kind="stable")], np.sort(strata)
    place = np.zeros(entries.size, dtype=np.int64)
    place[used] = np.arange(len(used))
    scores = np.empty((2, size := draws_for(len(used), n_resamples)))
    likes = [None if sample.sight.view == "covers" else sample.own_cells() for sample in samples]
    for part in batches("Resampling", size, len(used)):
        times = redrawn(strata, entries.times[used], part.stop - part.start, rng)
        for at, sample in enumerate(samples):
            scores[at, part] = sample.scores(
                sample.weighed(times[:, place[origins[at]]]), likes[at]
            )
    return np.nan_to_num(scores)


def _bias(
    samples: list[Sample], scores: Floats, n_resamples: int, rng: "np.random.Generator"
) -> Bias:
    (ours,), (theirs,) = (
        biases(sample, each.mean(keepdims=True), n_resamples, generator(seed))
        for sample, each, seed in zip(samples, scores, [rng.integers(2**63)] * 2, strict=True)
    )
    ends = 0, ours.least - theirs.least, ours.most - theirs.most
    return Bias(min(ends), max(ends))
