"""What a method says while it runs reaches the report in its own words."""

import warnings

import numpy as np
import pytest

import clustscore as cs

LABELS = np.repeat([1, 2], 6)
POINTS = np.arange(12.0)[:, None]


def halves(points, k):
    return points[:, 0] > 0


def halves_with_doubts(points, k):
    warnings.warn("It did not converge. Try more steps.", stacklevel=1)
    return halves(points, k)


@pytest.mark.filterwarnings("default")
def test_a_methods_warning_is_noted():
    ran = cs.benchmark([halves_with_doubts], suite={"line": (POINTS, LABELS)}, jobs=1)
    assert "It did not converge" in " ".join(ran.notes)
