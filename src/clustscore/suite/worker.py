"""The process that runs fits: ``python -m clustscore.suite.worker``. It speaks in pickles."""

import os
import pickle
import random
import sys
import threading
import time
import warnings
from contextlib import nullcontext
from queue import SimpleQueue
from typing import IO, Any, NamedTuple

import numpy as np

from clustscore.labellings.vectors import encode
from clustscore.suite.loaded import Loaded, Watcher
from clustscore.suite.methods import fit
from clustscore.suite.seeds import SEED
from clustscore.suite.variables import Variables
from clustscore.support.arrays import Array


class Outcome(NamedTuple):
    """Labels from 1, or else the reason why there are none."""

    labels: Array | None
    error: str | None = None
    seconds: float = 0.0
    warnings: tuple[str, ...] = ()
    # None for a method that holds none of the user's code.
    loaded: Loaded | None = None
    # The caller's variables that the worker could not take over.
    left_behind: tuple[str, ...] = ()


class Request(NamedTuple):
    search_path: list[str]
    # They come once, with the first method that holds the user's code.
    variables: dict[str, Variables] | None
    method: bytes
    has_users_code: bool
    points: Array
    k: int
    seed: int | None


def _run(method: Any, points: Array, k: int, seed: int | None) -> Outcome:
    random.seed(seed or SEED)
    np.random.seed(seed or SEED)  # noqa: NPY002 (for methods that use the global generator)
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        found, place = encode(fit(method, points, k, seed), "returned").numbered("returned")
    if len(place) != len(points):
        return Outcome(None, f"returned {len(place):,} labels for {len(points):,} points")
    if found[-1] is None:
        return Outcome(None, "returned missing labels")
    said = [str(warning.message) for warning in caught]
    if -1 in found.tolist():
        said.append("the label -1 is scored as a cluster like any other")
    return Outcome(place + 1, None, time.perf_counter() - start, tuple(dict.fromkeys(said)))


def _listen(requests: IO[bytes], inbox: SimpleQueue[Any]) -> None:
    """Ends the process once its parent is gone, also in the middle of a fit."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def main() -> None:
    # The pipes move out of the way, so that a method may print or read as it likes.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def reply(message: Any) -> None:
        pickle.dump(message, replies)
        replies.flush()

    watcher = None
    while True:
        request = Request(*inbox.get())
        sys.path[:] = request.search_path
        if request.variables is not None:
            watcher = Watcher(request.variables, request.search_path)
            watcher.start()
        try:
            with watcher.importing() if watcher else nullcontext():
                method = pickle.loads(request.method)
            reply(None)  # the time limit starts here, after the method's imports
            outcome = _run(method, request.points, request.k, request.seed)
        except (Exception, SystemExit) as error:
            outcome = Outcome(None, f"raised {type(error).__name__}: {error}")
        if watcher and request.has_users_code:
            left_behind = tuple(watcher.left_behind)
            outcome = outcome._replace(loaded=watcher.loaded, left_behind=left_behind)
        reply(tuple(outcome))


if __name__ == "__main__":
    main()
