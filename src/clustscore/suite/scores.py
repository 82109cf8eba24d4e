"""Score every method's labels against every reference partition."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from clustscore.counting.labels import count_labels
from clustscore.findings.readings import Failure, Reading
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import scores_of
from clustscore.results.benchmarks import Benchmark
from clustscore.rules.options import Options
from clustscore.suite.datasets import NOISE, DataSet, n_clusters
from clustscore.suite.fitting import Outcomes
from clustscore.support.arrays import Array
from clustscore.support.wording import listing, plural, printable
from clustscore.views.partitions import Partitions


def scored(
    methods: tuple[str, ...],
    suite: Sequence[DataSet],
    outcomes: Outcomes,
    indices: tuple[Declaration, ...],
    notes: list[str],
    reused: int,
) -> Benchmark:
    readings, failures, perfect = [], [], []
    remarks: Counter[tuple[str, str]] = Counter()
    for data in suite:
        for (partition, reference), method in product(data.references.items(), methods):
            k = n_clusters(reference)
            outcome = outcomes[method, data.title, k]
            labels, warned = outcome.labels, outcome.warnings
            if labels is None:
                failures.append(Failure(data.battery, data.name, k, method, str(outcome.error)))
                continue
            options: Options = {"ignore": NOISE} if NOISE in reference else {}
            table = count_labels(reference, labels, options)
            values = scores_of(table, dict.fromkeys(indices, True))
            where = data.battery, data.name, partition, k, method
            readings += [Reading(*where, index.key, x or 0.0) for index, x in values.items()]
            perfect.append(Partitions.of(table).cells.is_identical())
            remarks.update((method, each) for each in _remarks(labels, k, warned, values.values()))
    on_methods = [
        f"{method}, on {plural(times, 'partition')}: {what}."
        for (method, what), times in remarks.items()
    ]
    return Benchmark(
        readings=tuple(readings),
        # A fit that failed does so for every partition of its k, and is listed once.
        failures=tuple(dict.fromkeys(failures)),
        notes=[*notes, *on_methods, *_notes_on_variables(outcomes)],
        _indices=indices,
        _methods=methods,
        _data_sets=tuple(data.title for data in suite),
        _perfect=tuple(perfect),
        _reused=reused,
    )


def _notes_on_variables(outcomes: Outcomes) -> Iterator[str]:
    names = sorted({name for outcome in outcomes.values() for name in outcome.left_behind})
    if names:
        yield (
            f"The fits did not get your value of {listing(names)}, which is too large or cannot be "
            "pickled; they have what a fresh import gives. If a method needs your value, pass it "
            "as an argument, with functools.partial."
        )


def _remarks(
    labels: Array, k: int, warned: Sequence[str], values: Collection[float | None]
) -> Iterator[str]:
    if len(set(labels.tolist())) != k:
        yield "it gave another number of clusters than it was asked for"
    if None in values:
        yield "an index divided by zero, and scored 0 by convention"
    if warned:
        first_sentence = warned[0].partition("\n")[0].partition(". ")[0].rstrip(".")
        yield printable(first_sentence, most=120)
