"""How the command ends. Shells report Ctrl-C as 128 plus the signal's number."""

import signal
import subprocess
import sys

import pytest

from tests.helpers import IRIS, python, write

FAILING_IMPORT = """
    import runpy, sys

    def fail(event, arguments):
        if event == "import" and arguments[0] == "numpy":
            try:
                raise {reason}
            except BaseException:
                raise ImportError("initialization failed")

    sys.addaudithook(fail)
    try:
        runpy.run_module("clustscore", run_name="__main__")
    except (SystemExit, ImportError) as end:
        print(end)
"""


@pytest.mark.parametrize(
    ("reason", "end"),
    [("KeyboardInterrupt", str(128 + signal.SIGINT)), ("OSError", "initialization failed")],
)
def test_an_import_that_fails_on_ctrl_c_is_an_interruption(reason, end, monkeypatch):
    # With it, the package imports NumPy before the command starts.
    monkeypatch.delenv("CLUSTSCORE_KERNELS", raising=False)
    assert python(FAILING_IMPORT.format(reason=reason), "indices").strip() == end


SCRIPT = "from clustscore.cli import script; script()"


def test_the_script_keeps_its_status_and_its_output_and_leaves_no_file(here, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(here))
    call = [sys.executable, "-c", SCRIPT, "compare", "-", "-r", "species", "-p", "kmeans"]
    for more, status in (([], 0), (["--fail-under=0.9"], 1), (["--index=none"], 2)):
        done = subprocess.run([*call, *more], input=IRIS.read_bytes(), capture_output=True)
        assert (done.returncode, b"NCA" in done.stdout) == (status, status < 2)
    assert not list(here.iterdir())


def test_the_script_lets_python_close_a_file_that_a_users_index_left_open(here):
    lines = "import clustscore", "log = open('log', 'w')", "log.write('kept')"
    write(here / "mine.py", "\n".join([*lines, "size = clustscore.index('size')(lambda t: t.n)"]))
    python(SCRIPT, "compare", IRIS, "-rspecies", "-pkmeans", "--index=mine:size")
    assert (here / "log").read_text() == "kept"
