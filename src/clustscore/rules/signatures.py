"""Show a function's `**options` by name, in its signature and in its docstring."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from clustscore.rules.options import BY_POINT, NO_RULES

Function = TypeVar("Function", bound=Callable[..., object])

MEANINGS = {
    "ignore": "Leave out the points with this reference label, or with any in a list.",
    "missing": 'For a missing label or id: "raise", "drop", "noise" or "background".',
    "background": "The label that means in no cluster, on either side.",
    "noise": "The predicted label that means unassigned.",
    "noise_as": 'Score unassigned points as "singletons", or "drop" them.',
    "singletons": 'On each side, "keep" a cluster of one point, or "drop" it into the background.',
    "sample_weight": "Each point's weight.",
    "weights_as": 'Whether a weight counts "repeats" of a point, or gives "sizes".',
    "groups": "Each point's donor, batch, slice or document.",
    "local_labels": "Whether a label holds only within its group.",
    "pinned": 'A mapping of the labels that must match, or "names" for equal labels.',
    "known": "True for each point whose label the algorithm was given.",
}


# Those that need nothing of the points but their table.
FOR_ANY_TABLE = tuple(
    name for name in MEANINGS if name not in (*BY_POINT, "weights_as", "local_labels")
)


def documented(docstring: str, names: tuple[str, ...] = tuple(MEANINGS)) -> str:
    """With a line for each option, before any examples."""
    paragraphs = inspect.cleandoc(docstring).split("\n\n")
    examples = (at for at, text in enumerate(paragraphs) if text.startswith(("Examples:", ">>>")))
    paragraphs.insert(next(examples, len(paragraphs)), _section(names))
    return "\n\n".join(paragraphs)


@cache
def _section(names: tuple[str, ...]) -> str:
    return "\n    ".join(["Options:", *(f"{name}: {MEANINGS[name]}" for name in names)])


def takes_options(*names: str) -> Callable[[Function], Function]:
    """Without names, it takes them all. The types are left to checkers, as they would crowd."""
    names = names or tuple(MEANINGS)

    def decorate(function: Function) -> Function:
        *own, _ = inspect.signature(function).parameters.values()
        parameters = [each.replace(annotation=each.empty) for each in own]
        for name in names:
            default = getattr(NO_RULES, name, None)
            parameters.append(
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
            )
        vars(function)["__signature__"] = inspect.Signature(parameters)
        function.__doc__ = documented(function.__doc__ or "", names)
        return function

    return decorate
