"""Which methods take a seed, and which seeds they get."""

from collections.abc import Iterator, Mapping, Sequence
from inspect import Parameter, signature
from numbers import Integral
from typing import Any

from clustscore.errors import InputError
from clustscore.support.terms import option
from clustscore.support.wording import listing, quoted

SEED = 0
# By method. None stands for its only fit, in which it keeps any seed of its own.
Seeds = Mapping[str, Sequence[int | None]]

_NAME = "random_state"


def seed_count(given: object) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or int(given) < 1:
        raise InputError(
            f"{option('seeds')} is how many seeds to fit with, a whole number from 1, not "
            f"{quoted(given)}. {option('seeds', 5)} takes the seeds 0 to 4."
        )
    return int(given)


def seeds_of(method: Any, count: int) -> Sequence[int | None]:
    return range(count) if count > 1 and _own_seeds(method) else [None]


def seed_parameters(method: Any, seed: int | None) -> dict[str, int]:
    """What to set for one fit: an estimator's parameters, or a function's arguments."""
    own = _own_seeds(method)
    if seed is not None:
        return dict.fromkeys(own, seed)
    return {name: SEED for name, value in own.items() if _is_left_to_us(method, value)}


def is_changed_by_first_seed(method: Any) -> bool:
    """Whether the first of several fits may differ from the method's only fit."""
    return not all(
        _is_left_to_us(method, value) or (isinstance(value, Integral) and int(value) == SEED)
        for value in _own_seeds(method).values()
    )


def notes_on_seeds(seeds: Seeds, fitted: Mapping[str, Any], count: int) -> Iterator[str]:
    if count == 1:
        return
    several = [name for name, own in seeds.items() if len(own) > 1]
    if several:
        yield f"Each score is the mean over the seeds 0 to {count - 1} for {listing(several)}."
    if replaced := [name for name in several if _has_chosen_a_seed(fitted[name])]:
        yield f"Those seeds replaced the {_NAME} that was set in {listing(replaced)}."
    if once := [name for name in fitted if name not in several]:
        yield f"Fitted once, for want of a {_NAME} parameter: {listing(once)}."
    if stored := [name for name in seeds if name not in fitted]:
        yield f"Read from stored results, and so not fitted with any seed: {listing(stored)}."


def _own_seeds(method: Any) -> dict[str, Any]:
    """Each `random_state` with its value, also those of the estimators that an estimator holds."""
    if hasattr(method, "fit"):
        every = method.get_params() if hasattr(method, "get_params") else {}
        return {name: value for name, value in every.items() if name.rpartition("__")[2] == _NAME}
    try:
        parameters = signature(method).parameters
    except (TypeError, ValueError):  # Compiled functions may have no signature.
        return {}
    found = parameters.get(_NAME)
    if found is None or found.kind not in (found.POSITIONAL_OR_KEYWORD, found.KEYWORD_ONLY):
        return {}
    return {_NAME: found.default}


def _is_left_to_us(method: Any, value: Any) -> bool:
    """A function's default is its own choice, even if that is None."""
    return value is (None if hasattr(method, "fit") else Parameter.empty)


def _has_chosen_a_seed(method: Any) -> bool:
    values = _own_seeds(method).values()
    return any(value is not None and value is not Parameter.empty for value in values)
