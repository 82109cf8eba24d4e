"""Runs in the files that patterns match."""

import math
import threading
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from itertools import count
from os.path import normpath
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from clustscore.errors import InputError
from clustscore.findings.studies.names import written
from clustscore.indices.catalogue import INDICES, find_indices
from clustscore.indices.index import declaration_of
from clustscore.reading.deciding.explaining import QUIETLY
from clustscore.studies import finding
from clustscore.studies.finding import File
from clustscore.studies.helpers import Helper, new_helper
from clustscore.studies.patterns import Pattern
from clustscore.studies.reading import How, runs_against, runs_within
from clustscore.studies.scoring import Run
from clustscore.studies.workers import on_executor
from clustscore.support.terms import either
from clustscore.support.waiting import in_threads, progress
from clustscore.support.wording import listing, quoted

# Another process reads the reference again for each job, so a job is not too small.
_FILES_IN_A_JOB = 50
_SMALL_FILE = 2**17
_FILES_SAMPLED = 50
# With fewer, its start would eat much of the gain.
_FILES_FOR_A_HELPER = 1000
_MOST_HELPERS = 8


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


class _Job(NamedTuple):
    reference: File
    # None if the reference's file holds the runs.
    files: Sequence[File] | None
    how: How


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
        work = [_Job(each, None, how) for each in references]
        notes = finding.notes_on_others(references, also_read)
        return Gathered(_done(work, jobs, executor), list(notes), paths)
    # A reference's file is no run, unless it is the columns or its own name that give the method.
    may_hold_runs = bool(how.theirs.labels) and (
        "method" in reference.fields or not any("method" in s.pattern.fields for s in sources)
    )
    files = _run_files(sources, excluded=also_read if may_hold_runs else [*paths, *also_read])
    by_reference, lost = _by_reference(files, references, reference, in_columns)
    work = [_Job(references[at], own, how) for at, own in by_reference.items()]
    runs = _without_repeated_lacks([*_done(work, jobs, executor), *lost])
    notes_on_files = [*finding.notes_on_others(files, [*paths, *also_read])]
    used = [*paths, *(file.path for file in files)]
    notes_on_files += finding.notes_on_barren_folders([each.pattern for each in sources], used)
    if unused := [path for at, path in enumerate(paths) if at not in by_reference]:
        notes_on_files.append(f"No run has the reference {listing(unused)}, so it is left out.")
    return Gathered(runs, notes_on_files, used)


def _check_method(
    reference: Pattern, sources: Sequence[Source], how: How, in_columns: Sequence[str]
) -> None:
    for pattern, method in sources:
        if method == "":
            raise InputError(
                f"The method of {quoted(pattern.text)} has an empty name. Give it one."
            )
    if "method" in in_columns or len(how.theirs.labels) > 1:
        return
    for pattern, method in sources or [Source(reference)]:
        if method is None and "method" not in pattern.fields:
            name = either("pass a mapping from the method's name to it", "write NAME=PATTERN")
            named = quoted("_".join(f"{{{field}}}" for field in ("method", *in_columns)))
            column = either(f"predicted_column={named}", f"-p {named}")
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


def _done(work: list[_Job], jobs: int, executor: Executor | None) -> list[Run]:
    total = sum(len(job.files or [job.reference]) for job in work)
    with progress("Scoring runs", total) as report:
        done = count(1)

        def after_a_file() -> None:
            report(next(done))

        if executor is None:
            every = _on_this_machine(work, jobs, after_a_file)
        else:
            every = _on_executor(work, executor, after_a_file)
        with closing(every):
            return [run for files in every for runs in files for run in runs]


def _on_this_machine(
    work: list[_Job], jobs: int, after_a_file: Callable[[], None]
) -> Generator[list[list[Run]], None, None]:
    """Kernels read a large file, so threads share those. A small one is mostly Python's work."""
    paths = [file.path for job in work for file in job.files or [job.reference]]
    if not paths:
        return
    if any(_is_stream(job.reference.path) for job in work):
        jobs = 1
    if not _are_small(paths):
        # Each reference is read once, unless there are too few of them to go round.
        shares = _split(work, math.ceil(len(paths) / jobs))
        yield from _in_threads(shares, [None] * jobs, after_a_file)
        return
    wanted = min(jobs, len(paths) // _FILES_FOR_A_HELPER, _MOST_HELPERS)
    # A user's own index is known only to this process.
    built_in = set(map(declaration_of, INDICES.values()))
    is_built_in = built_in.issuperset(find_indices(work[0].how.indices))
    with ExitStack() as stack:
        helpers: list[Helper] = []
        while is_built_in and wanted > 1 and len(helpers) < wanted and (helper := new_helper()):
            stack.callback(helper.close)
            helpers.append(helper)
        shares = _split(work, _FILES_IN_A_JOB) if helpers else work
        # A thread that scored here would hold the GIL, and keep the helpers waiting for work.
        yield from _in_threads(shares, [*helpers] or [None], after_a_file)


def _is_stream(path: str) -> bool:
    """Then it can be read only once, or only by this process."""
    return path.startswith(("/dev/fd/", "/dev/stdin")) or Path(path).is_fifo()


def _are_small(paths: Sequence[str]) -> bool:
    """By a sample. A folder holds a table in parts, which is large."""
    for path in map(Path, paths[:: len(paths) // _FILES_SAMPLED + 1]):
        if not path.is_file() or path.stat().st_size > _SMALL_FILE:
            return False
    return True


def _in_threads(
    work: list[_Job], hands: list[Helper | None], after_a_file: Callable[[], None]
) -> Iterator[list[list[Run]]]:
    """A thread for each of the `hands`: a helper, or None to do a job itself."""
    is_stopped = threading.Event()
    idle: SimpleQueue[Helper | None] = SimpleQueue()
    for hand in hands:
        idle.put(hand)

    def done(job: _Job) -> list[list[Run]]:
        hand, files = idle.get(), []
        try:
            helped = hand.attempt(_elsewhere, job) if hand else None
            for runs in helped or _each_file(job):
                files.append(runs)
                after_a_file()
                if is_stopped.is_set():
                    break
        finally:
            idle.put(hand)
        return files

    def stop() -> None:
        is_stopped.set()
        for helper in filter(None, hands):
            helper.stop()

    return in_threads(done, work, len(hands), stop)


def _on_executor(
    work: list[_Job], executor: Executor, after_a_file: Callable[[], None]
) -> Generator[list[list[Run]], None, None]:
    for files in on_executor(executor, _elsewhere, map(_to_send, _split(work, _FILES_IN_A_JOB))):
        for _ in files:
            after_a_file()
        yield files


def _split(work: list[_Job], most_files: int) -> list[_Job]:
    shares = []
    for job in work:
        if job.files is None:
            shares.append(job)
            continue
        for start in range(0, len(job.files), most_files):
            shares.append(job._replace(files=job.files[start : start + most_files]))
    return shares


def _to_send(job: _Job) -> _Job:
    files = None if job.files is None else list(map(_from_anywhere, job.files))
    return _Job(_from_anywhere(job.reference), files, job.how._replace(explainer=QUIETLY))


def _from_anywhere(file: File) -> File:
    """An executor's workers may have started in another folder."""
    return file._replace(path=Path(file.path).absolute().as_posix())


def _each_file(job: _Job) -> Iterator[list[Run]]:
    if job.files is None:
        yield runs_within(job.reference, job.how)
    else:
        yield from runs_against(job.reference, job.files, job.how)


def _elsewhere(job: _Job) -> list[list[Run]]:
    return list(_each_file(job))
