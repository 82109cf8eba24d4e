"""Share the files of a study out among threads, further processes or an executor."""

import math
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from itertools import count
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from clustscore.indices.catalogue import find_indices
from clustscore.indices.index import declaration_of
from clustscore.indices.known import INDICES
from clustscore.reading.deciding.explaining import QUIETLY
from clustscore.studies.finding import File
from clustscore.studies.helpers import Helper, new_helper
from clustscore.studies.reading import How, runs_against, runs_within
from clustscore.studies.scoring import Run
from clustscore.studies.workers import on_executor
from clustscore.support.waiting import in_threads, progress

# Another process reads the reference again for each job, so a job is not too small.
_FILES_IN_A_JOB = 50
_SMALL_FILE = 2**17
_FILES_SAMPLED = 50
# With fewer, its start would eat much of the gain.
_FILES_FOR_A_HELPER = 1000
_MOST_HELPERS = 8


class Job(NamedTuple):
    reference: File
    # None if the reference's file holds the runs.
    files: Sequence[File] | None
    how: How


def runs_of(work: list[Job], jobs: int, executor: Executor | None) -> list[Run]:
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
    work: list[Job], jobs: int, after_a_file: Callable[[], None]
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
    work: list[Job], hands: list[Helper | None], after_a_file: Callable[[], None]
) -> Iterator[list[list[Run]]]:
    """A thread for each of the `hands`: a helper, or None to do a job itself."""
    is_stopped = threading.Event()
    idle: SimpleQueue[Helper | None] = SimpleQueue()
    for hand in hands:
        idle.put(hand)

    def done(job: Job) -> list[list[Run]]:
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
    work: list[Job], executor: Executor, after_a_file: Callable[[], None]
) -> Generator[list[list[Run]], None, None]:
    for files in on_executor(executor, _elsewhere, map(_to_send, _split(work, _FILES_IN_A_JOB))):
        for _ in files:
            after_a_file()
        yield files


def _split(work: list[Job], most_files: int) -> list[Job]:
    shares = []
    for job in work:
        if job.files is None:
            shares.append(job)
            continue
        for start in range(0, len(job.files), most_files):
            shares.append(job._replace(files=job.files[start : start + most_files]))
    return shares


def _to_send(job: Job) -> Job:
    files = None if job.files is None else list(map(_from_anywhere, job.files))
    return Job(_from_anywhere(job.reference), files, job.how._replace(explainer=QUIETLY))


def _from_anywhere(file: File) -> File:
    """An executor's workers may have started in another folder."""
    return file._replace(path=Path(file.path).absolute().as_posix())


def _each_file(job: Job) -> Iterator[list[Run]]:
    if job.files is None:
        yield runs_within(job.reference, job.how)
    else:
        yield from runs_against(job.reference, job.files, job.how)


def _elsewhere(job: Job) -> list[list[Run]]:
    return list(_each_file(job))
