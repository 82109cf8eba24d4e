"""What a caller asks of each comparison."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from clustscore.errors import InputError
from clustscore.findings.thresholds import thresholds_of
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.indices.scoring import points_for
from clustscore.inference.settings import Fixed, Model, Sampling, Seed
from clustscore.support.containers import rereadable
from clustscore.support.terms import option
from clustscore.support.wording import check_choice

if TYPE_CHECKING:
    from clustscore.inference.models import Null


class Request(NamedTuple):
    """What to compute for each prediction. `request_for` makes one."""

    indices: IndexChoice | None
    interval: bool
    # None if chance levels are not wanted.
    null: "Null | None"
    rng: Seed
    iou: tuple[float, ...] | None
    sampling: Sampling | None
    # Whether to keep the images that a page of objects shows.
    keeps_scenes: bool

    @property
    def points(self) -> str:
        """What the indices that were named take the points to be."""
        return points_for(*(index for index, named in find_indices(self.indices).items() if named))


def request_for(
    *,
    indices: IndexChoice | None,
    interval: bool,
    chance: bool,
    chance_model: Model | None,
    chance_fixed: Fixed | None,
    rng: Seed,
    iou: float | Iterable[float] | None,
    sampling: Sampling | None,
    keeps_scenes: bool = True,
) -> Request:
    """From the arguments of `compare`, which are checked before anything is read."""
    for name, given in (("interval", interval), ("chance", chance)):
        if given not in (True, False, None):
            raise InputError(f"{name} is True or False. cs.{name} has the other settings.")
    null = None
    if chance or chance_model is not None or chance_fixed is not None:
        from clustscore.inference.models import Null

        null = Null(
            "permutation" if chance_model is None else chance_model,
            "reference" if chance_fixed is None else chance_fixed,
        )
        null.checked(names=("chance_model", "chance_fixed"))
    if sampling is not None:
        check_choice("sampling", sampling, ("size", "uniform"))
        if null is not None:
            raise not_for_a_sample("chance")
        if iou is not None:
            raise not_for_a_sample("iou")
    indices = rereadable(indices)
    find_indices(indices)
    thresholds = None if iou is None else thresholds_of(iou)
    return Request(indices, interval, null, rng, thresholds, sampling, keeps_scenes)


def not_for_a_sample(name: str) -> InputError:
    return InputError(
        f"{option(name)} needs the whole reference. Leave out {option(name)} or "
        f"{option('sampling')}."
    )
