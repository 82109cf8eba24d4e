"""Several predictions against each level of one reference."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from clustscore.display.data import levels_document
from clustscore.display.levels import notes_of_levels, of_levels
from clustscore.display.outline import Block
from clustscore.results.base import Report
from clustscore.results.leaderboards import Leaderboard, best_of
from clustscore.support.caching import cached
from clustscore.support.records import Record
from clustscore.views.choosing import cluster_counts


@dataclass(frozen=True, repr=False, eq=False)
class Levels(Report, Mapping[Hashable, Leaderboard]):
    """A read-only mapping from level to `Leaderboard`, from the fewest clusters to the most."""

    _boards: Mapping[Hashable, Leaderboard]
    # By prediction, in the order given.
    _mixed: Mapping[Hashable, dict[Hashable, float]]
    _pairs: Mapping[Hashable, list[Record]]
    _notes_on_levels: tuple[str, ...]

    @cached
    def mixed(self) -> dict[Hashable, dict[Hashable, float]]:
        """By prediction and level: how much of a point's predicted cluster first differs there.

        Mixing CD4 with CD8 counts at the finest level, and mixing T with B at the coarsest.
        """
        return dict(self._mixed)

    @cached
    def pairs(self) -> dict[Hashable, list[Record]]:
        """By prediction: the ten pairs of finest clusters that it mixes most.

        Each has `a`, `b`, the coarsest `level` at which they differ, and their `share`.
        """
        return dict(self._pairs)

    @property
    def notes(self) -> list[str]:
        """What could mislead, as the report says it."""
        return [str(note.text) for note in notes_of_levels(self)]

    def __getitem__(self, level: Hashable) -> Leaderboard:
        return self._boards[level]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._boards)

    def __len__(self) -> int:
        return len(self._boards)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain JSON types, with names as strings, as the command prints it."""
        return levels_document(self)

    def _records(self) -> list[dict[str, Any]]:
        return [{"level": str(level), **row} for level in self for row in self[level]._records()]

    def _outline(self) -> Iterable[Block]:
        return of_levels(self)

    @property
    def _finest(self) -> Leaderboard:
        *_, finest = self.values()
        return finest

    @cached
    def _in_order(self) -> list[Hashable]:
        """The predictions, from the fewest clusters to the most."""
        return sorted(self._mixed, key=self._n_predicted)

    @cached
    def _grid(self) -> dict[Hashable, dict[Hashable, float]]:
        """By level and prediction, best first, the figure by which the report ranks."""
        return {level: board._figures(self._finest._lead) for level, board in self.items()}

    def _n_predicted(self, name: Hashable) -> int:
        return max(cluster_counts(board[name]._table)[1] for board in self.values())

    def _n_clusters(self, level: Hashable) -> int:
        """A prediction whose unlabelled points were dropped may have lost a reference cluster."""
        return max(cluster_counts(one._table)[0] for one in self[level].values())

    def _fits_best(self, name: Hashable) -> list[Hashable]:
        """The levels at which this prediction scores best by the first index."""
        return best_of(self._finest._lead, {at: self._grid[at].get(name) for at in self})
