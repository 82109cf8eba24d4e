"""Runs that are given in Python, each as a mapping with its labels and its fields."""

import math
import os
from collections.abc import Hashable, Iterable, Mapping, Sized
from concurrent.futures import Executor
from typing import Any, NamedTuple, cast

import numpy as np

from clustscore.counting.confusion import refuse_table
from clustscore.counting.labels import count_labels
from clustscore.counting.points import count_points
from clustscore.errors import InputError
from clustscore.findings.studies.names import written
from clustscore.indices.catalogue import IndexChoice
from clustscore.reading.arguments import pair
from clustscore.rules.options import BY_POINT, Options, rules_from
from clustscore.studies.columns import is_path
from clustscore.studies.notes import notes_on_unused_references
from clustscore.studies.scoring import Run, fingerprint, measures_of
from clustscore.studies.workers import on_executor
from clustscore.support.containers import rereadable
from clustscore.support.waiting import progress
from clustscore.support.wording import listing, quoted, suggestion

# The keys of a run that are no fields.
_DATA = "labels", "reference", *BY_POINT


class _Job(NamedTuple):
    fields: dict[str, Any]
    where: str
    reference: Any
    labels: Any
    is_own_reference: bool
    options: Options
    indices: IndexChoice | None
    points: str
    # Why it cannot be scored, if that is known already.
    reason: str = ""


def runs_in_memory(
    reference: Any,
    runs: Iterable[Any],
    indices: IndexChoice | None,
    points: str,
    options: Options,
    executor: Executor | None,
) -> list[Run]:
    """No run's labels are kept past its turn."""
    references = _by_data_set(reference)

    def job_of(number: int, run: Any) -> _Job:
        _check(number, run, has_reference=references is not None)
        fields = {name: value for name, value in run.items() if name not in _DATA}
        fields = {name: value for name, value in fields.items() if not _is_nan(value)}
        own = {name: run[name] for name in BY_POINT if name in run}
        truth, reason = run.get("reference"), ""
        if truth is None:
            fields, truth, reason = _with_reference(fields, references or {})
        where = f"run {number:,} ({written(fields)})"
        every = cast(Options, {**options, **own})
        is_own = run.get("reference") is not None
        labels = run["labels"]
        if executor is not None and isinstance(labels, np.ndarray):
            labels = labels.copy()  # the caller may fill it again before a worker has read it
        return _Job(fields, where, truth, labels, is_own, every, indices, points, reason)

    jobs = (job_of(number, run) for number, run in enumerate(runs, 1))
    found = []
    with progress("Scoring runs", len(runs) if isinstance(runs, Sized) else None) as report:
        for run in on_executor(executor, _scored, jobs) if executor else map(_scored, jobs):
            found.append(run)
            report(len(found))
    return found


def notes_on_unused(reference: Any, runs: Iterable[Run]) -> list[str]:
    if not _are_several(reference):
        return []
    used = {run.fields.get("dataset") for run in runs}
    return notes_on_unused_references([name for name in reference if name not in used])


def _are_several(reference: Any) -> bool:
    return isinstance(reference, Mapping) and all(map(_is_labelling, reference.values()))


def _by_data_set(reference: Any) -> dict[Hashable, Any] | None:
    """One labelling stands under None."""
    if reference is None:
        return None
    if isinstance(reference, Mapping) and reference and all(map(_is_file, reference.values())):
        raise InputError(
            "The references are names of files. Beside runs in memory, pass cs.read(path) for each."
        )
    if not _are_several(reference):
        return {None: rereadable(reference)}
    return {name: rereadable(labels) for name, labels in reference.items()}


def _is_file(value: Any) -> bool:
    return is_path(value) and os.path.isfile(value)  # noqa: PTH113 (any text is safe)


def _is_nan(value: object) -> bool:
    """A frame's records have it for a field that a run lacks."""
    return isinstance(value, float) and math.isnan(value)


def _is_labelling(value: object) -> bool:
    """As against one point's label, or the set of its clusters."""
    return isinstance(value, Sized) and not isinstance(value, str | bytes | set | frozenset)


def _check(number: int, run: Any, *, has_reference: bool) -> None:
    if not isinstance(run, Mapping):
        raise InputError(
            f"Run {number:,} is {quoted(run)}, and not a mapping. Give each run as "
            '{"method": "kmeans", "dataset": "iris", "seed": 0, "labels": labels}.'
        )
    needed = ["labels", "method"] if has_reference else ["labels", "method", "reference"]
    for key in needed:
        if key not in run or (key != "labels" and run[key] is None):
            raise InputError(
                f"Run {number:,} has no {quoted(key)}. Its keys are {listing(run, most=10)}."
                f"{suggestion(key, [each for each in run if each != key])}"
            )
    if not str(run["method"]) or _is_nan(run["method"]):
        raise InputError(f"The method of run {number:,} has an empty name. Give it one.")


def _with_reference(
    fields: dict[str, Any], references: dict[Hashable, Any]
) -> tuple[dict[str, Any], Any, str]:
    """The run's fields with its data set, its reference, and else the reason why it has none."""
    if None in references:
        return fields, references[None], ""
    name = fields.get("dataset")
    if name is None and len(references) == 1:
        (name,) = references
    if name in references:
        return fields | {"dataset": name}, references[name], ""
    lack = "It has no dataset" if name is None else f"There is no reference for {quoted(name)}"
    known = listing(references, most=10)
    return (
        fields,
        None,
        f"{lack}. The references are those of {known}.{suggestion(name, references)}",
    )


def _scored(job: _Job) -> Run:
    if job.reason:
        return Run(job.fields, job.where, None, job.reason)
    try:
        refuse_table("study", job.reference, job.labels)
        if job.is_own_reference:
            sides = {"reference": job.reference, "predicted": job.labels}
            points = pair(sides, job.options, job.points)
            table, reference = count_points(points, rules_from(job.options)), fingerprint(points)
        else:
            table = count_labels(job.reference, job.labels, job.options, points=job.points)
            reference = None
        measures = measures_of(table, job.indices)._replace(reference=reference)
    except InputError as error:
        return Run(job.fields, job.where, None, str(error))
    return Run(job.fields, job.where, measures)
