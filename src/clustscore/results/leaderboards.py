"""Several predictions against one reference."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Unpack

from clustscore.counting.confusion import table_of
from clustscore.counting.frames import columns_of
from clustscore.display.blocks import Block
from clustscore.display.data import leaderboard_records
from clustscore.display.leaderboards import of_leaderboard
from clustscore.errors import InputError
from clustscore.findings.comparisons import Request, findings_of
from clustscore.findings.rankings import Ranked
from clustscore.indices.catalogue import IndexChoice
from clustscore.inference.settings import Seed
from clustscore.labellings.clustering import Labels
from clustscore.results.base import Report
from clustscore.results.comparisons import Comparison, as_comparison, findings_in, name_of
from clustscore.rules.options import Options, reusable
from clustscore.rules.signatures import takes_options
from clustscore.support.containers import rereadable
from clustscore.support.wording import quoted


class Leaderboard(Report, Mapping[Hashable, Comparison]):
    """A read-only mapping from name to `Comparison`, best first by the first index."""

    def __init__(self, comparisons: Mapping[Any, Comparison]) -> None:
        self._ranked = Ranked({name: findings_in(one) for name, one in comparisons.items()})
        self._comparisons = {name: comparisons[name] for name in self._ranked.names}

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
    **options: Unpack[Options],
) -> Leaderboard:
    """Rank predictions, best first by the first index.

    Args:
        reference: The reference labels.
        predictions: A mapping from name to labels, or a data frame with a column for each.
        indices: As for `compare`.
        interval: Add a 95% confidence interval to each score.
        chance: Add each score's chance level and p-value.
        rng: The seed for those two.

    Examples:
        >>> ranked = compare_many([0, 0, 1, 1], {"rough": [0, 0, 0, 1], "exact": [5, 5, 2, 2]})
        >>> list(ranked), ranked["rough"].scores["nca"]
        (['exact', 'rough'], 0.5)
    """
    request = Request(rereadable(indices), interval, chance, rng).checked()
    named = predictions if isinstance(predictions, Mapping) else columns_of(predictions)
    if not named:
        raise InputError("There are no predictions. Pass a mapping from name to labels.")
    reference, options = rereadable(reference), reusable(options)
    comparisons = {}
    for name, predicted in named.items():
        try:
            table = table_of(reference, predicted, options, request.points)
        except InputError as error:
            raise InputError(f"For the prediction {quoted(name)}: {error}") from error
        found = findings_of(table, request, name_of(reference, "reference"), str(name))
        comparisons[name] = as_comparison(found)
    return Leaderboard(comparisons)
