"""A study of many small runs, beside the loop that people write for it."""

import json
from functools import cache, partial
from itertools import product

import numpy as np
import polars as pl
from scipy.optimize import linear_sum_assignment
from sklearn import metrics

import clustscore as cs
from benchmarks.files import folder_of, in_turns, python
from benchmarks.harness import COMMAND, Row, agree, peak_memory, run, timed, within

INDICES = "acc", "ari", "nmi"
CLUSTERS = 10

# The peers print each cell's data set, method and mean scores.
LOOP = """
import json, sys
from pathlib import Path
import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn import metrics
{reading}
def scores(reference, predicted):
    table = metrics.cluster.contingency_matrix(reference, predicted)
    matched = table[linear_sum_assignment(table, maximize=True)].sum()
    ari = metrics.adjusted_rand_score(reference, predicted)
    return matched / len(reference), ari, metrics.normalized_mutual_info_score(reference, predicted)
folder, cells = Path(sys.argv[1]), []
for path in sorted(folder.glob("truth/*")):
    truth = read(path)
    for method in sorted(folder.glob(f"runs/{{path.stem}}/*")):
        found = [scores(*paired(truth, read(run))) for run in method.iterdir()]
        cells.append([path.stem, method.name, *np.mean(found, axis=0)])
print(json.dumps(cells))
"""
BY_POSITION = """
def read(path): return np.loadtxt(path, dtype=np.int64)
def paired(truth, run): return truth, run
"""
BY_BARCODE = """
import pandas as pd
read = pd.read_csv
def paired(truth, run):
    both = truth.merge(run, on="barcode")
    return both["cell_type"].to_numpy(), both["cluster"].to_numpy()
"""
MEANS = """
import json, sys
import pandas as pd
cells = pd.read_csv(sys.argv[1]).groupby(["dataset", "method"])["acc"].agg(["mean", "std"])
print(json.dumps([cells["mean"].groupby("method").mean().tolist(), cells["std"].mean()]))
"""


def drawn(n, data_sets, methods, seeds):
    """Each data set's reference, and runs that agree with it on 60% to 90% of the points."""
    rng = np.random.default_rng(0)
    truths = {f"data{at:03}": rng.integers(CLUSTERS, size=n) for at in range(data_sets)}

    def runs():
        for name, method, seed in product(truths, range(methods), range(seeds)):
            is_kept = rng.random(n) < 0.6 + 0.3 * method / methods
            mixed = np.where(is_kept, truths[name], rng.integers(CLUSTERS, size=n))
            labels = rng.permutation(CLUSTERS)[mixed]
            yield {"dataset": name, "method": f"method{method:02}", "seed": seed, "labels": labels}

    return truths, runs()


def write_study(folder, ending, write, *sizes):
    truths, runs = drawn(*sizes)
    (folder / "truth").mkdir()
    for name, labels in truths.items():
        write(folder / f"truth/{name}.{ending}", "cell_type", labels)
    for each in runs:
        path = folder / f"runs/{each['dataset']}/{each['method']}/seed{each['seed']}.{ending}"
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path, "cluster", each["labels"])


def as_lines(path, _, labels):
    path.write_text("".join(f"{label}\n" for label in labels.tolist()))


@cache
def barcodes(n):
    numbers = np.random.default_rng(1).choice(4**16, n, replace=False)
    letters = np.frombuffer(b"ACGT", "S1")[(numbers[:, None] >> 2 * np.arange(16)) % 4]
    return pl.Series([f"{each.decode()}-1" for each in letters.view("S16").ravel()])


def as_shuffled_table(path, name, labels):
    table = pl.DataFrame({"barcode": barcodes(len(labels)), name: labels})
    table.sample(fraction=1, shuffle=True, seed=int(labels[:20] @ np.arange(20))).write_csv(path)


def write_scores(folder, data_sets, methods, seeds):
    rng = np.random.default_rng(0)
    runs = list(product(range(data_sets), range(methods), range(seeds)))
    rows = [
        (f"data{at:03}", f"method{method:02}", seed, 0.5 + method / 500 + 0.2 * rng.random())
        for at, method, seed in runs
    ]
    table = pl.DataFrame(rows, ["dataset", "method", "seed", "acc"], orient="row")
    table.write_csv(folder / "scores.csv")


def study(folder):
    patterns = (
        f"{folder}/truth/{{dataset}}.*",
        f"{folder}/runs/{{dataset}}/{{method}}/seed{{seed}}.*",
    )
    return COMMAND, "study", *patterns, *(f"--index={key}" for key in INDICES)


def means_of(table):
    """Of each cell, in the order of the names."""
    cells = sorted((name, method) for name, row in table["acc"].items() for method in row)
    return [[table[key][name][method]["mean"] for key in INDICES] for name, method in cells]


def against_loop(work, peer, folder, reading, most):
    theirs = python(LOOP.format(reading=reading), str(folder))
    times, (_, printed) = in_turns(study(folder), theirs, turns=2)
    table = json.loads(run(*study(folder), "--format=json"))["table"]
    agree(means_of(table), [cell[2:] for cell in json.loads(printed)])
    return within(work, peer, *times, most)


def text_files(seeds=25, n=2000):
    return folder_of(write_study, "txt", as_lines, n, 10, 20, seeds)


def small_files():
    work = "`study` of 5,000 text files of 2,000 labels"
    yield against_loop(work, "`loadtxt`, scikit-learn", text_files(), BY_POSITION, 0.3)


def keyed_files():
    folder = folder_of(write_study, "csv", as_shuffled_table, 100_000, 4, 10, 5)
    work = "`study` of 200 CSV files of 10⁵ shuffled barcodes"
    yield against_loop(work, "pandas, scikit-learn", folder, BY_BARCODE, 0.25)


def runs_in_memory():
    truths, runs = drawn(2000, 10, 20, 25)
    runs = list(runs)

    def loop():
        found = []
        for each in runs:
            reference, predicted = truths[each["dataset"]], each["labels"]
            table = metrics.cluster.contingency_matrix(reference, predicted)
            matched = table[linear_sum_assignment(table, maximize=True)].sum()
            ari = metrics.adjusted_rand_score(reference, predicted)
            nmi = metrics.normalized_mutual_info_score(reference, predicted)
            found.append([matched / len(reference), ari, nmi])
        return found

    def reported():
        found = cs.study(truths, runs, indices=INDICES)
        str(found)
        return found

    ours, found = timed(reported, 0, least=3)
    theirs, expected = timed(loop, 0)
    agree([[each[key] for key in INDICES] for each in found.runs], expected)
    yield within("`cs.study` of 5,000 runs in memory", "scikit-learn", ours, theirs, 0.1)


def small_file():
    path = folder_of(write_study, "txt", as_lines, 2000, 1, 0, 0) / "truth/data000.txt"
    load = partial(np.loadtxt, dtype=np.int64)
    agree(list(cs.read(path).to_dict().values()), load(path))
    rounds = [[timed(partial(read, path), 0.3)[0] for read in (cs.read, load)] for _ in range(7)]
    times = np.min(rounds, axis=0)
    yield within("`cs.read` of a text file of 2,000 labels", "`loadtxt`", *times, 10)


def rows_of_scores():
    path = str(folder_of(write_scores, 200, 50, 10) / "scores.csv")
    ours = COMMAND, "study", "--scores", path
    times, (_, printed) = in_turns(ours, python(MEANS, path), turns=3)
    found = json.loads(run(*ours, "--format=json"))
    means, deviation = json.loads(printed)
    ranking = sorted(found["ranking"]["acc"], key=lambda each: each["method"])
    agree([each["mean"] for each in ranking], means)
    cells = [cell for row in found["table"]["acc"].values() for cell in row.values()]
    agree(np.mean([cell["sd"] for cell in cells]), deviation)
    yield within("`study --scores` of 10⁵ rows, 200 data sets, 50 methods", "pandas", *times, 4)


def more_runs():
    (large, small), _ = in_turns(study(text_files(50)), study(text_files(5)), turns=2)
    yield within("`study` of 10,000 text files", "1,000 files", large, small, 12)


def more_labels():
    """Were the labels kept, even at a byte each, the larger study would need 90 MB more."""
    few, many = (folder_of(write_study, "txt", as_lines, 500_000, 2, 2, seeds) for seeds in (5, 50))
    small, large = (peak_memory(*study(folder)) for folder in (few, many))
    work = "Peak memory, `study` of 200 files of 5 × 10⁵ labels"
    sizes = f"{large / 1e6:,.0f} MB", f"{small / 1e6:,.0f} MB"
    yield Row(
        work, "20 files", *sizes, f"{large / small:.2f}× as much", "≤ 1.2×", large <= 1.2 * small
    )


CASES = (
    small_files,
    keyed_files,
    runs_in_memory,
    small_file,
    rows_of_scores,
    more_runs,
    more_labels,
)
