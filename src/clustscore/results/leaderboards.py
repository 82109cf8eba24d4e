"""Several predictions against one reference."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from clustscore.display.data import leaderboard_records, ranking_document
from clustscore.display.leaderboards import for_a_paper, of_leaderboard
from clustscore.display.outline import Block
from clustscore.errors import InputError
from clustscore.indices.declaration import Declaration
from clustscore.results.base import Report
from clustscore.results.comparisons import Comparison
from clustscore.support.caching import cached

if TYPE_CHECKING:
    from clustscore.inference.differences import Difference

_ROUNDING = 1e-12


def best_of(index: Declaration, scores: Mapping[Hashable, float | None]) -> list[Hashable]:
    merits = {name: index.merit(score) for name, score in scores.items() if score is not None}
    most = max(merits.values(), default=0)
    return [name for name, merit in merits.items() if merit >= most - _ROUNDING]


class Leaderboard(Report, Mapping[Hashable, Comparison]):
    """A read-only mapping from name to `Comparison`, best first by the first index."""

    def __init__(
        self, comparisons: Mapping[Any, Comparison], behind: Mapping[Any, Difference] | None = None
    ) -> None:
        each = comparisons.values()
        self._indices = list(dict.fromkeys(index for one in each for index in one._indices))
        shared = [i for i in self._indices if all(i.key in one.scores for one in each)]
        if not shared:
            raise InputError("The predictions have no index in common to rank by. Name one.")
        self._lead = lead = shared[0]
        names = sorted(
            comparisons, key=lambda name: -lead.merit(comparisons[name].scores[lead.key])
        )
        self._comparisons = {name: comparisons[name] for name in names}
        # None unless each prediction was compared with the first.
        self._behind = behind

    @property
    def behind(self) -> dict[Hashable, Difference]:
        """For each prediction but the first, the first's score minus its own; with `interval`.

        The intervals and p-values hold for all at once, and allow for the first's being chosen by
        these same points.
        """
        return dict(self._behind or {})

    @property
    def tied(self) -> list[Hashable]:
        """The first, and those that cannot be told from it, best first; with `interval`.

        With local labels, these include any whose mean over the groups is as good as the first's.
        """
        if self._behind is None:
            return []
        close = {name for name, gap in self._behind.items() if gap.low <= 0 <= gap.high}
        close.update(self._rivals)
        first, *others = self
        return [first, *(name for name in others if name in close)]

    def __getitem__(self, name: Hashable) -> Comparison:
        return self._comparisons[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._comparisons)

    def __len__(self) -> int:
        return len(self._comparisons)

    def to_dict(self) -> dict[str, Any]:
        """The ranking as plain JSON types, as the command prints it."""
        return ranking_document(self)

    def to_latex(self, *, digits: int | None = None, percent: bool = False) -> str:
        """The scores as a table for a paper, as `Study.to_latex` makes one."""
        from clustscore.display.latex import as_latex
        from clustscore.display.styles import Style

        return as_latex(for_a_paper(self, Style.of(digits, percent)))

    def to_markdown(self, *, digits: int | None = None, percent: bool = False) -> str:
        """The same table, in GitHub's Markdown."""
        from clustscore.display.markdown import as_markdown
        from clustscore.display.styles import Style

        return as_markdown(for_a_paper(self, Style.of(digits, percent)))

    def _records(self) -> list[dict[str, Any]]:
        return leaderboard_records(self)

    def _outline(self) -> Iterable[Block]:
        return of_leaderboard(self)

    @property
    def _first(self) -> Comparison:
        return next(iter(self.values()))

    def _figures(self, index: Declaration) -> dict[Hashable, float]:
        """What a report shows of this index, best first by the first: scores, or groups' means."""
        figures = {}
        for name in self._means or self:
            known = self[name].group_means if self._means else self[name].scores
            if index.key in known:
                figures[name] = known[index.key]
        return figures

    def _best_by(self, index: Declaration) -> list[Hashable]:
        return best_of(index, self._figures(index))

    @cached
    def _means(self) -> dict[Hashable, float]:
        """The groups' means of the first index, best first, if a report leads with those."""
        found = {name: one._leading_mean(self._lead) for name, one in self.items()}
        means = {name: mean for name, mean in found.items() if mean is not None}
        if len(means) < len(self):
            return {}
        return dict(sorted(means.items(), key=lambda item: -self._lead.merit(item[1])))

    @cached
    def _rivals(self) -> list[Hashable]:
        """Those that the groups' means place better, beside the first, than the pooled scores."""
        lead, first = self._lead, next(iter(self))
        rivals = []
        for name, mean in self._means.items():
            by_means = lead.merit(self._means[first] - mean)
            when_pooled = lead.merit(self[first].scores[lead.key] - self[name].scores[lead.key])
            if by_means < -_ROUNDING or by_means <= _ROUNDING < when_pooled:
                rivals.append(name)
        return rivals

    def _distance(self, name: Hashable) -> tuple[float, float, float]:
        """How much worse than the first it is, and the ends of that, also by a distance."""
        assert self._behind is not None
        gap = self._behind[name]
        if self._lead.greater_is_better:
            return gap.estimate, gap.low, gap.high
        return -gap.estimate, -gap.high, -gap.low
