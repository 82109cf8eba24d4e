"""However a study's files are shared out, the result is that of one thread."""

import subprocess
import sys
from contextlib import nullcontext

import numpy as np
import pytest

import clustscore as cs
from clustscore.studies import helpers, sharing
from clustscore.support.terms import command_terms

PATTERNS = "truth.txt", "{method}/{seed}.txt"


@pytest.fixture(autouse=True)
def runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sharing, "_FILES_FOR_A_HELPER", 4)
    monkeypatch.setattr(sharing, "_FILES_IN_A_JOB", 2)
    rng = np.random.default_rng(0)
    np.savetxt("truth.txt", rng.integers(3, size=40), fmt="%d")
    for method in "ab":
        (tmp_path / method).mkdir()
        for seed in range(6):
            np.savetxt(f"{method}/{seed}.txt", rng.integers(-1, 3, size=40), fmt="%d")
    for seed in (0, 2, 4):
        (tmp_path / f"a/{seed}.txt").write_text("1\nNA\n" * 20)


@pytest.fixture
def started(monkeypatch):
    """Each helper, with whether each of its attempts came off."""
    found = {}

    class Watched(helpers.Helper):
        def __init__(self):
            super().__init__()
            found[self] = []

        def attempt(self, work, job):
            answer = super().attempt(work, job)
            found[self].append(answer is not None)
            return answer

    monkeypatch.setattr(helpers, "Helper", Watched)
    return found


def study(jobs, **options):
    return cs.study(*PATTERNS, jobs=jobs, keep_going=True, **options).to_dict()


def have_ended(started):
    return bool(started) and all(each._process.poll() is not None for each in started)


def test_helpers_give_the_scores_notes_and_failures_of_one_thread(started):
    with command_terms():
        assert study(3) == study(1)
    assert [set(attempts) for attempts in started.values()] == [{True}] * 3
    assert have_ended(started)


def test_threads_share_the_large_files_of_one_reference(started, monkeypatch):
    monkeypatch.setattr(sharing, "_SMALL_FILE", 0)
    assert study(3) == study(1)
    assert not started


def test_the_work_of_a_helper_that_dies_is_done_without_it(started, monkeypatch):
    monkeypatch.setattr(helpers, "__name__", "no_such_module")
    assert study(2) == study(1)
    assert [set(attempts) for attempts in started.values()] == [{False}] * 2


def test_a_study_needs_no_python_to_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    assert study(2) == study(1)


def test_ctrl_c_leaves_no_helper(started, monkeypatch):
    def pressed(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(sharing, "progress", lambda *_: nullcontext(pressed))
    with pytest.raises(KeyboardInterrupt):
        study(3)
    assert have_ended(started)


@pytest.mark.parametrize("index", ["ari", "half"])
def test_a_script_needs_no_main_guard_and_may_have_its_own_index(tmp_path, index):
    script = tmp_path / "script.py"
    script.write_text(
        "import clustscore as cs\n"
        "from clustscore.studies import sharing\n"
        "sharing._FILES_FOR_A_HELPER, sharing._FILES_IN_A_JOB = 4, 2\n"
        "@cs.index('half')\n"
        "def half(table):\n"
        "    return 0.5\n"
        f"found = cs.study(*{PATTERNS}, indices={index!r}, jobs=2, keep_going=True)\n"
        "print(len(found.failures))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("3\n", "")
