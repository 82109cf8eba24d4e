"""Whether one prediction beats another on the same points."""

import math
import warnings
from dataclasses import dataclass
from typing import NamedTuple, Unpack

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.doubts import warn_of_doubts
from clustscore.counting.points import ruled
from clustscore.errors import CoverageWarning, InputError
from clustscore.indices.catalogue import find_index
from clustscore.indices.declaration import Declaration
from clustscore.indices.index import Index
from clustscore.indices.scoring import prepared, score
from clustscore.inference.bias import Bias, biases
from clustscore.inference.intervals import coverage_doubt
from clustscore.inference.jackknife import Folds
from clustscore.inference.recalls import recalls_of
from clustscore.inference.samples import Sample, draws_for, sample_of, sensitivity
from clustscore.inference.settings import (
    N_RESAMPLES,
    Seed,
    check_resampling,
    generator,
    seed_from,
    student,
)
from clustscore.inference.tables import Bootstrap, batches
from clustscore.labellings.clustering import Labels
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.rules.options import Options, Rules, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.arrays import Floats, Ints, group_sums
from clustscore.support.pickling import Storable
from clustscore.table.table import Table

# From here on, the draws that there is time for would leave the spread itself uncertain.
_TOO_MANY_KINDS_TO_DRAW = 2**12


@dataclass(frozen=True)
class Difference(Storable):
    """The score of `a` minus that of `b`, its interval, and a two-sided p-value for a tie."""

    estimate: float
    low: float
    high: float
    pvalue: float
    confidence_level: float


@takes_options()
def difference(
    reference: Labels,
    a: Labels,
    b: Labels,
    *,
    index: str | Index = "nca",
    confidence_level: float = 0.95,
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Difference:
    """Compare two predictions point by point. A point dropped for one is dropped for both.

    Args:
        reference: The reference labels.
        a: One prediction.
        b: The other, whose score is taken from the first's.
        index: The index to score by.
        confidence_level: The interval's level.
        n_resamples: The most samples to draw.
        rng: The seed.

    Examples:
        >>> reference = [0] * 50 + [1] * 50
        >>> found = difference(reference, reference, [0] * 30 + [1] * 70, rng=0)
        >>> round(found.estimate, 3), found.low > 0, found.pvalue
        (0.4, True, 0.001)
    """
    refuse_table("difference", reference, a, b)
    chosen, random, rules = find_index(index), generator(rng), rules_from(options)
    points = pair({"reference": reference, "a": a, "b": b}, options, chosen.points)
    contest = Contest.of_points(points, rules, chosen)
    for table in contest.tables:
        check_resampling(table, n_resamples, confidence_level)
    warn_of_doubts(*contest.tables)
    first, second = contest.tables
    estimate = score(chosen, first, stacklevel=3) - score(chosen, second, stacklevel=3)
    margin = contest.margin(n_resamples, random)
    for doubt in {coverage_doubt(table, chosen) for table in contest.tables} - {None}:
        warnings.warn(str(doubt), CoverageWarning, stacklevel=2)
    return margin.around(estimate, chosen, confidence_level, n_resamples)


class Margin(NamedTuple):
    """What is known of a difference's error."""

    standard_error: float
    freedom: float
    bias: Bias

    def around(
        self, estimate: float, index: Declaration, level: float, n_resamples: int, among: int = 2
    ) -> Difference:
        """Student's interval and test, from the ends of the range that the bias leaves.

        Where the two were picked from `among` several predictions, both hold for all m pairs of
        those at once, by Šidák's correction: each pair's level is the m-th root of the whole's.
        """
        from scipy.special import stdtr

        least, most = estimate - self.bias.most, estimate - self.bias.least
        pairs = math.comb(among, 2)
        reach = student(self.freedom, level ** (1 / pairs)) * self.standard_error
        span = index.bounds[1] - index.bounds[0]
        low, high = max(least - reach, -span), min(most + reach, span)
        gap = max(least, -most, 0)
        if self.standard_error:
            pvalue = float(2 * stdtr(self.freedom, -gap / self.standard_error))
        else:
            pvalue = 0.0 if gap else 1.0
        pvalue = max(1 - (1 - pvalue) ** pairs, 1 / (n_resamples + 1))
        return Difference(estimate, float(low), float(high), pvalue, level)


class Contest:
    """Two predictions' tables of the same points, whose parts say which entry they are."""

    def __init__(self, index: Declaration, tables: list[Table], entries: Points | None) -> None:
        """With local labels no point is redrawn, and so it needs no `entries`."""
        self.index, self.tables, self.entries = index, tables, entries

    @classmethod
    def of_points(cls, points: Points, rules: Rules, index: Declaration) -> "Contest":
        entries, _ = points.gathered(by_size=rules.weights_as == "sizes")
        tables = _on_the_same_points(points, entries, rules)
        return cls(index, [prepared(table, index)[0] for table in tables], entries)

    def margin(self, n_resamples: int, rng: "np.random.Generator") -> Margin:
        """From the paired bootstrap of the points, or the groups' jackknife if that is more."""
        table, indices = self.tables[0], [self.index]
        folds = None if table.groups is None else Folds(table)
        samples = [sample_of(self.index.views.of(table)) for table in self.tables]
        # One unseen disagreement for each prediction keeps small clusters from looking certain.
        error = math.hypot(*(sensitivity(sample, indices, points=1)[0] for sample in samples))
        bias, freedom = Bias(0, 0), math.inf
        if (exact := self._exact_spread(samples)) is not None:
            error, freedom = math.hypot(error, exact), samples[0].freedom(math.inf)
        elif table.facts.scope != "local":
            ours, theirs = self._redrawn_scores(samples, n_resamples, rng)
            error = math.hypot(error, (ours - theirs).std(ddof=1))
            bias = self._bias(samples, [ours, theirs], n_resamples, rng)
            freedom = samples[0].freedom(len(ours))
        if folds is not None:
            ours, theirs = (folds.scores(sample.view, indices)[0] for sample in samples)
            error = max(error, folds.error(ours - theirs))
            freedom = min(freedom, folds.freedom)
        return Margin(error, freedom, bias)

    def _exact_spread(self, samples: list[Sample]) -> float | None:
        """What endless redrawing would find, for two sums of recalls with settled matchings.

        Each point then adds a fixed d, and the variance is Σ (d − its cluster's mean)².
        """
        entries, table = self.entries, self.tables[0]
        if entries is None or entries.size < _TOO_MANY_KINDS_TO_DRAW:
            return None
        if table.has_background or table.facts.scope == "local":
            return None
        gap = np.zeros(entries.size)
        for sign, sample in zip((1, -1), samples, strict=True):
            recalls = recalls_of(self.index, sample.view)
            if recalls is None or not recalls.is_settled():
                return None
            kinds_by_cell = np.diff(sample.starts, append=len(sample.parts.row))
            gap[sample.parts.origin] += sign * np.repeat(recalls.gain(), kinds_by_cell)
        parts, sizes = samples[0].parts, samples[0].table.reference.sums
        gap = gap[parts.origin]
        means = group_sums(parts.row, gap * parts.count, len(sizes)) / sizes
        return math.sqrt((parts.count * (gap - means[parts.row]) ** 2).sum())

    def _redrawn_scores(
        self, samples: list[Sample], n_resamples: int, rng: "np.random.Generator"
    ) -> Floats:
        """Each prediction's scores on the same redrawn points."""
        entries = self.entries
        assert entries is not None
        assert entries.times is not None
        origins = [np.asarray(sample.parts.origin) for sample in samples]
        used = np.union1d(*origins)
        _, strata = entries.vectors["reference"].take(used).numbered("reference")
        for sample in samples:
            strata = sample.view.strata(strata)
        used, strata = used[np.argsort(strata, kind="stable")], np.sort(strata)
        place = np.zeros(entries.size, dtype=np.int64)
        place[used] = np.arange(len(used))

        bootstrap = Bootstrap(strata, entries.times[used])
        found = []
        for size in batches("Resampling", draws_for(len(used), n_resamples), len(used)):
            times = bootstrap.drawn(size, rng)
            both = []
            for sample, origin in zip(samples, origins, strict=True):
                both.append(sample.scores([self.index], sample.weighed(times[:, place[origin]])))
            found.append(np.vstack(both))
        return np.nan_to_num(np.hstack(found))

    def _bias(
        self,
        samples: list[Sample],
        scores: list[Floats],
        n_resamples: int,
        rng: "np.random.Generator",
    ) -> Bias:
        """The two biases largely cancel, so their ends are taken in pairs."""
        seed, both = seed_from(rng), []
        for sample, own in zip(samples, scores, strict=True):
            mean = own.mean(keepdims=True)
            both += biases(sample, [self.index], mean, n_resamples, generator(seed))
        ours, theirs = both
        ends = 0, ours.least - theirs.least, ours.most - theirs.most
        return Bias(min(ends), max(ends))


def _on_the_same_points(points: Points, entries: Points, rules: Rules) -> list[Table]:
    tables = _tables(points, entries, rules)
    # Given a background, a point leaves one table alone only by being background on both its sides.
    if not tables[0].has_background or rules.missing not in ("raise", "background"):
        # What is background to the reference and to one prediction may be spurious in the other.
        judges = tables
        if rules.background is not None or rules.singletons == "drop":
            judges = _tables(points, entries, rules._replace(background=None, singletons="keep"))
        shared = np.intersect1d(_origins(judges[0]), _origins(judges[1]))
        tables = [_with_only(table, shared) for table in tables]
    if not all(len(table.count) for table in tables):
        raise InputError("No point is left that both predictions label. Check noise and missing.")
    return tables


def _tables(points: Points, entries: Points, rules: Rules) -> list[Table]:
    reference, *predictions = points.vectors
    return [
        ruled(points.between(reference, side), rules, entries.between(reference, side))
        for side in predictions
    ]


def _origins(table: Table) -> Ints:
    return np.asarray(table.parts.origin, dtype=np.int64)


def _with_only(table: Table, origins: Ints) -> Table:
    return table.holding(table.parts.where(np.isin(_origins(table), origins))).occupied()
