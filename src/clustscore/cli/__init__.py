"""The clustscore command."""

import atexit
import gc
import os
import sys

INTERRUPTED = 130


def script() -> None:
    """`main` as a whole process. It ends without freeing each object, which takes a tenth of a
    short call. Exit handlers still run, as ours is registered first and so runs last."""
    atexit.register(_end_at_once)
    try:
        main()
    except BaseException:
        atexit.unregister(_end_at_once)
        raise
    if _may_run_users_code():
        atexit.unregister(_end_at_once)


def _may_run_users_code() -> bool:
    """That is named as module:name, and may leave files open for Python to close."""
    return any(":" in word for word in sys.argv[1:])


def _end_at_once() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(0)


def main() -> None:
    # The command is short-lived and makes few cycles, so frequent searches for them only cost time.
    gc.set_threshold(100_000)
    # It does no large linear algebra, and NumPy's threads for that would take a core at first.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The imports take long enough for Ctrl-C to land among them.
    try:
        from clustscore.support.waiting import remember_ctrl_c

        remember_ctrl_c()
        _answer()
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None
    except ImportError as error:
        # A compiled module reports an interrupted import as its own failure.
        if not isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise
        raise SystemExit(INTERRUPTED) from None
    finally:
        # Spares the search for cycles that Python makes as it exits.
        if not _may_run_users_code():
            gc.freeze()


def _answer() -> None:
    if request := os.environ.get("_CLUSTSCORE_COMPLETE"):
        from clustscore.cli.completion import answer

        answer(request)
        return
    from clustscore.cli.commands import run

    words = sys.argv[1:]
    # A study's patterns are its own to expand.
    run(expanded(words) if os.name == "nt" and words[:1] != ["study"] else words)


def expanded(words: list[str]) -> list[str]:
    """Windows' shells leave ~ and wildcards to the program."""
    from glob import glob

    found = []
    for word in words:
        whole = os.path.expandvars(os.path.expanduser(word))  # noqa: PTH111 (it may be no path)
        found += sorted(glob(whole, recursive=True)) or [whole]  # noqa: PTH207
    return found
