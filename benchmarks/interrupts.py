"""How long Ctrl-C waits, at worst, when it is pressed at several moments of long calls.

python -m benchmarks.interrupts
"""

import json
import signal
import subprocess
import tempfile
import warnings
from functools import partial
from pathlib import Path
from time import perf_counter, sleep

import numpy as np

import clustscore as cs
from benchmarks.harness import COMMAND, labels, write_keyed_files

MOMENTS = (0.1, 0.3, 0.6, 1, 1.5, 2.5)


def wait_in_call(call, moment):
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    due = perf_counter() + moment
    try:
        signal.setitimer(signal.ITIMER_REAL, moment)
        call()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        return perf_counter() - due
    return 0.0


def wait_in_command(arguments, moment):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([COMMAND, *arguments], **quiet) as process:
        sleep(moment)
        due = perf_counter()
        process.send_signal(signal.SIGINT)
    # While Python is still importing, it reports Ctrl-C in its own ways.
    if moment > 1 and process.returncode not in (0, 130):
        raise SystemExit(f"{arguments} ended with {process.returncode} at {moment} s")
    return perf_counter() - due


def calls():
    yield "counting", partial(cs.nca, *[np.broadcast_to(np.int8(1), 10**14)] * 2)
    many = labels(10**7, 10**6)
    yield "many clusters", partial(cs.compare, *many, indices="all")
    yield "weights", partial(cs.nca, *many, sample_weight=np.full(10**7, 0.5))
    yield "strings", partial(cs.ari, *(side[: 3 * 10**6].astype(str) for side in many))
    poor = labels(2 * 10**6, 10**5, 0)
    yield "sparse matching", partial(cs.ba, *poor)
    yield "dense matching", partial(cs.ba, *labels(2 * 10**7, 3000, 0))
    yield "ami", partial(cs.ami, *labels(10**7, 10**4, skewed=True))
    yield "interval", partial(cs.interval, *poor)
    yield "chance", partial(cs.chance, *many)


def longest_waits():
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job would ignore it
    waits = {name: partial(wait_in_call, call) for name, call in calls()}
    with tempfile.TemporaryDirectory() as folder:
        files = write_keyed_files(Path(folder), *labels(10**7, 10))
        commands = ["compare", *files, "--id", "id"], ["audit"], ["benchmark"]
        waits |= {f"clustscore {one[0]}": partial(wait_in_command, one) for one in commands}
        return {name: max(map(wait, MOMENTS)) for name, wait in waits.items()}


if __name__ == "__main__":
    print(json.dumps(longest_waits(), indent=2))
