"""Answer a shell that asks how the last word could go on."""

import os
import shlex
from collections.abc import Iterable
from contextlib import suppress

from clustscore.cli.commands import NAMES, OPTIONS, command_named

# Scripts that earlier releases installed set these, so their names stay.
_LINE, _FISH_ACTION = "_TYPER_COMPLETE_ARGS", "_TYPER_COMPLETE_FISH_ACTION"


def answer(request: str) -> None:
    """With nothing to offer, each shell goes on to complete the names of files."""
    shell = request.removeprefix("complete_")
    *earlier, started = _words(shell)
    offers = [word for word in _offers(earlier, started) if word.startswith(started)]
    if shell == "zsh":
        print(f"compadd -- {shlex.join(offers)}" if offers else "_files")
    elif shell == "fish" and os.environ.get(_FISH_ACTION) == "is-args":
        raise SystemExit(0 if offers else 1)
    else:
        for word in offers:
            print(f"{word}::: " if shell in ("powershell", "pwsh") else word)


def _words(shell: str) -> list[str]:
    """Those after the program's name. The last is the one that is being typed, and may be empty."""
    if shell == "bash":
        words = [*_split(os.environ.get("COMP_WORDS", "")), ""]
        return words[1 : int(os.environ.get("COMP_CWORD", 1)) + 1] or [""]
    line = os.environ.get(_LINE, "")
    is_between_words = (
        line.endswith(" ") or os.environ.get("_TYPER_COMPLETE_WORD_TO_COMPLETE") == ""
    )
    words = _split(line)[1:]
    return [*words, ""] if is_between_words or not words else words


def _split(line: str) -> list[str]:
    """As a shell would, but the last word's quote may still be open."""
    for closing in ("", '"', "'"):
        with suppress(ValueError):
            return shlex.split(line + closing)
    return line.split()


def _offers(earlier: list[str], started: str) -> Iterable[str]:
    if not earlier:
        return OPTIONS if started.startswith("-") else NAMES
    if earlier[0] not in NAMES:
        return ()
    command = command_named(earlier[0])
    flag = command.flags.get(earlier[-1])
    if flag and flag.takes_value:
        return *flag.choices, *flag.offers()
    if started.startswith("-"):
        return *command.flags, "--help"
    return command.arguments.offers() if command.arguments else ()
