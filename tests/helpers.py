import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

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
