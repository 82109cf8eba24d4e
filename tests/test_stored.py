"""What each release wrote, kept in stored/, still opens and holds."""

import io
import json
import pickle
import shutil

import pytest

import clustscore as cs
from clustscore.pickles import restore
from clustscore.rules.options import Rules
from clustscore.sklearn import scorer
from tests.helpers import IRIS, ROOT, command, python, write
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


@pytest.mark.parametrize("commit", ["d4bc21a", "1807c96", "9c13e84"])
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
def test_a_pickle_names_one_function_and_opens_whole(protocol, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    for sample in samples.every_sample(tmp_path).values():
        opened = NamesOnlyRestore(io.BytesIO(pickle.dumps(sample, protocol))).load()
        assert described(opened) == described(sample)


def stored(commit, name):
    content, _ = pickle.loads((STORED / f"{commit}.pickle").read_bytes())[name]
    return content


class AsPlainData(pickle.Unpickler):
    def find_class(self, module, name):
        if (module, name) == RESTORE:
            return lambda *arguments: arguments
        return super().find_class(module, name)


def keys_in(data):
    """Those of every dict in plain data, each with its path."""
    if isinstance(data, dict):
        named = {key: value for key, value in data.items() if isinstance(key, str)}
        return {f"{key}/{inner}" for key, value in named.items() for inner in keys_in(value) | {""}}
    if isinstance(data, list | tuple):
        return set().union(*map(keys_in, data))
    return set()


@pytest.mark.filterwarnings("ignore::clustscore.CoverageWarning")
def test_a_pickle_has_the_keys_that_the_last_release_wrote(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    for name, sample in samples.every_sample(tmp_path).items():
        old, new = (
            keys_in(AsPlainData(io.BytesIO(content)).load())
            for content in (stored("9c13e84", name), pickle.dumps(sample))
        )
        assert old <= new, name


def test_a_scorer_is_stored_with_every_rule():
    _, (_, _, data) = scorer("nca").__reduce__()
    assert data["rules"].keys() == {*Rules._fields}


def test_a_scorer_from_before_a_rule_has_its_default():
    _, (kind, version, data) = scorer("nca", noise=-1).__reduce__()
    del data["rules"]["singletons"]
    assert restore(kind, version, data) == scorer("nca", noise=-1)


def test_a_stored_clustering_reads_its_file_again_if_that_is_unchanged(here):
    kind, version, data = AsPlainData(io.BytesIO(stored("9c13e84", "file"))).load()
    path = write(here / "labels.csv", samples.LABELS_FILE.replace("cat,y", "cat,z"))
    data |= {"path": str(path), "state": (path.stat().st_size, path.stat().st_mtime_ns)}
    opened = restore(kind, version, data)
    assert opened.to_dict() == {"ann": "x", "bob": "x", "cat": "z", "dan": None}


def test_a_stored_page_of_objects_keeps_its_routine_notes_apart():
    page = pickle.loads(stored("9c13e84", "scenes")).to_html()
    opening, routine = page.split("How the labels were read")
    assert "Missed: 12 pixels" in routine
    assert "Missed: 12 pixels" not in opening


def test_a_pickle_of_a_later_release_asks_for_that():
    _, (kind, version, data) = cs.Confusion([[1]]).__reduce__()
    with pytest.raises(cs.InputError, match="later clustscore"):
        restore(kind, version + 1, data)
