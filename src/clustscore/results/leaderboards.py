"""Several predictions against one reference."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Unpack

from clustscore.counting.frames import columns_of
from clustscore.display.blocks import Block
from clustscore.display.data import leaderboard_records
from clustscore.display.leaderboards import of_leaderboard
from clustscore.errors import InputError
from clustscore.findings.comparisons import Request, findings_of_labels
from clustscore.findings.rankings import Ranked, distances
from clustscore.indices.catalogue import IndexChoice
from clustscore.inference.differences import Difference
from clustscore.inference.settings import Seed
from clustscore.labellings.clustering import Labels
from clustscore.pairing.points import Points
from clustscore.reading.arguments import pair
from clustscore.results.base import Report
from clustscore.results.comparisons import Comparison, as_comparison, findings_in, name_of
from clustscore.rules.options import Options, reusable, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.support.containers import rereadable
from clustscore.support.wording import quoted


class Leaderboard(Report, Mapping[Hashable, Comparison]):
    """A read-only mapping from name to `Comparison`, best first by the first index."""

    def __init__(
        self, comparisons: Mapping[Any, Comparison], behind: Mapping[Any, Difference] | None = None
    ) -> None:
        found = {name: findings_in(one) for name, one in comparisons.items()}
        self._ranked = Ranked(found, behind)
        self._comparisons = {name: comparisons[name] for name in self._ranked.names}

    @property
    def behind(self) -> dict[Hashable, Difference]:
        """For each prediction but the first, the first's score minus its own; with `interval`.

        The intervals and p-values hold for all at once, and allow for the first's being chosen by
        these same points.
        """
        return dict(self._ranked.behind or {})

    @property
    def tied(self) -> list[Hashable]:
        """The first, and those that cannot be told from it, best first; with `interval`."""
        return self._ranked.tied

    def __getitem__(self, name: Hashable) -> Comparison:
        return self._comparisons[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._comparisons)

    def __len__(self) -> int:
        return len(self._comparisons)

    def _records(self) -> list[dict[str, Any]]:
        return leaderboard_records(self._ranked)

    def _outline(self) -> Iterable[Block]:
        return of_leaderboard(self._ranked)

    def _content(self) -> Ranked:
        return self._ranked


@takes_options()
def compare_many(
    reference: Labels,
    predictions: Any,
    *,
    indices: IndexChoice | None = None,
    interval: bool = False,
    chance: bool = False,
    rng: Seed = None,
    iou: float | Iterable[float] | None = None,
    **options: Unpack[Options],
) -> Leaderboard:
    """Rank predictions, best first by the first index.

    Args:
        reference: The reference labels.
        predictions: A mapping from name to labels, or a data frame with a column for each.
        indices: As for `compare`.
        interval: Add a 95% confidence interval to each score, and find `behind` and `tied`.
        chance: Add each score's chance level and p-value.
        rng: The seed for those two.
        iou: As for `compare`.

    Examples:
        >>> ranked = compare_many([0, 0, 1, 1], {"rough": [0, 0, 0, 1], "exact": [5, 5, 2, 2]})
        >>> list(ranked), ranked["rough"].scores["nca"]
        (['exact', 'rough'], 0.5)
    """
    request = Request(rereadable(indices), interval, chance, rng, iou=iou).checked()
    named = predictions if isinstance(predictions, Mapping) else columns_of(predictions)
    if not named:
        raise InputError("There are no predictions. Pass a mapping from name to labels.")
    named = {name: rereadable(labels) for name, labels in named.items()}
    reference, options = rereadable(reference), reusable(options)
    found = {}
    for name, predicted in named.items():
        names = name_of(reference, "reference"), str(name)
        try:
            found[name] = findings_of_labels(reference, predicted, options, request, names)
        except InputError as error:
            raise InputError(f"For the prediction {quoted(name)}: {error}") from error

    def together(first: Hashable, other: Hashable) -> Points:
        sides = {"reference": reference, "a": named[first], "b": named[other]}
        return pair(sides, options, request.points)

    behind = distances(Ranked(found), rules_from(options), rng, together) if interval else None
    return Leaderboard({name: as_comparison(one) for name, one in found.items()}, behind)


def ranking_in(board: Leaderboard) -> Ranked:
    return board._ranked
