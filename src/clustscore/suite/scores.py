"""Score every method's labels against every reference partition."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clustscore.counting.labels import count_labels
from clustscore.findings.readings import Failure, Reading, Scoreboard
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import evaluate
from clustscore.rules.options import Options
from clustscore.suite.datasets import NOISE, DataSet, n_clusters
from clustscore.suite.fitting import Outcomes
from clustscore.support.arrays import Array
from clustscore.support.wording import plural, printable
from clustscore.views.partitions import Partitions


class _Scores:
    """A scoreboard as it grows."""

    def __init__(self, outcomes: Outcomes, indices: tuple[Declaration, ...]) -> None:
        self.outcomes, self.indices = outcomes, indices
        self.readings: list[Reading] = []
        self.perfect: list[bool] = []
        # A fit that failed does so for every partition of its k, and is listed once.
        self.failures: dict[Failure, None] = {}
        self.remarks: Counter[tuple[str, str]] = Counter()

    def add(self, data: DataSet, partition: str, method: str) -> None:
        reference = data.references[partition]
        k = n_clusters(reference)
        labels, error, _, warned = self.outcomes[method, data.title, k]
        if labels is None:
            self.failures[Failure(data.battery, data.name, k, method, str(error))] = None
            return
        options: Options = {"ignore": NOISE} if NOISE in reference else {}
        table = count_labels(reference, labels, options)
        values = [evaluate(index, table) for index in self.indices]
        for index, value in zip(self.indices, values, strict=True):
            reading = Reading(
                data.battery, data.name, partition, k, method, index.key, value or 0.0
            )
            self.readings.append(reading)
        self.perfect.append(Partitions.of(table).cells.is_identical())
        for remark in _remarks(labels, k, warned, values):
            self.remarks[method, remark] += 1


def scoreboard_of(
    methods: tuple[str, ...],
    suite: Sequence[DataSet],
    outcomes: Outcomes,
    indices: tuple[Declaration, ...],
    notes: list[str],
) -> Scoreboard:
    scores = _Scores(outcomes, indices)
    for data in suite:
        for partition in data.references:
            for method in methods:
                scores.add(data, partition, method)
    remarks = [
        f"{method}, on {plural(times, 'partition')}: {what}."
        for (method, what), times in scores.remarks.items()
    ]
    return Scoreboard(
        readings=tuple(scores.readings),
        failures=tuple(scores.failures),
        notes=[*notes, *remarks],
        indices=indices,
        methods=methods,
        data_sets=tuple(data.title for data in suite),
        perfect=tuple(scores.perfect),
    )


def _remarks(
    labels: Array, k: int, warned: Sequence[str], values: list[float | None]
) -> Iterator[str]:
    if len(set(labels.tolist())) != k:
        yield "it gave another number of clusters than it was asked for"
    if None in values:
        yield "an index divided by zero, and scored 0 by convention"
    if warned:
        first_sentence = warned[0].partition("\n")[0].partition(". ")[0].rstrip(".")
        yield printable(first_sentence, most=120)
