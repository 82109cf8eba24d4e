"""The keyword options of every function that takes labels, and their checks."""

from collections.abc import Hashable, Iterable, Mapping, Sized
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, TypedDict, cast

from clustscore.errors import InputError
from clustscore.support.containers import rereadable
from clustscore.support.wording import check_choice, quoted, suggestion
from clustscore.table.labels import Label, canonical

NoiseAs = Literal["singletons", "drop"]
Missing = Literal["raise", "drop", "noise", "background"]
Singletons = Literal["keep", "drop"]
WeightsAs = Literal["repeats", "sizes"]

# The options that have an entry for each point, and are paired with the labels.
BY_POINT = ("sample_weight", "groups", "known")


class SupportsArray(Protocol):
    def __array__(self) -> Any: ...


# A value for each point, in order or by id. `Sized` lets a `Clustering` in.
ByPoint: TypeAlias = SupportsArray | Iterable[Any] | Sized


class RuleOptions(TypedDict, total=False):
    ignore: Hashable | Iterable[Hashable]
    noise: Hashable
    noise_as: NoiseAs
    missing: Missing
    background: Hashable
    pinned: Mapping[Any, Any] | Literal["names"] | None
    local_labels: bool
    weights_as: WeightsAs
    singletons: Singletons


class Options(RuleOptions, total=False):
    sample_weight: ByPoint | None
    groups: ByPoint | None
    known: ByPoint | None


class Spelt(str):
    """A word on the command line, which names whichever label is written that way."""

    __slots__ = ()


class Rules(NamedTuple):
    ignore: Any = None
    noise: Label = None
    noise_as: NoiseAs = "singletons"
    missing: Missing = "raise"
    background: Label = None
    pinned: Any = None
    local_labels: bool = False
    weights_as: WeightsAs = "repeats"
    singletons: Singletons = "keep"


NO_RULES = Rules()


def rules_from(options: RuleOptions) -> Rules:
    given: dict[str, Any] = {key: value for key, value in options.items() if key not in BY_POINT}
    if not given:
        return NO_RULES
    if unknown := given.keys() - Rules._fields:
        name = min(unknown)
        hint = suggestion(name, [*Rules._fields, *BY_POINT])
        raise TypeError(f"Unexpected keyword argument {name!r}.{hint}")
    rules = Rules(**given)
    check_choice("noise_as", rules.noise_as, ("singletons", "drop"))
    check_choice("missing", rules.missing, ("raise", "drop", "noise", "background"))
    check_choice("singletons", rules.singletons, ("keep", "drop"))
    check_choice("weights_as", rules.weights_as, ("repeats", "sizes"))
    if rules.local_labels not in (True, False):
        raise InputError(f"local_labels is True or False, not {quoted(rules.local_labels)}.")
    if isinstance(rules.pinned, str):
        check_choice("pinned", rules.pinned, ("names",))
    elif rules.pinned is not None and not hasattr(rules.pinned, "items"):
        raise InputError(
            f'pinned is a mapping from reference label to predicted label, or "names", not '
            f"{quoted(rules.pinned)}."
        )
    noise = None if rules.noise is None else one_label(rules.noise, "noise")
    background = None if rules.background is None else one_label(rules.background, "background")
    if noise is not None and noise == background:
        raise InputError(f"{quoted(noise)} cannot be both noise and background. Pass one of them.")
    return rules._replace(ignore=rereadable(rules.ignore), noise=noise, background=background)


def reusable(options: Options) -> Options:
    """The options with any generator read, so that they can go with more than one count."""
    return cast(Options, {key: rereadable(value) for key, value in options.items()})


def one_label(given: object, name: str) -> Label:
    if isinstance(given, Spelt):
        return given
    if not isinstance(given, Hashable) and getattr(given, "ndim", 1):
        raise InputError(f"{name} takes a label, not {quoted(given)}.")
    label = canonical(given, name)
    if label is None:
        way_out = '"background"' if name == "background" else '"drop" or "noise"'
        raise InputError(f"{name} cannot be a missing value. Use missing={way_out}.")
    return label


def several_labels(given: Any, name: str, *, is_one: bool) -> list[Label]:
    """One label or a collection of them. A tuple `is_one` if the table has it."""
    is_collection = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    is_scalar_array = getattr(given, "ndim", None) == 0
    labels = given if is_collection and not (is_one or is_scalar_array) else [given]
    return list(dict.fromkeys(one_label(label, name) for label in labels))
