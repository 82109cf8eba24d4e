"""What an index gives when the labels are shuffled and the cluster sizes kept."""

import warnings
from dataclasses import dataclass
from sys import float_info
from typing import Any, Unpack

import numpy as np

from clustscore.errors import DegenerateWarning
from clustscore.indices.base import Index, score
from clustscore.indices.catalogue import find_index
from clustscore.inference import tables
from clustscore.inference.scoring import score_stack
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling, generator
from clustscore.support.arrays import Array, Floats
from clustscore.table.confusion import counts_of
from clustscore.table.counts import Counts
from clustscore.table.rules import Options

_MOST_ENUMERATED = 10_000
_MOST_TWO_BY_TWO = 200_000
_TIE = 1e-12


@dataclass(frozen=True)
class Chance:
    """A score beside those of shuffled labels.

    Attributes:
        estimate: The score itself.
        expected: Its mean over shuffles.
        standard_error: The sampling error of `expected`; 0 where every table was enumerated.
        pvalue: The share of shuffles that score at least as well.
        adjusted: `(estimate − expected) / (perfect − expected)`, the paper's Equation 18;
            None for an index without a fixed perfect value.
    """

    estimate: float
    expected: float
    standard_error: float
    pvalue: float
    adjusted: float | None


def chance(
    reference: Any,
    predicted: Any = None,
    *,
    index: str | Index = "nca",
    n_resamples: int = N_RESAMPLES,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Chance:
    """The score that random labels with the same cluster sizes would get, and a p-value.

    Exact for two-by-two and other small tables, and by Monte Carlo for the rest.

    Examples:
        >>> found = chance([0] * 4 + [1] * 4, [0] * 4 + [1] * 4)
        >>> round(found.pvalue * 70, 9), round(found.expected, 3), found.adjusted
        (2.0, 0.257, 1.0)
    """
    chosen, table = find_index(index), counts_of(reference, predicted, options)
    check_resampling(table, n_resamples)
    found, doubt = chance_of(chosen, table, score(chosen, table, stacklevel=3), n_resamples, rng)
    if doubt:
        warnings.warn(doubt, DegenerateWarning, stacklevel=2)
    return found


def chance_of(
    index: Index, table: Counts, estimate: float, n_resamples: int, rng: Seed
) -> tuple[Chance, str | None]:
    """The result, and a note if its adjusted score is 0 only by convention."""
    table, random = table.occupied(), generator(rng)
    if min(len(table.rows), len(table.columns)) == 1:
        scores, probability = np.array([estimate]), np.ones(1)
    elif listed := _every_table(table):
        stack, probability = listed
        parts = tables.batches(f"Enumerating {index.key}", len(stack), stack[0].size)
        scores = np.concatenate([score_stack(index, table, stack[part]) for part in parts])
    else:
        scores, probability = _sampled_scores(index, table, n_resamples, random), None

    lead = scores - estimate if index.greater_is_better else estimate - scores
    as_good = lead >= -_TIE * max(1, abs(estimate))
    if probability is None:
        expected, error = scores.mean(), scores.std(ddof=1) / len(scores) ** 0.5
        pvalue = (1 + as_good.sum()) / (1 + len(scores))
    else:
        expected, error = (probability * scores).sum(), 0.0
        pvalue = 1 if as_good.all() else np.clip(probability[as_good].sum(), float_info.min, 1)

    adjusted, doubt = None, None
    if index.perfect is not None:
        if table.cells.is_identical(singletons=index.family != "matching"):
            adjusted = 1.0
        elif np.all(np.abs(scores - index.perfect) <= _TIE):
            adjusted = 0.0
            doubt = f"Every shuffle gets a perfect {index.key}, so its adjusted score is 0."
        else:
            adjusted = float((estimate - expected) / (index.perfect - expected)) + 0.0
    return Chance(estimate, float(expected), float(error), float(pvalue), adjusted), doubt


def _every_table(table: Counts) -> tuple[Array, Floats] | None:
    two_by_two = len(table.rows) == len(table.columns) == 2
    most = _MOST_TWO_BY_TWO if two_by_two else _MOST_ENUMERATED
    return tables.every_table(table.row_sums, table.column_sums, most)


def _sampled_scores(index: Index, table: Counts, size: int, rng: "np.random.Generator") -> Floats:
    tables.check_drawable(table)
    title, scores = f"Shuffling for {index.key}", np.empty(size)
    if tables.is_dense(table):
        for part in tables.batches(title, size, len(table.rows) * len(table.columns)):
            stack = tables.random_tables(table, part.stop - part.start, rng)
            scores[part] = score_stack(index, table, stack)
    else:
        for part in tables.batches(title, size, int(table.cells.n)):
            scores[part] = [score(index, tables.shuffled(table, rng)) for _ in scores[part]]
    return scores
