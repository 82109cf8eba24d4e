"""Work through many jobs on the caller's executor."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from typing import TypeVar

from clustscore.errors import InputError

Job = TypeVar("Job")
Found = TypeVar("Found")

# Enough to keep a cluster busy without holding every run in memory.
_SENT_AT_ONCE = 64


def on_executor(
    executor: Executor, work: Callable[[Job], Found], jobs: Iterable[Job]
) -> Iterator[Found]:
    """Each job's result, in order. Jobs that have not begun are cancelled if the caller stops."""
    sent: deque[Future[Found]] = deque()
    try:
        for job in jobs:
            sent.append(executor.submit(work, job))
            if len(sent) >= _SENT_AT_ONCE:
                yield sent.popleft().result()
        while sent:
            yield sent.popleft().result()
    except CancelledError as error:
        raise InputError("The executor cancelled some runs. Start the study again.") from error
    finally:
        for future in sent:
            future.cancel()
