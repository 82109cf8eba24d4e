"""What a second run reuses. Each method scores 1 if it is told to be good, and otherwise 0."""

import errno
import json
import os
import pickle
import shutil
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from sklearn.cluster import AgglomerativeClustering, Birch, KMeans
from sklearn.datasets import make_moons
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline

import clustscore as cs
from clustscore.suite import store
from clustscore.suite.fingerprint import fingerprint, fingerprints
from clustscore.suite.methods import CLASSICS
from clustscore.suite.worker import Outcome
from tests.helpers import python, write

LINE = np.arange(12.0)[:, None], np.repeat([1, 2], 6)
GO = "def go(x): return (x[:, 0] > 0) * {}\n"
SESSION = """
import json, numpy as np, clustscore as cs
from functools import partial
{}
line = np.arange(12.0)[:, None], np.repeat([1, 2], 6)
ran = cs.benchmark({{"m": method}}, suite={{"line": line}}, indices="ari", out="run", jobs=1)
assert not ran.failures, ran.failures
notes = [note for note in ran.notes if "number of clusters" not in note]
print(json.dumps([ran.readings[0].value, "Reused 1 fit" in str(ran), *notes]))
"""


@pytest.fixture(autouse=True)
def without_bytecode(monkeypatch):
    """Python takes a file for unchanged if it keeps its size within one second."""
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


def project(files):
    for name, source in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        write(Path(name), source)


def session(lines="from mine import method", **options):
    """The score, whether it was reused, and any notes."""
    return json.loads(python(SESSION.format(lines), **options))


EDITS = {
    "through a module": {
        "mine.py": "import model\ndef method(x, k): return model.run(x)",
        "model.py": "from utils import go\ndef run(x): return go(x)",
        "utils.py": GO,
    },
    "no __init__": {
        "mine.py": "import lib.utils\ndef method(x, k): return lib.utils.go(x)",
        "lib/utils.py": GO,
    },
    "run by path": {
        "mine.py": "import runpy\ndef method(x, k): return runpy.run_path('a/b.py')['go'](x)",
        "a/b.py": GO,
    },
    "in the method's package": {
        "mine/__init__.py": "from . import utils\ndef method(x, k): return utils.go(x)",
        "mine/utils.py": GO,
    },
    "kwargs": {
        "mine.py": (
            "from sklearn.base import BaseEstimator\n"
            "class Own(BaseEstimator):\n"
            "    def __init__(self, **kwargs): self.kwargs = kwargs\n"
            "    def fit(self, x): self.labels_ = (x[:, 0] > 0) * self.kwargs['good']\n"
            "method = Own(good={})"
        )
    },
}


@pytest.mark.parametrize("files", EDITS.values(), ids=EDITS)
def test_a_fit_is_reused_until_its_code_is_edited(here, files):
    project({name: source.format(1) for name, source in files.items()})
    assert [session(), session()] == [[1, False], [1, True]]
    project({name: source.format(0) for name, source in files.items()})
    assert session() == [0, False]


def test_a_copy_of_a_project_is_judged_by_its_own_files(here):
    files = EDITS["through a module"]
    project({f"first/{name}": source.format(1) for name, source in files.items()})
    assert session(cwd="first") == [1, False]
    shutil.copytree("first", "second")
    assert session(cwd="second") == [1, True]
    project({"second/utils.py": GO.format(0)})
    assert session(cwd="second") == [0, False]


CONF = """
import enum, logging, threading
GOOD, OPTIONS, LOCK, UNSET, NAMES = True, {"good": True}, threading.Lock(), object(), {*"abcdef"}
LOG, twice, REGISTERED = logging.getLogger("conf"), lambda x: 2 * x, []
Kind = enum.Enum("Kind", "a b")
class Settings:
    good = True
def is_good(given=UNSET):
    assert given is UNSET and REGISTERED == ["plugin"]
    return bool(GOOD) and OPTIONS["good"] and Settings.good
"""
READS_CONF = {
    "conf.py": CONF,
    "plugin.py": "import conf\nconf.REGISTERED.append('plugin')",
    "mine.py": "def method(x, k):\n import plugin, conf\n return (x[:, 0] > 0) * conf.is_good()",
}
IMPORTS = "import conf, plugin\nfrom mine import method\n"


@pytest.mark.parametrize("name", ["GOOD", "OPTIONS['good']", "Settings.good"])
def test_a_method_sees_the_callers_variables(here, name):
    project(READS_CONF)
    assert session(f"{IMPORTS}conf.{name} = False") == [0, False]


def test_a_fit_is_reused_only_with_the_same_variables(here):
    project(READS_CONF)
    changed = f"{IMPORTS}conf.GOOD = False"
    assert [session(IMPORTS), session(changed), session(changed), session()] == [
        [1, False],
        [0, False],
        [0, True],
        [1, False],
    ]


def test_a_variable_that_cannot_be_sent_is_named_and_can_be_an_argument(here):
    reader = "def method(x, k, w=None): return (x[:, 0] > 0) * np.max(conf.W if w is None else w)"
    project(
        {
            "conf.py": "import numpy\nW = numpy.ones(10**6)",
            "mine.py": f"import conf, numpy as np\n{reader}",
        }
    )
    lines = "import conf\nfrom mine import method\n"
    *_, note = session(f"{lines}conf.W = np.zeros(10**6)")
    assert "conf.W" in note
    assert session(f"{lines}method = partial(method, w=np.zeros(10**6))") == [0, False]


def test_an_installed_estimators_kwargs_are_in_its_fingerprint():
    def init(self, **kwargs):
        self.kwargs = kwargs

    installed = type("Installed", (KMeans,), {"__init__": init, "__module__": "sklearn.cluster"})
    assert fingerprint(installed(a=1)) == fingerprint(installed(a=1)) != fingerprint(installed(a=2))


# As the manifests of the three releases have them.
WARD = [
    "de67ffeef6c1184ecc8a3ab7871341a719a5177df12ae558abed3d54e97cadc1",
    "55498d5ff00faa190235f5c3ce4e0d08da679e861c59ba4616ce9fcf6b507ee5",
    "2ca8f5debea9bdd8871141bfe7ae6412acb26a7de2af7b752077ebae040ecc5f",
]


@pytest.mark.parametrize("stored", WARD)
def test_a_built_in_method_matches_the_fingerprint_of_every_release(stored, monkeypatch):
    monkeypatch.setattr(cs, "__version__", "9.0")
    assert stored in fingerprints(CLASSICS["Ward"].make())


def test_a_fit_that_a_release_gave_k_in_the_wrong_place_is_repeated():
    right = [KMeans(), Birch(n_clusters=None), make_pipeline(PCA(), KMeans())]
    wrong = [Birch(n_clusters=AgglomerativeClustering()), make_pipeline(make_pipeline(KMeans()))]
    assert all(fingerprint(method) in fingerprints(method) for method in right)
    assert not any(fingerprint(method) in fingerprints(method) for method in wrong)


def test_a_fit_of_data_that_the_noise_swamped_is_repeated(here):
    points, labels = make_moons(30, random_state=0)
    far = points + np.array([1.7e9, 0])
    cs.benchmark(["Ward"], suite={"far": (far, labels)}, out="run", executor=Instant())
    as_released = store.sha256(repr(far.shape).encode() + far.tobytes())
    assert as_released not in (here / "run/manifest.json").read_text()


class Instant(Executor):
    """Answers the first jobs with the right labels, and then does what it is given."""

    def __init__(self, most=None, then=None):
        self.count, self.most, self.then = 0, most, then

    def submit(self, function, job):
        future = Future()
        self.count += 1
        if self.most is not None and self.count > self.most:
            self.then(future)
        else:
            future.set_result(Outcome(1 + (job.points[:, 0] > 0)))
        return future


def lines(total, executor, **options):
    suite = {f"line{at}": LINE for at in range(total)}
    return cs.benchmark(["Ward"], suite=suite, out="run", executor=executor, **options)


def shut_down(_):
    with ThreadPoolExecutor(1) as closed:
        pass
    closed.submit(print)


@pytest.mark.parametrize("stop", [Future.cancel, shut_down])
def test_cancelled_fits_are_an_error_and_finished_ones_are_kept(here, stop):
    with pytest.raises(cs.InputError, match="Run the benchmark again"):
        lines(5, Instant(3, stop))
    resumed = lines(5, executor := Instant())
    assert (executor.count, resumed.ranking[0].mean) == (2, 1)
    assert "Reused 3 fits" in str(pickle.loads(pickle.dumps(resumed)))


def test_the_entries_written_to_the_manifest_are_in_step_with_the_fits(here, monkeypatch):
    written = []

    def write_atomically(path, content):
        if path.name == "manifest.json":
            written.append(len(json.loads(content)["fits"]))

    monkeypatch.setattr(store, "write_atomically", write_atomically)
    monkeypatch.setattr(store, "monotonic", lambda: 0)
    monkeypatch.setattr("clustscore.suite.fitting._SENT_AT_ONCE", 1)
    lines(200, Instant(), indices="nca")
    assert written[-1] == 200
    assert sum(written) < 15 * 200


@pytest.mark.parametrize("room", range(5))
def test_a_full_disk_gives_one_error_and_the_run_resumes(here, monkeypatch, room):
    writes = iter(range(room))

    def fsync(_):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(cs.InputError, match=r"run.*No space left") as caught:
            lines(3, Instant())
    assert isinstance(caught.value.__context__, OSError)
    assert not list(here.rglob("*.part"))
    assert lines(3, Instant()).ranking[0].mean == 1
