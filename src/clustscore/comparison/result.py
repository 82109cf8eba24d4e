"""One prediction against the reference."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Unpack

from clustscore.comparison.account import Account, Cluster
from clustscore.comparison.notes import notes_on
from clustscore.errors import InputError
from clustscore.indices.base import Index, degenerate, evaluate, obstacle
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.inference.chance_level import Chance, chance_of
from clustscore.inference.intervals import Interval, coverage_doubt, interval_of
from clustscore.inference.settings import N_RESAMPLES, Seed, check_resampling
from clustscore.support.caching import cached
from clustscore.support.results import Report, polars_frame
from clustscore.table.confusion import Confusion, as_confusion, counts_of
from clustscore.table.counts import Counts
from clustscore.table.labels import Label, label_array, label_texts
from clustscore.table.rules import Options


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
    _indices: tuple[Index, ...]

    @cached
    def _account(self) -> Account:
        return Account(self.table._counts)

    @cached
    def matching(self) -> dict[Label, Label]:
        """The predicted label of each reference label that has one: the matching behind NCA."""
        table, match = self._account.table, self._account.match
        matched = table.rows[match >= 0].tolist(), table.columns[match[match >= 0]].tolist()
        return dict(zip(*matched, strict=True))

    @cached
    def clusters(self) -> tuple[Cluster, ...]:
        """Each reference cluster, lowest recall first."""
        return self._account.clusters()

    @cached
    def unmatched(self) -> list[Label]:
        """The predicted labels without a match."""
        return list(self._account.table.columns[self._account.unmatched].tolist())

    @cached
    def _texts(self) -> tuple[dict[Label, str], ...]:
        """Every reference label as text, and every predicted one."""
        axes = self._account.table.rows.tolist(), self._account.table.columns.tolist()
        return tuple(dict(zip(labels, label_texts(labels), strict=True)) for labels in axes)

    def _summary(self) -> dict[str, Any]:
        return {
            "reference": self.reference,
            "predicted": self.predicted,
            "n": self.table.n,
            "k_reference": self.table.k_reference,
            "k_predicted": self.table.k_predicted,
        }

    def to_dict(self) -> dict[str, Any]:
        """The comparison as plain JSON types, with labels as strings, as the command prints it."""
        rows, columns = self._texts
        uncertainty: dict[str, Mapping[str, Any]] = {
            "intervals": self.intervals,
            "chance": self.chance,
        }
        return {
            **self._summary(),
            "scores": dict(self.scores),
            "clusters": [
                vars(cluster)
                | {
                    "label": rows[cluster.label],
                    "match": None if cluster.match is None else columns[cluster.match],
                    "lost_to": [{"label": columns[to], "share": s} for to, s in cluster.lost_to],
                }
                for cluster in self.clusters
            ],
            "unmatched": [columns[label] for label in self.unmatched],
            "notes": list(self.notes),
            **{
                name: {key: asdict(value) for key, value in found.items()}
                for name, found in uncertainty.items()
                if found
            },
        }

    def to_polars(self) -> Any:
        """The clusters as a Polars DataFrame. Labels that fit no one type of its become text."""
        if all(_fit_one_column(list(labels)) for labels in self._texts):
            return super().to_polars()
        return polars_frame(self.to_dict()["clusters"])

    def _records(self) -> list[dict[str, Any]]:
        return [
            vars(cluster) | {"lost_to": [loss._asdict() for loss in cluster.lost_to]}
            for cluster in self.clusters
        ]


def _fit_one_column(labels: list[Label]) -> bool:
    labels = [label for label in labels if label is not None]
    return label_array(labels).dtype != object or {*map(type, labels)} in ({str}, {bool})


class Request(NamedTuple):
    """What to compute for each table."""

    indices: dict[Index, bool]
    interval: bool = False
    chance: bool = False
    rng: Seed = None


def compare(
    reference: Any,
    predicted: Any = None,
    *,
    indices: IndexChoice | None = None,
    interval: bool = False,
    chance: bool = False,
    rng: Seed = None,
    **options: Unpack[Options],
) -> Comparison:
    """Score a prediction, and account for each reference cluster.

    Args:
        reference: The reference labels, or a `Confusion`.
        predicted: The predicted labels.
        indices: Keys or `Index` objects, or "all". The default is nca, acc, ari, ami, nmi and fm.
        interval: Add a 95% confidence interval to each score.
        chance: Add each score's chance level and p-value.
        rng: The seed for those two.
        **options: `ignore`, `noise`, `noise_as`, `missing` and `sample_weight`.

    Examples:
        >>> result = compare(["a", "a", "b", "b"], [7, 7, 7, 3])
        >>> result.scores["nca"], result.matching
        (0.5, {'a': 7, 'b': 3})
        >>> result.clusters[0].label, result.clusters[0].recall
        ('b', 0.5)
    """
    request = Request(find_indices(indices), interval, chance, rng)
    names = name_of(reference, "reference"), name_of(predicted, "predicted")
    return comparison_of(counts_of(reference, predicted, options), request, *names)


def name_of(labels: Any, default: str) -> str:
    name = getattr(labels, "name", None)
    return name if isinstance(name, str) and name else default


def comparison_of(
    table: Counts, request: Request, reference: str, predicted: str, notes: Iterable[str] = ()
) -> Comparison:
    for option in ("interval", "chance"):
        if getattr(request, option) not in (True, False, None):
            raise InputError(f"{option} is True or False. cs.{option} has the other settings.")
    usable, remarks = _usable(request.indices, table)
    values = {index: evaluate(index, table) for index in usable}
    if undefined := [index for index, value in values.items() if value is None]:
        remarks.append(degenerate(*undefined))
    scores = {index.key: value or 0.0 for index, value in values.items()}

    intervals, chances = {}, {}
    if request.interval or request.chance:
        check_resampling(table, N_RESAMPLES)
    for index in usable:
        estimate, resampling = scores[index.key], (N_RESAMPLES, request.rng)
        if request.interval:
            intervals[index.key] = interval_of(index, table, estimate, 0.95, *resampling)
        if request.chance:
            chances[index.key], doubt = chance_of(index, table, estimate, *resampling)
            remarks += [doubt] if doubt else []
    if request.interval and (doubt := coverage_doubt(table, *usable)):
        remarks.append(doubt)

    notes = [*notes, *notes_on(table, scores), *remarks]
    return Comparison(
        reference, predicted, scores, intervals, chances, notes, as_confusion(table), usable
    )


def _usable(indices: dict[Index, bool], table: Counts) -> tuple[tuple[Index, ...], list[str]]:
    """The indices that can score the table. One that was named and cannot is an error."""
    reasons = {index: reason for index in indices if (reason := obstacle(index, table.cells))}
    for index, reason in reasons.items():
        if indices[index]:
            raise InputError(reason)
    left_out = ", ".join(index.key for index in reasons)
    note = f"Left out {left_out}: they need whole counts here, which this table does not have."
    return tuple(index for index in indices if index not in reasons), [note] if reasons else []
