"""Several predictions against one reference."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, Unpack

from clustscore.comparison.result import Comparison, Request, comparison_of, name_of
from clustscore.errors import InputError
from clustscore.indices.base import Index
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.inference.settings import Seed
from clustscore.support.results import Report
from clustscore.support.wording import quoted
from clustscore.table.confusion import counts_of
from clustscore.table.frames import columns_of
from clustscore.table.rules import Options, reusable
from clustscore.table.vectors import rereadable


class Leaderboard(Report, Mapping[Hashable, Comparison]):
    """A read-only mapping from name to `Comparison`, best first by the first index."""

    def __init__(self, comparisons: Mapping[Any, Comparison]) -> None:
        # A fractional table may have had to leave indices out.
        each = list(comparisons.values())
        self._indices: list[Index] = list(
            dict.fromkeys(index for comparison in each for index in comparison._indices)
        )
        self._lead = next(i for i in self._indices if all(i.key in one.scores for one in each))
        ranked = sorted(
            comparisons.items(),
            key=lambda item: item[1].scores[self._lead.key],
            reverse=self._lead.greater_is_better,
        )
        self._comparisons = dict(ranked)

    def __getitem__(self, name: Hashable) -> Comparison:
        return self._comparisons[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._comparisons)

    def __len__(self) -> int:
        return len(self._comparisons)

    def _records(self) -> list[dict[str, Any]]:
        records = []
        for comparison in self.values():
            record = comparison._summary()
            record |= {index.key: comparison.scores.get(index.key) for index in self._indices}
            for key, found in comparison.intervals.items():
                record |= {f"{key}_low": found.low, f"{key}_high": found.high}
            for key, level in comparison.chance.items():
                shown = vars(level).items()
                record |= {f"{key}_{name}": value for name, value in shown if name != "estimate"}
            records.append(record)
        return records


def compare_many(
    reference: Any,
    predictions: Any,
    *,
    indices: IndexChoice | None = None,
    interval: bool = False,
    chance: bool = False,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Leaderboard:
    """Rank predictions: a mapping from name to labels, or a data frame with a column for each.

    The other arguments are those of `compare`.

    Examples:
        >>> ranked = compare_many([0, 0, 1, 1], {"rough": [0, 0, 0, 1], "exact": [5, 5, 2, 2]})
        >>> list(ranked), ranked["rough"].scores["nca"]
        (['exact', 'rough'], 0.5)
    """
    request = Request(find_indices(indices), interval, chance, rng)
    named = predictions if isinstance(predictions, Mapping) else columns_of(predictions)
    if not named:
        raise InputError("There are no predictions. Pass a mapping from name to labels.")
    reference, options = rereadable(reference), reusable(options)
    comparisons = {}
    for name, predicted in named.items():
        try:
            table = counts_of(reference, predicted, options)
        except InputError as error:
            raise InputError(f"For the prediction {quoted(name)}: {error}") from error
        comparisons[name] = comparison_of(
            table, request, name_of(reference, "reference"), str(name)
        )
    return Leaderboard(comparisons)
