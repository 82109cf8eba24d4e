"""study(): which method is better, over seeds, settings and data sets?"""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from os import PathLike
from pathlib import PurePosixPath
from typing import Any, Unpack, get_args

from clustscore.errors import InputError
from clustscore.findings.studies.design import Absent, Design, Tuning
from clustscore.indices.catalogue import IndexChoice, find_indices
from clustscore.indices.scoring import points_for
from clustscore.kernels import jobs_from
from clustscore.reading.asked import Asked, purpose_of
from clustscore.results.studies import Study
from clustscore.rules.options import BY_POINT, Options, reusable, rules_from
from clustscore.rules.signatures import takes_options
from clustscore.studies.assembly import Choices, Found, assembled
from clustscore.studies.columns import is_path
from clustscore.studies.files import Source, runs_in_files
from clustscore.studies.finding import path_pattern
from clustscore.studies.memory import notes_on_unused, runs_in_memory
from clustscore.studies.patterns import Pattern
from clustscore.studies.reading import How
from clustscore.studies.scoring import Run
from clustscore.support.containers import rereadable
from clustscore.support.terms import option
from clustscore.support.wording import check_choice, quoted


@takes_options()
def study(
    reference: Any = None,
    runs: Any = None,
    *,
    scores: Any = None,
    indices: IndexChoice | None = None,
    reference_column: str | None = None,
    predicted_column: str | Sequence[str] | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    tuning: Tuning = "each",
    absent: Absent = "worst",
    against: str | None = None,
    paired: bool | None = None,
    along: str | None = None,
    keep_going: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    **options: Unpack[Options],
) -> Study:
    """Make the table of methods by data sets over seeds, and say which differences are real.

    A run has the fields `dataset`, `method`, `seed` and `setting`, of which only `method` is
    needed. With files, `sample_weight`, `groups` and `known` name columns.

    Args:
        reference: A pattern of files, such as "truth/{dataset}.csv"; or a mapping from data set to
            labels; or one labelling; or None, if each run has its own `reference`.
        runs: A pattern of files, such as "runs/{dataset}/{method}/seed{seed}.csv", a list of them,
            or a mapping from method to pattern. Or any iterable of mappings, each with a run's
            `labels` and its fields. Without it, the reference's files hold the runs.
        scores: A file, a frame or records of scores, in place of runs or beside them.
        indices: As for `compare`. The first ranks, and the claims are about it.
        reference_column: The reference's column in its files. It may be a pattern.
        predicted_column: The runs' columns, as a pattern such as "{method}_{seed}".
        columns: Which columns of `scores` hold the fields, as in {"method": "algo"}.
        tuning: How to choose among a method's settings: "each" is a method of its own; "held-out"
            takes the best on the other data sets; "true-k" the one with the nearest number of
            clusters; "best" the best on each data set, which flatters.
        absent: Where a method has no run on a data set, it counts as the "worst" run there; or
            "drop" leaves that data set out of the ranking.
        against: The method that the claims measure from, in place of the first.
        paired: Whether runs with one seed share their data. The default is that they do if the
            reference differs by seed.
        along: A field that is a number which was varied on purpose, such as "mu".
        keep_going: Count a run that cannot be read as the worst run, in place of an error.
        jobs: How many files are read at once. The default is the number of cores.
        executor: Where to score the runs instead, such as Dask's `client.get_executor()`.

    Examples:
        >>> truth, rough = [0, 0, 1, 1], [0, 0, 0, 1]
        >>> runs = [{"method": "exact", "labels": truth}, {"method": "rough", "labels": rough}]
        >>> found = study({"toy": truth}, runs, indices="nca")
        >>> [(each.method, each.mean) for each in found.ranking["nca"]]
        [('exact', 1.0), ('rough', 0.5)]
    """
    design = checked(Design(tuning, absent, against, along=along))
    if paired not in (None, True, False):
        raise InputError(f"paired is True or False, not {quoted(paired)}.")
    indices, threads = rereadable(indices), jobs_from(jobs)
    choices = Choices(indices, scores, columns or {}, design, paired, keep_going)
    if is_path(reference):
        how = _how(reference_column, predicted_column, indices, options)
        found = in_files(reference, _sources(runs), how, threads, executor, scores)
    elif runs is not None:
        _check_in_memory(runs, reference_column or predicted_column)
        rules_from(options)
        each = runs_in_memory(
            reference, runs, indices, points_of(indices), reusable(options), executor
        )
        found = Found(each, notes_on_unused(reference, each))
    else:
        found = Found()
    check_something(found, scores, has_reference=reference is not None)
    return assembled(found, choices)


def checked(design: Design) -> Design:
    check_choice("tuning", design.tuning, get_args(Tuning))
    check_choice("absent", design.absent, get_args(Absent))
    if design.along in ("method", "seed", "setting"):
        raise InputError(
            f"{option('along')} takes a field of the data, such as mu or n, and not {design.along}."
        )
    return design


def check_something(found: Found, scores: object, *, has_reference: bool) -> None:
    if not found.runs and (scores is None or has_reference):
        raise InputError(
            f"There are no runs. Pass a reference and its runs, or only {option('scores')}."
        )


def points_of(indices: IndexChoice | None) -> str:
    """What the indices that were named take the points to be."""
    return points_for(*(index for index, is_named in find_indices(indices).items() if is_named))


def in_files(
    reference: str | PathLike[str],
    sources: Sequence[Source],
    how: How,
    jobs: int,
    executor: Executor | None,
    scores: object,
) -> Found:
    pattern = path_pattern(reference)
    also_read = [str(scores)] if is_path(scores) else []
    in_columns = [f for text in how.ours.labels for f in Pattern(text, is_path=False).fields]
    fields = {*pattern.fields, *in_columns}
    how = how._replace(has_own_references="method" in fields)
    runs, notes, paths = runs_in_files(pattern, sources, how, jobs, executor, also_read)
    _check_named_columns(how, [Source(pattern), *sources], runs)
    name = PurePosixPath(pattern.text).name.partition(".")[0]
    return Found(
        runs,
        notes,
        of_data_set=fields,
        data_set=name if pattern.is_literal and name else "data",
        has_reference_by_seed=None if how.has_own_references else "seed" in fields,
        paths=paths,
    )


def _check_named_columns(how: How, sources: Sequence[Source], runs: Sequence[Run]) -> None:
    """Of several plain names, each is a method's. A file may lack one, but not every file."""
    names, methods = how.theirs.labels, {run.fields.get("method") for run in runs}
    is_in_path = any(method or "method" in pattern.fields for pattern, method in sources)
    if len(names) < 2 or is_in_path or None in methods:
        return
    for name in names:
        if name not in methods and Pattern(name, is_path=False).is_literal:
            raise InputError(
                f"No file has a column {quoted(name)}. Mend the name, or leave it out."
            )


def _how(
    reference_column: str | None,
    predicted_column: str | Sequence[str] | None,
    indices: IndexChoice | None,
    options: Options,
) -> How:
    extras: dict[Any, Any] = {name: options.get(name) for name in BY_POINT}
    extras = {role: name for role, name in extras.items() if name is not None}
    for role, name in extras.items():
        if not isinstance(name, str):
            raise InputError(f"With files, {role} is the name of a column, not {quoted(name)}.")
    if isinstance(predicted_column, str | int):
        predicted_column = [predicted_column]
    common, rules = Asked(extras=extras), rules_from(options)
    return How(
        ours=replace(common, labels=[] if reference_column is None else [str(reference_column)]),
        theirs=replace(common, labels=list(map(str, predicted_column or ()))),
        purpose=purpose_of(rules._asdict(), points_of(indices)),
        rules=rules,
        indices=indices,
    )


def _sources(runs: Any) -> list[Source]:
    if runs is None:
        return []
    if is_path(runs):
        return [Source(path_pattern(runs))]
    if isinstance(runs, Mapping) and all(map(is_path, runs.values())):
        return [Source(path_pattern(text), str(name)) for name, text in runs.items()]
    if isinstance(runs, list | tuple) and runs:
        return [source for each in runs for source in _sources(each)]
    raise InputError(
        "Beside a pattern of references, the runs are a pattern too, a list of patterns, or a "
        "mapping from method to pattern. For runs in memory, pass the references as a mapping "
        "from data set to labels, or to cs.read(path)."
    )


def _check_in_memory(runs: Any, column: object) -> None:
    if is_path(runs) or isinstance(runs, Mapping) or not isinstance(runs, Iterable):
        raise InputError(
            'Beside labels in memory, the runs are mappings such as {"method": "kmeans", "seed": '
            '0, "labels": labels}, in a list or from a generator. For runs in files, pass the '
            "reference as a file too."
        )
    if column is not None:
        raise InputError("Runs in memory have no columns. Leave the columns' names out.")
