"""Run every method on every data set, in parallel, skipping what a folder already holds."""

import re
import secrets
import sys
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, NamedTuple

from clustscore.suite.datasets import DataSet
from clustscore.suite.fingerprint import fingerprint
from clustscore.suite.isolation import Job, pickled, run_isolated, stop_workers
from clustscore.suite.methods import SEED
from clustscore.suite.preparing import checksum, preprocessed
from clustscore.suite.store import Recipe, Store
from clustscore.suite.worker import Outcome
from clustscore.support.extras import require_extra
from clustscore.support.waiting import progress

# By method, data set and k.
Outcomes = dict[tuple[str, str, int], Outcome]

# Enough to keep a cluster busy without holding every data set in memory.
_SENT_AT_ONCE = 256


class Pool(NamedTuple):
    jobs: int
    timeout: float
    executor: Executor | None


def fit_all(
    methods: Mapping[str, Any], suite: Sequence[DataSet], pool: Pool, store: Store | None
) -> Outcomes:
    require_extra("benchmark", "Running methods")
    run, outcomes = secrets.token_hex(), Outcomes()
    sent = {name: pickled(name, method) for name, method in methods.items()}
    marks = {name: (_described(m), fingerprint(m) if store else "") for name, m in methods.items()}

    def still_to_do() -> Iterator[tuple[DataSet, Recipe, Job]]:
        for data in suite:
            raw = data.points()
            digest = checksum(raw)
            points = preprocessed(raw, SEED)
            for k in data.sizes():
                for name in methods:
                    recipe = Recipe(name, *marks[name], digest, k, SEED)
                    if store and (known := store.recall(data, recipe)):
                        outcomes[name, data.title, k] = known
                    else:
                        yield data, recipe, Job(run, sent[name], points, k, pool.timeout, sys.path)

    executor = pool.executor or ThreadPoolExecutor(pool.jobs)
    # With no job queued, a fit is stored before its worker starts another.
    most = _SENT_AT_ONCE if pool.executor else pool.jobs
    queue, running = still_to_do(), dict[Future[Outcome], tuple[DataSet, Recipe]]()
    try:
        with progress("Fitting", len(methods) * sum(len(d.sizes()) for d in suite)) as report:
            while True:
                for data, recipe, job in islice(queue, most - len(running)):
                    running[executor.submit(run_isolated, job)] = data, recipe
                if not running:
                    return outcomes
                for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                    data, recipe = running.pop(future)
                    outcome = outcomes[recipe.method, data.title, recipe.k] = _outcome(future)
                    if store:
                        store.keep(data, recipe, outcome)
                report(len(outcomes))
    finally:
        for future in running:
            future.cancel()
        stop_workers(run)
        if pool.executor is None:
            executor.shutdown(wait=False)


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        return Outcome(None, f"was lost by the executor ({type(error).__name__}: {error})")


def _described(method: Any) -> str:
    return " ".join(re.sub(r" at 0x[0-9a-fA-F]+", "", repr(method)).split())[:1000]
