"""Further processes for work that holds the GIL, as the reading of small files does.

A helper only saves time. Whatever it fails at is done again by its caller, where any error or
warning then comes up as it would have without it. Unlike the processes of `multiprocessing`, it
neither forks nor runs the caller's script again.
"""

import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import TypeVar

from clustscore.support.terms import command_terms, is_in_command

Job = TypeVar("Job")
Found = TypeVar("Found")

_ONE_THREAD = dict.fromkeys(["CLUSTSCORE_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")


class Helper:
    """One process, which takes a job at a time."""

    def __init__(self) -> None:
        search_path = os.pathsep.join(map(str, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": search_path},
            # Ctrl-C is for this process to handle. Each system ignores the other's setting.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def attempt(self, work: Callable[[Job], Found], job: Job) -> Found | None:
        """None if it failed, and from then on."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        try:
            requests.write(pickle.dumps((work, job, is_in_command())))
            requests.flush()
            found: Found = pickle.load(replies)
        except Exception:
            self.stop()
            return None
        return found

    def stop(self) -> None:
        """From any thread, also in the middle of a job."""
        self._process.terminate()

    def close(self) -> None:
        self.stop()
        with suppress(OSError):
            self._process.__exit__(None, None, None)
        self._process.wait()


def new_helper() -> Helper | None:
    """None where no Python can be started."""
    if not sys.executable or getattr(sys, "frozen", False):
        return None
    try:
        return Helper()
    except OSError:
        return None


def _serve() -> None:
    """Until it is stopped, or its caller is gone."""
    # By way of an exception, so that temporary files are removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        work, job, is_command = pickle.load(requests)
        terms = command_terms() if is_command else nullcontext()
        with terms, warnings.catch_warnings(action="error"):
            pickle.dump(work(job), replies)
        replies.flush()


if __name__ == "__main__":
    _serve()
