"""Find the command that the words name, run it, and turn what goes wrong into one message."""

import inspect
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import clustscore
from clustscore.cli.declaring import Command
from clustscore.cli.parsing import Parser, parsed
from clustscore.cli.streams import emit, set_encodings, tell
from clustscore.errors import InputError, MissingExtraError
from clustscore.support.terms import command_terms
from clustscore.support.wording import suggestion

BAD_INPUT, BROKEN_PIPE = 2, 141
# Each has a module, which is imported only if it is needed.
NAMES = "compare", "study", "levels", "agreement", "indices", "audit", "benchmark"
OPTIONS = {
    "--version": "Show the version and kernels.",
    "--install-completion": "Install completion for the current shell, or for one named after it.",
    "--show-completion": "Show that script, to copy it or to change how it is installed.",
    "--help": "Show this message and exit.",
}
_ABOUT = """\
How close is a clustering to the reference, where does it go wrong, and how sure can you be?

Examples:
  clustscore compare truth.txt predicted.txt
  clustscore compare cells.csv -r cell_type -p leiden --interval"""


def command_named(name: str) -> Command:
    command: Command = import_module(f"clustscore.cli.{name}").COMMAND
    return command


def run(words: Sequence[str]) -> None:
    """Any status but 0 is raised as a `SystemExit`."""
    try:
        set_encodings()
        with command_terms():
            _dispatch(words)
    except (InputError, MissingExtraError) as error:
        _fail(str(error))
    except MemoryError:
        _fail("There is not enough memory. Use CSV or Parquet, which stream.")
    except BrokenPipeError:
        raise SystemExit(BROKEN_PIPE) from None


def _fail(message: str) -> NoReturn:
    # If standard error cannot be written either, the status still tells.
    with suppress(InputError, BrokenPipeError):
        tell(f"Error: {message}")
    raise SystemExit(BAD_INPUT) from None


def _dispatch(words: Sequence[str]) -> None:
    if not words:
        print(_help(), file=sys.stderr)
        raise SystemExit(BAD_INPUT)
    first, *rest = words
    if first == "--":
        _dispatch(rest)
    elif first in NAMES:
        command = command_named(first)
        command.run(parsed(first, command, rest))
    elif first in ("-h", "--help"):
        emit(_help(), "text")
    elif first == "--version":
        from clustscore.kernels import KERNELS

        emit(f"clustscore {clustscore.__version__} ({KERNELS} kernels)", "text")
    elif first in OPTIONS:
        from clustscore.cli import shells

        shell = shells.named(rest[0]) if rest else shells.current()
        emit(shell.script if first == "--show-completion" else shells.install(shell), "text")
    else:
        kind = "option" if first.startswith("-") else "command"
        _overview().error(f"There is no {kind} {first}.{suggestion(first, [*NAMES, *OPTIONS])}")


def _overview() -> Parser:
    return Parser("clustscore", "[OPTIONS] COMMAND [ARGS]...", _ABOUT)


def _help() -> str:
    parser = _overview()
    options, commands = map(parser.add_argument_group, ("Options", "Commands"))
    for name, text in OPTIONS.items():
        options.add_argument(
            *(["-h", name] if name == "--help" else [name]), action="store_true", help=text
        )
    for name in NAMES:
        summary, *_ = (inspect.getdoc(command_named(name).run) or "").splitlines()
        commands.add_argument(name, help=summary)
    return parser.format_help().rstrip()
