"""Runs in the files that patterns match."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from os.path import normpath
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.findings.studies.names import written
from clustscore.studies import finding
from clustscore.studies.finding import File
from clustscore.studies.notes import notes_on_unused_references
from clustscore.studies.patterns import Pattern
from clustscore.studies.reading import How
from clustscore.studies.scoring import Run
from clustscore.studies.sharing import Job, runs_of
from clustscore.support.terms import either
from clustscore.support.wording import quoted


class Source(NamedTuple):
    """A pattern of runs."""

    pattern: Pattern
    # Where the path does not give it.
    method: str | None = None


class Gathered(NamedTuple):
    runs: list[Run]
    notes: list[str]
    # Of all the files that were read.
    paths: list[str]


def runs_in_files(
    reference: Pattern,
    sources: Sequence[Source],
    how: How,
    jobs: int,
    executor: Executor | None,
    also_read: Sequence[str] = (),
) -> Gathered:
    in_columns = [f for text in how.theirs.labels for f in Pattern(text, is_path=False).fields]
    _check_method(reference, sources, how, in_columns)
    references = _files(reference)
    paths = [each.path for each in references]
    if not sources:
        work = [Job(each, None, how) for each in references]
        notes = finding.notes_on_others(references, also_read)
        return Gathered(runs_of(work, jobs, executor), list(notes), paths)
    # A reference's file is no run, unless it is the columns or its own name that give the method.
    may_hold_runs = bool(how.theirs.labels) and (
        "method" in reference.fields or not any("method" in s.pattern.fields for s in sources)
    )
    files = _run_files(sources, excluded=also_read if may_hold_runs else [*paths, *also_read])
    by_reference, lost = _by_reference(files, references, reference, in_columns)
    work = [Job(references[at], own, how) for at, own in by_reference.items()]
    runs = _without_repeated_lacks([*runs_of(work, jobs, executor), *lost])
    notes_on_files = [*finding.notes_on_others(files, [*paths, *also_read])]
    used = [*paths, *(file.path for file in files)]
    notes_on_files += finding.notes_on_barren_folders([each.pattern for each in sources], used)
    notes_on_files += finding.notes_on_links(files)
    unused = [path for at, path in enumerate(paths) if at not in by_reference]
    notes_on_files += notes_on_unused_references(unused)
    return Gathered(runs, notes_on_files, used)


def _check_method(
    reference: Pattern, sources: Sequence[Source], how: How, in_columns: Sequence[str]
) -> None:
    for pattern, method in sources:
        if method == "":
            raise InputError(
                f"The method of {quoted(pattern.text)} has an empty name. Give it one."
            )
    columns = [Pattern(text, is_path=False) for text in how.theirs.labels]
    # Of several plain names, each is a method's.
    named = ["method" in each.fields or (each.is_literal and len(columns) > 1) for each in columns]
    if named and all(named):
        return
    for pattern, method in sources or [Source(reference)]:
        if method is None and "method" not in pattern.fields:
            name = either("pass a mapping from the method's name to it", "write NAME=PATTERN")
            fields = dict.fromkeys(["method", *in_columns])
            example = quoted("_".join(f"{{{field}}}" for field in fields))
            column = either(f"predicted_column={example}", f"-p {example}")
            raise InputError(
                f"{quoted(pattern.text)} does not say which method made a run. Put {{method}} in "
                f"it, or {name if sources else 'in the columns, as in ' + column}."
            )


def _files(pattern: Pattern) -> list[File]:
    found = finding.files_of(pattern)
    if not found:
        raise finding.nothing_matches(pattern)
    return found


def _run_files(sources: Sequence[Source], excluded: Sequence[str]) -> list[File]:
    """A file that a pattern with a name takes is not one of another pattern's."""
    others = set(map(normpath, excluded))
    by_source: dict[int, list[File]] = {}
    for is_named in (True, False):
        for at, (pattern, method) in enumerate(sources):
            if (method is not None) != is_named:
                continue
            own = finding.files_of(pattern, but=others)
            if not own and (taken := finding.files_of(pattern)):
                raise InputError(
                    f"Another pattern takes every file that {quoted(pattern.text)} matches, such "
                    f"as {taken[0].path}. Keep the references and the runs in different folders, "
                    "or write out more of their names."
                )
            if not own:
                raise finding.nothing_matches(pattern)
            named = {} if method is None else {"method": method}
            by_source[at] = [File(file.path, file.fields | named) for file in own]
        others |= {normpath(file.path) for files in by_source.values() for file in files}
    files = [file for at in sorted(by_source) for file in by_source[at]]
    if len(sources) > 1:
        _check_taken_once(files)
    return files


def _check_taken_once(files: Sequence[File]) -> None:
    seen: dict[str, File] = {}
    for file in files:
        first = seen.setdefault(normpath(file.path), file)
        if first is not file:
            name = either("a mapping from its method's name", "NAME=PATTERN")
            raise InputError(
                f"Two patterns match {file.path}: as {written(first.fields)} and as "
                f"{written(file.fields)}. Narrow one. A pattern that is given as {name} takes its "
                "files from those that are not."
            )


def _by_reference(
    files: Sequence[File], references: Sequence[File], pattern: Pattern, in_columns: Sequence[str]
) -> tuple[Mapping[int, list[File]], list[Run]]:
    """The files for each reference's place, in order, and the runs that have none."""
    place = {each.path: at for at, each in enumerate(references)}
    found: dict[int, list[File]] = {}
    lost = []
    # Many runs have the same fields of those that a reference has.
    known: dict[tuple[str | None, ...], list[File]] = {}
    for file in files:
        key = tuple(map(file.fields.get, pattern.fields))
        if key not in known:
            known[key] = finding.references_of(file, references, in_columns)
        for reference in known[key]:
            found.setdefault(place[reference.path], []).append(file)
        if not known[key]:
            lost.append(Run(file.fields, file.path, None, finding.without_reference(file, pattern)))
    return dict(sorted(found.items())), lost


def _without_repeated_lacks(runs: list[Run]) -> list[Run]:
    """A file whose columns have several references is shown to each, and only one is a column's."""
    seen = {run.where for run in runs if run.has_reference}
    kept = []
    for run in runs:
        if run.has_reference or run.where not in seen:
            kept.append(run)
            seen.add(run.where)
    return kept
