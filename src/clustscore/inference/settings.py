"""The options that all resampling shares, and their checks."""

from numbers import Integral, Real
from typing import Literal, TypeAlias

import numpy as np

from clustscore.errors import InputError
from clustscore.support.terms import option
from clustscore.support.wording import quoted
from clustscore.table.table import Table

N_RESAMPLES = 999
# What a random clustering keeps, and which side is not drawn.
Model = Literal["permutation", "fixed_k", "any"]
Fixed = Literal["reference", "neither"]
# How the entities of a sample were drawn.
Sampling = Literal["size", "uniform"]

# None stands for fresh entropy. As text, so that `numpy.random` loads only when it is used.
Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"


def generator(rng: Seed) -> "np.random.Generator":
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"rng must be a whole number from 0, a NumPy Generator or None, not {quoted(rng)}."
        ) from error


def seed_from(rng: "np.random.Generator") -> int:
    return int(rng.integers(2**63))


def check_resampling(table: Table, n_resamples: object, confidence_level: object = 0.95) -> None:
    if table.parts.count.dtype.kind == "f" and table.facts.weights_as != "sizes":
        raise InputError(
            "Resampling needs whole counts, 2^53 points at most: fractional weights and soft "
            "memberships do not say how many independent points there are. Use hard labels and "
            f"whole weights, or pass {option('weights_as', 'sizes')} if the weights are sizes."
        )
    if not isinstance(n_resamples, Integral) or int(n_resamples) < 2:
        raise InputError(f"n_resamples must be a whole number from 2, not {quoted(n_resamples)}.")
    check_level(confidence_level)


def check_level(confidence_level: object) -> None:
    if not isinstance(confidence_level, Real) or not 0 < float(confidence_level) < 1:
        raise InputError(
            f"confidence_level must lie between 0 and 1, like 0.95, not {quoted(confidence_level)}."
        )


def student(freedom: float, level: float) -> float:
    """How many standard errors a two-sided interval reaches, by Student's t."""
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + level) / 2))
