"""Whether a column that two files share has moved between rows, or was only edited or rounded."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from clustscore.errors import InputError
from clustscore.reading.deciding import probes
from clustscore.reading.deciding.columns import Column
from clustscore.reading.sources.tokens import are_scores, present
from clustscore.support.arrays import Array, Floats

# With fewer, two columns of unrelated draws often have nearly the same counts by chance.
_FEWEST_VALUES = 10
_FEWEST_BY_CHANCE = 5
_DRAWS = 200
# So few rows may lie next to each other and differ by rounding alone.
_MOST_AT_EDGES = 3
# Measurements are equal if they are this near, in standard deviations.
_STEP = 1e-3
_MOST_DECIMALS = 15


class Values(NamedTuple):
    """A code for each row of both files. Equal values have equal codes, and a missing one has 0."""

    ours: Array
    theirs: Array
    # If so, a value at the edge of a step may get another code in each file.
    are_rounded: bool = False

    @classmethod
    def of(cls, ours: Column, theirs: Column) -> "Values":
        if _are_measurements(ours, theirs):
            # A comma that may group thousands is an error in numbers, but not in text.
            with suppress(InputError):
                first, last = _rounded_alike(ours, theirs)
                return cls(first, last, are_rounded=True)
        return cls(probes.values(ours.source, ours.at), probes.values(theirs.source, theirs.at))

    def _counts(self) -> tuple[Array, Array]:
        """Of each value: in the file that has fewer values, and in the other."""
        fewer, more = sorted((codes[codes != 0] for codes in (self.ours, self.theirs)), key=len)
        distinct, places = np.unique(np.concatenate([fewer, more]), return_inverse=True)
        in_fewer = np.bincount(places[: len(fewer)], minlength=len(distinct))
        return in_fewer, np.bincount(places[len(fewer) :], minlength=len(distinct))

    def are_nearly_the_same(self) -> bool:
        """Whether, in any order, they are far more alike than two draws of such values would be."""
        fewer, more = self._counts()
        if np.count_nonzero(more) < _FEWEST_VALUES:
            return _differ_by_gaps_alone(fewer, more)
        drawn = np.random.default_rng(0).multinomial(fewer.sum(), more / more.sum())
        by_chance = _n_unmatched(drawn, more)
        return by_chance >= _FEWEST_BY_CHANCE and 4 * _n_unmatched(fewer, more) <= by_chance

    def have_moved(self, our_rows: Array | slice, their_rows: Array | slice) -> bool:
        """Whether these rows, which are paired and in our order, have other rows' values."""
        a, b = self.ours[our_rows], self.theirs[their_rows]
        are_known = (a != 0) & (b != 0)
        differing = np.flatnonzero(a[are_known] != b[are_known])
        if not len(differing):
            return False
        fewer, more = self._counts()
        n_edited = _n_unmatched(fewer, more)
        if not (n_edited or self.are_rounded):
            return True
        # Edits are scattered, but in a stretch that was shifted or sorted, rows agree by chance.
        stretch = differing[-1] - differing[0] + 1
        by_chance = stretch * (1 - np.square(more / more.sum()).sum())
        return bool(len(differing) > max(2 * n_edited, by_chance / 2, _MOST_AT_EDGES))


def _n_unmatched(fewer: Array, more: Array) -> int:
    """The values of the shorter column that no order of the rows could match."""
    return int((fewer - more).clip(min=0).sum())


def _differ_by_gaps_alone(fewer: Array, more: Array) -> bool:
    """Whether filling the gaps could give the longer column, as it could not for most draws."""
    if not fewer.any() or _n_unmatched(fewer, more):
        return False
    draws = np.random.default_rng(0).multinomial(fewer.sum(), more / more.sum(), size=_DRAWS)
    would_fit = (draws <= more).all(axis=1)
    return bool(would_fit.mean() < 0.5)


def _finite_cells(column: Column) -> list[str]:
    return [cell for cell in present(column.cells) if cell.lstrip("+-").lower() != "inf"]


def _are_measurements(ours: Column, theirs: Column) -> bool:
    return are_scores([*_finite_cells(ours), *_finite_cells(theirs)])


def _precision(column: Column) -> tuple[int, int]:
    """The most decimals, and the most significant figures, that its numbers are written with."""
    decimals, figures = 0, 1
    for cell in _finite_cells(column):
        digits, _, exponent = cell.lower().replace(",", ".").partition("e")
        whole, _, fraction = digits.lstrip("+-").partition(".")
        decimals = max(decimals, len(fraction.rstrip("0")) - int(exponent or 0))
        figures = max(figures, len((whole + fraction).strip("0")))
    return min(decimals, _MOST_DECIMALS), figures


def _rounded(numbers: Floats, decimals: int, figures: int) -> Floats:
    places = np.minimum(decimals, figures - 1 - np.floor(np.log10(np.abs(numbers))))
    scale = np.where(np.isfinite(places), 10**places, 1)
    return np.round(numbers * scale) / scale


def _rounded_alike(*columns: Column) -> list[Floats]:
    """As the coarser file is, and then past the error of float32 and of parsers."""
    decimals, figures = np.min([_precision(column) for column in columns], axis=0)
    with np.errstate(all="ignore"):
        numbers = [_rounded(probes.numbers(c.source, c.at), decimals, figures) for c in columns]
        finite = numbers[0][np.isfinite(numbers[0])]
        step = _STEP * (finite.std() if len(finite) else 0) or 1
        # The half keeps 0 for what is missing.
        return [np.nan_to_num(np.round(each / step) + 0.5) for each in numbers]
