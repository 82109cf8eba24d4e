"""Time clustscore beside its peers, and check that the answers agree.

python -m benchmarks.speed [CASE ...]
"""

import compileall
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from genieclust import compare_partitions as genie
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from sklearn import metrics

import clustscore as cs
from benchmarks import containers, fields, files, levels, resampling, studies
from benchmarks.harness import (
    COMMAND,
    Row,
    agree,
    duration,
    faster,
    growth,
    labels,
    peak_memory,
    race,
    report,
    run,
    timed,
    within,
    write_keyed_files,
    write_table,
)


def few_clusters():
    for k in (10, 100):
        a, b = labels(10**7, k)
        size = f"n = 10⁷, k = {k}"
        nca = race(cs.nca, genie.normalized_clustering_accuracy, a, b)
        yield faster(f"`nca`, {size}", "genieclust", *nca, 3)
        ari = race(cs.ari, genie.adjusted_rand_score, a, b)
        yield faster(f"`ari`, {size}", "genieclust", *ari, 3)
        slow = race(cs.ari, metrics.adjusted_rand_score, a, b)
        yield faster(f"`ari`, {size}", "scikit-learn", *slow, 200)
        yield faster(f"`nca`, {size}", "scikit-learn's ARI", nca[0], slow[1], 200)
        if k == 10:
            reading, _ = timed(lambda a=a, b=b: (a.max(), b.max()))
            yield within(f"`nca`, {size}", "`max()` of both arrays", nca[0], reading, 2)
            yield within(f"`ari`, {size}", "`max()` of both arrays", ari[0], reading, 2)
    times = race(cs.nca, genie.normalized_clustering_accuracy, *labels(10**7, 1000))
    yield faster("`nca`, n = 10⁷, k = 1,000", "genieclust", *times, 2)


def few_points():
    inputs, work = labels(1000, 10), "`ari`, n = 1,000, k = 10"
    yield faster(work, "scikit-learn", *race(cs.ari, metrics.adjusted_rand_score, *inputs), 15)
    yield within(work, "genieclust", *race(cs.ari, genie.adjusted_rand_score, *inputs))


def strings():
    names = np.array([f"cell type {i}" for i in range(100)], dtype=object)
    times = race(cs.ari, metrics.adjusted_rand_score, *(names[x] for x in labels(10**6, 100)))
    yield faster("`ari` on strings, n = 10⁶, k = 100", "scikit-learn", *times, 25)


def ami():
    peers = {
        "scikit-learn": metrics.adjusted_mutual_info_score,
        "genieclust": genie.adjusted_mi_score,
    }
    for n, k, size in ((10**6, 100, "n = 10⁶, k = 100"), (10**5, 1000, "n = 10⁵, k = 1,000")):
        times = {name: race(cs.ami, peer, *labels(n, k)) for name, peer in peers.items()}
        peer = min(times, key=lambda name: times[name][1])
        yield faster(f"`ami`, {size}", f"{peer}, the faster of the two", *times[peer], 300)
    times = race(cs.ami, peers["scikit-learn"], *labels(10**6, 1000, skewed=True))
    yield faster("`ami`, skewed sizes, n = 10⁶, k = 1,000", "scikit-learn", *times, 100)


def every_index():
    def all_at_once(a, b):
        return cs.compare(a, b, indices="all").scores["nca"]

    times = race(all_at_once, cs.nca, *labels(10**7, 100))
    yield within("All the indices of partitions, n = 10⁷, k = 100", "our `nca`", *times, 4)


def scipy_nca(table):
    """SciPy matches every row, so each gets a column of its own that stands for no match."""
    shares = (sparse.diags_array(1 / table.sum(axis=1)) @ table).tocsr()
    k = shares.shape[0]
    costs = shares.copy()
    # Whole costs: with fractions, rounding can keep SciPy's solver from ever ending.
    costs.data = 2**24 + 1 - np.round(shares.data * 720720 * 23)
    costs = sparse.hstack([costs, sparse.eye_array(k) * (2**24 + 1)], format="csr")
    rows, columns = min_weight_full_bipartite_matching(costs)
    real = columns < shares.shape[1]
    return (shares[rows[real], columns[real]].sum() - 1) / (k - 1)


def many_clusters():
    a, b = labels(10**7, 10**6)
    peer, ari = timed(lambda: metrics.adjusted_rand_score(a, b))
    agree(cs.ari(a, b), ari)
    for index in (cs.nca, cs.acc):
        ours, _ = timed(lambda index=index: index(a, b))
        yield faster(f"`{index.key}`, n = 10⁷, k = 10⁶", "scikit-learn's ARI", ours, peer, 15)
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := f"{folder}/labels.npy", [a, b])
        load = f"import numpy, clustscore; a, b = numpy.load({path!r})"
        before, after = (
            peak_memory(sys.executable, "-c", script)
            for script in (load, f"{load}; clustscore.nca(a, b); clustscore.acc(a, b)")
        )
    extra = (after - before) / len(a)
    yield Row("The same, extra memory", "", "", "", f"{extra:.0f} B a point", "≤ 48", extra <= 48)


def poor_prediction():
    for agreement in (0.2, 0):
        a, b = labels(10**6, 10**5, agreement)
        table = cs.Confusion.from_labels(a, b).to_sparse()
        ours, found = timed(lambda a=a, b=b: cs.nca(a, b))
        peer, expected = timed(lambda table=table: scipy_nca(table))
        agree(found, expected)
        work = f"`nca`, {agreement:.0%} agreement, n = 10⁶, k = 10⁵"
        yield faster(work, "SciPy's sparse matching", ours, peer, 5)


def layouts():
    a, b = labels(10**7, 100)
    order = np.lexsort((b, a))
    forms = {
        "sorted": (a[order], b[order], 1.2),
        "ids up to 10¹⁸": (a * 10**16, b * 10**16, 6),
        "pandas categoricals": (*(pd.Categorical.from_codes(x, range(100)) for x in (a, b)), 2),
    }
    for name, (x, y, limit) in forms.items():
        times = race(lambda x=x, y=y: cs.nca(x, y), lambda: cs.nca(a, b))
        yield within(f"`nca`, n = 10⁷, k = 100, {name}", "ours, shuffled", *times, limit)


def write_csv(path, n):
    a, b = labels(n, 10)
    write_table(path, reference=a, predicted=b)
    return cs.nca(a, b)


def time_command(expected, *arguments, kernels="auto"):
    command = "env", f"CLUSTSCORE_KERNELS={kernels}", COMMAND, "compare", *map(str, arguments)
    command += "-r", "reference", "-p", "predicted", "--format=json"
    seconds, output = timed(lambda: run(*command), budget=6)
    agree(json.loads(output)["results"][0]["scores"]["nca"], expected)
    return seconds, command


def command():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "labels.csv")
        expected, work = write_csv(path, 10**7), "`clustscore compare`, CSV of 10⁷ rows"
        peer, _ = timed(lambda: pd.read_csv(path), budget=4)
        ours, _ = time_command(expected, path)
        yield within(f"{work}, whole process", "`pandas.read_csv` alone", ours, peer, 1.5)
        ours, _ = time_command(expected, path, kernels="numpy")
        yield within("The same, with the NumPy kernels", "`pandas.read_csv` alone", ours, peer)

        a, b = write_keyed_files(Path(folder), *labels(10**7, 10))
        peer, _ = timed(lambda: pd.read_csv(a).merge(pd.read_csv(b), on="id", validate="1:1"))
        ours, _ = time_command(expected, a, b, "--id", "id")
        yield within("Two such files, joined by id", "`pandas.read_csv` and `merge`", ours, peer)


def importing():
    def time_import(name):
        script = f"from time import perf_counter as t; s = t(); {name}; print(t() - s)"
        return float(run(sys.executable, "-c", script))

    ours, numpy = np.min(
        [
            [time_import("from clustscore import nca"), time_import("import numpy")]
            for _ in range(50)
        ],
        0,
    )
    yield within("`from clustscore import nca`", "`import numpy`", ours, numpy, 1.5)


def tenfold():
    small, large = (timed(lambda x=labels(n, 10): cs.nca(*x))[0] for n in (10**7, 10**8))  # noqa: B008
    yield growth("`nca`, n = 10⁸, k = 10", "ours at 10⁷", large, small)
    with tempfile.TemporaryDirectory() as folder:
        paths = {n: Path(folder, f"{n}.csv") for n in (10**7, 10**8)}
        files = [(write_csv(path, n), path) for n, path in paths.items()]
        for kernels, how in (("auto", ""), ("numpy", ", with the NumPy kernels")):
            (small, _), (large, command) = (time_command(*file, kernels=kernels) for file in files)
            work = f"`clustscore compare`, CSV of 10⁸ rows{how}"
            yield growth(work, "ours at 10⁷", large, small)
            peak = peak_memory(*command) / 1e6
            yield Row("The same, peak memory", "", "", "", f"{peak:.0f} MB", "< 1,000", peak < 1000)


def batches():
    a, b = labels(4 * 10**6, 10**6)
    parts = zip(np.split(a, 4000), np.split(b, 4000), strict=True)
    tables = [cs.Confusion.from_labels(*part) for part in parts]
    few, many = (timed(lambda some=tables[:size]: sum(some).n)[0] for size in (400, 4000))
    agree(cs.nca(sum(tables)), cs.nca(a, b), 0)
    yield growth("Sum of 4,000 sparse tables", "ours for 400", many, few)


def uncertainty():
    peer, _ = timed(lambda x=labels(10**6, 10): metrics.adjusted_rand_score(*x))  # noqa: B008
    for n, size in ((10**3, "1,000"), (10**5, "10⁵"), (10**7, "10⁷")):
        inputs = labels(n, 10)
        for function in (cs.interval, cs.chance):
            function(*inputs, rng=0)  # SciPy's modules load once
            ours, found = timed(lambda f=function, x=inputs: f(*x, rng=0))
            agree(found.estimate, genie.normalized_clustering_accuracy(*inputs))
            work = f"`{function.__name__}` of NCA, n = {size}, k = 10"
            yield within(work, "scikit-learn's ARI, n = 10⁶", ours, peer, 1)


def cuts():
    reference, _ = labels(10**4, 20)
    rng = np.random.default_rng(0)
    tree = hierarchy.ward(rng.normal(size=(20, 5))[reference] * 2 + rng.normal(size=(10**4, 5)))

    def ours():
        return cs.score_cuts(reference, tree, index="ari", n_clusters=200).scores

    def loop():
        partitions = (hierarchy.fcluster(tree, k, "maxclust") for k in range(1, 201))
        return [metrics.adjusted_rand_score(reference, each) for each in partitions]

    work = "`score_cuts`, n = 10⁴, 200 cuts"
    yield faster(work, "`fcluster` and scikit-learn's ARI", *race(ours, loop), 20)


def time_audit(key, properties):
    """A whole process, as a second audit in one process finds its tables already counted."""
    command = COMMAND, "audit", key, f"--properties={properties}", "--format=json"
    seconds, output = timed(lambda: run(*command), budget=4, least=3)
    verdicts = json.loads(output)["results"][0]["properties"]
    return seconds, [verdict["holds"] for verdict in verdicts.values()]


def audit():
    # ARI is the harder case: the search ends early for half of the paper's ten.
    for key in ("nca", "ari"):
        (every, found), (paper, expected) = time_audit(key, "all"), time_audit(key, "paper")
        agree(found[: len(expected)], expected, 0)
        work = f"`clustscore audit {key} --properties all`, whole process"
        yield within(work, "ours, the paper's ten", every, paper, 3)


def interrupts():
    for kernels, most in (("compiled", 1), ("numpy", 2)):
        script = sys.executable, "-m", "benchmarks.interrupts"
        waits = json.loads(run("env", f"CLUSTSCORE_KERNELS={kernels}", *script))
        work, worst = f"Ctrl-C in {len(waits)} long jobs, {kernels} kernels", max(waits.values())
        yield Row(work, "", "", "", f"{duration(worst)} at worst", f"< {most} s", worst < most)


CASES = (
    few_clusters,
    few_points,
    strings,
    ami,
    every_index,
    many_clusters,
    poor_prediction,
    layouts,
    command,
    importing,
    tenfold,
    batches,
    uncertainty,
    cuts,
    audit,
    interrupts,
)

if __name__ == "__main__":
    compileall.compile_dir(Path(cs.__file__).parent, quiet=1)  # as pip does on install
    others = containers, resampling, fields, files, levels, studies
    report([*CASES, *(case for module in others for case in module.CASES)])
