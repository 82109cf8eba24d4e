"""One prediction against the reference."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

from clustscore.counting.confusion import Confusion, confusion_of
from clustscore.display.blocks import Block
from clustscore.display.comparisons import of_comparison
from clustscore.display.data import comparison_document
from clustscore.findings.account import Cluster
from clustscore.findings.comparisons import Findings, Request, findings_of_labels
from clustscore.findings.objects import ObjectMatch
from clustscore.indices.catalogue import IndexChoice
from clustscore.inference.chance_level import Chance
from clustscore.inference.intervals import Interval
from clustscore.inference.settings import Seed
from clustscore.labellings.clustering import Clustering, Labels, title_of
from clustscore.results.base import Report, polars_frame
from clustscore.rules.options import Options
from clustscore.rules.signatures import takes_options
from clustscore.support.caching import cached
from clustscore.support.containers import rereadable
from clustscore.support.mappings import LazyMapping
from clustscore.table.groups import group_places
from clustscore.table.labels import Label, label_array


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
    _findings: Findings

    @cached
    def matching(self) -> dict[Label, Label]:
        """The predicted label of each reference label that has one: the matching behind NCA."""
        table, match = self._findings.account.table, self._findings.account.match
        matched = (
            table.reference.labels[match >= 0].tolist(),
            table.predicted.labels[match[match >= 0]].tolist(),
        )
        return dict(zip(*matched, strict=True))

    @cached
    def clusters(self) -> tuple[Cluster, ...]:
        """Each reference cluster, lowest recall first."""
        return self._findings.account.clusters()

    @cached
    def unmatched(self) -> list[Label]:
        """The predicted labels without a match."""
        account = self._findings.account
        return list(account.predicted.labels_at(account.unmatched).tolist())

    @property
    def loss(self) -> dict[str, float]:
        """How much of 1 − NCA is "unassigned", "merged", "split" and "confused"."""
        return self._findings.account.loss

    @property
    def objects(self) -> list[ObjectMatch]:
        """With an index of objects, the records of `match_objects` at each threshold."""
        return [objects.record for objects in self._findings.objects]

    @cached
    def groups(self) -> Mapping[Label, "Comparison"]:
        """Each group's own comparison; empty without groups."""
        found = self._findings
        return LazyMapping(group_places(found.table), lambda at: as_comparison(found.of_group(at)))

    @property
    def group_means(self) -> dict[str, float]:
        """Each index's plain mean over the groups, each with its own matching."""
        return self._findings.group_means

    @property
    def group_accuracy(self) -> dict[Label, float]:
        """The share of each group's points that are right under the one pooled `acc` matching."""
        return self._findings.group_accuracy

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain JSON types, with labels as strings, as the command prints it."""
        return comparison_document(self._findings)

    def to_polars(self) -> Any:
        """The clusters as a Polars DataFrame. Labels that fit no one type of its become text."""
        table = self._findings.account.table
        if _fit_one_column(table.reference.labels.tolist()) and _fit_one_column(
            table.predicted.labels.tolist()
        ):
            return super().to_polars()
        return polars_frame(list(map(_without_loss, self.to_dict()["clusters"])))

    def _records(self) -> list[dict[str, Any]]:
        return [
            _without_loss(vars(cluster)) | {"lost_to": [to._asdict() for to in cluster.lost_to]}
            for cluster in self.clusters
        ]

    def _outline(self) -> Iterable[Block]:
        return of_comparison(self._findings)

    def _content(self) -> Findings:
        return self._findings


def as_comparison(found: Findings) -> Comparison:
    return Comparison(
        reference=found.reference,
        predicted=found.predicted,
        scores=found.scores,
        intervals=found.intervals,
        chance=found.chance,
        notes=found.notes,
        table=confusion_of(found.table),
        _findings=found,
    )


def findings_in(result: Comparison) -> Findings:
    return result._findings


def _without_loss(record: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in record.items() if name != "loss"}


def _fit_one_column(labels: list[Label]) -> bool:
    labels = [label for label in labels if label is not None]
    return label_array(labels).dtype != object or {*map(type, labels)} in ({str}, {bool})


@takes_options()
def compare(
    reference: Labels | Confusion,
    predicted: Labels | None = None,
    *,
    indices: IndexChoice | None = None,
    interval: bool = False,
    chance: bool = False,
    rng: Seed = None,
    iou: float | Iterable[float] | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Score a prediction, and account for each reference cluster.

    Args:
        reference: The reference labels, or a `Confusion`.
        predicted: The predicted labels.
        indices: Keys or `Index` objects, "coreference", "objects" or "all". The default is nca,
            acc, ari, ami, nmi and fm, or what suits overlapping clusters or mentions.
        interval: Add a 95% confidence interval to each score.
        chance: Add each score's chance level and p-value.
        rng: The seed for those two.
        iou: With an index of objects, the thresholds of `objects`; by default 0.5, 0.75 and 0.9.

    Examples:
        >>> result = compare(["a", "a", "b", "b"], [7, 7, 7, 3])
        >>> result.scores["nca"], result.matching
        (0.5, {'a': 7, 'b': 3})
        >>> result.clusters[0].label, result.clusters[0].recall
        ('b', 0.5)
    """
    request = Request(rereadable(indices), interval, chance, rng, iou=iou).checked()
    names = name_of(reference, "reference"), name_of(predicted, "predicted")
    return as_comparison(findings_of_labels(reference, predicted, options, request, names))


def name_of(labels: Any, default: str) -> str:
    name = title_of(labels) if isinstance(labels, Clustering) else getattr(labels, "name", None)
    return name if isinstance(name, str) and name else default
