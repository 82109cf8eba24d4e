"""Inputs, timing and the table that the benchmarks print."""

import os
import platform
import subprocess
import sys
from dataclasses import dataclass
from importlib.metadata import version
from itertools import count
from pathlib import Path
from time import perf_counter

import duckdb
import numpy as np

COMMAND = str(Path(sys.executable).with_name("clustscore"))


def labels(n, k, agreement=0.8, skewed=False):
    """A reference, and a relabelled copy of it on a share of the points, random elsewhere."""
    rng = np.random.default_rng(0)

    def draw():
        return (k * rng.random(n) ** 3).astype(np.int64) if skewed else rng.integers(k, size=n)

    reference = draw()
    mixed = np.where(rng.random(n) < agreement, reference, draw())
    return reference, rng.permutation(k)[mixed]


def write_table(path, **columns):
    with duckdb.connect() as session:
        session.register("columns", columns).table("columns").write_csv(str(path))
    return str(path)


def write_keyed_files(folder, reference, predicted):
    """Two CSV files with ids, the second in another order."""
    order = np.random.default_rng(1).permutation(len(reference))
    return (
        write_table(folder / "a.csv", id=np.arange(len(order)), reference=reference),
        write_table(folder / "b.csv", id=order, predicted=predicted[order]),
    )


def timed(work, budget=1.5, least=1):
    """The best time of as many runs as fit the budget, or of `least`, and the answer."""
    best, deadline = np.inf, perf_counter() + budget
    for runs in count(1):
        start = perf_counter()
        answer = work()
        best = min(best, perf_counter() - start)
        if perf_counter() > deadline and runs >= least:
            break
    return best, answer


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{command} ended with {done.returncode}:\n{done.stderr}")
    return done.stdout


def peak_memory(*command):
    """A command's peak resident bytes, measured from a small parent so as not to inherit ours."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    unit = 1 if sys.platform == "darwin" else 1024
    return int(run(sys.executable, "-c", script, *command)) * unit


def agree(ours, theirs, tolerance=1e-9):
    if not np.allclose(ours, theirs, rtol=0, atol=tolerance):
        raise SystemExit(f"The answers differ: {ours} against {theirs}")


def race(ours, theirs, *inputs, tolerance=1e-9, score=None):
    """Both times, from turns taken alternately. `score` makes an answer of the peer's result."""
    times, deadline = [np.inf, np.inf], perf_counter() + 4
    while perf_counter() < deadline:
        turns = [timed(lambda f=f: f(*inputs), 0.3) for f in (ours, theirs)]
        times = [min(best, seconds) for best, (seconds, _) in zip(times, turns, strict=True)]
    agree(turns[0][1], score(turns[1][1]) if score else turns[1][1], tolerance)
    return times


def memory(work, peak, most):
    return Row(work, "", "", "", f"{peak / 1e6:,.0f} MB", f"< {most:,}", peak < most * 1e6)


def script_memory(setup, work):
    """The peak bytes of some Python code, and of its set-up alone."""
    start = f"import numpy as np, clustscore as cs; {setup}"
    return [
        peak_memory(sys.executable, "-W", "ignore", "-c", s) for s in (f"{start}; {work}", start)
    ]


def two_figures(number):
    """The machine cannot tell 1,602 from 1,500."""
    rounded = float(f"{number:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"


def duration(seconds):
    rounded = float(f"{seconds:.2g}")
    scale, unit = next(u for u in ((1, "s"), (1e3, "ms"), (1e6, "µs")) if rounded * u[0] >= 1)
    return f"{two_figures(seconds * scale)} {unit}"


@dataclass
class Row:
    work: str
    peer: str
    ours: str
    theirs: str
    result: str
    required: str
    met: bool


def faster(work, peer, ours, theirs, times):
    result = f"{two_figures(theirs / ours)}× as fast"
    return Row(
        work, peer, duration(ours), duration(theirs), result, f"{times}×", theirs >= times * ours
    )


def within(work, peer, ours, theirs, times=None):
    result = f"{two_figures(ours / theirs)}× its time"
    required, met = (f"≤ {times}×", ours <= times * theirs) if times else ("", True)
    return Row(work, peer, duration(ours), duration(theirs), result, required, met)


def growth(work, peer, large, small, peers_growth=0):
    """At ten times the size, time may grow 20 times, or as much as the peer's does."""
    return within(work, peer, large, small, max(20, round(peers_growth, 1)))


def report(cases):
    """Run the cases named on the command line, or all; exit with 1 if a requirement is missed."""
    packages = ("numpy", "scipy", "scikit-learn", "genieclust", "pandas", "polars", "pyarrow")
    print(f"{run(COMMAND, '--version').strip()}; {os.cpu_count()} cores, {platform.machine()};")
    print(f"Python {platform.python_version()};", ", ".join(f"{p} {version(p)}" for p in packages))
    print("\n| Work | Peer | Ours | Peer's | Result | Required |\n" + "| --- " * 6 + "|")
    missed = 0
    for case in cases:
        if len(sys.argv) == 1 or {case.__name__, case.__module__.rpartition(".")[2]} & {*sys.argv}:
            for row in case():
                *cells, met = vars(row).values()
                missed += not met
                print(f"| {' | '.join(cells)}{'' if met else ' MISSED'} |", flush=True)
    sys.exit(bool(missed))
