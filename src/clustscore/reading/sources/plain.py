"""The commonest files, counted without SQL: clean tables with few clusters."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

from clustscore import kernels
from clustscore.reading.sources.workspace import workspace
from clustscore.support.waiting import progress

_CHUNK = 2**24
# A pile's hash table then fits the cache.
_PILE, _MOST_PILES = 2**20, 2**10

Pairs = Counter[tuple[str, str]]
Task = TypeVar("Task")
Answer = TypeVar("Answer")


class Lines(NamedTuple):
    """Whole lines of a file, from one byte up to another."""

    path: Path
    start: int
    stop: int
    dialect: kernels.Dialect

    def chunks(self) -> list["Lines"]:
        bounds = [self.start]
        with self.path.open("rb") as file:
            while bounds[-1] < self.stop:
                file.seek(bounds[-1] + _CHUNK)
                file.readline(self.dialect.longest_line + 1)
                bounds.append(min(file.tell(), self.stop))
        return [self._replace(start=start, stop=stop) for start, stop in pairwise(bounds)]

    def text(self) -> bytes:
        # The last line may lack its end. One that was cut is too long, and the kernel says so.
        lines = _read(self.path, self.start, self.stop)
        return lines if lines.endswith(b"\n") else lines + b"\n"


def count_plain(table: Lines) -> Pairs | None:
    """How often each pair of the two fields occurs, or None if that takes a full parser."""

    def count(chunk: Lines) -> list[tuple[str, str, int]] | None:
        return kernels.count_fields(chunk.text(), chunk.dialect)

    return _total(_each("Reading", count, table.chunks(), threads=1))


def join_plain(ours: Lines, theirs: Lines) -> Pairs | None:
    """Likewise for the labels of two tables of ids and labels, if each id is once in both.

    The rows are dealt into piles on disk, so memory holds a chunk or a pile for each thread.
    """
    piles, threads = min(1 + ours.stop // _PILE, _MOST_PILES), min(kernels.thread_limit(), 8)

    def deal(task: tuple[Lines, Path]) -> tuple[Path, list[int]] | None:
        chunk, path = task
        if (dealt := kernels.deal_rows(chunk.text(), chunk.dialect, piles)) is None:
            return None
        path.write_bytes(b"".join(dealt))
        return path, [0, *accumulate(map(len, dealt))]

    def join(pile: int) -> list[tuple[str, str, int]] | None:
        gathered = ([_read(path, *ends[pile : pile + 2]) for path, ends in side] for side in sides)
        return kernels.join_piles(*map(b"".join, gathered))

    with workspace() as space:
        sides: list[list[tuple[Path, list[int]]]] = [[], []]
        for side, table in zip(sides, (ours, theirs), strict=True):
            tasks = [(chunk, space.new_path()) for chunk in table.chunks()]
            for dealt in _each("Reading", deal, tasks, threads):
                if dealt is None:
                    return None
                side.append(dealt)
        return _total(_each("Pairing", join, range(piles), threads))


def _read(path: Path, start: int, stop: int) -> bytes:
    with path.open("rb") as file:
        file.seek(start)
        return file.read(stop - start)


def _each(
    title: str, work: Callable[[Task], Answer], tasks: Sequence[Task], threads: int
) -> Iterator[Answer]:
    """A few tasks at a time, so that none is left running if the caller stops early."""
    from concurrent.futures import ThreadPoolExecutor

    with progress(title, len(tasks)) as report, ThreadPoolExecutor(threads) as pool:
        for start in range(0, len(tasks), threads):
            some = tasks[start : start + threads]
            yield from list(pool.map(work, some)) if len(some) > 1 else map(work, some)
            report(start + len(some))


def _total(parts: Iterator[list[tuple[str, str, int]] | None]) -> Pairs | None:
    pairs: Pairs = Counter()
    for found in parts:
        if found is None:
            return None
        for first, second, count in found:
            pairs[first, second] += count
    return pairs
