"""Score every method's labels against every reference partition."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from clustscore.counting.labels import count_labels
from clustscore.findings.readings import Failure, Trial, best_runs, readings_of
from clustscore.findings.rows import Row, Rows
from clustscore.indices.declaration import Declaration
from clustscore.indices.scoring import scores_of
from clustscore.results.benchmarks import Benchmark, study_of
from clustscore.rules.options import Options
from clustscore.suite.datasets import NOISE, DataSet, n_clusters
from clustscore.suite.fitting import Outcomes
from clustscore.suite.seeds import Seeds
from clustscore.suite.worker import Outcome
from clustscore.support.arrays import Array
from clustscore.support.wording import listing, plural, printable
from clustscore.views.choosing import cluster_counts
from clustscore.views.partitions import Partitions


def scored(
    seeds: Seeds,
    suite: Sequence[DataSet],
    outcomes: Outcomes,
    indices: tuple[Declaration, ...],
    notes: list[str],
    reused: int,
) -> Benchmark:
    trials, perfect = [], []
    remarks: Counter[tuple[str, str]] = Counter()
    for data in suite:
        for (partition, reference), method in product(data.references.items(), seeds):
            k = n_clusters(reference)
            fits = []
            for seed in seeds[method]:
                blank = Row(data.title, method, {}, seed=seed, k_reference=k)
                outcome = outcomes[method, data.title, k, seed]
                fits.append(_scored_fit(blank, outcome, reference, indices))
            runs = [fit.run for fit in fits]
            if any(run.scores for run in runs):
                trials.append(Trial(data.battery, data.name, partition, k, method, runs))
                perfect.append(all(fit.is_perfect for fit in fits))
            said = dict.fromkeys(remark for fit in fits for remark in fit.remarks)
            remarks.update((method, remark) for remark in said)
    on_methods = [
        f"{method}, on {plural(times, 'partition')}: {what}."
        for (method, what), times in remarks.items()
    ]
    notes = [*notes, *on_methods, *_notes_on_variables(outcomes)]
    readings, failures = tuple(readings_of(trials, indices)), _failures(seeds, suite, outcomes)
    methods, data_sets = tuple(seeds), tuple(data.title for data in suite)
    rows = Rows(list(best_runs(trials, readings, indices)), methods, data_sets)
    return Benchmark(
        readings=readings,
        failures=tuple(failures),
        notes=[*notes, *_notes_on_failed_seeds(trials)],
        study=study_of(rows, readings, failures, indices, notes),
        _indices=indices,
        _methods=methods,
        _data_sets=data_sets,
        _perfect=tuple(perfect),
        _reused=reused,
    )


class _ScoredFit(NamedTuple):
    run: Row
    is_perfect: bool = False
    remarks: Sequence[str] = ()


def _scored_fit(
    blank: Row, outcome: Outcome, reference: Array, indices: tuple[Declaration, ...]
) -> _ScoredFit:
    if outcome.labels is None:
        return _ScoredFit(blank)
    options: Options = {"ignore": NOISE} if NOISE in reference else {}
    table = count_labels(reference, outcome.labels, options)
    values = scores_of(table, dict.fromkeys(indices, True))
    scores = {index.key: value or 0.0 for index, value in values.items()}
    _, k_predicted = cluster_counts(table)
    remarks = _remarks(outcome.labels, n_clusters(reference), outcome.warnings, values.values())
    return _ScoredFit(
        blank._replace(scores=scores, k_predicted=k_predicted, unassigned=0.0),
        Partitions.of(table).cells.is_identical(),
        list(remarks),
    )


def _failures(
    seeds: Seeds, suite: Sequence[DataSet], outcomes: Outcomes
) -> dict[Failure, int | None]:
    """Each with its seed, and only once, though a fit fails for every partition of its k."""
    failures = {}
    for data in suite:
        for k, method in product(map(n_clusters, data.references.values()), seeds):
            for seed in seeds[method]:
                outcome = outcomes[method, data.title, k, seed]
                if outcome.labels is None:
                    which = "" if seed is None else f"with seed {seed} "
                    reason = f"{which}{outcome.error}"
                    failures[Failure(data.battery, data.name, k, method, reason)] = seed
    return failures


def _notes_on_failed_seeds(trials: Sequence[Trial]) -> Iterator[str]:
    failed = [run for trial in trials for run in trial.runs if not run.scores]
    if cells := dict.fromkeys(f"{run.method} on {run.data_set}" for run in failed):
        yield f"A seed that failed counts in the mean as the index's worst score: {listing(cells)}."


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
