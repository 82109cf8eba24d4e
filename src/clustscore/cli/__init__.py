"""The clustscore command."""

import gc
from typing import Any

INTERRUPTED = 130


def main() -> None:
    # The command is short-lived and makes few cycles, so frequent searches for them only cost time.
    gc.set_threshold(100_000)
    # The imports take long enough for Ctrl-C to land among them.
    try:
        from clustscore.support.waiting import remember_ctrl_c

        remember_ctrl_c()
        __getattr__("app")(prog_name="clustscore")
    except KeyboardInterrupt:
        raise SystemExit(INTERRUPTED) from None
    except ImportError as error:
        # A compiled module reports an interrupted import as its own failure.
        if not isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise
        raise SystemExit(INTERRUPTED) from None
    finally:
        # Spares the search for cycles that Python makes as it exits.
        gc.freeze()


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(name)
    from clustscore.cli.commands import app

    return app
