"""Run every method on every data set, in parallel, skipping what a folder already holds."""

import secrets
import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import closing, nullcontext
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from clustscore.errors import InputError
from clustscore.suite.datasets import DataSet
from clustscore.suite.fingerprint import fingerprint
from clustscore.suite.isolation import Job, run_isolated, stop_workers
from clustscore.suite.preparing import checksum, preprocessed
from clustscore.suite.seeds import SEED, Seeds, is_changed_by_first_seed
from clustscore.suite.sending import Parcel, parcel_of
from clustscore.suite.store import Recipe, Store
from clustscore.suite.variables import users_variables
from clustscore.suite.worker import Outcome
from clustscore.support.arrays import Array
from clustscore.support.extras import require_extra
from clustscore.support.terms import option
from clustscore.support.waiting import progress

# By method, data set, k and seed.
Outcomes = dict[tuple[str, str, int, int | None], Outcome]

# Enough to keep a cluster busy without holding every data set in memory.
_SENT_AT_ONCE = 256


class Pool(NamedTuple):
    jobs: int
    timeout: float
    executor: Executor | None


def fit_all(
    methods: Mapping[str, Any], seeds: Seeds, suite: Sequence[DataSet], pool: Pool, out: Path | None
) -> tuple[Outcomes, int]:
    """With the number of fits that the folder already held."""
    require_extra("benchmark", "Running methods")
    parcels = {name: _parcel(name, each, seeds, bool(out)) for name, each in methods.items()}
    has_users_code = any(parcel.has_users_code for parcel in parcels.values())
    variables = users_variables() if has_users_code else {}
    store = Store(out, variables) if out else None
    run, reused, fitted = secrets.token_hex(), Outcomes(), Outcomes()

    def still_to_do() -> Iterator[tuple[Recipe, Job]]:
        for recipe, points in _recipes(parcels, seeds, suite):
            if store and (known := store.recall(recipe)):
                reused[_key(recipe)] = known
                continue
            parcel = recipe.parcel
            needed = variables if parcel.has_users_code else None
            job = Job(
                run, parcel.pickled, points, recipe.k, recipe.seed, pool.timeout, sys.path, needed
            )
            yield recipe, job

    total = sum(len(seeds[name]) for name in methods) * sum(len(data.sizes()) for data in suite)
    with (
        store or nullcontext(),
        progress("Fitting", total) as report,
        closing(_as_they_finish(still_to_do(), pool, run)) as batches,
    ):
        for batch in batches:
            for recipe, outcome in batch:
                fitted[_key(recipe)] = outcome
                if store:
                    store.keep(recipe, outcome)
            if store:
                store.save_if_due()
            report(len(reused) + len(fitted))
    return reused | fitted, len(reused)


def _parcel(name: str, method: Any, seeds: Seeds, is_stored: bool) -> Parcel:
    parcel = parcel_of(name, method, is_stored=is_stored)
    if len(seeds[name]) == 1 or not is_changed_by_first_seed(method):
        return parcel
    # Seed 0 shares its file with the fit under the method's own seed, and must not pass for it.
    marked = tuple(fingerprint((each, "reseeded")) for each in parcel.fingerprints)
    return parcel._replace(fingerprints=marked)


def _recipes(
    parcels: Mapping[str, Parcel], seeds: Seeds, suite: Sequence[DataSet]
) -> Iterator[tuple[Recipe, Array]]:
    for data in suite:
        raw = data.points()
        digest, points = checksum(raw), preprocessed(raw, SEED)
        for k in data.sizes():
            for name, parcel in parcels.items():
                for seed in seeds[name]:
                    yield Recipe(name, parcel, data, digest, k, seed), points


def _key(recipe: Recipe) -> tuple[str, str, int, int | None]:
    return recipe.method, recipe.data.title, recipe.k, recipe.seed


def _as_they_finish(
    jobs: Iterator[tuple[Recipe, Job]], pool: Pool, run: str
) -> Generator[list[tuple[Recipe, Outcome]], None, None]:
    """The fits that have finished since the last batch, which comes several times a second."""
    executor = pool.executor or ThreadPoolExecutor(pool.jobs)
    # With no job queued, a fit is stored before its worker starts another.
    most = _SENT_AT_ONCE if pool.executor else pool.jobs
    running: dict[Future[Outcome], Recipe] = {}
    try:
        while True:
            for recipe, job in islice(jobs, most - len(running)):
                future = _submitted(executor, job)
                running[future] = recipe
                if future.cancelled():
                    break
            if not running:
                return
            # `wait` does not report a future that was cancelled in its queue.
            wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            finished = [future for future in running if future.done() and not future.cancelled()]
            yield [(running.pop(future), _outcome(future)) for future in finished]
            if any(future.cancelled() for future in running):
                raise InputError(
                    "The executor was shut down, or cancelled some fits. Run the benchmark again "
                    f"with one that is running; with {option('out')}, finished fits are kept."
                )
    finally:
        for future in running:
            future.cancel()
        stop_workers(run)
        if pool.executor is None:
            executor.shutdown(wait=False)


def _submitted(executor: Executor, job: Job) -> Future[Outcome]:
    """A job that the executor no longer takes counts as cancelled."""
    try:
        return executor.submit(run_isolated, job)
    except RuntimeError:
        refused = Future[Outcome]()
        refused.cancel()
        return refused


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:
        return Outcome(None, f"was lost by the executor ({type(error).__name__}: {error})")
