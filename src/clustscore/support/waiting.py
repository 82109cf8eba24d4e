"""Long work: show its progress, and let Ctrl-C through."""

import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import copy_context
from time import monotonic
from typing import Any, TypeVar

from clustscore.support.wording import printable

Result = TypeVar("Result")
Task = TypeVar("Task")

_PATIENCE = 0.7  # seconds before a bar appears
_MOST_THREADS = 8  # past these, memory is the limit
_BAR_IN_USE = threading.Lock()
_PRESSED = threading.Event()


def remember_ctrl_c() -> None:
    """Ctrl-C is lost if it lands in a finaliser or in a library's `except`, as during imports.
    From now on, long work raises it again."""
    import signal

    def remember(*_: object) -> None:
        _PRESSED.set()
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, remember)


@contextmanager
def progress(title: str, total: float | None) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the amount done. Slow work gets a bar, on a terminal only."""
    due = monotonic() + _PATIENCE
    bar: Any = None

    def report(done: float) -> None:
        nonlocal bar
        if _PRESSED.is_set():
            raise KeyboardInterrupt
        if bar is None and monotonic() > due and _watched() and _BAR_IN_USE.acquire(False):
            bar = _start_bar(title, total)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done)

    try:
        report(0)
        yield report
    finally:
        if bar is not None:
            bar.stop()
            _BAR_IN_USE.release()


def _watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _start_bar(title: str, total: float | None) -> Any:
    from rich import progress as bars
    from rich.console import Console

    bar = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task(printable(title, most=50), total=total)
    bar.start()
    return bar


def interruptibly(work: Callable[[], Result]) -> Result:
    """Run a call that releases the GIL but ignores signals, while this thread listens for them.

    After Ctrl-C the call runs to its end in the background.
    """
    from concurrent.futures import Future, wait

    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    # On some systems a wait without a limit ignores signals too.
    while not wait([future], timeout=0.1).done:
        pass
    return future.result()


def in_threads(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    threads: int,
    stop: Callable[[], object] = lambda: None,
) -> Iterator[Result]:
    """Each task's result, in order. Only a few are ahead of the caller, which bounds the memory.

    At the end, also after an error or Ctrl-C, it calls `stop` and waits for the tasks that began.
    """
    threads = min(threads, _MOST_THREADS, len(tasks) if isinstance(tasks, Sized) else threads)
    if threads <= 1:
        yield from map(work, tasks)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    started: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            # The context says whether messages speak of flags or of arguments.
            started.append(pool.submit(copy_context().run, work, task))
            if len(started) > threads:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        stop()
        pool.shutdown(cancel_futures=True)
