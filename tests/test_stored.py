"""What version 0.1 wrote, kept in stored/, still holds."""

import json
import shutil

import pytest

from tests.helpers import IRIS, ROOT, command

STORED = ROOT / "tests" / "stored"


def assert_holds(old, new, path=""):
    """Every key is still there with its value. Draws may differ, so those are held loosely."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(value, new[key], f"{path}/{key}")
    elif isinstance(old, list) and "notes" not in path:
        for pair in zip(old, new, strict=True):
            assert_holds(*pair, path)
    elif isinstance(old, float):
        drawn = "intervals" in path or "chance" in path
        assert new == pytest.approx(old, abs=0.06 if drawn else 1e-12), path
    elif "notes" not in path:
        assert new == old, path


def test_a_json_report():
    done = command(
        "compare", IRIS, "-r", "species", "-p", "kmeans", "--interval", "--chance", "--format=json"
    )
    assert_holds(json.loads((STORED / "compare.json").read_text()), json.loads(done.stdout))


@pytest.mark.parametrize("flag", ["--results", "--out"])
def test_a_folder_of_benchmark_results(here, flag):
    shutil.copytree(STORED / "results", here / "results")
    methods = "--method", "Ward", "--method", "KMeans"
    done = command(
        "benchmark", "--suite", STORED / "suite", flag, "results", *methods, "--format=json"
    )
    assert_holds(json.loads((STORED / "benchmark.json").read_text()), json.loads(done.stdout))
