import csv
import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from typer.testing import CliRunner

from clustscore.cli import app

ROOT = Path(__file__).parents[1]
IRIS = ROOT / "examples" / "iris.csv"


def close(expected, tolerance=1e-12):
    return pytest.approx(expected, abs=tolerance, rel=0)


def tables(most_side=4, cells=None, dtype=np.int64):
    cells = st.sampled_from([0, 0, 0, 1, 1, 2, 3, 5]) if cells is None else cells
    sides = st.integers(1, most_side)
    return arrays(dtype, st.tuples(sides, sides), elements=cells, fill=st.nothing()).filter(np.any)


def noisy_labels(n, k, agreement=0.8, seed=0):
    rng = np.random.default_rng(seed)
    reference = rng.integers(k, size=n)
    copy = rng.permutation(k)[reference]
    return reference, np.where(rng.random(n) < agreement, copy, rng.integers(k, size=n))


def needs(available, what):
    """Skip without a system dependency, except in CI, where that is a failure."""
    if not available:
        required = os.environ.get("CLUSTSCORE_TEST_EVERYTHING")
        (pytest.fail if required else pytest.skip)(f"needs {what}; .ci/run installs it")


def command(*arguments, stdin=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def results(*arguments, stdin=None):
    done = command("compare", *arguments, "--format", "json", stdin=stdin)
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)["results"]


def refusal(*arguments):
    """The one message of a command that must fail with status 2."""
    done = command(*arguments)
    assert (done.exit_code, done.stdout) == (2, ""), done.output
    (message,) = done.stderr.splitlines()
    return message


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def python(script, *arguments, **options):
    """Run a script in a new interpreter, and return what it prints."""
    call = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    done = subprocess.run(call, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def expected_rows(paper_data, name):
    with (paper_data / "expected" / name).open() as file:
        return list(csv.DictReader(file))
