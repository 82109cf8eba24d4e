"""How the command ends if an import fails. Shells report Ctrl-C as 128 plus the signal's number."""

import signal

import pytest

from tests.helpers import python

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
