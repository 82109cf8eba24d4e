"""Run each fit in a process that can be killed, from whichever thread or machine gets the job."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, NamedTuple

from clustscore.suite.variables import Variables
from clustscore.suite.worker import Outcome, Request
from clustscore.support.arrays import Array

_START_UP_SECONDS = 120
# One thread a fit: the jobs fill the cores, and the labels do not depend on how many there are.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class Job(NamedTuple):
    run: str  # a worker serves one run, as it keeps the modules that it has imported
    method: bytes
    points: Array
    k: int
    seed: int | None
    timeout: float
    search_path: list[str]
    # The caller's, by module. None for a method that holds none of the user's code.
    variables: dict[str, Variables] | None


class _Worker:
    def __init__(self, run: str) -> None:
        self.run, self.busy, self._timed_out = run, True, False
        self._has_variables = False
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "clustscore.suite.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | dict(os.environ),
            # Ctrl-C is for this process to handle. Each system ignores the other's setting.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def fit(self, job: Job) -> Outcome:
        assert self._process.stdin is not None
        search_path = list(dict.fromkeys([*job.search_path, *sys.path]))
        # They are the same throughout a run, and may be large.
        variables = None if self._has_variables else job.variables
        self._has_variables |= variables is not None
        is_users = job.variables is not None
        request = Request(search_path, variables, job.method, is_users, job.points, job.k, job.seed)
        try:
            pickle.dump(tuple(request), self._process.stdin)
            self._process.stdin.flush()
            return Outcome(*(self._reply(_START_UP_SECONDS) or self._reply(job.timeout)))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
        if self._timed_out:
            return Outcome(None, f"timed out after {job.timeout:g} s")
        return Outcome(None, f"killed its process (exit status {self._process.returncode})")

    def _reply(self, seconds: float) -> Any:
        assert self._process.stdout is not None
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._time_out)
        timer.daemon = True
        timer.start()
        try:
            return pickle.load(self._process.stdout)
        finally:
            timer.cancel()
            timer.join()

    def _time_out(self) -> None:
        self._timed_out = True
        self._kill()

    def _kill(self) -> None:
        if self._process.returncode is None:
            with suppress(OSError):
                _kill_with_children(self._process)
            self._process.wait()

    def close(self) -> None:
        self._kill()
        with suppress(OSError):
            self._process.__exit__(None, None, None)


def _kill_with_children(process: "subprocess.Popen[bytes]") -> None:
    if sys.platform == "win32":
        with suppress(OSError):
            command = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
            subprocess.run(command, capture_output=True, check=False)
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGKILL)


_WORKERS: list[_Worker] = []
_LOCK = threading.Lock()


def run_isolated(job: Job) -> Outcome:
    with _LOCK:
        for stale in [w for w in _WORKERS if not w.busy and (w.run != job.run or not w.is_alive())]:
            _WORKERS.remove(stale)
            stale.close()
        worker = next((worker for worker in _WORKERS if not worker.busy), None)
        if worker is None:
            _WORKERS.append(worker := _Worker(job.run))
        worker.busy = True
    try:
        return worker.fit(job)
    finally:
        worker.busy = False


@atexit.register
def stop_workers(run: str | None = None) -> None:
    with _LOCK:
        for worker in [worker for worker in _WORKERS if run in (None, worker.run)]:
            _WORKERS.remove(worker)
            worker.close()
