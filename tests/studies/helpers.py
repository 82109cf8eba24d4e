import json
from pathlib import Path

import numpy as np

import clustscore as cs
from tests.helpers import close, command

TRUTH = np.arange(60) % 3


def run_of(seed, wrong=0.3, truth=TRUTH):
    """The truth, with about that share of its labels drawn again."""
    rng = np.random.default_rng(seed)
    drawn = rng.integers(truth.max() + 1, size=len(truth))
    return np.where(rng.random(len(truth)) < wrong, drawn, truth)


def save(path, labels=None, **columns):
    """A label on each line, or a table with a header."""
    rows = [list(columns), *zip(*columns.values(), strict=True)] if columns else zip(labels)
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return labels


def save_grid(data_sets=("a", "b"), methods=("km", "ward"), seeds=2):
    """Under truth/ and runs/. It returns each run's reference and labels by its fields."""
    runs = {}
    for at, data_set in enumerate(data_sets):
        truth = save(f"truth/{data_set}.csv", np.arange(60) % (3 + at))
        for method in methods:
            for seed in range(seeds):
                labels = run_of(len(runs), truth=truth)
                save(f"runs/{data_set}/{method}/seed{seed}.csv", labels)
                runs[data_set, method, seed] = truth, labels
    return runs


GRID = "truth/{dataset}.csv", "runs/{dataset}/{method}/seed{seed}.csv"


def printed(*arguments):
    done = command("study", *arguments, "--format", "json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def fields_of(study, *names):
    return [tuple(run[name] for name in names) for run in study.runs]


def assert_runs_equal_compare(records, expected, indices=None, **options):
    """`expected` has each run's reference and labels, by data set, method and seed."""
    found = {(run["dataset"], run["method"], run["seed"]): run for run in records}
    assert len(found) == len(records)
    assert found.keys() == expected.keys()
    for key, sides in expected.items():
        scores = dict(cs.compare(*sides, indices=indices, **options).scores)
        assert {index: found[key][index] for index in scores} == close(scores)


def rows(scores, index="ari", **fields):
    """Records from each cell's scores, by data set, method and perhaps setting."""
    return [
        dict(zip(("dataset", "method", "setting"), cell, strict=False))
        | {"seed": seed, index: score, **fields}
        for cell, each in scores.items()
        for seed, score in enumerate(each)
    ]
