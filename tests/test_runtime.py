"""Imports, threads, forks, signals and missing extras, each in a process of its own."""

import os
import sys

import pytest

from clustscore import kernels
from tests.helpers import IRIS, ROOT, python

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")


def test_import_loads_numpy_and_nothing_else_heavy():
    loaded = python("import sys, clustscore.sklearn; print(*sys.modules)").split()
    heavy = {"scipy", "pyarrow", "narwhals", "pandas", "rich", "sklearn", "matplotlib"}
    assert not heavy & set(loaded)


def test_the_environment_chooses_the_kernels_and_caps_the_threads(monkeypatch):
    monkeypatch.setenv("CLUSTSCORE_KERNELS", "numpy")
    assert "numpy" in python("from clustscore.cli import main; main()", "--version")
    monkeypatch.setenv("CLUSTSCORE_THREADS", "1")
    assert kernels.thread_limit() == 1
    monkeypatch.setenv("CLUSTSCORE_THREADS", "many")
    with pytest.raises(ValueError, match="CLUSTSCORE_THREADS"):
        kernels.thread_limit()


@posix
def test_threads_and_forked_children_get_the_serial_answer():
    script = """
        import multiprocessing
        from concurrent.futures import ThreadPoolExecutor
        import clustscore as cs
        from tests.helpers import noisy_labels

        def work(k):
            return cs.compare(*noisy_labels(300_000, k)).scores

        sizes = [3, 50, 30_000] * 2
        serial = list(map(work, sizes))
        with ThreadPoolExecutor(4) as threads:
            threaded = list(threads.map(work, sizes))
        with multiprocessing.get_context("fork").Pool(2) as children:
            print(serial == threaded == children.map(work, sizes))
    """
    assert python(script, cwd=ROOT).strip() == "True"


@posix
@pytest.mark.parametrize(
    "call",
    [
        "cs.nca(ones, ones)",
        "cs.ba(*poor)",
        "cs.interval(*poor, n_resamples=draws)",
    ],
)
def test_a_signal_stops_a_call_that_would_take_hours(call):
    # How soon it stops is measured in benchmarks/; here, a call that never stops times out.
    # The imports come first. Some run exec(), and after a KeyboardInterrupt in there, even one
    # that is caught, CPython ends the process by SIGINT.
    script = f"""
        import signal, warnings
        import numpy as np
        import scipy.sparse.csgraph
        import clustscore as cs
        from tests.helpers import noisy_labels

        def call(ones, poor, draws):
            {call}

        warnings.simplefilter("ignore")
        call(np.broadcast_to(np.int8(1), 10**7), noisy_labels(2000, 100, 0), 100)
        huge = np.broadcast_to(np.int8(1), 10**14), noisy_labels(2 * 10**6, 10**5, 0), 10**6
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.7)
        try:
            call(*huge)
        except KeyboardInterrupt:
            print("stopped", cs.nca([0, 1], [1, 0]))
    """
    assert python(script, cwd=ROOT).split() == ["stopped", "1.0"]


def test_without_extras_scoring_works_and_the_rest_says_what_to_install(tmp_path):
    (tmp_path / "cells.h5ad").write_bytes(b"\x89HDF\r\n\x1a\n")
    script = """
        import sys
        absent = "matplotlib jinja2 sklearn pooch h5py cloudpickle pandas polars duckdb".split()
        sys.modules.update(dict.fromkeys(absent))
        from contextlib import redirect_stderr, redirect_stdout
        from io import StringIO
        from clustscore.cli.commands import run

        compare = ["compare", sys.argv[1], "-r", "species", "-p", "kmeans"]
        page, cells = [*compare, "--html", "a.html"], ["compare", "cells.h5ad"]
        for call in (compare, page, ["benchmark"], cells):
            with redirect_stdout(StringIO()) as output, redirect_stderr(output):
                try:
                    status = run(call) or 0
                except SystemExit as end:
                    status = end.code
            print(status, output.getvalue().splitlines()[0])
    """
    scored, *refused = python(script, IRIS, cwd=tmp_path).splitlines()
    assert scored.startswith("0 species vs kmeans")
    for line, extra in zip(refused, ["plot", "benchmark", "h5ad"], strict=True):
        assert line.startswith("2 ")
        assert f"pip install 'clustscore[{extra}]'" in line


def test_slow_work_shows_progress_on_a_terminal_only(monkeypatch, capsys):
    from clustscore.support import waiting

    monkeypatch.setattr(waiting, "_PATIENCE", -1)
    for is_terminal in (False, True):
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_terminal: answer)
        monkeypatch.setenv("TERM", "xterm")
        with waiting.progress("Counting [bold]", 2) as report:
            report(1)
        assert ("Counting [bold]" in capsys.readouterr().err) == is_terminal


@posix
@pytest.mark.parametrize("module", ["numpy", "argparse"])
def test_ctrl_c_while_the_command_starts_prints_no_traceback(module, monkeypatch):
    monkeypatch.delenv("CLUSTSCORE_KERNELS", raising=False)  # it loads the kernels on import
    script = f"""
        import os, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.addaudithook(
            lambda event, args: event == "import" and args[0] == "{module}"
            and os.kill(os.getpid(), signal.SIGINT)
        )
        from clustscore.cli import main
        try:
            main()
        except SystemExit as exit:
            print(exit.code)
    """
    assert python(script, "indices").strip() == "130"


@posix
def test_ctrl_c_that_a_library_swallows_still_stops_the_command(tmp_path):
    (path := tmp_path / "labels.csv").write_text("a,b\n" + "0,1\n1,0\n" * 9)
    script = """
        import contextlib, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def swallow(event, args):
            if event == "import" and args[0] == "argparse":
                with contextlib.suppress(KeyboardInterrupt):
                    signal.raise_signal(signal.SIGINT)
        sys.addaudithook(swallow)
        from clustscore.cli import main
        try:
            main()
        except SystemExit as exit:
            print(exit.code)
    """
    assert python(script, "compare", str(path), "-r", "a", "-p", "b").strip() == "130"
