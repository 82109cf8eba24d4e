"""What each release wrote, kept in stored/, still opens and holds."""

import io
import json
import pickle
import shutil

import pytest

import clustscore as cs
from tests.helpers import IRIS, ROOT, command, python
from tests.stored.described import described
from tools import samples

STORED = ROOT / "tests" / "stored"


def assert_holds(old, new, path=""):
    """Every key is still there with its value. Draws may differ, so those are held loosely."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(value, new[key], f"{path}/{key}")
    elif isinstance(old, list) and not path.endswith("notes"):
        for pair in zip(old, new, strict=True):
            assert_holds(*pair, path)
    elif isinstance(old, float):
        drawn = path.startswith("/results") and ("intervals" in path or "chance" in path)
        assert new == pytest.approx(old, abs=0.06 if drawn else 1e-12), path
    elif not path.endswith("notes"):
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


@pytest.mark.parametrize("commit", ["d4bc21a", "1807c96"])
def test_the_pickles_of_a_release_open_whole(commit):
    """In a new process, where opening one is the first that is seen of the package."""
    script = """
        import pickle, sys
        samples = pickle.load(open(sys.argv[1], "rb"))
        opened = {name: pickle.loads(content) for name, (content, _) in samples.items()}

        from tests.stored.described import described
        from tests.test_stored import assert_holds
        for name, (_, seen) in samples.items():
            assert_holds(seen, described(opened[name]), name)
            assert described(pickle.loads(pickle.dumps(opened[name]))) == described(opened[name])
            assert repr(opened[name])
        print(len(opened))
    """
    assert int(python(script, STORED / f"{commit}.pickle", cwd=ROOT)) >= 16


class NamesOnlyRestore(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("clustscore") or (module, name) == RESTORE
        return super().find_class(module, name)


RESTORE = "clustscore.pickles", "restore"


@pytest.mark.filterwarnings("ignore::clustscore.CoverageWarning")
@pytest.mark.parametrize("protocol", [0, 5])
def test_a_pickle_names_one_function_and_opens_whole(protocol):
    for _, sample in (*samples.of_every_release(), *samples.since_the_second()):
        opened = NamesOnlyRestore(io.BytesIO(pickle.dumps(sample, protocol))).load()
        assert described(opened) == described(sample)


def test_a_pickle_of_a_later_release_asks_for_that():
    restore, (kind, version, data) = cs.Confusion([[1]]).__reduce__()
    with pytest.raises(cs.InputError, match="later clustscore"):
        restore(kind, version + 1, data)
