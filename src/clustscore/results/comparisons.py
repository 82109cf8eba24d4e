"""One prediction against the reference."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from clustscore.counting.confusion import Confusion, confusion_of, table_in
from clustscore.display.comparisons import of_comparison
from clustscore.display.data import comparison_document
from clustscore.display.outline import Block
from clustscore.findings.account import Account, Cluster
from clustscore.findings.groups import group_accuracy, is_led_by_means, scores_by_group
from clustscore.findings.notes import notes_on
from clustscore.findings.thresholds import THRESHOLDS, leads_with_objects
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import points_for, prepared, scores_of
from clustscore.results.base import Report, polars_frame
from clustscore.support.arrays import Floats
from clustscore.support.caching import cached
from clustscore.support.mappings import LazyMapping
from clustscore.support.wording import Gist, Note
from clustscore.table.groups import group_places, table_of_group
from clustscore.table.labels import Label, label_array
from clustscore.table.table import Table

if TYPE_CHECKING:
    from clustscore.findings.objects import ObjectMatch, Objects
    from clustscore.findings.scenes import Scene
    from clustscore.inference.chance_level import Chance
    from clustscore.inference.intervals import Interval


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Report):
    """Scores, and where the prediction goes wrong. It prints as a report.

    Attributes:
        reference: The reference's name.
        predicted: The prediction's name.
        scores: Each index's score, by key.
        intervals: Each index's `Interval`, if they were asked for.
        chance: Each index's `Chance`, if they were asked for.
        notes: What could mislead, and how many points each rule touched.
        table: The table that was scored.
    """

    reference: str
    predicted: str
    scores: dict[str, float]
    intervals: dict[str, Interval]
    chance: dict[str, Chance]
    notes: list[str]
    table: Confusion
    _indices: tuple[Declaration, ...]
    # Those of the notes that were made as routine ones.
    _routine: frozenset[str]
    # The thresholds of `objects`, and the images that a page of them shows.
    _iou: tuple[float, ...] = THRESHOLDS
    _scenes: tuple[Scene, ...] = ()
    # By their text, for the notes that have one.
    _gists: Mapping[str, Gist] = field(default_factory=dict)
    _folder: str = ""

    @cached
    def matching(self) -> dict[Label, Label]:
        """The predicted label of each reference label that has one: the matching behind NCA."""
        table, match = self._account.table, self._account.match
        matched = (
            table.reference.labels[match >= 0].tolist(),
            table.predicted.labels[match[match >= 0]].tolist(),
        )
        return dict(zip(*matched, strict=True))

    @cached
    def clusters(self) -> tuple[Cluster, ...]:
        """Each reference cluster, lowest recall first."""
        return self._account.clusters()

    @cached
    def unmatched(self) -> list[Label]:
        """The predicted labels without a match."""
        account = self._account
        return list(account.predicted.labels_at(account.unmatched).tolist())

    @property
    def loss(self) -> dict[str, float]:
        """How much of 1 − NCA is "unassigned", "merged", "split" and "confused"."""
        return self._account.loss

    @property
    def objects(self) -> list[ObjectMatch]:
        """With an index of objects, the records of `match_objects` at each threshold."""
        return [objects.record for objects in self._objects]

    @cached
    def groups(self) -> Mapping[Label, Comparison]:
        """Each group's own comparison; empty without groups."""
        return LazyMapping(group_places(self._table), self._of_group)

    @cached
    def group_means(self) -> dict[str, float]:
        """Each index's plain mean over the groups, each with its own matching."""
        return {index.key: float(np.nanmean(each)) for index, each in self._group_scores.items()}

    @cached
    def group_accuracy(self) -> dict[Label, float]:
        """The share of each group's points that are right under the one pooled `acc` matching."""
        return group_accuracy(self._table)

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain JSON types, with labels as strings, as the command prints it."""
        return comparison_document(self)

    def to_polars(self) -> Any:
        """The clusters as a Polars DataFrame. Labels that fit no one type of its become text."""
        table = self._account.table
        if _fit_one_column(table.reference.labels.tolist()) and _fit_one_column(
            table.predicted.labels.tolist()
        ):
            return super().to_polars()
        return polars_frame(list(map(_without_loss, self.to_dict()["clusters"])))

    @property
    def _title(self) -> str:
        """The prediction's name in text and pages. JSON and CSV have it without its folder."""
        return self._folder + self.predicted

    def _records(self) -> list[dict[str, Any]]:
        return [
            _without_loss(vars(cluster)) | {"lost_to": [to._asdict() for to in cluster.lost_to]}
            for cluster in self.clusters
        ]

    def _outline(self) -> Iterable[Block]:
        return of_comparison(self)

    @property
    def _table(self) -> Table:
        return table_in(self.table)

    @cached
    def _account(self) -> Account:
        return Account(self._table)

    @cached
    def _objects(self) -> list[Objects]:
        """At each threshold; nothing without an index of objects."""
        if points_for(*self._indices) != "pixels":
            return []
        from clustscore.findings.objects import Objects

        return [Objects(self._table, threshold) for threshold in self._iou]

    @property
    def _is_of_objects(self) -> bool:
        return leads_with_objects(self._indices)

    def _leading_mean(self, index: Declaration) -> float | None:
        """The groups' mean, where a report puts it before the pooled score."""
        return self.group_means[index.key] if is_led_by_means(self._table, index) else None

    @cached
    def _group_scores(self) -> dict[Declaration, Floats]:
        return scores_by_group(self._table, self._indices)

    def _of_group(self, at: int) -> Comparison:
        table = table_of_group(self._table, at)
        found = scored(table, dict.fromkeys(self._indices, False), self.reference, self.predicted)
        return replace(found, _iou=self._iou, _folder=self._folder)

    def _marked_notes(self) -> Iterator[Note]:
        return (Note(text, text in self._routine, self._gists.get(text)) for text in self.notes)


def noted(found: Comparison, notes: Iterable[str]) -> Comparison:
    return replace(found, notes=[*found.notes, *notes])


def scored(
    table: Table, wanted: Mapping[Declaration, bool], reference: str, predicted: str
) -> Comparison:
    """With scores and notes, and nothing that takes draws. `wanted` is as for `scores_of`."""
    table, on_repeats = prepared(table, *wanted)
    values = scores_of(table, wanted)
    left_out = [index for index in wanted if index not in values]
    notes = list(notes_on(table, values, left_out, on_repeats))
    scores = {index: value or 0.0 for index, value in values.items()}
    return with_scores(table, scores, notes, reference, predicted)


def with_scores(
    table: Table,
    scores: Mapping[Declaration, float],
    notes: Sequence[Note],
    reference: str,
    predicted: str,
) -> Comparison:
    return Comparison(
        reference=reference,
        predicted=predicted,
        scores={index.key: score for index, score in scores.items()},
        intervals={},
        chance={},
        notes=[note.text for note in notes],
        table=confusion_of(table),
        _indices=tuple(scores),
        _routine=frozenset(note.text for note in notes if note.is_routine),
        _gists={note.text: note.gist for note in notes if note.gist},
    )


def _without_loss(record: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in record.items() if name != "loss"}


def _fit_one_column(labels: list[Label]) -> bool:
    labels = [label for label in labels if label is not None]
    return label_array(labels).dtype != object or {*map(type, labels)} in ({str}, {bool})
