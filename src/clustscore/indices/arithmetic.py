"""Arithmetic that reads the same for one table's numbers and for a stack's arrays."""

import math

import numpy as np

from clustscore.table.splits import Number


class ZeroDenominatorError(ArithmeticError):
    """A formula's denominator is zero by the table's structure."""


def ratio(numerator: Number, denominator: Number) -> Number:
    """In a stack, a zero denominator gives NaN."""
    if isinstance(denominator, np.ndarray):
        return numerator / np.where(denominator == 0, np.nan, denominator)
    if denominator == 0:
        raise ZeroDenominatorError
    return numerator / denominator


def ratio_or_zero(numerator: Number, denominator: Number) -> Number:
    """For a numerator that is 0 wherever the denominator is."""
    return numerator / choose(denominator == 0, 1, denominator)


def harmonic_mean(a: Number, b: Number) -> Number:
    return ratio_or_zero(2 * a * b, a + b)


def choose(condition: Number, yes: Number, no: Number) -> Number:
    if isinstance(condition, np.ndarray):
        return np.where(condition, yes, no)
    return yes if condition else no


def sqrt(value: Number) -> Number:
    return np.sqrt(value) if isinstance(value, np.ndarray) else math.sqrt(value)
