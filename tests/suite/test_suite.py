"""Running, storing, resuming and ranking."""

import gzip
import json
import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from itertools import product

import numpy as np
import pandas as pd
import pytest
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs
from sklearn.decomposition import PCA
from sklearn.mixture import GaussianMixture
from sklearn.pipeline import make_pipeline

import clustscore as cs
from clustscore.indices.catalogue import find_index
from clustscore.suite.fingerprint import fingerprint
from clustscore.suite.methods import CLASSICS
from clustscore.suite.preparing import preprocessed
from tests.helpers import close, command, needs, refusal, write

BLOBS = {
    f"blobs{k}": make_blobs(30 * k, centers=10 * np.arange(k)[:, None] + [0, 0], random_state=0)
    for k in (2, 3, 4)
}
BY_QUANTILE = """
    import numpy as np

    def cluster(points, k):
        with open("calls.log", "a") as log:
            print(k, file=log)
        return points[:, 0].argsort().argsort() * k // len(points)
"""


@pytest.fixture
def suite(here):
    (folder := here / "suite" / "toy").mkdir(parents=True)
    for name, (points, labels) in BLOBS.items():
        np.savetxt(folder / f"{name}.data.gz", points)
        np.savetxt(folder / f"{name}.labels0.gz", labels + 1, fmt="%d")
    return folder.parent


def store(folder, method, name, k, labels):
    (folder / method / "toy").mkdir(parents=True, exist_ok=True)
    pd.DataFrame({method: labels}).to_csv(
        folder / method / "toy" / f"{name}.result{k}.gz", index=False
    )


def by_quantile(points, k):
    return points[:, 0].argsort().argsort() * k // len(points)


def medians(result):
    return {s.method: s.value for s in result.ranking if s.index == "nca"}


def test_the_ten_methods_and_users_estimators_find_separate_blobs():
    own = [make_pipeline(PCA(2), KMeans()), GaussianMixture, by_quantile, lambda x, k: x[:, 0] > 99]
    result = cs.benchmark([*CLASSICS, *own], suite=BLOBS, indices="nca")
    expected = dict.fromkeys([*CLASSICS, "Pipeline", "GaussianMixture", "by_quantile"], 1)
    assert (medians(result), result.failures) == (expected | {"lambda": 0}, ())
    assert list(pd.DataFrame(result.readings)) == list(result.to_polars().columns)


def test_centroid_linkage_gives_exactly_k_clusters_despite_inversions():
    points, method = np.random.default_rng(0).normal(size=(60, 8)), CLASSICS["Centroid"].make()
    assert [len(set(method(points, k))) for k in range(1, 61)] == list(range(1, 61))


def test_preprocessing_drops_constants_centres_and_scales_as_a_whole():
    points = np.array([[1.0, 7, 10], [3, 7, 30], [5, 7, 50]])
    expected = np.array([[-2, -20], [0, 0], [2, 20]]) / np.sqrt(808 / 6)
    assert preprocessed(points, 0) == close(expected, 1e-5)


def faulty(points, k, *, fault):
    print("methods may print")
    return by_quantile(points, k) if k != 3 else fault()


FAULTS = {
    "raises": (lambda: 1 / 0, "ZeroDivisionError"),
    "hangs": (partial(time.sleep, 600), "timed out after 2 s"),
    "dies": (partial(os._exit, 7), "exit status 7"),
    "quits": (sys.exit, "SystemExit"),
    "short": (lambda: [1, 2], "2 labels for 90 points"),
}


def assert_survives_faults(**options):
    methods = {name: partial(faulty, fault=fault) for name, (fault, _) in FAULTS.items()}
    result = cs.benchmark(methods, suite=BLOBS, indices="nca", timeout=2, **options)
    assert [(f.method, f.dataset) for f in result.failures] == [(name, "blobs3") for name in FAULTS]
    assert all(FAULTS[failure.method][1] in failure.reason for failure in result.failures)
    assert [reading.value for reading in result.readings] == [1] * 10


def test_a_method_that_raises_hangs_or_dies_is_a_recorded_failure():
    assert_survives_faults()


@pytest.mark.system
@pytest.mark.filterwarnings("ignore")
def test_the_same_on_a_dask_cluster(dask_client):
    assert_survives_faults(executor=dask_client.get_executor())


def test_the_ranking_takes_the_best_reference_and_failing_never_pays(suite, here):
    merged = np.minimum(BLOBS["blobs3"][1], 1) + 1
    np.savetxt(
        suite / "toy" / "blobs3.labels1.gz", np.where(np.arange(90) < 9, 0, merged), fmt="%d"
    )
    for name, (_, labels) in BLOBS.items():
        store(here / "stored", "poor", name, labels.max() + 1, labels * 0 + 1)
    store(here / "stored", "poor", "blobs3", 2, np.where(np.arange(90) < 9, 3 - merged, merged))
    store(here / "stored", "choosy", "blobs2", 2, BLOBS["blobs2"][1])
    before = sorted((here / "stored").rglob("*"))
    result = cs.benchmark(suite=suite, results="stored", indices=["nca", "nid"])
    assert [tuple(vars(standing).values()) for standing in result.ranking] == [
        ("poor", "nca", 1, 0, close(1 / 3), 0, 0.5, 3),
        ("choosy", "nca", 2, -1, close(-1 / 3), -1, 0, 1),
        ("choosy", "nid", 1, 1, close(2 / 3), 0.5, 1, 1),
        ("poor", "nid", 1, 1, close(2 / 3), 0.5, 1, 3),
    ]
    assert sorted((here / "stored").rglob("*")) == before


def test_paired_tests_match_every_sign_flip_with_holms_correction():
    from clustscore.findings.rows import Row, Rows
    from clustscore.findings.standings import paired_tests

    best = np.random.default_rng(0).random((3, 9)) + np.array([[0], [0.9], [0.3]])
    raw = []
    for difference in (best[0] - best[1], best[0] - best[2], best[1] - best[2]):
        ranks = np.abs(difference).argsort().argsort() + 1
        flips = np.abs(np.array(list(product([-1, 1], repeat=9))) @ ranks)
        raw.append(np.mean(flips >= abs(np.sign(difference) @ ranks)))
    holm = [min(1, max(q * (3 - at) for at, q in enumerate(sorted(raw)) if q <= p)) for p in raw]
    each = [Row(str(d), "abc"[m], {"mi": score}) for (m, d), score in np.ndenumerate(best)]
    rows = Rows.of(each)
    assert [test.pvalue for test in paired_tests(rows, find_index("mi"))] == close(holm)


def calls(here):
    return sorted(map(int, (here / "calls.log").read_text().split()))


RUN = (
    "benchmark",
    "--suite=suite",
    "--method=mine:cluster",
    "--jobs=1",
    "--format=json",
    "--index=nca",
)


def run(*arguments):
    call = [sys.executable, "-B", "-m", "clustscore", *RUN, *arguments]
    return subprocess.run(call, capture_output=True, check=True).stdout


def test_a_second_run_fits_only_what_changed(suite, here):
    write(here / "mine.py", textwrap.dedent(BY_QUANTILE))
    first = run("--out=run")
    assert (run("--out=run"), calls(here)) == (first, [2, 3, 4])
    np.savetxt(suite / "toy" / "blobs2.data.gz", BLOBS["blobs2"][0] + 1)
    write(here / "run/cluster/toy/blobs3.result3.gz", gzip.compress(b"cluster\n1\n"))
    assert (run("--out=run"), calls(here)) == (first, [2, 2, 3, 3, 4])
    write(here / "mine.py", textwrap.dedent(BY_QUANTILE).replace("* k //", "* 1 //"))
    assert run("--out=run") != first
    assert len(calls(here)) == 8


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_run_resumes_to_the_result_of_an_unbroken_one(suite, here):
    stall = (
        "    while k == 4 and os.path.exists('stall'):\n"
        "        open('stalled', 'w').close()\n"
        "        time.sleep(1)\n"
    )
    source = textwrap.dedent(BY_QUANTILE).replace("    with open", stall + "    with open")
    write(here / "mine.py", "import os, time" + source), write(here / "stall", "")
    with subprocess.Popen([sys.executable, "-m", "clustscore", *RUN, "--out=run"]) as process:
        while not (here / "stalled").exists():
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGKILL)
    assert len(list(here.glob("run/*/*/*.gz"))) == 2
    (here / "stall").unlink()
    resumed = run("--out=run")
    assert calls(here) == [2, 3, 4]
    assert resumed == run()


def defined(source):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)
    return namespace["method"]


@pytest.mark.parametrize(
    "source",
    [
        "def method(x, k): return x > {}",
        "def method(x, k, limit={}): return x > limit",
        "LIMITS = dict(a=[{}])\ndef method(x, k): return [x > LIMITS['a'] for _ in x]",
        "def helper(): return {}\ndef method(x, k): return helper()",
        "method = (lambda limit: lambda x, k: x > limit)({})",
        "from functools import *\n@cache\ndef helper(): return {}\nmethod = lambda x, k: helper()",
        "import numpy\nW = numpy.arange(9999); W[5000] = {}\nmethod = lambda x, k: W",
        "from sklearn.cluster import KMeans\nmethod = KMeans(n_init={})",
        "class Own:\n def fit(self, x): return {}\nmethod = Own()",
    ],
)
def test_the_fingerprint_changes_with_the_method_and_only_then(source):
    one, again, two = (fingerprint(defined(source.format(value))) for value in (1, 1, 2))
    assert one == again != two


@pytest.mark.filterwarnings("ignore")
def test_clustbench_reads_what_out_wrote(suite, here):
    needs(find_spec("clustbench"), "clustbench")
    import clustbench

    with ThreadPoolExecutor(2) as executor:
        ran = cs.benchmark({"mine": by_quantile}, suite=suite, out="run", executor=executor)
    loaded = clustbench.load_results("mine", "toy", "blobs3", 3, path=str(here / "run"))
    assert loaded["mine"][3].tolist() == (BLOBS["blobs3"][1] + 1).tolist()
    assert cs.benchmark(suite=suite, results="run").readings == ran.readings
    manifest = json.loads((here / "run" / "manifest.json").read_text())
    fit = manifest["fits"]["mine/toy/blobs3.result3.gz"]
    assert (manifest["schema"], fit["seed"], fit["versions"]["numpy"]) == (1, 0, np.__version__)


def test_the_built_in_suite_from_the_command(here):
    done = command("benchmark", "--method=Ward", "--method=Single", "--format=csv", "--out=run")
    assert done.stdout.splitlines()[0].startswith("method,index,rank,value")
    assert "sklearn/iris" in (here / "run" / "report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--suite nowhere", "no folder"),
        ("--suite stored", "no data sets"),
        ("--results stored", "--suite"),
        ("--suite suite --method Wart", "Did you mean 'Ward'"),
        ("--suite suite --method absent:f", "Cannot import absent"),
        ("--suite suite --method Ward --out stored", "no manifest.json"),
        ("--suite suite --results stored --out stored/new", "Nothing is written"),
        ("--suite suite --method Ward --out later", "later clustscore"),
        ("--jobs 0", "jobs must be"),
        ("--timeout -1", "timeout must be"),
    ],
)
def test_refusals(suite, here, arguments, cause):
    store(here / "stored", "old", "blobs2", 2, BLOBS["blobs2"][1])
    (here / "later").mkdir()
    write(here / "later" / "manifest.json", '{"schema": 2}')
    assert cause in refusal("benchmark", *arguments.split())


def test_data_that_is_not_scored_is_named(suite):
    np.savetxt(suite / "toy" / "blobs3.labels0.gz", BLOBS["blobs3"][1], fmt="%d")
    for preset, note in ((None, "not scored, in toy/blobs3"), ("paper", "noise: toy/blobs3")):
        assert note in " ".join(cs.benchmark(["Ward"], suite=suite, preset=preset).notes)
    write(suite / "toy" / "plain.data", "0 0\n")
    assert "not gzipped" in refusal("benchmark", "--suite", suite)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ({"suite": "nowhere"}, "download=True fetches"),
        ({"suite": "nowhere", "download": True}, "leave suite= out"),
        ({"results": ".", "out": "inside"}, "another out="),
        ({"results": "."}, "with suite="),
    ],
)
def test_advice_to_a_caller_names_arguments_and_no_flag(here, arguments, advice):
    with pytest.raises(cs.InputError, match=advice) as caught:
        cs.benchmark(**arguments)
    assert "--" not in str(caught.value)
